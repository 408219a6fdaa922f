//! The order in which blocks are cut into regions, where no run says which are hot.
//!
//! It is that of the source, except that a loop which jumps over much code is gathered in one
//! place. The short ways round it are taken to be the usual ones:
//!
//! ```text
//! top  goto work  [1,000 lines]  work  goto top    =>    top  goto work  work  goto top  [1,000 lines]
//! ```

use super::{BasicBlock, Summary};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Each search may cover a region, so their number is bounded.
const MAX_SEARCHES: usize = 256;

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

/// The blocks of `summaries`, for regions of at most `region_cost`.
pub fn order(summaries: &[Summary], cost_before: &[usize], region_cost: usize) -> Vec<BasicBlock> {
    let blocks = || (0..summaries.len()).map(BasicBlock::new);
    let successors = |block: BasicBlock| summaries[block.index()].successors.iter().copied();
    let cost = |block: BasicBlock| summaries[block.index()].cost;
    let bound = region_cost / 8;
    let long_back_edges = blocks()
        .flat_map(|latch| successors(latch).map(move |header| (header, latch)))
        .filter(|(header, latch)| {
            cost_before[latch.index()] > cost_before[header.index()] + region_cost / 2
        });

    // Each block is sorted by the header of the loop that has gathered it, or else by itself.
    let mut keys: Vec<_> = blocks().collect();
    for (header, latch) in long_back_edges.take(MAX_SEARCHES) {
        let from_header = distances(header, bound, summaries, successors);
        if !from_header.contains_key(&latch) {
            continue;
        }
        let mut predecessors = FxHashMap::<_, Vec<_>>::default();
        for &block in from_header.keys() {
            successors(block).for_each(|next| predecessors.entry(next).or_default().push(block));
        }
        let before = |block| predecessors.get(&block).into_iter().flatten().copied();
        let mut members = distances(header, bound, summaries, before);
        members.retain(|&block, back| from_header[&block] + cost(block) + *back <= bound);
        let first = members.keys().map(|block| keys[block.index()]).min().unwrap_or(header);
        members.into_keys().for_each(|block| keys[block.index()] = first);
    }
    let mut order: Vec<_> = blocks().collect();
    order.sort_by_key(|block| keys[block.index()]);
    order
}
