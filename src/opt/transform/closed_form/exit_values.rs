//! Computes what a loop carries after all the iterations that are left out.

use super::count::Count;
use super::{CountedLoop, Names, exact};
use crate::clif::Inspect;
use crate::opt::analysis::evolution::{Carried, Evolution};
use crate::opt::analysis::polynomial::Polynomial;
use crate::opt::analysis::trip_count::Test;
use crate::opt::edit::evaluate;
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};

/// The values with which an accelerated loop goes on.
pub struct ExitValues {
    /// The parameters of the first iteration that leaves the path.
    pub parameters: Vec<Value>,
    /// Results in that iteration, each with a formula of its own. Those often cancel out: a counter
    /// ends at its limit.
    pub results: Vec<(Value, Value)>,
}

impl CountedLoop {
    /// `iterations` includes the one that leaves. `uses` counts each value's uses in the function.
    pub(super) fn exit_values(
        &self,
        name: Names,
        count: &Count,
        iterations: Value,
        uses: &SecondaryMap<Value, u32>,
        at: &mut FuncCursor,
    ) -> ExitValues {
        let mut exit = ExitValues { parameters: Vec::new(), results: Vec::new() };
        for &Carried { parameter, next, ref evolution } in &self.evolutions.carried {
            let start = name(parameter);
            at.set_srcloc(at.func.srcloc_of(next).unwrap_or(at.srcloc()));
            let ty = at.func.type_of(start);
            let value = match (evolution, count) {
                (Some(Evolution::Wrapping(step)), Count::Repeats(repeats, n)) => {
                    // With the count as a polynomial the formula often cancels out.
                    let growth = step.times(n).filter(|_| n.bits >= step.bits);
                    let growth = growth.or_else(|| step.times(&Polynomial::atom(64, *repeats)));
                    let before = Polynomial::atom(step.bits, parameter)
                        .plus(&growth.expect("there is room"));
                    if self.ends_at_bottom() {
                        exit.results.push((next, evaluate(&before.plus(step), ty, name, at)));
                    }
                    evaluate(&before, ty, name, at)
                }
                (Some(Evolution::Exact(chain)), _) if self.ends_at_bottom() => {
                    let step = chain[chain.len() - 1].1;
                    let after = match self.tests[0] {
                        Test::Exact { parameter: counter, offset, .. } if counter == parameter => {
                            at.ins().iconst(I64, -offset)
                        }
                        _ => grown(start, iterations, step, at),
                    };
                    // An exact addition is never dead code. A value that only the chain's next
                    // addition uses is dead with that, so it gets `after + 0`, which folds away.
                    let mut back_from_end = |value: Value, added| {
                        let rest =
                            at.ins().iconst(I64, if uses[value] > 1 { added - step } else { 0 });
                        exact(Callee::Add, after, rest, at)
                    };
                    for &(value, added) in chain {
                        exit.results.push((value, back_from_end(value, added)));
                    }
                    back_from_end(parameter, 0)
                }
                (Some(Evolution::Exact(chain)), _) => {
                    let minus_one = at.ins().iconst(I64, -1);
                    let repeats = exact(Callee::Add, iterations, minus_one, at);
                    grown(start, repeats, chain[chain.len() - 1].1, at)
                }
                _ => start,
            };
            exit.parameters.push(value);
        }
        exit
    }
}

/// The exact `start + count × step`.
fn grown(start: Value, count: Value, step: i64, at: &mut FuncCursor) -> Value {
    let step = at.ins().iconst(I64, step);
    let growth = exact(Callee::Multiply, count, step, at);
    exact(Callee::Add, start, growth, at)
}
