//! A skipped iteration must still pay its fuel, and meet the limit on an integer's size.
//!
//! *Exact* integers have any size. A word below `SMALL_LIMIT` is a *small* one itself, and any
//! other is a handle. An exact addition is refused unless it belongs to an evolution. Those go only
//! one way, so they meet the limit just if the last value does. The formula's own steps are larger
//! than that only for a count near 2^(2^24), which no run gets through. With fuel a run does end,
//! so exact integers must be small before the first is computed with.
//!
//! Under `--show-state`, paying for a jump needs the state in memory. The path then has stores and
//! is refused, so no state is shown from a skipped iteration.

use super::count::{Count, Counter};
use super::{CountedLoop, Names};
use crate::clif::{Expr, Inspect, Intrinsic};
use crate::opt::analysis::{evolution::Evolutions, paths::Path};
use crate::opt::edit::{arguments, block_after, resize};
use alphac_runtime::{abi::Function as Callee, exact::Int};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{Function, InstBuilder, Opcode, Value, types::I64};

/// Keeps the fuel of 2^61 iterations within a word, which `SpendFuel` reads without a sign.
const MAX_FUEL: i64 = 8;

/// The fuel that an iteration takes, if each of its effects can be accounted for.
pub fn fuel_of(function: &Function, evolutions: &Evolutions) -> Option<i64> {
    let path = &evolutions.path;
    let mut fuel = 0;
    for inst in path.blocks().flat_map(|block| function.layout.block_insts(block)) {
        match function.intrinsic(inst) {
            Some(Intrinsic::SpendFuel) => {
                fuel += fuel_on(function, path, function.argument(inst, 0))?;
            }
            Some(Intrinsic::Runtime(Callee::Add)) => {
                let mut additions = evolutions.chains().flat_map(|(_, chain)| chain);
                additions.find(|(sum, _)| Some(*sum) == function.result(inst))?;
            }
            _ => {}
        }
    }
    (fuel <= MAX_FUEL).then_some(fuel)
}

/// What `count` comes to on `path`: it is a constant, or whether one of the branches is taken.
fn fuel_on(function: &Function, path: &Path, count: Value) -> Option<i64> {
    let truth = match function.expr(count) {
        Expr::Integer(amount @ 0..=MAX_FUEL) => return Some(amount),
        Expr::Unary(Opcode::Uextend, truth) => function.expr(truth),
        _ => return None,
    };
    for (condition, holds) in path.conditions(function) {
        let Expr::Compare(comparison, left, right) = function.expr(condition) else { continue };
        if truth == Expr::Compare(comparison, left, right) {
            return Some(holds.into());
        }
        if truth == Expr::Compare(comparison.complement(), left, right) {
            return Some((!holds).into());
        }
    }
    None
}

impl CountedLoop {
    /// Inserts the count, its guards and its fuel. Returns it, and one more as a word. A guard that
    /// fails goes to the loop with the parameters' `starts`, which are their `name`s.
    pub fn count(&self, starts: &[Value], name: Names, at: &mut FuncCursor) -> (Count, Value) {
        let guard = |guards: Vec<Value>, at: &mut FuncCursor| {
            let Some(all_hold) = guards.into_iter().reduce(|all, one| at.ins().band(all, one))
            else {
                return;
            };
            let block = at.current_block().expect("it is being filled");
            let next = block_after(at.func, block);
            let header = self.evolutions.path.steps[0].0;
            at.ins().brif(all_hold, next, [], header, &arguments(starts.iter().copied()));
            at.goto_bottom(next);
        };
        let is_below = |value, limit, at: &mut FuncCursor| {
            at.ins().icmp_imm_s(IntCC::SignedLessThan, value, limit)
        };

        // Small integers cannot meet the size limit, here or before the fuel runs out.
        let exact_starts: Vec<_> = self.evolutions.chains().map(|(start, _)| name(start)).collect();
        if self.fuel > 0 {
            let small = exact_starts.iter().map(|&start| is_below(start, Int::SMALL_LIMIT, at));
            guard(small.collect(), at);
        }

        // What is paid for, or multiplied exactly, must be a small integer itself.
        let mut counter = Counter { at, name, guards: Vec::new() };
        let count = counter.count(&self.tests);
        let mut guards = counter.guards;
        let iterations = match count {
            Count::Exact(iterations) => {
                if self.fuel > 0 {
                    guards.push(is_below(iterations, Int::SMALL_LIMIT, at));
                }
                iterations
            }
            Count::Repeats(repeats, _) => {
                if at.func.type_of(repeats) == I64 && (self.fuel > 0 || !exact_starts.is_empty()) {
                    let max = Int::SMALL_LIMIT - 1;
                    guards.push(at.ins().icmp_imm_u(IntCC::UnsignedLessThan, repeats, max));
                }
                let repeats = resize(repeats, I64, at);
                at.ins().iadd_imm_u(repeats, 1)
            }
        };
        guard(guards, at);

        if self.fuel > 0 {
            let repeats = at.ins().iadd_imm_s(iterations, -1);
            let cost = at.ins().imul_imm_u(repeats, self.fuel);
            Intrinsic::SpendFuel.insert(&[cost], at);
        }
        (count, iterations)
    }
}
