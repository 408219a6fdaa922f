//! Tests once, before a loop, that none of its invariant checks can fail, none of its clamps can
//! bite and its counter cannot overflow. If one can, a cold copy of the loop runs instead
//! (HotSpot's loop predication).
//!
//! ```text
//! loop: if c { FaultIf(icmp uge p, 1024); ... }    =>    brif (icmp uge p, 1024), copy, loop
//!                                                        loop: if c { ... }
//! ```

use super::Environment;
use super::copies::{Copies, redirect};
use super::edit::{arguments, before, split_edge};
use super::graph::{Graph, Loop};
use super::ranges::SMALL;
use crate::clif::{Expr, Inspect, Intrinsic};
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Function, Inst, InstBuilder, Opcode, Value};

/// The most instructions that are copied for one loop.
const LARGEST_LOOP: usize = 1200;
/// The most instructions of a loop in which the one check of its counter is felt.
const TIGHT_LOOP: usize = 16;

/// What is hoped of a loop.
enum Hope {
    /// This invariant condition, without which the check cannot fail, is 0.
    Passes(Inst, Value),
    /// `start + offset`, which the clamp is given in every iteration, does not stand in the
    /// relation to its bound.
    Unclamped { clamp: Inst, start: Value, offset: i64, relation: IntCC },
    /// The exact counter that this steps down until it is 0 starts small and positive, and so stays
    /// small.
    CountsDown { step: Inst, start: Value },
}

pub fn predicate_loops(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    let (mut chosen, mut done_until) = (Vec::new(), 0);
    for around in graph.loops.iter().filter(|around| !function.layout.is_cold(around.header)) {
        let mut insts =
            graph.blocks(around).iter().flat_map(|&block| function.layout.block_insts(block));
        if around.positions.start >= done_until && insts.nth(LARGEST_LOOP).is_none() {
            let hopes = hopes(function, graph, around);
            if !hopes.is_empty() {
                done_until = around.positions.end;
                chosen.push((around, hopes));
            }
        }
    }
    if chosen.is_empty() {
        return false;
    }
    let mut copies = Copies::default();
    for (around, hopes) in chosen {
        let (blocks, branch) = (graph.blocks(around), function.terminator(around.preheader));
        let checked = copies.copy(function, blocks, blocks[blocks.len() - 1]);
        for &block in &checked {
            redirect(function, block, blocks, &checked);
            function.layout.set_cold(block);
        }
        let passed = arguments(function.passed(function.edges(branch)[0]));
        let hot = split_edge(function, around.preheader, 0);
        let mut at = before(function, branch);
        let mut fails = at.ins().iconst(cranelift_codegen::ir::types::I8, 0);
        for hope in hopes {
            let condition = match hope {
                Hope::Passes(check, condition) => {
                    at.func.layout.remove_inst(check);
                    condition
                }
                Hope::Unclamped { clamp, start, offset, relation } => {
                    let [free, bound] = [0, 1].map(|index| at.func.argument(clamp, index));
                    // The result keeps its name, since code after the loop may need its copy
                    // instead.
                    at.func.dfg.inst_args_mut(clamp)[1] = free;
                    let given = at.ins().iadd_imm_s(start, offset);
                    at.ins().icmp(relation, given, bound)
                }
                Hope::CountsDown { step, start } => {
                    let [counter, minus_one] = [0, 1].map(|index| at.func.argument(step, index));
                    at.func.replace(step).iadd(counter, minus_one);
                    let first = at.ins().iadd_imm_s(start, -1);
                    at.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, first, SMALL.most)
                }
            };
            fails = at.ins().bor(fails, condition);
        }
        function.replace(branch).brif(fails, checked[0], &passed, hot, []);
    }
    copies.mend(function);
    true
}

