//! Gives each pure instruction its place: as late as its uses allow, but in no loop that it was
//! outside of (Click's global code motion, PLDI 1995).
//!
//! ```text
//! v2 = iadd v1, 8; brif v0, cold, next           brif v0, cold, next
//! cold: call f(v2)                         =>    cold: v2 = iadd v1, 8; call f(v2)
//! ```
//!
//! A small constant is made anew wherever it needs a register, which costs less than keeping one.

use super::edit::{before, instructions, move_before, split_edge};
use super::{Environment, Graph};
use crate::clif::{Inspect, integer};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Block, Function, Inst, Opcode, Value};

/// Where a value is first needed: a block that dominates all its uses, and the first use in that
/// block, if any.
#[derive(Clone, Copy)]
struct Need {
    block: Block,
    first_use: Option<Inst>,
}

pub fn schedule(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    // What is computed only for a way out of a loop needs a block there to sink into.
    let mut exits = Vec::new();
    for &block in &graph.order {
        let is_computed = |value| {
            let inst = function.dfg.value_def(value).inst();
            inst.is_some_and(|inst| function.is_pure(inst))
                && graph.depth(function.home(value)) == graph.depth(block)
        };
        for (index, edge) in (0..).zip(
            function.branch(function.terminator(block)).into_iter().flat_map(|(_, edges)| edges),
        ) {
            if graph.depth(function.target(edge)) < graph.depth(block)
                && function.passed(edge).any(is_computed)
            {
                exits.push((block, index));
            }
        }
    }
    exits.iter().for_each(|&(block, index)| _ = split_edge(function, block, index));
    let with_exits = (!exits.is_empty()).then(|| Graph::new(function));
    let graph = with_exits.as_ref().unwrap_or(graph);

    let cycles = graph.cycles();
    let depth = |block| graph.depth(block).max(cycles[graph.position(block)].into());
    let up = |block| graph.dominators.idom(block).expect("a definition dominates its uses");
    let mut needs = SecondaryMap::<Value, Option<Need>>::new();
    let mut is_changed = with_exits.is_some();
    // Backwards, each instruction's uses have their places before it is given its own.
    for &home in graph.order.iter().rev() {
        for inst in instructions(function, home).into_iter().rev() {
            let mut block = home;
            if let &[result] = function.dfg.inst_results(inst)
                && let Some(need) = needs[result].filter(|_| function.is_pure(inst))
            {
                let is_cold = function.layout.is_cold(need.block) && !function.layout.is_cold(home);
                let way = std::iter::successors(Some(need.block), |&block| {
                    (block != home && !is_cold).then(|| up(block))
                });
                // An address of a symbol or of the stack is made as quickly as it is kept.
                let is_address = matches!(
                    function.dfg.insts[inst].opcode(),
                    Opcode::SymbolValue | Opcode::FuncAddr | Opcode::StackAddr
                );
                block = way
                    .take(if is_address { 1 } else { usize::MAX })
                    .min_by_key(|&block| depth(block))
                    .unwrap_or(home);
                // A counter that is stepped after the last use of its old value can keep its
                // register.
                if block != home || function.split_offset(result).1 != 0 {
                    let next = need
                        .first_use
                        .filter(|_| block == need.block)
                        .unwrap_or(function.terminator(block));
                    is_changed |= function.layout.next_inst(inst) != Some(next);
                    move_before(function, inst, next);
                }
            }

            let takes_immediates = !matches!(
                function.dfg.insts[inst].opcode(),
                Opcode::Select | Opcode::Call | Opcode::Jump | Opcode::Brif
            );
            for operand in
                smallvec::SmallVec::<[Value; 4]>::from_iter(function.dfg.inst_values(inst))
            {
                if let Some(constant) = function.constant(operand)
                    && function.home(operand) != block
                    && (function.layout.is_cold(block)
                        || !takes_immediates && i32::try_from(constant).is_ok())
                {
                    let ty = function.type_of(operand);
                    let copy = integer(before(function, inst).ins(), ty, constant);
                    function
                        .dfg
                        .map_inst_values(inst, |value| if value == operand { copy } else { value });
                    is_changed = true;
                    continue;
                }
                let mut need = needs[operand].unwrap_or(Need { block, first_use: None });
                while !graph.dominates(need.block, block) {
                    need = Need { block: up(need.block), first_use: None };
                }
                if need.block == block
                    && need
                        .first_use
                        .is_none_or(|first| function.layout.pp_cmp(inst, first).is_lt())
                {
                    need.first_use = Some(inst);
                }
                needs[operand] = Some(need);
            }
        }
    }
    is_changed
}
