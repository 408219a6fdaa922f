//! Clears up after a pass: dead code, needless parameters, and blocks that are unreachable, empty
//! or in a row.
//!
//! ```text
//! block0: v1 = iadd v0, v0; jump block1(v0)          block0: return v0
//! block1(v2): return v2                         =>
//! ```

use super::edit::{edges_mut, resolve_aliases, take_edge};
use crate::clif::Inspect;
use cranelift_codegen::entity::{EntitySet, SecondaryMap};
use cranelift_codegen::ir::{Block, Function, Inst, Opcode, Value, ValueDef};
use cranelift_codegen::traversals::Dfs;
use smallvec::SmallVec;

/// The edges into each block, each as a terminator and an index among its edges.
pub type Entrances = SecondaryMap<Block, SmallVec<[(Inst, u32); 2]>>;

/// Says whether the control flow changed. `order` is a reverse postorder, if the pass has left that
/// as it was.
pub fn tidy(function: &mut Function, order: Option<&[Block]>) -> bool {
    let (blocks, mut is_changed) = (Vec::from_iter(function.layout.blocks()), false);
    for &block in &blocks {
        let inst = function.terminator(block);
        if let Some((condition, edges)) = function.branch(inst) {
            let [then, otherwise] = edges;
            let are_alike = function.target(then) == function.target(otherwise)
                && function.passed(then).eq(function.passed(otherwise));
            if let Some(holds) = function.constant(condition).or(are_alike.then_some(1)) {
                take_edge(function, inst, edges[usize::from(holds == 0)]);
                is_changed = true;
            }
        }
    }
    let order =
        order.filter(|_| !is_changed).map_or_else(|| remove_unreachable(function), Vec::from);
    let entrances = entrances(function, &order);
    remove_trivial_parameters(function, &order, &entrances);
    remove_dead_code(function, &order, &entrances);
    merge_blocks(function, &order, &entrances);
    if bypass_empty_blocks(function, &order) {
        remove_unreachable(function);
        is_changed = true;
    }
    is_changed || function.layout.blocks().count() < blocks.len()
}

/// Returns the blocks that are left, in reverse postorder.
pub fn remove_unreachable(function: &mut Function) -> Vec<Block> {
    let mut order = Vec::from_iter(Dfs::new().post_order_iter(function));
    order.reverse();
    let mut reached = EntitySet::new();
    reached.extend(order.iter().copied());
    for block in Vec::from_iter(function.layout.blocks().filter(|&block| !reached.contains(block)))
    {
        function.layout.remove_block_and_insts(block);
    }
    order
}

pub fn entrances(function: &Function, order: &[Block]) -> Entrances {
    let mut entrances = Entrances::with_capacity(function.dfg.num_blocks());
    for inst in order.iter().map(|&block| function.terminator(block)) {
        for (index, &edge) in (0..).zip(function.edges(inst)) {
            entrances[function.target(edge)].push((inst, index));
        }
    }
    entrances
}

/// What each entrance passes to the parameter at `index`.
pub fn incoming(
    function: &Function,
    entrances: &[(Inst, u32)],
    index: usize,
) -> impl Iterator<Item = Value> {
    entrances
        .iter()
        .map(move |&(inst, edge)| function.passed_at(function.edges(inst)[edge as usize], index))
}

fn remove_parameter(function: &mut Function, entrances: &[(Inst, u32)], parameter: Value) {
    let index = function.dfg.value_def(parameter).num();
    function.dfg.remove_block_param(parameter);
    for &(inst, edge) in entrances {
        let (edges, pool) = edges_mut(function, inst);
        edges[edge as usize].remove(index, pool);
    }
}

/// A parameter that is only ever given one value, or itself, is that value.
fn remove_trivial_parameters(function: &mut Function, order: &[Block], entrances: &Entrances) {
    // An outer loop's parameter turns out trivial only after the inner loop's has.
    const MOST_ROUNDS: usize = 4;
    for _ in 0..MOST_ROUNDS {
        let mut may_have_more = false;
        for &block in &order[1..] {
            for index in (0..function.dfg.num_block_params(block)).rev() {
                let parameter = function.dfg.block_params(block)[index];
                let mut others = incoming(function, &entrances[block], index)
                    .filter(|&value| value != parameter);
                let only = others.next().filter(|&first| others.all(|other| other == first));
                drop(others);
                if let Some(only) = only {
                    remove_parameter(function, &entrances[block], parameter);
                    function.dfg.change_to_alias(parameter, only);
                    may_have_more |= entrances[block].len() > 1;
                }
            }
        }
        if !may_have_more {
            break;
        }
    }
}

