//! The identities of the intrinsics that compute a value.

use super::Simplifier;
use crate::clif::{Expr, Inspect, WIDE};
use crate::opt::analysis::ranges::exact_operator;
use alphac_runtime::abi::Function;
use alphac_runtime::exact::Int;
use alphac_runtime::float::{Number, Operator, Unary, Wide};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{Opcode, Type, Value};

impl Simplifier<'_> {
    pub(super) fn apply(&mut self, callee: Function, operand: Value) -> Option<Value> {
        let (constant, ty) = match (callee, self.function.expr(operand)) {
            (Function::WideComparable, Expr::Wide(wide)) => {
                (Expr::Integer(wide.comparable() as i64), I64)
            }
            (Function::WideFromInteger, Expr::Integer(value)) => {
                (Expr::Wide(Wide::from_double(value as f64)), WIDE)
            }
            (Function::Round, operand) => (Expr::float(Unary::Round.apply(operand.as_f64()?)), F64),
            (Function::Digit, Expr::Unary(Opcode::FcvtFromSint, whole)) => {
                return Some(self.with_constant(Opcode::Umin, whole, 10));
            }
            _ => return None,
        };
        Some(self.make(constant, ty))
    }

    pub(super) fn floats(&mut self, expr: Expr, ty: Type) -> Option<Value> {
        let (operator, left, right) = expr.float_arithmetic()?;
        let simpler = match (self.function.expr(left), self.function.expr(right)) {
            (Expr::Wide(left), Expr::Wide(right)) => Expr::Wide(left.apply(operator, right)),
            (left @ Expr::Float(_), right @ Expr::Float(_)) => {
                Expr::float(left.as_f64()?.apply(operator, right.as_f64()?))
            }
            // The runtime rounds a square once, so the result is the same to the bit.
            (_, exponent) if operator == Operator::Power && exponent.as_f64() == Some(2.0) => {
                match ty {
                    WIDE => Expr::Call(Function::WideMultiply, left, left),
                    _ => Expr::Binary(Opcode::Fmul, left, left),
                }
            }
            _ => return None,
        };
        Some(self.make(simpler, ty))
    }

    /// A power of words, whose exponent is not negative and fits 32 bits.
    pub(super) fn power(&mut self, base: Value, exponent: Value) -> Option<Value> {
        // A constant exponent unrolls exponentiation by squaring.
        if let Some(exponent) = self.function.constant(exponent) {
            let exponent = u32::try_from(exponent).ok()?;
            let mut result = self.integer(I64, 1);
            for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
                result = self.make(Expr::Binary(Opcode::Imul, result, result), I64);
                if exponent >> bit & 1 == 1 {
                    result = self.make(Expr::Binary(Opcode::Imul, result, base), I64);
                }
            }
            return Some(result);
        }
        // A power of 2^k is a shift, and 0 once that is past the word.
        let base =
            self.function.constant(base).filter(|&base| base > 0 && base.count_ones() == 1)?;
        let count = self.with_constant(Opcode::Imul, exponent, base.ilog2().into());
        let width = self.integer(I64, 64);
        let fits = self.make(Expr::Compare(IntCC::UnsignedLessThan, count, width), I8);
        let one_if_fits = self.make(Expr::Unary(Opcode::Uextend, fits), I64);
        Some(self.make(Expr::Binary(Opcode::Ishl, one_if_fits, count), I64))
    }

    /// An exact integer that is a constant is small.
    pub(super) fn exact(&mut self, callee: Function, left: Value, right: Value) -> Option<Value> {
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
