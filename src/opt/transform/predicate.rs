//! Tests once, before a loop, that none of its invariant checks can fail, none of its clamps can
//! bite and its counter cannot overflow. If one can, a cold copy of the loop runs instead
//! (HotSpot's loop predication).
//!
//! ```text
//! loop: if c { FaultIf(icmp uge p, 1024); ... }    =>    brif (icmp uge p, 1024), copy, loop
//!                                                        loop: if c { ... }
//! ```
//!
//! The copy is the loop as it was, so it is right whatever the test says. The original runs only
//! where every [`Assumption`] holds, and each of those says why it then holds in all iterations.

use crate::clif::{Expr, Inspect};
use crate::opt::analysis::ranges::SMALL;
use crate::opt::edit::copies::Copies;
use crate::opt::edit::{arguments, before, redirect, split_edge};
use crate::opt::pass::{Changes, Definition};
use crate::opt::{Environment, Graph, Loop};
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Function, Inst, InstBuilder, Opcode, Value, types::I8};

pub const PASS: Definition = Definition::new("predicate", predicate_loops, Changes::Edges);

/// The most instructions that are copied for one loop.
const MAX_LOOP_SIZE: usize = 1200;
/// The most instructions of a loop in which the one check of its counter is felt.
const TIGHT_LOOP: usize = 16;

/// What is assumed of a loop.
enum Assumption {
    /// This invariant condition, without which the check cannot fail, is 0.
    Passes(Inst, Value),
    /// `start + offset` does not stand in the relation to the clamp's bound. The clamp is on a
    /// parameter whose moves cancel, so while no clamp bites, it is given that in every iteration.
    Unclamped { clamp: Inst, start: Value, offset: i64, relation: IntCC },
    /// The exact counter that this steps down by 1 until it is 0 starts small and positive, and so
    /// stays small.
    CountsDown { step: Inst, start: Value },
}

fn predicate_loops(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    // Choose the outermost loops that are small enough and have assumptions.
    let mut chosen = Vec::new();
    let mut done_until = 0;
    for around in &graph.loops {
        if function.is_cold(around.header)
            || around.positions.start < done_until
            || function.insts(graph.blocks(around)).nth(MAX_LOOP_SIZE).is_some()
        {
            continue;
        }
        let mut assumptions = invariant_checks(function, graph, around);
        assumptions.extend(idle_clamps(function, graph, around));
        // A loop that other assumptions change may yet become a formula, which needs its counter as
        // it is.
        if assumptions.is_empty() {
            assumptions.extend(counts_down(function, graph, around));
        }
        if !assumptions.is_empty() {
            done_until = around.positions.end;
            chosen.push((around, assumptions));
        }
    }
    if chosen.is_empty() {
        return false;
    }

    let mut copies = Copies::default();
    for (around, assumptions) in chosen {
        let blocks = graph.blocks(around);
        let checked = copies.copy(function, blocks, blocks[blocks.len() - 1]);
        for &block in &checked {
            redirect(function, block, blocks, &checked);
            function.layout.set_cold(block);
        }

        // The preheader now chooses between the two.
        let branch = function.terminator(around.preheader);
        let passed = arguments(function.passed(function.edges(branch)[0]));
        let hot = split_edge(function, around.preheader, 0);
        let mut at = before(function, branch);
        let mut any_fails = at.ins().iconst(I8, 0);
        for assumption in assumptions {
            let fails = assumption.rely_on(&mut at);
            any_fails = at.ins().bor(any_fails, fails);
        }
        function.replace(branch).brif(any_fails, checked[0], &passed, hot, []);
    }
    copies.repair_ssa(function);
    true
}

