//! Where regions are cut, and which nodes are tuned.
//!
//! Cranelift's time for one function grows faster than its size, so a program becomes many functions of bounded cost.

use super::loops::{Nesting, nesting};
use super::{Effort, Outline, Tier};
use crate::budgets::Budgets;
use std::ops::Range;

/// What is decided about a node before it is emitted.
pub struct Placement {
    pub effort: Effort,
    pub loop_depth: u32,
    /// If it is the head of a loop, the cost of the smallest loop that holds it.
    pub pass_cost: Option<usize>,
    /// The first and the last node that go to it.
    pub predecessors: Option<(u32, u32)>,
}

pub struct Layout {
    pub regions: Vec<Range<usize>>,
    pub nodes: Vec<Placement>,
}

impl Layout {
    pub fn new(outlines: impl ExactSizeIterator<Item = Outline>, budgets: &Budgets) -> Layout {
        let mut predecessors = vec![None; outlines.len()];
        let (mut costs, mut most_efforts) = (Vec::new(), Vec::new());
        for (node, outline) in (0..).zip(outlines) {
            for successor in outline.successors {
                predecessors[successor.index()].get_or_insert((node, node)).1 = node;
            }
            costs.push(outline.cost.max(1));
            most_efforts.push(outline.most_effort);
        }
        let nesting = nesting(&costs, |node| predecessors[node].map(|(_, last)| last as usize));
        let efforts = share_effort(&costs, &nesting, &most_efforts, budgets.tuned_cost);
        let place = |node: usize| Placement {
            effort: efforts[node],
            loop_depth: nesting[node].depth,
            pass_cost: nesting[node].smallest.filter(|_| nesting[node].is_head),
            predecessors: predecessors[node],
        };
        Layout { regions: cut(&costs, &nesting, budgets.region_cost), nodes: (0..costs.len()).map(place).collect() }
    }

    /// A draft saves nothing where nothing is tuned. Nor is it used where loops nest: final code would then need an
    /// entry into an inner loop, which hides the nesting from the register allocator and slows the whole run.
    pub fn first_tier(&self) -> Tier {
        let has_tuned = self.nodes.iter().any(|node| node.effort == Effort::Tuned);
        if has_tuned && self.nodes.iter().all(|node| node.loop_depth <= 1) { Tier::Draft } else { Tier::FINAL }
    }

    /// The nodes of `region` to which control can come from outside it.
    pub fn entries(&self, region: &Range<usize>, tier: Tier) -> impl Iterator<Item = usize> {
        let is_outside = |other: u32| !region.contains(&(other as usize));
        let has_outsider = move |(first, last)| is_outside(first) || is_outside(last);
        let is_entry = move |node: usize| self.nodes[node].predecessors.is_some_and(has_outsider);
        region.clone().filter(move |&node| node == tier.start().index() || is_entry(node))
    }

    /// How many slots `region` may keep in SSA values. Each costs a block parameter at every entry.
    pub fn promotable(&self, region: &Range<usize>, tier: Tier, budgets: &Budgets) -> usize {
        budgets.promoted_slots.min(6 + 512 / self.entries(region, tier).count().max(1))
    }
}

/// Tunes the nodes of the smallest loops first, while the budget lasts. A node outside all loops runs at most once.
fn share_effort(costs: &[usize], nesting: &[Nesting], most_efforts: &[Effort], mut budget: usize) -> Vec<Effort> {
    let worthy = (0..costs.len()).filter(|&node| most_efforts[node] == Effort::Tuned);
    let mut candidates: Vec<_> = worthy.filter_map(|node| Some((nesting[node].smallest?, node))).collect();
    candidates.sort_unstable();
    let mut efforts = vec![Effort::Compact; costs.len()];
    for (_, node) in candidates {
        let Some(left) = budget.checked_sub(costs[node]) else { break };
        (budget, efforts[node]) = (left, Effort::Tuned);
    }
    efforts
}

/// Ends each region, once it is a quarter full, at the place where the smallest loop that is cut is largest.
fn cut(costs: &[usize], nesting: &[Nesting], most_cost: usize) -> Vec<Range<usize>> {
    let mut regions = Vec::new();
    let mut start = 0;
    while start < costs.len() {
        let (mut cost, mut best) = (0, (0, start + 1));
        for end in start + 1..=costs.len() {
            cost += costs[end - 1];
            if cost > most_cost {
                break;
            }
            let loop_cut = nesting.get(end).and_then(|next| next.smallest_entered).unwrap_or(usize::MAX);
            let is_ripe = cost >= most_cost / 4 || end == costs.len();
            best = best.max((if is_ripe { loop_cut } else { 0 }, end));
        }
        regions.push(start..best.1);
        start = best.1;
    }
    regions
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codegen::NodeId;

    /// A line of 100 nodes that cost 10 each, with these jumps back.
    fn layout(loops: &[(usize, usize)], budgets: Budgets) -> Layout {
        let outline = |node: usize| {
            let heads = loops.iter().filter(|&&(_, last)| last == node).map(|&(head, _)| head);
            Outline::new(10, heads.chain((node < 99).then_some(node + 1)).map(NodeId::new))
        };
        Layout::new((0..100).map(outline), &budgets)
    }

    #[test]
    fn regions_are_bounded_and_leave_inner_loops_whole() {
        let inner = [(15, 27), (33, 45), (46, 60), (70, 84)];
        let layout = layout(&[&inner[..], &[(2, 97)]].concat(), Budgets { region_cost: 200, ..Budgets::default() });
        assert!(layout.regions.iter().cloned().flatten().eq(0..100));
        assert!(layout.regions.iter().all(|region| region.len() <= 20));
        for (head, last) in inner {
            assert!(layout.regions.iter().any(|region| region.contains(&head) && region.contains(&last)));
        }
    }

    #[test]
    fn only_loops_that_do_not_nest_start_as_a_draft() {
        let first_tier = |loops| layout(loops, Budgets::default()).first_tier();
        assert_eq!(first_tier(&[(10, 20), (21, 21)]), Tier::Draft);
        assert_eq!(first_tier(&[(10, 20), (12, 14)]), Tier::FINAL);
        assert_eq!(first_tier(&[]), Tier::FINAL);
    }

    #[test]
    fn final_code_is_entered_where_the_draft_left_off() {
        let layout = layout(&[(10, 20)], Budgets::default());
        assert!((0..100).filter_map(|node| Some((node, layout.nodes[node].pass_cost?))).eq([(10, 110)]));
        assert!(layout.entries(&(0..100), Tier::Draft).eq([0]));
        assert!(layout.entries(&(0..100), Tier::Final { start: NodeId(10) }).eq([10]));
        assert!(layout.entries(&(5..100), Tier::Final { start: NodeId(10) }).eq([5, 10]));
    }

    #[test]
    fn a_short_budget_goes_to_the_smallest_loops() {
        let layout = layout(&[(10, 90), (50, 52)], Budgets { tuned_cost: 30, ..Budgets::default() });
        assert!((0..100).filter(|&node| layout.nodes[node].effort == Effort::Tuned).eq(50..=52));
    }
}
