//! Where a loop's header has more parameters than there are registers, keeps the least used in stack
//! slots (LLVM's reg2mem). The register allocator would move them about on every edge.
//!
//! ```text
//! jump block1(v0)                             store v0, [slot]; jump block1
//! block1(v1): brif c, block1(v1), block2      block1: brif c, block1, block2
//! block2: v2 = iadd v1, 1               =>    block2: v1 = load [slot]; v2 = iadd v1, 1
//!     jump block1(v2)                             store v2, [slot]; jump block1
//! ```
//!
//! A *web* is a set of parameters that are passed to each other, at most one in any block. The
//! invariant is that its slot holds each of them where its block starts. So an edge stores what it
//! passes, unless the slot holds that already. A parameter is loaded where it is used, or at the
//! start of its own block if another of the web may have taken the slot by then. The
//! parameters are then only passed to each other, and cleanup removes them.

use crate::clif::{Inspect, WIDE};
use crate::opt::analysis::{per_block, per_value};
use crate::opt::edit::{before, instructions, set_argument, split_edge, ssa::Frontiers};
use crate::opt::{Changes, Definition, Environment, Graph};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, Function, InstBuilder, StackSlotData, StackSlotKind, Value};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

pub const PASS: Definition = Definition::new("demote", demote, Changes::Edges);

fn demote(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let webs = least_used_webs(function, graph, environment.registers);
    if webs.is_empty() {
        return false;
    }
    // Each parameter of a web defines its slot's content, whose only definition is surely there.
    let frontiers = Frontiers::new(graph);
    let contents: Vec<_> = webs.iter().map(|web| frontiers.variable(I64, web.clone())).collect();
    let mut homes = FxHashMap::default();
    for (web, content) in webs.iter().zip(&contents) {
        let word = StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3);
        let slot = function.create_sized_stack_slot(word);
        homes.extend(web.iter().map(|&(_, parameter)| (parameter, (slot, content))));
    }

    // What stands for `value` at `user`, which is in `block` or on an edge from it.
    let reload = |function: &mut Function, value, block, mut user| {
        let Some(&(slot, content)) = homes.get(&value) else { return value };
        if content.only_definition(block) != Some(value) {
            user = function.layout.first_inst(function.defining_block(value)).expect("it has one");
        }
        let ty = function.type_of(value);
        before(function, user).ins().stack_load(I64, ty, slot, 0)
    };
    for &block in &graph.order {
        for inst in instructions(function, block) {
            for index in 0..function.dfg.inst_args(inst).len() {
                let loaded = reload(function, function.argument(inst, index), block, inst);
                function.dfg.inst_args_mut(inst)[index] = loaded;
            }
        }
        for (index, edge) in function.edges_from(block).to_vec().into_iter().enumerate() {
            let target = function.target(edge);
            let parameters = function.dfg.block_params(target).iter().copied();
            let mut moves: Vec<_> = parameters.zip(function.passed(edge)).collect();
            moves.retain(|(parameter, value)| match homes.get(parameter) {
                Some((_, content)) => content.only_definition(block) != Some(*value),
                None => homes.contains_key(value),
            });
            if moves.is_empty() {
                continue;
            }
            // The moves are parallel, so all loads come before any store.
            let landing = split_edge(function, block, index);
            let jump = function.terminator(landing);
            for (_, value) in &mut moves {
                *value = reload(function, *value, block, jump);
            }
            for (parameter, value) in moves {
                let position = function.dfg.value_def(parameter).num();
                set_argument(function, landing, target, position, value);
                if let Some(&(slot, _)) = homes.get(&parameter) {
                    before(function, jump).ins().stack_store(I64, value, slot, 0);
                }
            }
        }
    }
    true
}

/// The webs that are left over when each loop has given its registers to its most used. An 80-bit
/// float fits no slot.
fn least_used_webs(
    function: &Function,
    graph: &Graph,
    registers: usize,
) -> Vec<Vec<(Block, Value)>> {
    let is_crowded = |&block: &Block| {
        function.dfg.num_block_params(block) > registers
            && graph.is_reentered(block)
            && !function.is_cold(block)
    };
    let crowded: Vec<_> = graph.order.iter().copied().filter(is_crowded).collect();
    if crowded.is_empty() {
        return Vec::new();
    }

    // How often each block runs from those on, if branches go either way and loops repeat a little.
    let mut frequencies = per_block(function, 0.0f64);
    crowded.iter().for_each(|&header| frequencies[header] = 1.0);
    let mut moves = Vec::new();
    for &block in &graph.order[1..] {
        frequencies[block] *= if graph.is_reentered(block) { 4.0 } else { 1.0 };
        let ways = function.block_successors(block).filter(|&it| !function.is_cold(it)).count();
        for &edge in function.edges_from(block) {
            let next = function.target(edge);
            let share = if function.is_cold(next) { 0.0 } else { frequencies[block] / ways as f64 };
            if graph.position(next) > graph.position(block) {
                frequencies[next] += share;
            }
            let pairs = function.passed(edge).zip(function.dfg.block_params(next));
            moves.extend(pairs.map(|(argument, &parameter)| (share, [argument, parameter])));
        }
    }

    // Each parameter starts as a web. The most frequent moves are coalesced first, since two webs
    // that share a block must stay apart.
    let mut web_of = per_value(function, None::<usize>);
    let mut webs = Vec::<Vec<(Block, Value)>>::new();
    for &block in &graph.order[1..] {
        for &parameter in function.dfg.block_params(block) {
            web_of[parameter] = Some(webs.len());
            webs.push(vec![(block, parameter)]);
        }
    }
    moves.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, pair) in moves {
        if let [Some(into), Some(from)] = pair.map(|it| web_of[it])
            && !webs[from].iter().any(|a| webs[into].iter().any(|b| a.0 == b.0))
        {
            let members = std::mem::take(&mut webs[from]);
            members.iter().for_each(|&(_, member)| web_of[member] = Some(into));
            webs[into].extend(members);
        }
    }

    let mut weights = vec![0.0; webs.len()];
    for inst in function.insts(&graph.order) {
        for web in function.dfg.inst_args(inst).iter().filter_map(|&it| web_of[it]) {
            weights[web] += frequencies[function.block_of(inst)];
        }
    }
    let mut chosen = BTreeSet::new();
    for header in crowded {
        for is_float in [false, true] {
            let mut carried = function.dfg.block_params(header).to_vec();
            carried.retain(|&it| function.type_of(it) != WIDE && function.is_float(it) == is_float);
            let mut carried: Vec<_> = carried.into_iter().filter_map(|it| web_of[it]).collect();
            carried.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
            chosen.extend(carried.into_iter().skip(registers));
        }
    }
    chosen.into_iter().map(|web| std::mem::take(&mut webs[web])).collect()
}
