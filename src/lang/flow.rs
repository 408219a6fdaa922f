//! Abstract interpretation that finds a program's blocks as it goes. The languages with jumps all
//! build on it.
//!
//! A block is traced from a [`Point`] with the facts that hold on every way into it. When those
//! facts weaken, or a jump is found to land inside it, it is traced again, until nothing changes
//! (Cousot and Cousot, POPL 1977).

use crate::codegen::BasicBlock;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// A block also ends at every multiple of this, which bounds its cost.
const LONGEST_BLOCK: usize = 256;

/// Where exploring stops: when the blocks hold more `instructions` in all, or one has more
/// `versions`.
#[derive(Clone, Copy)]
pub struct Budget {
    pub instructions: usize,
    pub versions: usize,
}

impl Budget {
    /// For a language that copies nothing.
    pub const ENDLESS: Budget = Budget::of(usize::MAX);

    /// Copying one instruction more often than this allows is unlikely ever to end.
    pub const fn of(instructions: usize) -> Budget {
        Budget { instructions, versions: 64 }
    }
}

/// The start of a block. An instruction is copied for each version of it that is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point<Version = ()> {
    pub index: usize,
    pub version: Version,
}

impl Point {
    pub fn at(index: usize) -> Point {
        Point { index, version: () }
    }
}

/// What tracing one block finds.
pub struct Traced<T: Tracer + ?Sized> {
    pub block: T::Block,
    /// The index after the block's last instruction.
    pub end: usize,
    /// Where it can go, with the facts that hold on the way. The program's end is left out.
    pub edges: Vec<(Point<T::Version>, T::Facts)>,
}

/// A language's rules for facts.
pub trait Tracer {
    type Version: Copy + Ord;
    type Facts: Clone;
    type Block;

    /// Follows the instructions from `start`, up to a jump or to the index `stop`.
    fn trace(&self, start: Point<Self::Version>, facts: Self::Facts, stop: usize) -> Traced<Self>;

    /// Weakens `known` to cover `new`, and says whether it changed. It has done so `changes` times
    /// before; after a few, it must weaken in large steps.
    fn join(&self, known: &mut Self::Facts, new: &Self::Facts, changes: u32) -> bool;
}

pub struct Found<Version, Block> {
    pub start: Point<Version>,
    pub end: usize,
    pub block: Block,
}

/// A program's reachable blocks: the first, then the others in source order. Their indices number
/// them for the code generator.
pub struct Flow<Version, Block> {
    pub blocks: Vec<Found<Version, Block>>,
    /// Whether every edge has its block. If the budget ran out some lead nowhere, and the blocks
    /// are still valid.
    pub is_complete: bool,
}

impl<Version: Copy + Ord, Block> Flow<Version, Block> {
    pub fn block_at(&self, point: Point<Version>) -> Option<BasicBlock> {
        let (first, rest) = self.blocks.split_first()?;
        if first.start == point {
            return Some(BasicBlock(0));
        }
        let index = rest.binary_search_by_key(&point, |found| found.start).ok()?;
        Some(BasicBlock::new(index + 1))
    }

    /// The number of the block at `point`, or else the one after all blocks.
    pub fn block_or_end(&self, point: Option<Point<Version>>) -> BasicBlock {
        point.and_then(|point| self.block_at(point)).unwrap_or(BasicBlock::new(self.blocks.len()))
    }

    /// Whether each of `length` instructions is in a block.
    pub fn reached(&self, length: usize) -> Vec<bool> {
        let mut reached = vec![!self.is_complete; length];
        for found in &self.blocks {
            reached[found.start.index.min(length)..found.end.min(length)].fill(true);
        }
        reached
    }
}

struct Entry<T: Tracer> {
    facts: T::Facts,
    changes: u32,
    instructions: Range<usize>,
    traced: Option<T::Block>,
    successors: Vec<Point<T::Version>>,
}

/// The entries at one index, in order of version.
type Versions<T> = Vec<(<T as Tracer>::Version, Entry<T>)>;

struct Explorer<'a, T: Tracer> {
    tracer: &'a T,
    /// For each index at which a block starts, its versions.
    entries: BTreeMap<usize, Versions<T>>,
    /// Taken in source order, so that the facts before a block settle before it is traced again.
    waiting: BTreeSet<Point<T::Version>>,
    spent: usize,
    budget: Budget,
    /// This is for good, though splitting gives some of the budget back. A block begun later would
    /// lack the facts of the edges that were turned away.
    is_exhausted: bool,
}

/// Finds the blocks that `start` leads to. No new block is begun once the `budget` is spent.
pub fn explore<T: Tracer>(
    tracer: &T,
    start: Option<(Point<T::Version>, T::Facts)>,
    budget: Budget,
) -> Flow<T::Version, T::Block> {
    let Some((first, facts)) = start else { return Flow { blocks: Vec::new(), is_complete: true } };
    let mut explorer = Explorer {
        tracer,
        entries: BTreeMap::new(),
        waiting: BTreeSet::new(),
        spent: 0,
        budget,
        is_exhausted: false,
    };
    explorer.reach(first, facts);
    while let Some(point) = explorer.waiting.pop_first() {
        explorer.trace(point);
    }
    explorer.collect(first)
}