fn hopes(function: &Function, graph: &Graph, around: &Loop) -> Vec<Hope> {
    let is_invariant = |value: &Value| !graph.contains(around, function.home(*value));
    let insts = graph.blocks(around).iter().flat_map(|&block| function.layout.block_insts(block));
    let passes = |check| {
        Some(super::rare_part(function, function.argument(check, 0)))
            .filter(|rare| is_invariant(rare) && function.constant(*rare).is_none())
            .map(|rare| Hope::Passes(check, rare))
    };
    let mut hopes = Vec::from_iter(
        insts
            .filter(|&inst| function.intrinsic(inst) == Some(Intrinsic::FaultIf))
            .filter_map(passes),
    );

    // A parameter that only moves by constants and clamps is invariant if the moves cancel and no
    // clamp bites.
    let entering = function.edges(function.terminator(around.preheader))[0];
    let latches = graph.predecessors(around.header).filter(|&from| from != around.preheader);
    let edges = latches.flat_map(|latch| function.edges(function.terminator(latch)));
    let &[back] =
        &Vec::from_iter(edges.copied().filter(|&edge| function.target(edge) == around.header))[..]
    else {
        return hopes;
    };
    for (index, &parameter) in function.dfg.block_params(around.header).iter().enumerate() {
        let (start, mut value, mut offset) =
            (function.passed_at(entering, index), function.passed_at(back, index), 0i64);
        let mut clamps = Vec::new();
        while let Expr::Binary(opcode, earlier, by) = function.expr(value) {
            match (opcode, function.constant(by)) {
                (Opcode::Iadd, Some(amount)) => offset = offset.wrapping_sub(amount),
                (Opcode::Smin | Opcode::Smax, _) if is_invariant(&by) && !is_invariant(&value) => {
                    let relation = if opcode == Opcode::Smin {
                        IntCC::SignedGreaterThan
                    } else {
                        IntCC::SignedLessThan
                    };
                    clamps.push(Hope::Unclamped {
                        clamp: function.dfg.value_def(value).unwrap_inst(),
                        start,
                        offset,
                        relation,
                    });
                }
                _ => break,
            }
            value = earlier;
        }
        if value == parameter && offset == 0 {
            hopes.append(&mut clamps);
        }
    }
    // A loop that other hopes change may yet become a formula, which needs its counter as it is.
    if hopes.is_empty() { Vec::from_iter(counts_down(function, graph, around)) } else { hopes }
}

/// The counter of a tight loop of exact arithmetic, which is one block that repeats while
/// `Add(counter, -1)` is not 0.
fn counts_down(function: &Function, graph: &Graph, around: &Loop) -> Option<Hope> {
    let &[block] = graph.blocks(around) else { return None };
    let is_arithmetic = |inst| {
        !function.dfg.insts[inst].opcode().is_call()
            || matches!(function.intrinsic(inst), Some(Intrinsic::Runtime(callee)) if callee.is_operator())
    };
    let (mut insts, (condition, edges)) =
        (function.layout.block_insts(block), function.branch(function.terminator(block))?);
    let Expr::Compare(comparison @ (IntCC::NotEqual | IntCC::Equal), next, end) =
        function.expr(condition)
    else {
        return None;
    };
    let Expr::Call(Callee::Add, counter, amount) = function.expr(next) else { return None };
    let index =
        function.dfg.block_params(block).iter().position(|&parameter| parameter == counter)?;
    let back = edges[usize::from(comparison == IntCC::Equal)];
    let is_counted = [end, amount].map(|value| function.constant(value)) == [Some(0), Some(-1)]
        && function.target(back) == block
        && function.passed_at(back, index) == next
        && edges.iter().any(|&edge| function.target(edge) != block);
    let is_tight = insts.by_ref().take(TIGHT_LOOP).all(is_arithmetic) && insts.next().is_none();
    let start = function.passed_at(function.edges(function.terminator(around.preheader))[0], index);
    (is_counted && is_tight)
        .then(|| Hope::CountsDown { step: function.dfg.value_def(next).unwrap_inst(), start })
}
