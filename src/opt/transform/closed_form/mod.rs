//! Loop acceleration: skips the iterations in which a loop only counts, to values that a formula
//! gives.
//!
//! ```text
//! block1(n, x):                                     n2 = 0
//!     n2 = iadd n, -1; x2 = iadd x, 3        =>     x2 = iadd x, (imul n, 3)
//!     brif (icmp ne n2, 0), block1(n2, x2), block2
//! ```
//!
//! It takes a path round the loop on which every parameter has an evolution and every test a count.
//! Until the first test fails, iterations change nothing but those parameters and the fuel, and the
//! formulas give both. The iteration that fails then runs as it is. If every test leads out of the
//! loop, no loop is left. If one leads to a side path, such as a carry, it is accelerated again
//! after it.
//!
//! Where a count needs a guard, as when an exact counter may have the wrong sign, the loop runs as
//! it is behind that. Inner loops go first, so nests fall in turn.
//!
//! An exact addition can meet the size limit. It is refused unless it belongs to an evolution,
//! which meets the limit just if its last value does. The formula's own steps are larger than that
//! only for a count near 2^(2^24), which no run gets through. With fuel a run does end, so exact
//! integers must be small before the first is computed with.
//!
//! Where the state is shown, paying for a jump needs it in memory. The path then has stores and is
//! refused, so no state is shown from a skipped iteration.

mod count;
mod exit_values;

use crate::clif::{Expr, Inspect, Intrinsic};
use crate::opt::analysis::evolution::{Evolution, Evolutions};
use crate::opt::analysis::paths::{Path, pure_paths};
use crate::opt::analysis::polynomial::Polynomial;
use crate::opt::analysis::trip_count::Test;
use crate::opt::analysis::use_counts;
use crate::opt::edit::copies::Copies;
use crate::opt::edit::{
    arguments, block_after, copy_parameters, redirect, replace, resize, take_edge,
};
use crate::opt::pass::{Changes, Definition};
use crate::opt::{Environment, Graph, Loop};
use alphac_runtime::abi::Function as Callee;
use alphac_runtime::exact::Int;
use count::{Count, Counter};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, Function, InstBuilder, Opcode, Value};
use exit_values::ExitValues;

pub const PASS: Definition = Definition::new("closed-forms", close_loops, Changes::Edges);

/// Keeps the fuel of 2^61 iterations within a word.
const MAX_FUEL: i64 = 8;

struct CountedLoop {
    preheader: Block,
    evolutions: Evolutions,
    tests: Vec<Test>,
    /// What an iteration on the path costs.
    fuel: i64,
    /// The blocks that go back to the header, if the loop has other ways round than the path.
    side_paths: Option<Vec<Block>>,
}

fn close_loops(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    // A loop around one that is closed now waits for the next round.
    let mut counted = Vec::new();
    let mut closed_from = usize::MAX;
    for around in graph.loops.iter().rev() {
        if around.positions.end > closed_from {
            continue;
        }
        let mut paths = pure_paths(function, graph, around).into_iter();
        if let Some(found) = paths.find_map(|path| CountedLoop::find(function, graph, around, path))
        {
            counted.push(found);
            closed_from = around.positions.start;
        }
    }
    if counted.is_empty() {
        return false;
    }

    let uses = use_counts(function, graph);
    let mut copies = Copies::default();
    for counted in counted.iter().rev() {
        counted.close(function, &uses, &mut copies);
    }
    copies.repair_ssa(function);
    true
}

