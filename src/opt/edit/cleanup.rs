//! Clears up after a pass: dead code, needless parameters, and blocks that are unreachable, empty
//! or in a row.
//!
//! ```text
//! block0: v1 = iadd v0, v0; jump block1(v0)          block0: return v0
//! block1(v2): return v2                         =>
//! ```

use super::{arguments, edges_mut, resolve_aliases, take_edge};
use crate::clif::Inspect;
use crate::opt::analysis::incoming_edges::IncomingEdges;
use crate::opt::analysis::{per_block, per_value};
use cranelift_codegen::ir::{Block, Function, Opcode, Value};
use cranelift_codegen::traversals::Dfs;

/// Says whether the control flow changed. `order` is a reverse postorder, if the pass has left that
/// as it was.
pub fn clean_up(function: &mut Function, order: Option<&[Block]>) -> bool {
    let blocks: Vec<_> = function.layout.blocks().collect();
    let mut is_changed = fold_branches(function, &blocks);
    let order = match order {
        Some(order) if !is_changed => order.to_vec(),
        _ => remove_unreachable(function),
    };
    let incoming = IncomingEdges::new(function, &order);
    remove_trivial_parameters(function, &order, &incoming);
    remove_dead_code(function, &order, &incoming);
    merge_blocks(function, &order, &incoming);
    if bypass_empty_blocks(function, order) {
        remove_unreachable(function);
        is_changed = true;
    }
    is_changed || function.layout.blocks().count() < blocks.len()
}

/// Makes a jump of each branch that has no choice, and says whether there were any.
fn fold_branches(function: &mut Function, blocks: &[Block]) -> bool {
    let mut is_changed = false;
    for &block in blocks {
        let inst = function.terminator(block);
        let Some((condition, [then, otherwise])) = function.branch(inst) else { continue };
        let are_alike = function.target(then) == function.target(otherwise)
            && function.passed(then).eq(function.passed(otherwise));
        match function.constant(condition) {
            Some(0) => take_edge(function, inst, otherwise),
            None if !are_alike => continue,
            _ => take_edge(function, inst, then),
        }
        is_changed = true;
    }
    is_changed
}

/// Returns the blocks that are left, in reverse postorder.
pub fn remove_unreachable(function: &mut Function) -> Vec<Block> {
    let mut order: Vec<_> = Dfs::new().post_order_iter(function).collect();
    order.reverse();
    let mut is_reached = per_block(function, false);
    for &block in &order {
        is_reached[block] = true;
    }
    let lost: Vec<_> = function.layout.blocks().filter(|&block| !is_reached[block]).collect();
    for block in lost {
        function.layout.remove_block_and_insts(block);
    }
    order
}

fn remove_parameter(function: &mut Function, incoming: &IncomingEdges, parameter: Value) {
    let block = function.defining_block(parameter);
    let position = function.dfg.value_def(parameter).num();
    function.dfg.remove_block_param(parameter);
    for way_in in incoming.of(block) {
        let (edges, pool) = edges_mut(function, way_in.terminator);
        edges[way_in.index].remove(position, pool);
    }
}

/// A parameter is trivial if it is given just one value other than itself.
fn remove_trivial_parameters(function: &mut Function, order: &[Block], incoming: &IncomingEdges) {
    // An outer loop's parameter turns out trivial only after the inner loop's has.
    const MAX_ROUNDS: usize = 4;
    for _ in 0..MAX_ROUNDS {
        let mut may_have_more = false;
        for &block in &order[1..] {
            for index in (0..function.dfg.num_block_params(block)).rev() {
                let parameter = function.dfg.block_params(block)[index];
                let mut others =
                    incoming.arguments(function, parameter).filter(|&it| it != parameter);
                let only = others.next().filter(move |&first| others.all(|other| other == first));
                if let Some(only) = only {
                    remove_parameter(function, incoming, parameter);
                    function.dfg.change_to_alias(parameter, only);
                    may_have_more |= incoming.of(block).len() > 1;
                }
            }
        }
        if !may_have_more {
            break;
        }
    }
}

