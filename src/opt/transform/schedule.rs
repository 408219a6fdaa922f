//! Gives each pure instruction its place: as late as its uses allow, but in no loop that it was
//! outside of (Click's global code motion, PLDI 1995).
//!
//! ```text
//! v2 = iadd v1, 8; brif v0, cold, next           brif v0, cold, next
//! cold: call f(v2)                         =>    cold: v2 = iadd v1, 8; call f(v2)
//! ```
//!
//! An instruction only moves down the dominator tree, to a block that still dominates all its uses.
//! So its operands are the same there, and it runs only where it had run already: not even a
//! division can trap anew. Loads and whatever has an effect stay.
//!
//! An integer constant is made anew for each use, which costs less than keeping a register for it.

use crate::clif::{Inspect, integer};
use crate::opt::analysis::per_value;
use crate::opt::edit::{
    analyse, before, instructions, move_before, operands, replace_operand, split_edge,
};
use crate::opt::{Changes, Definition, Environment, Graph};
use cranelift_codegen::ir::{Block, Function, Inst, Opcode};

pub const PASS: Definition = Definition::new("schedule", schedule, Changes::Edges);

/// Where a value is first needed: a block that dominates all its uses, and the first use in that
/// block, if any.
#[derive(Clone, Copy)]
struct Need {
    block: Block,
    first_use: Option<Inst>,
}

fn schedule(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    let with_exits = split_exits(function, graph).then(|| analyse(function));
    let graph = with_exits.as_ref().unwrap_or(graph);
    let mut is_changed = with_exits.is_some();

    // Backwards, each instruction's uses have their places before it is given its own.
    let mut needs = per_value(function, None::<Need>);
    for &current in graph.order.iter().rev() {
        for inst in instructions(function, current).into_iter().rev() {
            if let Some(result) = function.result(inst)
                && let Some(need) = needs[result]
                && function.is_pure(inst)
            {
                is_changed |= sink(function, graph, inst, need);
            }
            for operand in operands(function, inst) {
                if let Some(constant) = function.constant(operand)
                    && function.definition(operand) != function.layout.prev_inst(inst)
                {
                    let ty = function.type_of(operand);
                    let copy = integer(before(function, inst).ins(), ty, constant);
                    replace_operand(function, inst, operand, copy);
                    is_changed = true;
                } else {
                    needs[operand] = Some(with_use(function, graph, needs[operand], inst));
                }
            }
        }
    }
    is_changed
}

/// What is computed only for a way out of a loop needs a block there to sink into. Says whether any
/// was made.
fn split_exits(function: &mut Function, graph: &Graph) -> bool {
    let mut is_changed = false;
    for &block in &graph.order {
        let Some((_, edges)) = function.branch(function.terminator(block)) else { continue };
        let depth = graph.depth(block);
        for (index, edge) in edges.into_iter().enumerate() {
            let is_computed = |value| {
                function.definition(value).is_some_and(|inst| function.is_pure(inst))
                    && graph.depth(function.defining_block(value)) == depth
            };
            if graph.depth(function.target(edge)) < depth && function.passed(edge).any(is_computed)
            {
                split_edge(function, block, index);
                is_changed = true;
            }
        }
    }
    is_changed
}

/// Moves `inst` towards its `need`, and says whether it moved.
fn sink(function: &mut Function, graph: &Graph, inst: Inst, need: Need) -> bool {
    let current = function.block_of(inst);
    let mut best = need.block;

    // Take the latest of the least deep blocks on the way, unless even a loop would cost nothing:
    // a cold block seldom runs, and an address is made as quickly as it is kept.
    let is_cold = function.is_cold(need.block) && !function.is_cold(current);
    let is_address =
        matches!(function.opcode(inst), Opcode::SymbolValue | Opcode::FuncAddr | Opcode::StackAddr);
    if !is_cold && !is_address {
        let depth = |block| graph.depth(block).max(graph.is_in_cycle(block).into());
        let mut block = need.block;
        while block != current {
            block = graph.immediate_dominator(block).expect("a definition dominates its uses");
            if depth(block) < depth(best) {
                best = block;
            }
        }
    }

    // Within its own block only a counter's step moves. After the last use of the old value, it
    // can keep its register.
    if best == current && function.split_offset(function.dfg.first_result(inst)).1 == 0 {
        return false;
    }
    let next = match need.first_use {
        Some(first_use) if best == need.block => first_use,
        _ => function.terminator(best),
    };
    let has_moved = function.layout.next_inst(inst) != Some(next);
    move_before(function, inst, next);
    has_moved
}

/// `need`, once `user` has it too.
fn with_use(function: &Function, graph: &Graph, need: Option<Need>, user: Inst) -> Need {
    let block = function.block_of(user);
    let mut need = need.unwrap_or(Need { block, first_use: None });
    while !graph.dominates(need.block, block) {
        let above = graph.immediate_dominator(need.block).expect("the entry dominates all");
        need = Need { block: above, first_use: None };
    }
    let is_earlier = |first| function.layout.pp_cmp(user, first).is_lt();
    if need.block == block && need.first_use.is_none_or(is_earlier) {
        need.first_use = Some(user);
    }
    need
}
