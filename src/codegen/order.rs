//! The order in which blocks are cut into regions, where no run says which are hot.
//!
//! It is that of the source, except that the blocks of each loop are put together. A loop that has
//! both short ways round and far longer ones is taken to go the short ways, which end a region:
//!
//! ```text
//! top  if c goto b  [1,000 lines]  b  goto top    =>    top  if c goto b  b  goto top | [1,000 lines]
//! ```
//!
//! Any way that is left out is far longer than those that are kept. So if it is the usual one after
//! all, changing regions adds little to it.

use super::{BasicBlock, Summary};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Each search may cover a region, so their number is bounded.
const MAX_SEARCHES: usize = 256;

/// Each level of loops takes a sweep.
const MAX_DEPTH: u32 = 8;

/// Gathers each strongly connected component of the sorted `blocks` at its first. One that is too
/// large for a region has inner loops, which are the components of all but that header.
fn group_loops(blocks: &mut [BasicBlock], summaries: &[Summary], region_cost: usize, depth: u32) {
    let cost: usize = blocks.iter().map(|block| summaries[block.index()].cost).sum();
    if cost <= region_cost || depth == MAX_DEPTH {
        return;
    }
    let edges = (0u32..).zip(&*blocks).flat_map(|(from, block)| {
        let inside = summaries[block.index()].successors.iter().map(|it| blocks.binary_search(it));
        inside.flatten().map(move |to| (from, to as u32))
    });
    let mut leaders = Vec::from_iter(blocks.iter().map(|&block| (block, block)));
    for component in kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)) {
        let leader = blocks[component.iter().min().expect("none is empty").index()];
        component.into_iter().for_each(|member| leaders[member.index()].0 = leader);
    }
    leaders.sort_unstable();
    let mut rest = blocks;
    for component in leaders.chunk_by(|first, second| first.0 == second.0) {
        let members = rest.split_off_mut(..component.len()).expect("there are as many");
        members.iter_mut().zip(component).for_each(|(member, &(_, block))| *member = block);
        group_loops(&mut members[1..], summaries, region_cost, depth + 1);
    }
}

/// Dijkstra's algorithm: the cost of the cheapest path from `start` to each block within `bound`,
/// without that block's own.
fn distances<Next: IntoIterator<Item = BasicBlock>>(
    start: BasicBlock,
    bound: usize,
    summaries: &[Summary],
    next: impl Fn(BasicBlock) -> Next,
) -> FxHashMap<BasicBlock, usize> {
    let mut found = FxHashMap::default();
    let mut frontier = BinaryHeap::from([Reverse((0, start))]);
    while let Some(Reverse((distance, block))) = frontier.pop() {
        if distance <= bound && found.len() <= bound && !found.contains_key(&block) {
            found.insert(block, distance);
            let onward = distance + summaries[block.index()].cost;
            frontier.extend(next(block).into_iter().map(|next| Reverse((onward, next))));
        }
    }
    found
}

/// The blocks that are reached, for regions of at most `region_cost`, and the places in that order
/// at which a gathered loop ends.
pub fn order(summaries: &[Summary], region_cost: usize) -> (Vec<BasicBlock>, Vec<usize>) {
    let cost = |block: BasicBlock| summaries[block.index()].cost;
    let successors = |block: BasicBlock| summaries[block.index()].successors.iter().copied();
    let mut order: Vec<_> = (0..summaries.len()).map(BasicBlock::new).collect();
    order.retain(|&block| cost(block) > 0);
    group_loops(&mut order, summaries, region_cost, 0);

    let mut cost_before = vec![0; summaries.len()];
    for pair in order.windows(2) {
        cost_before[pair[1].index()] = cost_before[pair[0].index()] + cost(pair[0]);
    }
    let (bound, gap) = (region_cost / 4, region_cost / 16);
    let long_back_edges = (order.iter())
        .flat_map(|&latch| successors(latch).map(move |header| (header, latch)))
        .filter(|(header, latch)| cost_before[latch.index()] > cost_before[header.index()] + gap);

    // For each block on a short way round, where the first of those lies.
    let mut leaders = FxHashMap::default();
    for (header, latch) in long_back_edges.take(MAX_SEARCHES) {
        let from_header = distances(header, bound, summaries, successors);
        let mut predecessors = FxHashMap::<_, Vec<_>>::default();
        for &block in from_header.keys() {
            successors(block).for_each(|next| predecessors.entry(next).or_default().push(block));
        }
        let before = |block| predecessors.get(&block).into_iter().flatten().copied();
        let to_header = distances(header, bound, summaries, before);

        // The cheapest way round through each block. Those before the first gap are the loop.
        let round = |(block, back)| (from_header[&block] + cost(block) + back, block);
        let mut rounds: Vec<_> = to_header.into_iter().map(round).collect();
        rounds.retain(|&(length, block)| length <= bound && block != header);
        rounds.sort_unstable();
        let longer = rounds.iter().skip(1).map(|it| it.0).chain([bound]);
        let Some(last) = rounds.iter().zip(longer).position(|(it, next)| next >= it.0 + gap) else {
            continue;
        };
        let members = || rounds[..=last].iter().map(|it| it.1).chain([header]);
        let spanned = cost_before[latch.index()] - cost_before[header.index()];
        if members().any(|block| block == latch)
            && members().map(cost).sum::<usize>() + gap < spanned
        {
            let key = |it: BasicBlock| *leaders.get(&it).unwrap_or(&cost_before[it.index()]);
            let leader = members().map(key).min().expect("it has a header");
            leaders.extend(members().map(|member| (member, leader)));
        }
    }
    order.sort_by_cached_key(|block| *leaders.get(block).unwrap_or(&cost_before[block.index()]));
    let leader_at = |place| order.get(place).and_then(|block| leaders.get(block));
    let ends = (1..order.len())
        .filter(|&end| leader_at(end - 1).is_some() && leader_at(end - 1) != leader_at(end))
        .collect();
    (order, ends)
}
