//! Numbers in compiled code: 64-bit ones are machine floats, and 80-bit ones are two words that the runtime works on.

use crate::codegen::{Emitter, Slot};
use alphac_runtime::abi::Function;
use alphac_runtime::float::{Number, Operator, Wide};
use alphac_runtime::strings::{Variable, VariableId};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, Type, Value};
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
            Operator::Remainder => remainder(left, right, sign_of_zero_matters, e),
            Operator::Power => e.call::<1>(Function::Power, &[left, right])[0],
        }]
    }

    fn emit_comparable([value]: [Value; 1], _: &mut Emitter) -> Value {
        value
    }
}

/// C's `fmod`, by an integer division if both numbers are whole and the divisor is positive.
fn remainder(left: Value, right: Value, sign_of_zero_matters: bool, e: &mut Emitter) -> Value {
    let fast = |e: &mut Emitter, slow| {
        let [dividend, divisor] = [left, right].map(|number| {
            // What is too large saturates. Made even, it then differs from what it came from.
            let whole = e.ins().fcvt_to_sint_sat(I64, number);
            let back = e.ins().fcvt_from_sint(F64, whole);
            let is_other = e.ins().fcmp(FloatCC::NotEqual, back, number);
            e.bail_if(is_other, slow);
            whole
        });
        let is_unusual = e.ins().icmp_imm_s(IntCC::SignedLessThanOrEqual, divisor, 0);
        e.bail_if(is_unusual, slow);
        let whole = e.ins().srem(dividend, divisor);
        let result = e.ins().fcvt_from_sint(F64, whole);
        [if sign_of_zero_matters { e.ins().fcopysign(result, left) } else { result }]
    };
    e.with_slow_path(fast, |e| e.call(Function::Remainder, &[left, right]))[0]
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
