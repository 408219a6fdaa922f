//! Computes how often a loop goes round its path: the least of the counts of its tests.

use super::{Names, exact};
use crate::clif::{Expr, integer};
use crate::opt::analysis::polynomial::Polynomial;
use crate::opt::analysis::ranges::Range;
use crate::opt::analysis::trip_count::Test;
use crate::opt::edit::{evaluate, resize};
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

pub enum Count {
    /// How many iterations pass every test, without a sign. The polynomial is that value too.
    Repeats(Value, Polynomial),
    /// One more than that, as an exact integer.
    Exact(Value),
}

pub struct Counter<'a, 'f> {
    pub at: &'a mut FuncCursor<'f>,
    pub name: Names<'a>,
    /// The count is right only if all these hold.
    pub guards: Vec<Value>,
}

impl Counter<'_, '_> {
    pub fn count(&mut self, tests: &[Test]) -> Count {
        if let [test] = tests {
            let (count, ever_fails) = self.count_one(test);
            self.guards.extend(ever_fails);
            return count;
        }

        // A test that never fails counts as the largest number. At least one must fail.
        let ty =
            tests.iter().filter_map(Test::ty).max_by_key(|ty| ty.bits()).expect("none is exact");
        let never = integer(self.at.ins(), ty, -1);
        let mut min = None;
        let mut failures = Vec::new();
        for test in tests {
            let (Count::Repeats(repeats, _), ever_fails) = self.count_one(test) else {
                unreachable!("an exact test comes alone")
            };
            let mut repeats = resize(repeats, ty, self.at);
            if let Some(ever_fails) = ever_fails {
                repeats = self.at.ins().select(ever_fails, repeats, never);
                failures.push(ever_fails);
            }
            min = Some(min.map_or(repeats, |min| self.at.ins().umin(min, repeats)));
        }
        if failures.len() == tests.len() {
            self.guards.extend(failures.into_iter().reduce(|any, one| self.at.ins().bor(any, one)));
        }
        let min = min.expect("there are tests");
        Count::Repeats(min, Polynomial::atom(ty.bits(), min))
    }

    /// Guards that `test` is passed more than `repeats` times. If it never fails, any guard will do.
    pub fn guard_passing(&mut self, test: &Test, repeats: Value) {
        let holds = match (test, self.count_one(test)) {
            (Test::Invariant { .. }, (_, Some(fails))) => {
                self.at.ins().icmp_imm_u(IntCC::Equal, fails, 0)
            }
            (_, (Count::Repeats(limit, _) | Count::Exact(limit), _)) => {
                let [repeats, limit] = [repeats, limit].map(|it| resize(it, I64, self.at));
                self.at.ins().icmp(IntCC::UnsignedLessThan, repeats, limit)
            }
        };
        self.guards.push(holds);
    }

    /// The count of `test`, and whether it ever fails, unless it is sure to.
    fn count_one(&mut self, test: &Test) -> (Count, Option<Value>) {
        let Counter { at, name, guards } = self;
        let (repeats, ty, ever_fails) = match *test {
            // An odd step has an inverse. One with k factors of two meets only multiples of 2^k,
            // and sooner.
            Test::Reaches { ref difference, step, ty } => {
                let twos = step.trailing_zeros();
                let scaled = difference.scaled(inverse(step >> twos).wrapping_neg());
                let value = evaluate(&scaled, ty, name, at);
                if twos == 0 {
                    return (Count::Repeats(value, scaled), None);
                }
                let missed_by = at.ins().band_imm_u(value, (1i64 << twos).wrapping_sub(1));
                let hits = at.ins().icmp_imm_u(IntCC::Equal, missed_by, 0);
                (at.ins().ushr_imm_u(value, i64::from(twos)), ty, Some(hits))
            }
            Test::Approaches { ref start, step, ref limit, condition, ty } => {
                let [start, limit] = [start, limit].map(|side| evaluate(side, ty, name, at));
                let is_strict =
                    matches!(condition, IntCC::SignedLessThan | IntCC::SignedGreaterThan);
                // The last step must not wrap round and miss the limit.
                let overshoot = step - step.signum() * i64::from(is_strict);
                let Range { min, max } = Range::full(ty.into());
                let (distance, is_clear, end) = if step > 0 {
                    (at.ins().isub(limit, start), IntCC::SignedLessThanOrEqual, max)
                } else {
                    (at.ins().isub(start, limit), IntCC::SignedGreaterThanOrEqual, min)
                };
                if overshoot != 0 {
                    guards.push(at.ins().icmp_imm_s(is_clear, limit, end - overshoot));
                }
                let within = at.ins().iadd_imm_s(distance, -i64::from(is_strict));
                let steps = at.ins().udiv_imm_u(within, step.abs());
                let steps = at.ins().iadd_imm_s(steps, 1);
                let none = integer(at.ins(), ty, 0);
                let repeats_at_all = at.ins().icmp(condition, start, limit);
                (at.ins().select(repeats_at_all, steps, none), ty, None)
            }
            Test::Invariant { ref left, ref right, condition, ty } => {
                let [left, right] = [left, right].map(|side| evaluate(side, ty, name, at));
                let fails = at.ins().icmp(condition.complement(), left, right);
                (integer(at.ins(), ty, 0), ty, Some(fails))
            }
            // The step must divide the distance, and go the right way.
            Test::Exact { parameter, offset, step } => {
                let [offset, forwards, backwards] =
                    [offset, step, -step].map(|constant| at.ins().iconst(I64, constant));
                let distance = exact(Callee::Add, name(parameter), offset, at);
                let operator = if step.abs() == 1 { Callee::Multiply } else { Callee::Divide };
                let count = exact(operator, distance, backwards, at);
                if step.abs() > 1 {
                    let covered = exact(Callee::Multiply, count, forwards, at);
                    let missed_by = exact(Callee::Add, covered, distance, at);
                    guards.push(at.ins().icmp_imm_s(IntCC::Equal, missed_by, 0));
                }
                let nearest = Expr::Apply(Callee::Saturate, count).insert(I64, at);
                let is_ahead = at.ins().icmp_imm_s(IntCC::SignedGreaterThan, nearest, 0);
                return (Count::Exact(count), Some(is_ahead));
            }
        };
        (Count::Repeats(repeats, Polynomial::atom(ty.bits(), repeats)), ever_fails)
    }
}

/// The inverse of `odd` modulo 2^64. It is its own in 3 bits, and each round of Newton's iteration
/// doubles the bits that are right.
fn inverse(odd: i64) -> i64 {
    (0..5).fold(odd, |guess, _| guess.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(guess))))
}
