//! Where regions are cut, and which of them are optimised ahead of time.
//!
//! Cranelift's time for one function grows faster than its size, so a program becomes many
//! functions of bounded cost.

use super::loops::{Nesting, nesting};
use super::{BasicBlock, Summary, order};
use crate::budgets::Budgets;
use crate::clif::Tier;
use std::ops::Range;

pub struct Region {
    /// Where its blocks are in the layout's order.
    pub places: Range<usize>,
    /// Whether a loop that spans several regions runs through it.
    pub is_in_loop: bool,
    pub tier: Tier,
}

pub struct Layout {
    /// Each block with its cost.
    pub order: Vec<(BasicBlock, u32)>,
    pub regions: Vec<Region>,
    /// For each block: its region, whether another region goes to it, and whether a loop holds it.
    pub region_of: Vec<u32>,
    pub is_entry: Vec<bool>,
    pub is_looped: Vec<bool>,
}

impl Layout {
    /// If `ends_apart`, the last block has a region to itself.
    pub fn new(summaries: Vec<Summary>, ends_apart: bool, budgets: &Budgets) -> Layout {
        let (order, mut ends) = order::order(&summaries, budgets.region_cost);
        let count = order.len();
        // The cost of any range of places is one subtraction.
        let mut cost_before = vec![0];
        for (place, block) in order.iter().enumerate() {
            cost_before.push(cost_before[place] + summaries[block.index()].cost);
        }
        let mut places = vec![0; summaries.len()];
        (0u32..).zip(&order).for_each(|(place, block)| places[block.index()] = place);
        let place = |block: &BasicBlock| places[block.index()] as usize;

        // A block that a later one goes back to is the header of a loop.
        let mut loop_ends = vec![None; count];
        for (latch, block) in order.iter().enumerate() {
            for header in summaries[block.index()].successors.iter().map(place) {
                if header <= latch {
                    loop_ends[header] = Some(latch as u32);
                }
            }
        }
        let nesting = nesting(&cost_before, |header| Some(loop_ends[header]? as usize));
        // Much code that runs once would use up the passes' budgets for the loop before it.
        let mut start = 0;
        for run in nesting[..count].chunk_by(|a, b| a.smallest.is_some() == b.smallest.is_some()) {
            let cost = cost_before[start + run.len()] - cost_before[start];
            if start > 0 && run[0].smallest.is_none() && cost > budgets.region_cost / 8 {
                ends.push(start);
            }
            start += run.len();
        }
        ends.extend([count - usize::from(ends_apart), count]);
        ends.sort_unstable();
        let ranges = cut(&cost_before, &nesting, &ends, budgets.region_cost);

        let mut regions = Vec::new();
        let mut region_of = vec![0; summaries.len()];
        let mut candidates = Vec::new();
        for (index, places) in (0..).zip(ranges) {
            order[places.clone()].iter().for_each(|block| region_of[block.index()] = index);
            let smallest_loop = places.clone().filter_map(|place| nesting[place].smallest).min();
            candidates.extend(smallest_loop.map(|cost| (cost, index as usize)));
            let is_in_loop = [places.start, places.end]
                .iter()
                .any(|&edge| nesting.get(edge).is_some_and(|next| next.smallest_entered.is_some()));
            regions.push(Region { places, is_in_loop, tier: Tier::Baseline });
        }

        // The regions with the smallest loops are optimised first, while the budget lasts.
        candidates.sort_unstable();
        let mut budget = budgets.optimised_cost;
        for (_, index) in candidates {
            let Range { start, end } = regions[index].places;
            let Some(left) = budget.checked_sub(cost_before[end] - cost_before[start]) else {
                break;
            };
            budget = left;
            regions[index].tier = Tier::Optimised;
        }

        let mut is_entry = vec![false; summaries.len()];
        for (summary, &own) in summaries.iter().zip(&region_of) {
            for next in summary.successors.iter().map(|next| next.index()) {
                is_entry[next] |= region_of[next] != own;
            }
        }
        let is_looped =
            places.iter().map(|&place| nesting[place as usize].smallest.is_some()).collect();
        let order = order.into_iter().map(|it| (it, summaries[it.index()].cost as u32)).collect();
        Layout { order, regions, region_of, is_entry, is_looped }
    }
}

