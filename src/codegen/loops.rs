//! Loops, seen simply: a jump back from node `last` to node `head` makes a loop of `head..=last`.
//!
//! Every cycle lies within such ranges, and since nodes are in source order the ranges are tight.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How a node lies in the loops around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Nesting {
    /// Whether a loop starts at it.
    pub is_head: bool,
    /// How many loops hold it.
    pub depth: u32,
    /// The cost of the smallest loop that holds it.
    pub smallest: Option<usize>,
    /// The cost of the smallest loop that holds both it and the node before.
    pub smallest_entered: Option<usize>,
}

/// A guess at how often code within `depth` loops runs.
pub fn loop_weight(depth: u32) -> u64 {
    4u64.pow(depth.min(16))
}

/// The nesting of each node, given the cost of each and the last node that goes to each.
pub fn nesting(costs: &[usize], last_predecessor: impl Fn(usize) -> Option<usize>) -> Vec<Nesting> {
    let mut cost_before = vec![0];
    cost_before.extend(costs.iter().scan(0, |sum, cost| {
        *sum += cost;
        Some(*sum)
    }));
    let mut open = BinaryHeap::new();
    let mut closing = vec![0; costs.len()];
    let mut depth = 0;
    let mut nest = |node: usize| {
        while open.peek().is_some_and(|&Reverse((_, last))| last < node) {
            open.pop();
        }
        let smallest_entered = open.peek().map(|&Reverse((cost, _))| cost);
        let jumps_back_from = last_predecessor(node).filter(|&last| last >= node);
        if let Some(last) = jumps_back_from {
            open.push(Reverse((cost_before[last + 1] - cost_before[node], last)));
            closing[last] += 1;
            depth += 1;
        }
        let smallest = open.peek().map(|&Reverse((cost, _))| cost);
        let nesting = Nesting { is_head: jumps_back_from.is_some(), depth, smallest, smallest_entered };
        depth -= closing[node];
        nesting
    };
    (0..costs.len()).map(&mut nest).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inner_loop_is_the_smallest_around_its_nodes() {
        // 1..=4 is a loop, and so is 2..=3 within it.
        let found = nesting(&[10; 6], |node| [None, Some(4), Some(3), Some(2), Some(3), Some(4)][node]);
        let column = |field: fn(&Nesting) -> Option<usize>| found.iter().map(field).collect::<Vec<_>>();
        assert_eq!(found.iter().map(|node| node.depth).collect::<Vec<_>>(), [0, 1, 2, 2, 1, 0]);
        assert_eq!(column(|node| node.smallest), [None, Some(40), Some(20), Some(20), Some(40), None]);
        assert_eq!(column(|node| node.smallest_entered), [None, None, Some(40), Some(20), Some(40), None]);
    }
}
