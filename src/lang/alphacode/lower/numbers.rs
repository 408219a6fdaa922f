//! Numbers in compiled code: 64-bit ones are machine floats, and 80-bit ones are two words that the runtime works on.

use crate::codegen::{Emitter, Slot};
use alphac_runtime::abi::Function;
use alphac_runtime::float::{Number, Operator, Wide};
use alphac_runtime::strings::{Variable, VariableId};
use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};
use std::mem::offset_of;

pub trait Emitted: Number + Sync + 'static {
    /// The SSA values of one number.
    type Value: Copy + AsRef<[Value]>;

    const WRITE: Function;
    const EXIT_STATUS: Function;
    const LIST_VARIABLES: Function;

    fn constant(self, e: &mut Emitter) -> Self::Value;
    fn get(variable: VariableId, e: &mut Emitter) -> Self::Value;
    fn set(variable: VariableId, value: Self::Value, e: &mut Emitter);
    fn calculate(
        operator: Operator,
        operands: [Self::Value; 2],
        sign_of_zero_matters: bool,
        e: &mut Emitter,
    ) -> Self::Value;
    /// Emits [`Number::comparable`].
    fn emit_comparable(value: Self::Value, e: &mut Emitter) -> Value;
}

fn slot(variable: VariableId, word: usize, ty: Type) -> Slot {
    Slot::frame(variable.0 * size_of::<Variable>() + offset_of!(Variable, number) + 8 * word, ty)
}

impl Emitted for f64 {
    type Value = [Value; 1];

    const WRITE: Function = Function::WriteFloat;
    const EXIT_STATUS: Function = Function::ExitStatus;
    const LIST_VARIABLES: Function = Function::ListVariables;

    fn constant(self, e: &mut Emitter) -> [Value; 1] {
        [e.ins().f64const(self)]
    }

    fn get(variable: VariableId, e: &mut Emitter) -> [Value; 1] {
        [e.get(slot(variable, 0, F64))]
    }

    fn set(variable: VariableId, [value]: [Value; 1], e: &mut Emitter) {
        e.set(slot(variable, 0, F64), value);
    }

    fn calculate(
        operator: Operator,
        [[left], [right]]: [[Value; 1]; 2],
        sign_of_zero_matters: bool,
        e: &mut Emitter,
    ) -> [Value; 1] {
        [match operator {
            Operator::Add if !sign_of_zero_matters && e.known(left) == Some(0) => right,
            Operator::Add => e.ins().fadd(left, right),
            Operator::Subtract => e.ins().fsub(left, right),
            Operator::Multiply => e.ins().fmul(left, right),
            Operator::Divide => e.ins().fdiv(left, right),
            Operator::Remainder => remainder(left, right, e),
            // The runtime's `pow` makes the same exception, so the result is the same to the bit.
            Operator::Power if e.known(right) == Some(2f64.to_bits() as i64) => e.ins().fmul(left, left),
            Operator::Power => e.call::<1>(Function::Power, &[left, right])[0],
        }]
    }

    fn emit_comparable([value]: [Value; 1], _: &mut Emitter) -> Value {
        value
    }
}

/// C's `fmod`. Inline it is a - q b for a guess q, which is then checked.
///
/// If b and q are whole and 0 <= a < 2^53, then a product that is not above a is exact. So is the difference, and
/// if that lies in 0..b it is the remainder.
fn remainder(dividend: Value, divisor: Value, e: &mut Emitter) -> Value {
    const FIRST_INEXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
    /// A little under a half, so that rounding a whole quotient less this gives it back.
    const ALMOST_HALF: f64 = 0.5 - 1.0 / 4096.0;
    let fast = |e: &mut Emitter, slow| {
        let bail_unless = |e: &mut Emitter, comparison: FloatCC, left, right| {
            let fails = e.ins().fcmp(comparison.complement(), left, right);
            e.bail_if(fails, slow);
        };
        let bits = e.ins().bitcast(I64, MemFlagsData::new(), dividend);
        let is_unusual = e.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, bits, FIRST_INEXACT.to_bits() as i64);
        e.bail_if(is_unusual, slow);
        if !e.known(divisor).is_some_and(|bits| f64::from_bits(bits as u64).fract() == 0.0) {
            let whole = round(divisor, e);
            bail_unless(e, FloatCC::UnorderedOrEqual, whole, divisor);
        }
        let (quotient, almost_half, zero) =
            (e.ins().fdiv(dividend, divisor), e.ins().f64const(ALMOST_HALF), e.ins().f64const(0.0));
        let lowered = e.ins().fsub(quotient, almost_half);
        let guess = round(lowered, e);
        let product = e.ins().fmul(guess, divisor);
        let result = e.ins().fsub(dividend, product);
        bail_unless(e, FloatCC::GreaterThanOrEqual, result, zero);
        bail_unless(e, FloatCC::LessThan, result, divisor);
        [result]
    };
    e.with_slow_path(fast, |e| e.call(Function::Remainder, &[dividend, divisor]))[0]
}

/// A whole number, the nearest to a `value` below 2^51 in size. Adding 1.5 × 2^52 pushes out the fraction, and
/// needs no instruction that the first x86-64 processors lack.
fn round(value: Value, e: &mut Emitter) -> Value {
    let shift = e.ins().f64const(1.5 * (1u64 << 52) as f64);
    let shifted = e.ins().fadd(value, shift);
    e.ins().fsub(shifted, shift)
}

impl Emitted for Wide {
    type Value = [Value; 2];

    const WRITE: Function = Function::WideWrite;
    const EXIT_STATUS: Function = Function::WideExitStatus;
    const LIST_VARIABLES: Function = Function::WideListVariables;

    fn constant(self, e: &mut Emitter) -> [Value; 2] {
        self.0.map(|bits| e.word(bits as i64))
    }

    fn get(variable: VariableId, e: &mut Emitter) -> [Value; 2] {
        [0, 1].map(|word| e.get(slot(variable, word, I64)))
    }

    fn set(variable: VariableId, value: [Value; 2], e: &mut Emitter) {
        (0..).zip(value).for_each(|(word, bits)| e.set(slot(variable, word, I64), bits));
    }

    fn calculate(operator: Operator, operands: [[Value; 2]; 2], _: bool, e: &mut Emitter) -> [Value; 2] {
        let operator = e.word(operator as i64);
        e.call(Function::WideApply, &[&[operator], operands.as_flattened()].concat())
    }

    fn emit_comparable(value: [Value; 2], e: &mut Emitter) -> Value {
        e.call::<1>(Function::WideComparable, &value)[0]
    }
}
