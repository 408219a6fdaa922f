//! Loops as they are seen before there is any IR: a jump back from block `last` to block `header`
//! makes a loop of `header..=last`.
//!
//! Every cycle lies within such ranges, and since each loop's blocks lie together the ranges are
//! tight.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How a block lies in the loops around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Nesting {
    /// The cost of the smallest loop that holds it.
    pub smallest: Option<u32>,
    /// The cost of the smallest loop that holds both it and the block before.
    pub smallest_entered: Option<u32>,
}

/// The nesting of each block, given the cost of all the blocks before each and the last block of
/// each one's loop.
pub fn nesting(cost_before: &[usize], loop_end: impl Fn(usize) -> Option<usize>) -> Vec<Nesting> {
    // The loops that have begun, cheapest first. One that has ended is dropped when it is on top.
    let mut open = BinaryHeap::new();
    let mut nesting = Vec::with_capacity(cost_before.len() - 1);
    for block in 0..cost_before.len() - 1 {
        while open.peek().is_some_and(|&Reverse((_, last))| last < block) {
            open.pop();
        }
        let smallest_entered = open.peek().map(|&Reverse((cost, _))| cost);
        if let Some(last) = loop_end(block) {
            let cost = cost_before[last + 1] - cost_before[block];
            open.push(Reverse((cost as u32, last)));
        }
        let smallest = open.peek().map(|&Reverse((cost, _))| cost);
        nesting.push(Nesting { smallest, smallest_entered });
    }
    nesting
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inner_loop_is_the_smallest_around_its_blocks() {
        // 1..=4 is a loop, and so is 2..=3 within it.
        let found = nesting(&[0, 10, 20, 30, 40, 50, 60], |block| {
            [None, Some(4), Some(3), None, None, None][block]
        });
        let column =
            |field: fn(&Nesting) -> Option<u32>| found.iter().map(field).collect::<Vec<_>>();
        assert_eq!(
            column(|block| block.smallest),
            [None, Some(40), Some(20), Some(20), Some(40), None]
        );
        assert_eq!(
            column(|block| block.smallest_entered),
            [None, None, Some(40), Some(20), Some(40), None]
        );
    }
}
