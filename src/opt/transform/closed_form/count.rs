//! How often a loop repeats before its test lets it go.

use crate::clif::{Expr, Inspect, integer};
use crate::opt::analysis::evolution::{Evolution, Evolutions, width};
use crate::opt::analysis::polynomial::Polynomial;
use crate::opt::analysis::ranges::Range;
use crate::opt::edit::evaluate;
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Function, InstBuilder, Type, Value};

/// A loop's test, in terms of the parameters at its start.
pub enum Test {
    /// It repeats until `difference + i step` is 0, modulo a power of two.
    Reaches { difference: Polynomial, step: i64, ty: Type },
    /// It repeats while `start + i step` stands in `condition` to `limit`, and it moves towards
    /// that.
    Approaches { start: Polynomial, step: i64, limit: Polynomial, condition: IntCC, ty: Type },
    /// It ends after n iterations, where the exact `parameter + offset + n step` is 0.
    Exact { parameter: Value, offset: i64, step: i64 },
}

/// The number of iterations.
pub enum Count {
    /// One more than the value, which has no sign. The polynomial is that value too.
    Repeats(Value, Polynomial),
    /// An exact integer.
    Exact(Value),
}

impl Test {
    /// The test of a loop that repeats while `condition` comes out as `repeats_if`.
    pub fn find(
        function: &Function,
        evolutions: &Evolutions,
        condition: Value,
        repeats_if: bool,
    ) -> Option<Test> {
        let Expr::Compare(comparison, left, right) = function.expr(condition) else { return None };
        let (comparison, ty) =
            (if repeats_if { comparison } else { comparison.complement() }, function.type_of(left));
        for (&(parameter, _), evolution) in evolutions.parameters.iter().zip(&evolutions.of) {
            let Evolution::Exact(chain) = evolution else { continue };
            if let Some(&(_, added)) =
                chain.iter().chain([&(parameter, 0)]).find(|(value, _)| *value == left)
            {
                let (step, is_for_zero) = (
                    chain.last()?.1,
                    comparison == IntCC::NotEqual && function.constant(right) == Some(0),
                );
                return is_for_zero.then_some(Test::Exact {
                    parameter,
                    offset: added - step,
                    step,
                });
            }
        }
        let fits_mask = function
            .constant(right)
            .is_some_and(|goal| goal >= 0 && 64 - goal.leading_zeros() <= width(function, left));
        let bits = if fits_mask && comparison == IntCC::NotEqual {
            width(function, left)
        } else {
            ty.bits()
        };
        let ((left, left_step), (right, right_step)) =
            (evolutions.linear(function, left, bits)?, evolutions.linear(function, right, bits)?);
        let (start, step, limit, condition) = match (comparison, left_step, right_step) {
            (IntCC::NotEqual, ..) => {
                let step =
                    Polynomial::constant(bits, left_step.wrapping_sub(right_step)).as_constant()?;
                return (step != 0).then(|| Test::Reaches {
                    difference: left.minus(&right),
                    step,
                    ty,
                });
            }
            (_, step, 0) => (left, step, right, comparison),
            (_, 0, step) => (right, step, left, comparison.swap_args()),
            _ => return None,
        };
        let approaches = match condition {
            IntCC::SignedLessThan | IntCC::SignedLessThanOrEqual => step > 0,
            IntCC::SignedGreaterThan | IntCC::SignedGreaterThanOrEqual => {
                step < 0 && step != Range::full(ty.into()).least
            }
            _ => false,
        };
        approaches.then_some(Test::Approaches { start, step, limit, condition, ty })
    }

    /// Inserts the count, with each parameter under its new `name`. It is right only if all the
    /// `guards` hold.
    pub fn insert(
        &self,
        name: &dyn Fn(Value) -> Value,
        guards: &mut Vec<Value>,
        at: &mut FuncCursor,
    ) -> Count {
        match *self {
            // An odd step has an inverse. One with k factors of two meets only multiples of 2^k,
            // and sooner.
            Test::Reaches { ref difference, step, ty } => {
                let twos = step.trailing_zeros();
                // Each round of Newton's iteration doubles the bits that are right.
                let odd = step >> twos;
                let inverse = (0..5).fold(odd, |guess, _| {
                    guess.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(guess)))
                });
                let scaled = difference.scaled(inverse.wrapping_neg());
                let value = evaluate(&scaled, ty, name, at);
                if twos == 0 {
                    return Count::Repeats(value, scaled);
                }
                let missed_by = at.ins().band_imm_u(value, (1i64 << twos).wrapping_sub(1));
                guards.push(at.ins().icmp_imm_u(IntCC::Equal, missed_by, 0));
                let repeats = at.ins().ushr_imm_u(value, i64::from(twos));
                Count::Repeats(repeats, Polynomial::atom(ty.bits(), repeats))
            }
            Test::Approaches { ref start, step, ref limit, condition, ty } => {
                let (start, limit) = (evaluate(start, ty, name, at), evaluate(limit, ty, name, at));
                let is_strict =
                    matches!(condition, IntCC::SignedLessThan | IntCC::SignedGreaterThan);
                // The last step must not wrap round and miss the limit.
                let overshoot = step - step.signum() * i64::from(is_strict);
                let (distance, is_clear) = match step > 0 {
                    true => (
                        at.ins().isub(limit, start),
                        (IntCC::SignedLessThanOrEqual, Range::full(ty.into()).most - overshoot),
                    ),
                    false => (
                        at.ins().isub(start, limit),
                        (IntCC::SignedGreaterThanOrEqual, Range::full(ty.into()).least - overshoot),
                    ),
                };
                guards.extend(
                    (overshoot != 0).then(|| at.ins().icmp_imm_s(is_clear.0, limit, is_clear.1)),
                );
                let within = at.ins().iadd_imm_s(distance, -i64::from(is_strict));
                let steps = at.ins().udiv_imm_u(within, step.abs());
                let (steps, none) = (at.ins().iadd_imm_s(steps, 1), integer(at.ins(), ty, 0));
                let repeats_at_all = at.ins().icmp(condition, start, limit);
                let repeats = at.ins().select(repeats_at_all, steps, none);
                Count::Repeats(repeats, Polynomial::atom(ty.bits(), repeats))
            }
            Test::Exact { parameter, offset, step } => {
                let mut exact = |callee, left, right: i64| {
                    let right = at.ins().iconst(I64, right);
                    super::exact(callee, left, right, at)
                };
                let distance = exact(Callee::Add, name(parameter), offset);
                let count = exact(
                    if step.abs() == 1 { Callee::Multiply } else { Callee::Divide },
                    distance,
                    -step,
                );
                if step.abs() > 1 {
                    let covered = exact(Callee::Multiply, count, step);
                    let missed_by = super::exact(Callee::Add, covered, distance, at);
                    guards.push(at.ins().icmp_imm_s(IntCC::Equal, missed_by, 0));
                }
                let nearest =
                    crate::clif::Intrinsic::Runtime(Callee::Saturate).insert(&[count], at);
                let nearest = at.func.dfg.first_result(nearest);
                guards.push(at.ins().icmp_imm_s(IntCC::SignedGreaterThan, nearest, 0));
                Count::Exact(count)
            }
        }
    }
}