/// Inserts an exact operation that cannot fault.
fn exact(callee: Callee, left: Value, right: Value, at: &mut FuncCursor) -> Value {
    let mut operands = vec![left, right];
    if callee == Callee::Divide {
        operands.push(at.ins().iconst(I64, 0));
    }
    let call = Intrinsic::Runtime(callee).insert(&operands, at);
    at.func.dfg.first_result(call)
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
    fn find(function: &Function, graph: &Graph, around: &Loop, path: Path) -> Option<CountedLoop> {
        let evolutions = Evolutions::find(function, path)?;
        let path = &evolutions.path;
        let mut tests = Vec::new();
        for (condition, holds) in path.conditions(function) {
            tests.push(Test::find(function, &evolutions, condition, holds)?);
        }

        // Account for each effect.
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

        // Each evolution needs a formula in the count. A triangular number must fit a word.
        let is_exact = tests.iter().any(|test| test.ty().is_none());
        let is_narrow = tests.iter().filter_map(Test::ty).all(|ty| ty.bits() <= 32);
        for carried in &evolutions.carried {
            if let Some(Evolution::Wrapping { step, acceleration }) = &carried.evolution {
                let one_more = Polynomial::atom(64, carried.parameter);
                step.times(&one_more).and(acceleration.times(&one_more))?;
                if is_exact || acceleration.as_constant() != Some(0) && !is_narrow {
                    return None;
                }
            }
        }

        // With side paths each acceleration must be likely to skip much, and start from settled
        // values.
        let exits = graph.exits(function, around);
        let has_side_paths = path.steps.iter().any(|&(block, index)| {
            function.edges_from(block).len() == 2 && !exits.contains(&(block, 1 - index))
        });
        let is_short = |test: &Test| match test {
            Test::Reaches { difference, .. } => difference.bits <= 2,
            Test::Approaches { .. } => false,
            Test::Invariant { .. } | Test::Exact { .. } => true,
        };
        let is_refused = fuel > MAX_FUEL
            || is_exact && tests.len() > 1
            || tests.iter().all(|test| matches!(test, Test::Invariant { .. }))
            || has_side_paths && (evolutions.peeled > 0 || tests.iter().any(is_short));
        if is_refused {
            return None;
        }
        let side_paths = has_side_paths.then(|| graph.latches(around).collect());
        Some(CountedLoop { preheader: around.preheader, evolutions, tests, fuel, side_paths })
    }

    /// Whether the last iteration runs in full.
    fn ends_at_bottom(&self) -> bool {
        self.evolutions.path.steps.len() == 1 && self.side_paths.is_none()
    }

    /// Builds the chain: the peeled iterations, the count with its guards, the exit values, and the
    /// iteration that leaves the path.
    fn close(&self, function: &mut Function, uses: &SecondaryMap<Value, u32>, copies: &mut Copies) {
        let path = &self.evolutions.path;
        let blocks: Vec<_> = path.blocks().collect();
        let header = blocks[0];

        let mut previous = self.preheader;
        for _ in 0..self.evolutions.peeled {
            let peeled = copies.copy_iteration(function, &blocks, previous);
            redirect(function, previous, &[header], &peeled);
            previous = peeled[peeled.len() - 1];
        }
        let counting = block_after(function, previous);
        for &from in [previous].iter().chain(self.side_paths.iter().flatten()) {
            redirect(function, from, &[header], &[counting]);
        }
        let starts = copy_parameters(function, header, counting);
        let srcloc = function.srcloc(function.terminator(header));
        let at = &mut FuncCursor::new(function).with_srcloc(srcloc).at_bottom(counting);
        let exit = self.count_and_accelerate(&starts, uses, at);
        let accelerated = at.current_block().expect("it is being filled");
        if self.side_paths.is_some() {
            at.ins().jump(header, &arguments(exit.parameters));
            return;
        }

        // Some test fails in the last iteration, so the last test does if it is reached.
        let last = copies.copy_iteration(at.func, &blocks, accelerated);
        at.ins().jump(last[0], &arguments(exit.parameters));
        let tested = last.iter().rposition(|&block| function.edges_from(block).len() == 2);
        let tested = tested.expect("the path has a test");
        let ending = function.terminator(last[tested]);
        take_edge(function, ending, function.edges(ending)[1 - path.steps[tested].1]);
        for (original, formula) in exit.results {
            let result = copies.latest(original);
            if function.real(result) == result
                && let Some(inst) = function.definition(result)
                && function.layout.inst_block(inst) == Some(last[0])
            {
                replace(function, inst, formula);
            }
        }
        for block in blocks {
            function.layout.set_cold(block);
        }
    }

    /// Fills the blocks between the parameters' `starts` and their exit values.
    fn count_and_accelerate(
        &self,
        starts: &[Value],
        uses: &SecondaryMap<Value, u32>,
        at: &mut FuncCursor,
    ) -> ExitValues {
        let name = |value| self.evolutions.index(value).map_or(value, |index| starts[index]);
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
        let mut counter = Counter { at, name: &name, guards: Vec::new() };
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
        self.exit_values(&name, &count, iterations, uses, at)
    }
}
