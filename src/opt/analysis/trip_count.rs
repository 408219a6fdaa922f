//! The tests of a loop whose outcome in each iteration can be foretold.

use super::evolution::Evolutions;
use super::polynomial::Polynomial;
use super::ranges::Range;
use crate::clif::{Expr, Inspect, wrap};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{Function, Type, Value};

/// When iteration i, from 0, passes a test. The polynomials are of the parameters at the start.
pub enum Test {
    /// Until `difference + i step` is 0, in arithmetic that wraps.
    Reaches { difference: Polynomial, step: i64, ty: Type },
    /// While `start + i step` stands in the signed `condition` to `limit`. It moves towards that.
    Approaches { start: Polynomial, step: i64, limit: Polynomial, condition: IntCC, ty: Type },
    /// Always or never, as `left` stands in `condition` to `right`.
    Invariant { left: Polynomial, right: Polynomial, condition: IntCC, ty: Type },
    /// Until the exact `parameter + offset + (i + 1) step` is 0.
    Exact { parameter: Value, offset: i64, step: i64 },
}

impl Test {
    /// The test that is passed where `condition` comes out as `passes_if`.
    pub fn find(
        function: &Function,
        evolutions: &Evolutions,
        condition: Value,
        passes_if: bool,
    ) -> Option<Test> {
        let Expr::Compare(comparison, left, right) = function.expr(condition) else { return None };
        let comparison = if passes_if { comparison } else { comparison.complement() };
        let [left, right] = [left, right].map(|side| evolutions.path.resolve(function, side));
        let ty = function.type_of(left);
        if function.is_float(left) {
            return None;
        }

        // The word of an exact integer tells only whether that is 0.
        for (parameter, chain) in evolutions.chains() {
            let mut values = chain.iter().copied().chain([(parameter, 0)]);
            if let Some((_, added)) = values.find(|&(value, _)| value == left) {
                let step = chain.last()?.1;
                let is_for_zero =
                    comparison == IntCC::NotEqual && function.constant(right) == Some(0);
                return is_for_zero.then_some(Test::Exact {
                    parameter,
                    offset: added - step,
                    step,
                });
            }
        }

        let (left, left_step) = evolutions.linear(function, left)?;
        let (right, right_step) = evolutions.linear(function, right)?;
        let (start, step, limit, condition) = match (comparison, left_step, right_step) {
            (condition, 0, 0) => return Some(Test::Invariant { left, right, condition, ty }),
            (IntCC::NotEqual, ..) => {
                let step = wrap(ty, left_step.wrapping_sub(right_step));
                let difference = left.minus(&right);
                return (step != 0).then_some(Test::Reaches { difference, step, ty });
            }
            (_, step, 0) => (left, step, right, comparison),
            (_, 0, step) => (right, step, left, comparison.swap_args()),
            _ => return None,
        };

        // With their top bits flipped, numbers without a sign are in the order of those with one.
        let min = Range::full(ty.into()).min;
        let bias = if condition == condition.unsigned() { min } else { 0 };
        let condition = match condition.unsigned() {
            IntCC::UnsignedLessThan if step > 0 => IntCC::SignedLessThan,
            IntCC::UnsignedLessThanOrEqual if step > 0 => IntCC::SignedLessThanOrEqual,
            _ if step > 0 || step == min => return None,
            IntCC::UnsignedGreaterThan => IntCC::SignedGreaterThan,
            IntCC::UnsignedGreaterThanOrEqual => IntCC::SignedGreaterThanOrEqual,
            _ => return None,
        };
        let [start, limit] =
            [start, limit].map(|side| side.plus(&Polynomial::constant(ty.bits(), bias)));
        Some(Test::Approaches { start, step, limit, condition, ty })
    }

    /// The type in which it counts, unless that is exact.
    pub fn ty(&self) -> Option<Type> {
        match *self {
            Test::Reaches { ty, .. } | Test::Approaches { ty, .. } | Test::Invariant { ty, .. } => {
                Some(ty)
            }
            Test::Exact { .. } => None,
        }
    }
}
