//! Numbers in compiled code: 64-bit ones are machine floats, and 80-bit ones are two words.

use crate::clif::Slot;
use crate::codegen::{Emitter, Site};
use alphac_runtime::abi::Function;
use alphac_runtime::float::{Number, Operator, Unary, Wide};
use alphac_runtime::strings::{Variable, VariableId};
use cranelift_codegen::ir::condcodes::IntCC;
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
    fn calculate(operator: Operator, operands: [Self::Value; 2], e: &mut Emitter) -> Self::Value;
    /// Emits [`Number::comparable`], as a float or as a word.
    fn emit_comparable(value: Self::Value, e: &mut Emitter) -> Value;
}

fn slot(variable: VariableId, word: usize, ty: Type) -> Slot {
    Slot::variable(variable.0 * size_of::<Variable>() + offset_of!(Variable, number) + 8 * word, ty)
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
        e: &mut Emitter,
    ) -> [Value; 1] {
        [match operator {
            Operator::Add => e.ins().fadd(left, right),
            Operator::Subtract => e.ins().fsub(left, right),
            Operator::Multiply => e.ins().fmul(left, right),
            Operator::Divide => e.ins().fdiv(left, right),
            Operator::Remainder => e.call(Function::Remainder, &[left, right]),
            Operator::Power => e.call(Function::Power, &[left, right]),
        }]
    }

    fn emit_comparable([value]: [Value; 1], _: &mut Emitter) -> Value {
        value
    }
}

pub fn apply(function: Unary, [value]: [Value; 1], e: &mut Emitter) -> [Value; 1] {
    [match function {
        Unary::SquareRoot => e.ins().sqrt(value),
        Unary::Sine => e.call(Function::Sine, &[value]),
        Unary::Cosine => e.call(Function::Cosine, &[value]),
        Unary::Tangent => e.call(Function::Tangent, &[value]),
        Unary::Round => e.call(Function::Round, &[value]),
    }]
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
        for (word, bits) in value.into_iter().enumerate() {
            e.set(slot(variable, word, I64), bits);
        }
    }

    fn calculate(operator: Operator, operands: [[Value; 2]; 2], e: &mut Emitter) -> [Value; 2] {
        let operator = e.word(operator as i64);
        e.call_at(Site::Here, Function::WideApply, &[&[operator], operands.as_flattened()].concat())
    }

    fn emit_comparable([mantissa, top]: [Value; 2], e: &mut Emitter) -> Value {
        // The whole part is the top bits of the mantissa, as many as the exponent says.
        const BIAS: i64 = 16383;
        let exponent = e.ins().band_imm_u(top, 0x7fff);
        let point = e.word(BIAS + 63);
        let zero = e.word(0);
        let least = e.word(i32::MIN.into());
        let fraction_bits = e.ins().isub(point, exponent);
        let size = e.ins().ushr(mantissa, fraction_bits);
        let is_negative = e.ins().band_imm_u(top, 0x8000);
        let negated = e.ins().ineg(size);
        let whole = e.ins().select(is_negative, negated, size);

        // The shift means nothing below 1, and from 2^31 up the x87 gives the least integer.
        let is_fraction = e.ins().icmp_imm_s(IntCC::SignedLessThan, exponent, BIAS);
        let whole = e.ins().select(is_fraction, zero, whole);
        let is_too_large = e.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, exponent, BIAS + 31);
        e.ins().select(is_too_large, least, whole)
    }
}