impl<T: Tracer> Explorer<'_, T> {
    fn entry(&mut self, point: Point<T::Version>) -> Option<&mut Entry<T>> {
        let versions = self.entries.get_mut(&point.index)?;
        let found = versions.binary_search_by_key(&point.version, |(version, _)| *version).ok()?;
        Some(&mut versions[found].1)
    }

    fn trace(&mut self, point: Point<T::Version>) {
        let next_start =
            self.entries.range(point.index + 1..).next().map_or(usize::MAX, |(&index, _)| index);
        let stop = next_start.min((point.index + 1).next_multiple_of(LONGEST_BLOCK));
        let tracer = self.tracer;
        let entry = self.entry(point).expect("a waiting point has an entry");
        let Traced { block, end, edges } = tracer.trace(point, entry.facts.clone(), stop);
        let before = std::mem::replace(&mut entry.instructions, point.index..end);
        entry.traced = Some(block);
        entry.successors = edges.iter().map(|(point, _)| *point).collect();
        self.spent = self.spent - before.len() + (end - point.index);
        for (successor, facts) in edges {
            self.reach(successor, facts);
        }
    }

    fn reach(&mut self, point: Point<T::Version>, facts: T::Facts) {
        let tracer = self.tracer;
        if let Some(entry) = self.entry(point) {
            if tracer.join(&mut entry.facts, &facts, entry.changes) {
                entry.changes += 1;
                self.waiting.insert(point);
            }
        } else if !self.is_exhausted {
            self.split_at(point.index);
            let instructions = point.index..point.index + 1;
            let entry =
                Entry { facts, changes: 0, instructions, traced: None, successors: Vec::new() };
            let versions = self.entries.entry(point.index).or_insert_with(|| Vec::with_capacity(1));
            let place = versions.partition_point(|(version, _)| *version < point.version);
            versions.insert(place, (point.version, entry));
            self.waiting.insert(point);
            self.spent += 1;
            self.is_exhausted =
                self.spent > self.budget.instructions || versions.len() > self.budget.versions;
        }
    }

    /// Has the blocks that run through `index` traced again, so that they end there.
    fn split_at(&mut self, index: usize) {
        if let Some((&start, versions)) = self.entries.range(..=index).next_back()
            && start < index
        {
            for &(version, ref entry) in versions {
                if entry.instructions.end > index {
                    self.waiting.insert(Point { index: start, version });
                }
            }
        }
    }

    /// Keeps the blocks that are still reachable.
    fn collect(mut self, first: Point<T::Version>) -> Flow<T::Version, T::Block> {
        let mut flow = Flow { blocks: Vec::new(), is_complete: true };
        let mut unvisited = vec![first];
        while let Some(start) = unvisited.pop() {
            match self.entry(start) {
                None => flow.is_complete = false,
                Some(entry) => {
                    unvisited.append(&mut entry.successors);
                    // Taking the block marks the entry as visited.
                    if let Some(block) = entry.traced.take() {
                        flow.blocks.push(Found { start, end: entry.instructions.end, block });
                    }
                }
            }
        }
        flow.blocks[1..].sort_unstable_by_key(|found| found.start);
        flow
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ten instructions, of which the one at 6 may jump to 3 in the next version. The fact is
    /// whether it has.
    struct Toy {
        versions: u32,
    }

    impl Tracer for Toy {
        type Version = u32;
        type Facts = bool;
        type Block = bool;

        fn trace(
            &self,
            Point { index, version }: Point<u32>,
            jumped: bool,
            stop: usize,
        ) -> Traced<Self> {
            let end = stop.min(if index <= 6 { 7 } else { 10 });
            let onward = (end < 10).then_some((Point { index: end, version }, jumped));
            let back = (end == 7)
                .then_some((Point { index: 3, version: (version + 1) % self.versions }, true));
            Traced { block: jumped, end, edges: onward.into_iter().chain(back).collect() }
        }

        fn join(&self, known: &mut bool, new: &bool, _: u32) -> bool {
            *new && !std::mem::replace(known, true)
        }
    }

    const START: Option<(Point<u32>, bool)> = Some((Point { index: 0, version: 0 }, false));

    #[test]
    fn a_jump_into_a_block_splits_it_and_joins_the_facts() {
        let flow = explore(&Toy { versions: 1 }, START, Budget::of(100));
        let blocks: Vec<_> =
            flow.blocks.iter().map(|found| (found.start.index..found.end, found.block)).collect();
        assert_eq!(blocks, [(0..3, false), (3..7, true), (7..10, true)]);
        assert!(flow.is_complete);
    }

    #[test]
    fn the_budget_stops_endless_versions() {
        let flow = explore(&Toy { versions: u32::MAX }, START, Budget::of(100));
        assert!(!flow.is_complete);
        assert!(flow.blocks.len() < 100);
    }
}
