//! Numbers in compiled code: 64-bit ones are machine floats, and 80-bit ones go through intrinsics.

use crate::clif::{Slot, WIDE, wide_function};
use crate::codegen::Emitter;
use alphac_runtime::abi::Function;
use alphac_runtime::float::{Number, Operator, Unary, Wide};
use alphac_runtime::strings::{Variable, VariableId};
use cranelift_codegen::ir::{InstBuilder, Type, Value, types::F64};
use std::mem::offset_of;

pub trait Emitted: Number + Send + Sync {
    const TYPE: Type;
    const WRITE: Function;
    const EXIT_STATUS: Function;
    const LIST_VARIABLES: Function;

    /// As it lies in the frame.
    fn bits(self) -> i128;
    fn constant(self, e: &mut Emitter) -> Value;
    fn calculate(operator: Operator, operands: [Value; 2], e: &mut Emitter) -> Value;
    /// Emits [`Number::comparable`], as a float or as a word.
    fn emit_comparable(value: Value, e: &mut Emitter) -> Value;

    fn slot(variable: VariableId) -> Slot {
        Slot::variable(
            variable.0 * size_of::<Variable>() + offset_of!(Variable, number),
            Self::TYPE,
        )
    }
}

impl Emitted for f64 {
    const TYPE: Type = F64;
    const WRITE: Function = Function::WriteFloat;
    const EXIT_STATUS: Function = Function::ExitStatus;
    const LIST_VARIABLES: Function = Function::ListVariables;

    fn bits(self) -> i128 {
        self.to_bits().into()
    }

    fn constant(self, e: &mut Emitter) -> Value {
        e.ins().f64const(self)
    }

    fn calculate(operator: Operator, [left, right]: [Value; 2], e: &mut Emitter) -> Value {
        match operator {
            Operator::Add => e.ins().fadd(left, right),
            Operator::Subtract => e.ins().fsub(left, right),
            Operator::Multiply => e.ins().fmul(left, right),
            Operator::Divide => e.ins().fdiv(left, right),
            Operator::Remainder => e.call(Function::Remainder, &[left, right]),
            Operator::Power => e.call(Function::Power, &[left, right]),
        }
    }

    fn emit_comparable(value: Value, _: &mut Emitter) -> Value {
        value
    }
}

pub fn apply(function: Unary, value: Value, e: &mut Emitter) -> Value {
    match function {
        Unary::SquareRoot => e.ins().sqrt(value),
        Unary::Sine => e.call(Function::Sine, &[value]),
        Unary::Cosine => e.call(Function::Cosine, &[value]),
        Unary::Tangent => e.call(Function::Tangent, &[value]),
        Unary::Round => e.call(Function::Round, &[value]),
    }
}

impl Emitted for Wide {
    const TYPE: Type = WIDE;
    const WRITE: Function = Function::WideWrite;
    const EXIT_STATUS: Function = Function::WideExitStatus;
    const LIST_VARIABLES: Function = Function::WideListVariables;

    fn bits(self) -> i128 {
        i128::from(self.0[1]) << 64 | i128::from(self.0[0])
    }

    fn constant(self, e: &mut Emitter) -> Value {
        let [low, high] = self.0.map(|bits| e.word(bits as i64));
        e.ins().iconcat(low, high)
    }

    fn calculate(operator: Operator, operands: [Value; 2], e: &mut Emitter) -> Value {
        e.call(wide_function(operator), &operands)
    }

    fn emit_comparable(value: Value, e: &mut Emitter) -> Value {
        e.call(Function::WideComparable, &[value])
    }
}
