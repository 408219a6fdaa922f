//! The identities of the intrinsics that are operators.

use super::Simplifier;
use crate::clif::{Expr, Inspect};
use crate::opt::analysis::ranges::exact_operator;
use alphac_runtime::abi::Function;
use alphac_runtime::exact::Int;
use alphac_runtime::float::{Number, Operator};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Opcode, Value};

impl Simplifier<'_> {
    pub(super) fn call(&mut self, callee: Function, left: Value, right: Value) -> Option<Value> {
        let simpler =
            match (callee, self.function.float_constant(left), self.function.float_constant(right))
            {
                (Function::Remainder, Some(left), Some(right)) => {
                    Expr::float(left.apply(Operator::Remainder, right))
                }
                (Function::Power, Some(left), Some(right)) => {
                    Expr::float(left.apply(Operator::Power, right))
                }
                // The runtime's `pow` makes the same exception, so the result is the same to the
                // bit.
                (Function::Power, _, Some(2.0)) => Expr::Binary(Opcode::Fmul, left, left),
                (Function::WrappingPower, ..) => {
                    return Some(self.power(left, self.function.constant(right)?.try_into().ok()?));
                }
                _ => return self.exact(callee, left, right),
            };
        Some(self.make(simpler, F64))
    }

    /// Exponentiation by squaring, unrolled.
    fn power(&mut self, base: Value, exponent: u32) -> Value {
        let mut result = self.integer(I64, 1);
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            result = self.make(Expr::Binary(Opcode::Imul, result, result), I64);
            if exponent >> bit & 1 == 1 {
                result = self.make(Expr::Binary(Opcode::Imul, result, base), I64);
            }
        }
        result
    }

    /// An exact integer that is a constant is small.
    fn exact(&mut self, callee: Function, left: Value, right: Value) -> Option<Value> {
        let operator = exact_operator(callee)?;
        let apply =
            |left, right| operator.on_words(left, right).and_then(Int::small).map(Int::to_word);
        match (callee, self.function.constant(left), self.function.constant(right)) {
            (_, Some(left), Some(right)) => Some(self.integer(I64, apply(left, right)?)),
            (Function::Add | Function::Multiply, Some(_), None) => {
                Some(self.make(Expr::Call(callee, right, left), I64))
            }
            (Function::Add | Function::Subtract, _, Some(0))
            | (Function::Multiply | Function::Divide, _, Some(1)) => Some(left),
            (Function::Multiply, _, Some(0)) => Some(right),
            (Function::Subtract, _, Some(constant)) => {
                let negated = self.integer(I64, apply(0, constant)?);
                Some(self.make(Expr::Call(Function::Add, left, negated), I64))
            }
            (_, None, Some(right)) => self.map_choice(left, I64, |left| apply(left, right)),
            (_, Some(left), None) => self.map_choice(right, I64, |right| apply(left, right)),
            (_, None, None) => None,
        }
    }
}