/// Ends each region, once it is a quarter full, at the place where the smallest loop that is cut is
/// largest. None runs past any of the sorted `ends`.
fn cut(
    cost_before: &[usize],
    nesting: &[Nesting],
    ends: &[usize],
    max_cost: usize,
) -> Vec<Range<usize>> {
    let mut regions = Vec::new();
    let mut start = 0;
    while let Some(&limit) = ends.get(ends.partition_point(|&end| end <= start)) {
        let cost = |end: usize| cost_before[end] - cost_before[start];
        let merit = |&end: &usize| match end == limit {
            true => u32::MAX,
            false if cost(end) < max_cost / 4 => 0,
            false => nesting[end].smallest_entered.unwrap_or(u32::MAX),
        };
        let end = (start + 1..=limit)
            .take_while(|&end| cost(end) <= max_cost)
            .max_by_key(merit)
            .unwrap_or(start + 1);
        regions.push(start..end);
        start = end;
    }
    regions
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A line of 100 blocks that cost 10 each, with these jumps back.
    fn layout(loops: &[(usize, usize)], budgets: Budgets) -> Layout {
        let summary = |block: usize| {
            let headers =
                loops.iter().filter(|&&(_, last)| last == block).map(|&(header, _)| header);
            Summary::new(10, headers.chain((block < 99).then_some(block + 1)).map(BasicBlock::new))
        };
        Layout::new((0..100).map(summary).collect(), false, &budgets)
    }

    #[test]
    fn regions_are_bounded_and_leave_inner_loops_whole() {
        let inner = [(15, 27), (33, 45), (46, 60), (70, 84)];
        let layout = layout(
            &[&inner[..], &[(2, 97)]].concat(),
            Budgets { region_cost: 200, ..Budgets::default() },
        );
        assert!(layout.regions.iter().flat_map(|region| region.places.clone()).eq(0..100));
        assert!(layout.regions.iter().all(|region| region.places.len() <= 20 && region.is_in_loop));
        for (header, last) in inner {
            assert_eq!(layout.region_of[header], layout.region_of[last]);
            assert!(!layout.is_entry[last]);
        }
    }

    #[test]
    fn a_loop_that_jumps_over_much_code_stays_in_one_region() {
        // 1 and 2 jump to 97, which returns to 3, which jumps to 98, which returns to 1.
        for has_way_in in [false, true] {
            let summary = |block: usize| {
                let successors = match block {
                    2 => vec![97],
                    97 => vec![3],
                    3 => [98].into_iter().chain(has_way_in.then_some(4)).collect(),
                    98 => vec![1, 99],
                    99 => vec![],
                    _ => vec![block + 1],
                };
                Summary::new(
                    if (4..97).contains(&block) { 100 } else { 10 },
                    successors.into_iter().map(BasicBlock::new),
                )
            };
            let budgets = Budgets { region_cost: 1000, ..Budgets::default() };
            let layout = Layout::new((0..100).map(summary).collect(), false, &budgets);
            assert_eq!(
                [2, 3, 97, 98].map(|block| layout.region_of[block]),
                [layout.region_of[1]; 4]
            );
            assert!(!has_way_in || layout.region_of[4] != layout.region_of[1]);
        }
    }

    #[test]
    fn a_loop_is_joined_by_its_blocks_from_far_away() {
        // Each of 1 to 8 goes on by way of one of 91 to 98, and the last of those goes back to 1.
        let summary = |block: usize| {
            let successors = match block {
                1..=8 => vec![block + 90],
                91..=97 => vec![block - 89],
                98 => vec![1, 9],
                90 => vec![99],
                99 => vec![],
                _ => vec![block + 1],
            };
            Summary::new(10, successors.into_iter().map(BasicBlock::new))
        };
        let budgets = Budgets { region_cost: 200, ..Budgets::default() };
        let layout = Layout::new((0..100).map(summary).collect(), false, &budgets);
        assert!((2..=8).chain(91..=98).all(|it| layout.region_of[it] == layout.region_of[1]));
    }

    #[test]
    fn a_loop_does_not_share_its_region_with_much_code_after_it() {
        let regions =
            |last| layout(&[(2, last)], Budgets { region_cost: 2000, ..Budgets::default() });
        assert_eq!(regions(5).regions[0].places, 0..6);
        assert_eq!(regions(90).regions[0].places, 0..100);
    }

    #[test]
    fn a_short_budget_goes_to_the_smallest_loops() {
        let layout = layout(
            &[(10, 90), (50, 52)],
            Budgets { region_cost: 100, optimised_cost: 100, ..Budgets::default() },
        );
        let optimised: Vec<_> =
            layout.regions.iter().filter(|region| region.tier == Tier::Optimised).collect();
        assert!(matches!(optimised[..], [only] if only.places.contains(&50)));
    }
}
