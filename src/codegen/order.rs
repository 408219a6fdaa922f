//! The order in which blocks are cut into regions, where no run says which are hot.
//!
//! It is that of the source, except that a loop which jumps over much code is gathered in one
//! place, and ends a region. The short ways round it are taken to be the usual ones:
//!
//! ```text
//! top  goto work  [1,000 lines]  work  goto top    =>    top  goto work  work  goto top  [1,000 lines]
//! ```
//!
//! Any way that is left out is far longer than those that are kept. So if it is the usual one after
//! all, changing regions adds little to it.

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

/// The blocks that are reached, for regions of at most `region_cost`, and the places in that order
/// at which a gathered loop ends.
pub fn order(
    summaries: &[Summary],
    cost_before: &[usize],
    region_cost: usize,
) -> (Vec<BasicBlock>, Vec<usize>) {
    let cost = |block: BasicBlock| summaries[block.index()].cost;
    let blocks = || (0..summaries.len()).map(BasicBlock::new).filter(|&block| cost(block) > 0);
    let successors = |block: BasicBlock| summaries[block.index()].successors.iter().copied();
    let (bound, gap) = (region_cost / 4, region_cost / 16);
    let long_back_edges = blocks()
        .flat_map(|latch| successors(latch).map(move |header| (header, latch)))
        .filter(|(header, latch)| cost_before[latch.index()] > cost_before[header.index()] + gap);

    // The first block of the loop that has gathered each, if one has.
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
            let leader = members().map(|it| *leaders.get(&it).unwrap_or(&it)).min();
            leaders.extend(members().zip(std::iter::repeat(leader.unwrap_or(header))));
        }
    }
    let mut order: Vec<_> = blocks().collect();
    order.sort_by_cached_key(|block| *leaders.get(block).unwrap_or(block));
    let leader_at = |place| order.get(place).and_then(|block| leaders.get(block));
    let ends = (1..order.len())
        .filter(|&end| leader_at(end - 1).is_some() && leader_at(end - 1) != leader_at(end))
        .collect();
    (order, ends)
}
