//! The identities of instructions. They keep a canonical form: a constant is on the right, and is
//! added last.
//!
//! Each holds for all operands, in arithmetic that wraps. Floats are only folded: they round, and
//! have -0 and NaN, so not even `x + 0` is x.

use super::Simplifier;
use crate::clif::{Expr, Inspect, WIDE, wrap};
use crate::opt::analysis::fold::{Width, compare, compare_floats, fold};
use alphac_runtime::abi::Function::WrappingPower;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{Opcode, Opcode::*, Type, Value};

impl Simplifier<'_> {
    /// A simpler value for `expr`, if there is one.
    pub(super) fn rewrite(&mut self, expr: Expr, ty: Type) -> Option<Value> {
        match expr {
            Expr::Unary(opcode, operand) => self.unary(opcode, operand, ty),
            Expr::Binary(..) | Expr::Call(..) if ty.is_float() || ty == WIDE => {
                self.floats(expr, ty)
            }
            Expr::Binary(opcode, left, right) => self.binary(opcode, left, right, ty),
            Expr::Compare(condition, left, right) => self.comparison(condition, left, right),
            Expr::CompareFloats(condition, left, right) => {
                let [left, right] = [left, right].map(|side| self.function.float_constant(side));
                Some(self.truth(compare_floats(condition, left?, right?)?))
            }
            Expr::Select(condition, then, otherwise) => self.select(condition, then, otherwise),
            Expr::Call(WrappingPower, base, exponent) => self.power(base, exponent),
            Expr::Call(callee, left, right) => self.exact(callee, left, right),
            Expr::Apply(callee, operand) => self.apply(callee, operand),
            Expr::Integer(_) | Expr::Float(_) | Expr::Wide(_) | Expr::Opaque => None,
        }
    }

    fn unary(&mut self, opcode: Opcode, operand: Value, ty: Type) -> Option<Value> {
        let from = self.function.type_of(operand);
        let simpler = match (opcode, self.function.expr(operand)) {
            (Uextend, Expr::Integer(value)) => {
                Expr::Integer(Width::from(from).unsigned(value) as i64)
            }
            (Sextend | Ireduce, Expr::Integer(value)) => Expr::Integer(wrap(ty, value)),
            (FcvtFromSint, Expr::Integer(value)) => Expr::float(value as f64),
            (Uextend | Sextend, Expr::Unary(Uextend, inner)) => Expr::Unary(Uextend, inner),
            (Ireduce, _) => {
                return self.narrows(operand, ty, 3).then(|| self.narrowed(operand, ty));
            }
            _ => return None,
        };
        Some(self.make(simpler, ty))
    }

    /// The operand of `value` that has the same low bits, as many as `ty` has.
    fn congruent(&self, value: Value, ty: Type) -> Option<Value> {
        let low_bits =
            |constant| self.function.constant(constant).map(|constant| wrap(ty, constant));
        match self.function.expr(value) {
            Expr::Unary(Ireduce, inner) => Some(inner),
            Expr::Unary(Uextend | Sextend, inner)
                if self.function.type_of(inner).bits() >= ty.bits() =>
            {
                Some(inner)
            }
            Expr::Binary(Band, inner, mask) if low_bits(mask) == Some(-1) => Some(inner),
            Expr::Binary(Srem | Urem, inner, divisor) if low_bits(divisor) == Some(0) => {
                Some(inner)
            }
            _ => None,
        }
    }

    /// Whether the low bits of `value` can be had by arithmetic in `ty`, within `depth` steps and
    /// with no truncation of more than there was. That turns `(byte + 255) mod 256` into an
    /// addition of bytes.
    fn narrows(&self, value: Value, ty: Type, depth: u32) -> bool {
        match (self.function.expr(value), self.congruent(value, ty)) {
            (Expr::Integer(_) | Expr::Unary(Uextend | Sextend, _), _) | (_, Some(_)) => true,
            (Expr::Binary(Iadd | Isub | Imul, left, right), _) if depth > 0 => {
                self.narrows(left, ty, depth - 1) && self.narrows(right, ty, depth - 1)
            }
            _ => false,
        }
    }

    fn narrowed(&mut self, value: Value, ty: Type) -> Value {
        let expr = match (self.function.expr(value), self.congruent(value, ty)) {
            (_, Some(inner)) if self.function.type_of(inner) == ty => return inner,
            (_, Some(inner)) => Expr::Unary(Ireduce, inner),
            (Expr::Integer(constant), _) => Expr::Integer(wrap(ty, constant)),
            (Expr::Binary(opcode, left, right), _) => {
                Expr::Binary(opcode, self.narrowed(left, ty), self.narrowed(right, ty))
            }
            (extension, _) => extension,
        };
        self.make(expr, ty)
    }

    fn binary(&mut self, opcode: Opcode, left: Value, right: Value, ty: Type) -> Option<Value> {
        let commutes = matches!(opcode, Iadd | Imul | Band | Bor | Bxor | Smin | Smax);
        match (self.function.constant(left), self.function.constant(right)) {
            (Some(left), Some(right)) => {
                return Some(self.integer(ty, fold(opcode, ty.into(), left, right)?));
            }
            (Some(_), None) if commutes => {
                return Some(self.make(Expr::Binary(opcode, right, left), ty));
            }
            // This is how to test for 0 with no conditional. A divisor is never 0 itself.
            (Some(1), None) if opcode == Udiv => {
                let is_one = self.make(Expr::Compare(IntCC::Equal, right, left), I8);
                let zero = self.integer(ty, 0);
                return Some(self.make(Expr::Select(is_one, left, zero), ty));
            }
            (None, Some(right)) => return self.binary_with_constant(opcode, left, right, ty),
            _ => {}
        }
        let (left_base, left_offset) = self.function.split_offset(left);
        let (right_base, right_offset) = self.function.split_offset(right);
        match opcode {
            Isub | Bxor if left == right => Some(self.integer(ty, 0)),
            Isub if let Expr::Binary(Iadd, first, second) = self.function.expr(left)
                && [first, second].contains(&right) =>
            {
                Some(if first == right { second } else { first })
            }
            Band | Bor | Smin | Smax if left == right => Some(left),
            Iadd | Isub if self.reassociates && (left_offset, right_offset) != (0, 0) => {
                let bases = self.make(Expr::Binary(opcode, left_base, right_base), ty);
                Some(self.with_constant(
                    Iadd,
                    bases,
                    fold(opcode, ty.into(), left_offset, right_offset)?,
                ))
            }
            _ => None,
        }
    }

    fn binary_with_constant(
        &mut self,
        opcode: Opcode,
        left: Value,
        right: i64,
        ty: Type,
    ) -> Option<Value> {
        match (opcode, right) {
            (Iadd | Isub | Bor | Bxor | Ishl | Ushr | Sshr, 0)
            | (Imul | Sdiv | Udiv, 1)
            | (Band, -1) => {
                return Some(left);
            }
            (Imul | Band, 0) | (Srem | Urem, 1) => return Some(self.integer(ty, 0)),
            (Isub, _) => return Some(self.with_constant(Iadd, left, right.wrapping_neg())),
            (Urem, 1..) if right.count_ones() == 1 => {
                return Some(self.with_constant(Band, left, right - 1));
            }
            _ => {}
        }
        if let Some(chosen) = self.map_choice(left, ty, |left| fold(opcode, ty.into(), left, right))
        {
            return Some(chosen);
        }
        let Expr::Binary(inner_opcode, inner, constant) = self.function.expr(left) else {
            return None;
        };
        let constant = self.function.constant(constant)?;
        match (opcode, inner_opcode) {
            (Iadd, Iadd) | (Imul, Imul) | (Band, Band) => {
                Some(self.with_constant(opcode, inner, fold(opcode, ty.into(), constant, right)?))
            }
            (Imul, Iadd) if self.reassociates => {
                let product = self.with_constant(Imul, inner, right);
                Some(self.with_constant(Iadd, product, constant.wrapping_mul(right)))
            }
            _ => None,
        }
    }

    /// The condition of `value`, and the two constants between which that chooses.
    fn choice(&self, value: Value) -> Option<(Value, [i64; 2])> {
        match self.function.expr(value) {
            Expr::Select(condition, then, otherwise) => Some((
                condition,
                [self.function.constant(then)?, self.function.constant(otherwise)?],
            )),
            Expr::Unary(Uextend, truth)
                if matches!(self.function.expr(truth), Expr::Compare(..)) =>
            {
                Some((truth, [1, 0]))
            }
            Expr::Compare(..) => Some((value, [1, 0])),
            _ => None,
        }
    }

    /// If `value` is a choice between constants, the same choice between what `apply` makes of
    /// them.
    pub(super) fn map_choice(
        &mut self,
        value: Value,
        ty: Type,
        apply: impl Fn(i64) -> Option<i64>,
    ) -> Option<Value> {
        let (condition, [then, otherwise]) = self.choice(value)?;
        let [then, otherwise] =
            [apply(then)?, apply(otherwise)?].map(|constant| self.integer(ty, constant));
        Some(self.make(Expr::Select(condition, then, otherwise), ty))
    }

    fn comparison(&mut self, condition: IntCC, left: Value, right: Value) -> Option<Value> {
        let is_equality = matches!(condition, IntCC::Equal | IntCC::NotEqual);
        let is_truth = |value| matches!(self.function.expr(value), Expr::Compare(..));
        let simpler = match (self.function.expr(left), self.function.expr(right)) {
            _ if left == right => return Some(self.truth(compare(condition, 0, 0))),
            (Expr::Integer(left), Expr::Integer(right)) => {
                return Some(self.truth(compare(condition, left, right)));
            }
            (Expr::Integer(_), _) => Expr::Compare(condition.swap_args(), right, left),
            (_, Expr::Integer(right)) if self.choice(left).is_some() => {
                return self
                    .map_choice(left, I8, |left| Some(compare(condition, left, right).into()));
            }
            (Expr::Unary(Uextend, left), Expr::Unary(Uextend, right))
                if self.function.type_of(left) == self.function.type_of(right) =>
            {
                Expr::Compare(condition.unsigned(), left, right)
            }
            (Expr::Unary(Uextend, narrow), Expr::Integer(constant @ 0..256)) if is_equality => {
                let constant = self.integer(self.function.type_of(narrow), constant);
                Expr::Compare(condition, narrow, constant)
            }
            (Expr::Binary(Band | Bor | Bxor, first, second), Expr::Integer(0))
                if condition == IntCC::NotEqual && is_truth(first) && is_truth(second) =>
            {
                return Some(left);
            }
            (Expr::Binary(Isub | Bxor, left, right), Expr::Integer(0)) if is_equality => {
                Expr::Compare(condition, left, right)
            }
            (Expr::Binary(Iadd, base, amount), Expr::Integer(constant))
                if is_equality && self.uses[left] == 1 =>
            {
                let goal = constant.wrapping_sub(self.function.constant(amount)?);
                Expr::Compare(condition, base, self.integer(self.function.type_of(base), goal))
            }
            // Whether a power of two divides a signed number is told by its low bits alone.
            (Expr::Binary(Srem, dividend, divisor), Expr::Integer(0)) if is_equality => {
                let divisor = self
                    .function
                    .constant(divisor)
                    .filter(|&divisor| divisor > 0 && divisor.count_ones() == 1)?;
                Expr::Compare(condition, self.with_constant(Band, dividend, divisor - 1), right)
            }
            _ => return None,
        };
        Some(self.make(simpler, I8))
    }

    fn select(&mut self, condition: Value, then: Value, otherwise: Value) -> Option<Value> {
        let is_same = |first, second| {
            first == second
                || self
                    .function
                    .constant(first)
                    .is_some_and(|first| Some(first) == self.function.constant(second))
        };
        let constants = [then, otherwise].map(|arm| self.function.constant(arm));
        match self.function.expr(condition) {
            Expr::Integer(holds) => Some(if holds != 0 { then } else { otherwise }),
            _ if is_same(then, otherwise) => Some(then),
            Expr::Compare(..)
                if constants == [Some(1), Some(0)] && self.function.type_of(then) == I8 =>
            {
                Some(condition)
            }
            Expr::Compare(comparison, left, right)
                if constants == [Some(0), Some(1)] && self.function.type_of(then) == I8 =>
            {
                Some(self.make(Expr::Compare(comparison.complement(), left, right), I8))
            }
            // Where the arms are the two sides of an equality, it makes no difference which is
            // chosen when it holds.
            Expr::Compare(comparison @ (IntCC::Equal | IntCC::NotEqual), left, right)
                if is_same(left, then) && is_same(right, otherwise)
                    || is_same(right, then) && is_same(left, otherwise) =>
            {
                (self.function.type_of(left) == self.function.type_of(then))
                    .then_some(if comparison == IntCC::Equal { otherwise } else { then })
            }
            _ => None,
        }
    }
}