/// Mark and sweep, which also leaves no alias in what stays. A value is live if an effect or a
/// branch needs it, so a cycle of parameters does not keep itself.
fn remove_dead_code(function: &mut Function, order: &[Block], incoming: &IncomingEdges) {
    let mut suspects = Vec::new();
    let mut needed = Vec::new();
    for inst in Vec::from_iter(function.insts(order)) {
        resolve_aliases(function, inst);
        if function.is_pure(inst) || function.opcode(inst) == Opcode::Load {
            suspects.push(inst);
        } else {
            needed.extend_from_slice(function.dfg.inst_args(inst));
        }
    }
    let mut is_live = per_value(function, false);
    while let Some(value) = needed.pop() {
        if !std::mem::replace(&mut is_live[value], true) {
            match function.definition(value) {
                Some(inst) => needed.extend_from_slice(function.dfg.inst_args(inst)),
                None => needed.extend(incoming.arguments(function, value)),
            }
        }
    }

    // Sweep. The function keeps its own parameters.
    for inst in suspects {
        if !function.dfg.inst_results(inst).iter().any(|&result| is_live[result]) {
            function.layout.remove_inst(inst);
        }
    }
    for &block in &order[1..] {
        for index in (0..function.dfg.num_block_params(block)).rev() {
            let parameter = function.dfg.block_params(block)[index];
            if !is_live[parameter] {
                remove_parameter(function, incoming, parameter);
            }
        }
    }
}

/// Joins each block to the one that it jumps to, if nothing else goes there.
fn merge_blocks(function: &mut Function, order: &[Block], incoming: &IncomingEdges) {
    for &block in order {
        while function.layout.is_block_inserted(block)
            && let jump = function.terminator(block)
            && let Some(next) = function.jump(jump).map(|edge| function.target(edge))
            && incoming.of(next).len() == 1
            && function.dfg.num_block_params(next) == 0
        {
            function.layout.remove_inst(jump);
            while let Some(inst) = function.layout.first_inst(next) {
                function.layout.remove_inst(inst);
                function.layout.append_inst(inst, block);
            }
            function.layout.remove_block(next);
        }
    }
}

/// Sends edges past the blocks that only jump on, and says whether there were any. A loop keeps its
/// preheader.
fn bypass_empty_blocks(function: &mut Function, mut order: Vec<Block>) -> bool {
    order.retain(|&block| function.layout.is_block_inserted(block));
    let mut positions = per_block(function, usize::MAX);
    let mut first_predecessors = positions.clone();
    let mut is_header = per_block(function, false);
    for (position, &block) in order.iter().enumerate() {
        positions[block] = position;
        for next in function.block_successors(block) {
            first_predecessors[next] = first_predecessors[next].min(position);
            is_header[next] |= positions[next] <= position;
        }
    }

    let mut is_changed = false;
    for &block in order.iter().rev() {
        let inst = function.terminator(block);
        for index in 0..function.edges(inst).len() {
            let empty = function.target(function.edges(inst)[index]);
            let first = function.layout.first_inst(empty);
            let Some(onward) = first.and_then(|first| function.jump(first)) else { continue };
            let next = function.target(onward);
            let is_preheader = is_header[next] && positions[next] > positions[empty];
            // Each entry of a table would need its own copy of the arguments.
            let is_costly = function.edges(inst).len() > 2 && function.passed(onward).len() > 0;
            // Its parameters can be used further on only if it is the first way there. To pass more
            // than those would put moves on the branch's edge.
            let parameters = function.dfg.block_params(empty);
            let is_needed = !parameters.is_empty()
                && (first_predecessors[next] >= positions[empty]
                    || is_header[next]
                    || function.passed(onward).any(|value| !parameters.contains(&value)));
            // The moves on an edge to a cold block are cold too, and so out of the way.
            let is_aside = function.is_cold(empty) && !function.is_cold(next);
            if is_preheader || is_costly || is_aside || is_needed || is_header[empty] {
                continue;
            }
            let edge = function.edges(inst)[index];
            let given = |value| match parameters.iter().position(|&parameter| parameter == value) {
                Some(position) => function.passed_at(edge, position),
                None => value,
            };
            let passed = arguments(function.passed(onward).map(given));
            let direct = function.dfg.block_call(next, &passed);
            edges_mut(function, inst).0[index] = direct;
            is_changed = true;
        }
    }
    is_changed
}
