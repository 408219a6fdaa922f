//! Where regions are cut, and which of them are optimised ahead of time.
//!
//! Cranelift's time for one function grows faster than its size, so a program becomes many
//! functions of bounded cost.

use super::Summary;
use super::loops::{Nesting, nesting};
use crate::budgets::Budgets;
use crate::clif::Tier;
use std::ops::Range;

pub struct Region {
    pub blocks: Range<usize>,
    pub cost: usize,
    /// Whether a loop that spans several regions runs through it.
    pub is_in_loop: bool,
    /// Whether any of it can run twice.
    pub may_get_hot: bool,
    /// Its tier where nothing can be learnt from a run.
    pub tier: Tier,
}

/// A loop, as far as it lies in the region of its header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub cost: usize,
    /// 1, and one more for each loop around it that lies wholly in the region.
    pub level: u64,
}

pub struct Layout {
    pub regions: Vec<Region>,
    /// For each block, the first and the last that go to it.
    predecessors: Vec<Option<(u32, u32)>>,
    /// For each block, whether a loop holds it.
    pub is_looped: Vec<bool>,
    /// The loops, in the order of their headers.
    headers: Vec<(usize, Header)>,
}

impl Layout {
    /// If `ends_apart`, the last block has a region to itself.
    pub fn new(
        summaries: impl ExactSizeIterator<Item = Summary>,
        ends_apart: bool,
        budgets: &Budgets,
    ) -> Layout {
        // Running totals give the cost of any range of blocks by one subtraction.
        let count = summaries.len();
        let mut predecessors = vec![None; count];
        let mut cost_before = vec![0];
        for (block, summary) in (0..).zip(summaries) {
            for successor in summary.successors {
                predecessors[successor.index()].get_or_insert((block, block)).1 = block;
            }
            cost_before.push(cost_before[block as usize] + summary.cost.max(1));
        }

        // A block that a later one goes back to is the header of a loop.
        let loop_end = |block: usize| match predecessors[block] {
            Some((_, last)) if last as usize >= block => Some(last as usize),
            _ => None,
        };
        let nesting = nesting(&cost_before, loop_end);
        let mut ranges =
            cut(&cost_before[..=count - usize::from(ends_apart)], &nesting, budgets.region_cost);
        if ends_apart {
            ranges.push(count - 1..count);
        }

        let mut regions = Vec::new();
        let mut headers = Vec::new();
        let mut candidates = Vec::new();
        for blocks in ranges {
            // A loop's level counts only the loops around it that end within the region.
            let mut open_ends = Vec::new();
            for block in blocks.clone() {
                let Some(last) = loop_end(block) else { continue };
                open_ends.retain(|&end| end > block);
                let end = blocks.end.min(last + 1);
                let cost = cost_before[end] - cost_before[block];
                headers.push((block, Header { cost, level: 1 + open_ends.len() as u64 }));
                if last < blocks.end {
                    open_ends.push(end);
                }
            }

            let smallest_loop = blocks.clone().filter_map(|block| nesting[block].smallest).min();
            if let Some(cost) = smallest_loop {
                candidates.push((cost, regions.len()));
            }
            let is_in_loop = [blocks.start, blocks.end]
                .iter()
                .any(|&edge| nesting.get(edge).is_some_and(|next| next.smallest_entered.is_some()));
            let cost = cost_before[blocks.end] - cost_before[blocks.start];
            regions.push(Region {
                blocks,
                cost,
                is_in_loop,
                may_get_hot: smallest_loop.is_some(),
                tier: Tier::Baseline,
            });
        }

        // The regions with the smallest loops are optimised first, while the budget lasts.
        candidates.sort_unstable();
        let mut budget = budgets.optimised_cost;
        for (_, index) in candidates {
            let Some(left) = budget.checked_sub(regions[index].cost) else { break };
            budget = left;
            regions[index].tier = Tier::Optimised;
        }
        let is_looped = nesting.iter().map(|block| block.smallest.is_some()).collect();
        Layout { regions, predecessors, is_looped, headers }
    }

    pub fn header(&self, block: usize) -> Option<Header> {
        let index = self.headers.binary_search_by_key(&block, |&(header, _)| header).ok()?;
        Some(self.headers[index].1)
    }

    /// The blocks of `blocks` to which control can come from outside them.
    pub fn entries(&self, blocks: &Range<usize>) -> impl Iterator<Item = usize> {
        let is_outside = |other: u32| !blocks.contains(&(other as usize));
        blocks.clone().filter(move |&block| {
            self.predecessors[block]
                .is_some_and(|(first, last)| is_outside(first) || is_outside(last))
        })
    }
}

/// Ends each region, once it is a quarter full, at the place where the smallest loop that is cut is
/// largest.
fn cut(cost_before: &[usize], nesting: &[Nesting], most_cost: usize) -> Vec<Range<usize>> {
    let count = cost_before.len() - 1;
    let mut regions = Vec::new();
    let mut start = 0;
    while start < count {
        let cost = |end: usize| cost_before[end] - cost_before[start];
        let merit = |&end: &usize| {
            let loop_cut =
                nesting.get(end).and_then(|next| next.smallest_entered).unwrap_or(u32::MAX);
            if cost(end) >= most_cost / 4 || end == count { loop_cut } else { 0 }
        };
        let end = (start + 1..=count)
            .take_while(|&end| cost(end) <= most_cost)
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
    use crate::codegen::BasicBlock;

    /// A line of 100 blocks that cost 10 each, with these jumps back.
    fn layout(loops: &[(usize, usize)], budgets: Budgets) -> Layout {
        let summary = |block: usize| {
            let headers =
                loops.iter().filter(|&&(_, last)| last == block).map(|&(header, _)| header);
            Summary::new(10, headers.chain((block < 99).then_some(block + 1)).map(BasicBlock::new))
        };
        Layout::new((0..100).map(summary), false, &budgets)
    }

    #[test]
    fn regions_are_bounded_and_leave_inner_loops_whole() {
        let inner = [(15, 27), (33, 45), (46, 60), (70, 84)];
        let layout = layout(
            &[&inner[..], &[(2, 97)]].concat(),
            Budgets { region_cost: 200, ..Budgets::default() },
        );
        assert!(layout.regions.iter().flat_map(|region| region.blocks.clone()).eq(0..100));
        assert!(layout.regions.iter().all(|region| region.blocks.len() <= 20 && region.is_in_loop));
        for (header, last) in inner {
            assert_eq!(
                layout.header(header),
                Some(Header { cost: 10 * (last + 1 - header), level: 1 })
            );
        }
    }

    #[test]
    fn a_loop_is_one_level_below_the_loop_around_it() {
        let layout = layout(&[(10, 20), (12, 14), (15, 15), (21, 30)], Budgets::default());
        assert_eq!([10, 12, 15, 21].map(|block| layout.header(block).unwrap().level), [1, 2, 2, 1]);
        assert!(layout.entries(&(11..16)).eq([11]) && layout.entries(&(5..16)).eq([5, 10]));
    }

    #[test]
    fn a_short_budget_goes_to_the_smallest_loops() {
        let layout = layout(
            &[(10, 90), (50, 52)],
            Budgets { region_cost: 100, optimised_cost: 100, ..Budgets::default() },
        );
        let optimised: Vec<_> =
            layout.regions.iter().filter(|region| region.tier == Tier::Optimised).collect();
        assert!(matches!(optimised[..], [only] if only.blocks.contains(&50)));
    }
}