impl Assumption {
    /// Changes the loop to rely on this, and inserts the test for its failing.
    fn rely_on(self, at: &mut FuncCursor) -> Value {
        match self {
            Assumption::Passes(check, condition) => {
                at.func.layout.remove_inst(check);
                condition
            }
            Assumption::Unclamped { clamp, start, offset, relation } => {
                let [free, bound] = [0, 1].map(|index| at.func.argument(clamp, index));
                // The result keeps its name, since code after the loop may need its copy instead.
                at.func.dfg.inst_args_mut(clamp)[1] = free;
                let given = at.ins().iadd_imm_s(start, offset);
                at.ins().icmp(relation, given, bound)
            }
            Assumption::CountsDown { step, start } => {
                let [counter, minus_one] = [0, 1].map(|index| at.func.argument(step, index));
                at.func.replace(step).iadd(counter, minus_one);
                let first = at.ins().iadd_imm_s(start, -1);
                at.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, first, SMALL.max)
            }
        }
    }
}

fn invariant_checks(function: &Function, graph: &Graph, around: &Loop) -> Vec<Assumption> {
    let mut assumptions = Vec::new();
    for check in function.insts(graph.blocks(around)).filter(|&inst| function.is_check(inst)) {
        let (rare, _) = function.check_condition(check);
        if graph.is_invariant(function, around, rare) && function.constant(rare).is_none() {
            assumptions.push(Assumption::Passes(check, rare));
        }
    }
    assumptions
}

/// The clamps on each parameter that only moves by constants that cancel, and by clamps.
fn idle_clamps(function: &Function, graph: &Graph, around: &Loop) -> Vec<Assumption> {
    let mut assumptions = Vec::new();
    let Some((_, back)) = graph.only_back_edge(function, around) else { return assumptions };
    let entering = function.edges_from(around.preheader)[0];
    let is_invariant = |value| graph.is_invariant(function, around, value);

    for (index, &parameter) in function.dfg.block_params(around.header).iter().enumerate() {
        // Walk back from its next value. `value` is that plus `offset`.
        let start = function.passed_at(entering, index);
        let mut value = function.passed_at(back, index);
        let mut offset = 0i64;
        let mut clamps = Vec::new();
        while let Expr::Binary(opcode, earlier, by) = function.expr(value) {
            let clamp = function.dfg.value_def(value).unwrap_inst();
            let is_clamp = is_invariant(by) && !is_invariant(value);
            let assumption = |relation| Assumption::Unclamped { clamp, start, offset, relation };
            match (opcode, function.constant(by)) {
                (Opcode::Iadd, Some(amount)) => offset = offset.wrapping_sub(amount),
                (Opcode::Smin, _) if is_clamp => clamps.push(assumption(IntCC::SignedGreaterThan)),
                (Opcode::Smax, _) if is_clamp => clamps.push(assumption(IntCC::SignedLessThan)),
                _ => break,
            }
            value = earlier;
        }
        if value == parameter && offset == 0 {
            assumptions.append(&mut clamps);
        }
    }
    assumptions
}

/// The counter of a tight loop of exact arithmetic, which is one block that repeats while
/// `Add(counter, -1)` is not 0.
fn counts_down(function: &Function, graph: &Graph, around: &Loop) -> Option<Assumption> {
    let &[block] = graph.blocks(around) else { return None };
    let (condition, edges) = function.branch(function.terminator(block))?;
    let Expr::Compare(comparison @ (IntCC::NotEqual | IntCC::Equal), next, end) =
        function.expr(condition)
    else {
        return None;
    };
    let Expr::Call(Callee::Add, counter, amount) = function.expr(next) else { return None };
    let index = function.dfg.block_params(block).iter().position(|&other| other == counter)?;
    let back = edges[usize::from(comparison == IntCC::Equal)];
    let is_counted = [end, amount].map(|value| function.constant(value)) == [Some(0), Some(-1)]
        && function.target(back) == block
        && function.passed_at(back, index) == next
        && edges.iter().any(|&edge| function.target(edge) != block);

    let is_arithmetic = |inst| {
        !function.opcode(inst).is_call()
            || function.runtime_call(inst).is_some_and(Callee::is_operator)
    };
    let is_tight = function.layout.block_insts(block).nth(TIGHT_LOOP).is_none()
        && function.layout.block_insts(block).all(is_arithmetic);

    let start = function.passed_at(function.edges_from(around.preheader)[0], index);
    let step = function.definition(next)?;
    (is_counted && is_tight).then_some(Assumption::CountsDown { step, start })
}