/// Mark and sweep. A value is live if an effect or a branch needs it, so a cycle of parameters does
/// not keep itself.
fn remove_dead_code(function: &mut Function, order: &[Block], entrances: &Entrances) {
    let mut kept = EntitySet::with_capacity(function.dfg.num_insts());
    let mut needed = Vec::new();
    for inst in order.iter().flat_map(|&block| function.layout.block_insts(block)) {
        if !function.is_pure(inst) && function.dfg.insts[inst].opcode() != Opcode::Load {
            kept.insert(inst);
            needed.extend_from_slice(function.dfg.inst_args(inst));
        }
    }
    let (mut live, mut has_aliases) = (EntitySet::with_capacity(function.dfg.num_values()), false);
    while let Some(named) = needed.pop() {
        let value = function.real(named);
        has_aliases |= value != named;
        if !live.insert(value) {
            continue;
        }
        match function.dfg.value_def(value) {
            ValueDef::Param(block, index) => {
                needed.extend(incoming(function, &entrances[block], index))
            }
            ValueDef::Result(inst, _) if kept.insert(inst) => {
                needed.extend_from_slice(function.dfg.inst_args(inst))
            }
            _ => {}
        }
    }
    for (position, &block) in order.iter().enumerate() {
        let mut next = function.layout.first_inst(block);
        while let Some(inst) = next {
            next = function.layout.next_inst(inst);
            if !kept.contains(inst) {
                function.layout.remove_inst(inst);
            } else if has_aliases || next.is_none() {
                resolve_aliases(function, inst);
            }
        }
        for index in (0..function.dfg.num_block_params(block)).rev().filter(|_| position > 0) {
            let parameter = function.dfg.block_params(block)[index];
            if !live.contains(parameter) {
                remove_parameter(function, &entrances[block], parameter);
            }
        }
    }
}

/// Joins each block to the one that it jumps to, if nothing else goes there.
fn merge_blocks(function: &mut Function, order: &[Block], entrances: &Entrances) {
    for &block in order {
        while function.layout.is_block_inserted(block)
            && let Some(next) =
                function.jump(function.terminator(block)).map(|edge| function.target(edge))
            && entrances[next].len() == 1
            && function.dfg.num_block_params(next) == 0
        {
            let jump = function.terminator(block);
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
fn bypass_empty_blocks(function: &mut Function, order: &[Block]) -> bool {
    let order = Vec::from_iter(
        order.iter().copied().filter(|&block| function.layout.is_block_inserted(block)),
    );
    let (mut positions, mut headers) = (SecondaryMap::with_default(usize::MAX), EntitySet::new());
    for (position, &block) in order.iter().enumerate() {
        positions[block] = position;
        headers
            .extend(function.block_successors(block).filter(|&next| positions[next] <= position));
    }
    let mut is_changed = false;
    for &block in order.iter().rev() {
        let inst = function.terminator(block);
        for index in 0..function.edges(inst).len() {
            let empty = function.target(function.edges(inst)[index]);
            let Some(onward) =
                function.layout.first_inst(empty).and_then(|first| function.jump(first))
            else {
                continue;
            };
            let next = function.target(onward);
            let is_preheader = headers.contains(next) && positions[next] > positions[empty];
            // Each entry of a table would need its own copy of the arguments.
            let is_costly = function.edges(inst).len() > 2 && function.passed(onward).len() > 0;
            if !(is_preheader
                || is_costly
                || headers.contains(empty)
                || function.dfg.num_block_params(empty) > 0)
            {
                let (edges, pool) = edges_mut(function, inst);
                edges[index] = onward.deep_clone(pool);
                is_changed = true;
            }
        }
    }
    is_changed
}
