//! Abstract interpretation that finds a program's blocks as it goes. The languages with jumps all
//! build on it.
//!
//! A block is traced from a [`Point`] with the facts that hold on every way into it. When those
//! facts weaken, or a jump is found to land inside it, it is traced again, until nothing changes
//! (Cousot and Cousot, POPL 1977).

use crate::codegen::BasicBlock;
use cranelift_codegen::entity::packed_option::PackedOption;
use cranelift_codegen::entity::{PrimaryMap, entity_impl};
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A block also ends at every multiple of this, which bounds its cost.
const MAX_BLOCK_LENGTH: usize = 256;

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

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct EntryId(u32);
entity_impl!(EntryId);

/// A block that may yet be traced again.
struct Entry<T: Tracer> {
    start: Point<T::Version>,
    end: usize,
    facts: T::Facts,
    changes: u32,
    is_waiting: bool,
    /// The next in the list of those that start at the same index.
    other_version: PackedOption<EntryId>,
    traced: Option<T::Block>,
    /// None for an edge that the budget turned away.
    successors: SmallVec<[PackedOption<EntryId>; 2]>,
}

struct Explorer<'a, T: Tracer> {
    tracer: &'a T,
    entries: PrimaryMap<EntryId, Entry<T>>,
    /// For each index so far, the head of the list of entries that start there.
    starts: Vec<PackedOption<EntryId>>,
    /// Taken in source order, so that the facts before a block settle before it is traced again.
    worklist: BinaryHeap<Reverse<(Point<T::Version>, EntryId)>>,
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
    let mut explorer = Explorer {
        tracer,
        entries: PrimaryMap::new(),
        starts: Vec::new(),
        worklist: BinaryHeap::new(),
        spent: 0,
        budget,
        is_exhausted: false,
    };
    let first = start.and_then(|(point, facts)| explorer.reach(point, facts));
    while let Some(Reverse((_, id))) = explorer.worklist.pop() {
        explorer.trace(id);
    }
    explorer.collect(first)
}

impl<T: Tracer> Explorer<'_, T> {
    fn versions_at(&self, index: usize) -> impl Iterator<Item = EntryId> {
        let head = self.starts.get(index).and_then(|head| head.expand());
        std::iter::successors(head, |&id| self.entries[id].other_version.expand())
    }

    fn enqueue(&mut self, id: EntryId) {
        if !std::mem::replace(&mut self.entries[id].is_waiting, true) {
            self.worklist.push(Reverse((self.entries[id].start, id)));
        }
    }

    fn trace(&mut self, id: EntryId) {
        let entry = &mut self.entries[id];
        let limit = (entry.start.index + 1).next_multiple_of(MAX_BLOCK_LENGTH);
        let mut later = entry.start.index + 1..limit.min(self.starts.len());
        let stop = later.find(|&index| self.starts[index].is_some()).unwrap_or(limit);
        let Traced { block, end, edges } =
            self.tracer.trace(entry.start, entry.facts.clone(), stop);
        self.spent = self.spent + end - entry.end;
        (entry.end, entry.traced, entry.is_waiting) = (end, Some(block), false);
        self.entries[id].successors =
            edges.into_iter().map(|(point, facts)| self.reach(point, facts).into()).collect();
    }

    /// Brings `facts` to `point`, and returns its entry, if the budget allows it one.
    fn reach(&mut self, point: Point<T::Version>, facts: T::Facts) -> Option<EntryId> {
        let known = self.versions_at(point.index).find(|&id| self.entries[id].start == point);
        if let Some(id) = known {
            let entry = &mut self.entries[id];
            if self.tracer.join(&mut entry.facts, &facts, entry.changes) {
                entry.changes += 1;
                self.enqueue(id);
            }
            return known;
        }
        if self.is_exhausted {
            return None;
        }

        // The blocks that run through this point are traced again, so that they end here.
        self.starts.resize(self.starts.len().max(point.index + 1), None.into());
        let earlier = point.index - point.index % MAX_BLOCK_LENGTH..=point.index;
        let nearest = earlier.rev().find(|&index| self.starts[index].is_some());
        let mut next =
            nearest.filter(|&it| it < point.index).and_then(|it| self.starts[it].expand());
        while let Some(id) = next {
            next = self.entries[id].other_version.expand();
            if self.entries[id].end > point.index {
                self.enqueue(id);
            }
        }

        let id = self.entries.push(Entry {
            start: point,
            end: point.index + 1,
            facts,
            changes: 0,
            is_waiting: false,
            other_version: self.starts[point.index],
            traced: None,
            successors: SmallVec::new(),
        });
        self.starts[point.index] = id.into();
        self.enqueue(id);
        self.spent += 1;
        self.is_exhausted = self.spent > self.budget.instructions
            || self.versions_at(point.index).count() > self.budget.versions;
        Some(id)
    }

    /// Keeps the blocks that `first` still leads to.
    fn collect(self, first: Option<EntryId>) -> Flow<T::Version, T::Block> {
        let mut is_complete = true;
        let mut is_reached = vec![false; self.entries.len()];
        let mut unvisited = Vec::from_iter(first.map(PackedOption::from));
        while let Some(edge) = unvisited.pop() {
            is_complete &= edge.is_some();
            if let Some(id) = edge.expand()
                && !std::mem::replace(&mut is_reached[id.0 as usize], true)
            {
                unvisited.extend(&self.entries[id].successors);
            }
        }
        // This reuses the memory of the entries.
        let mut is_reached = is_reached.into_iter();
        let found = |Entry { start, end, traced, .. }| {
            is_reached.next()?.then_some(Found { start, end, block: traced? })
        };
        let mut blocks: Vec<_> = Vec::from(self.entries).into_iter().filter_map(found).collect();
        blocks.shrink_to_fit();
        blocks.get_mut(1..).unwrap_or_default().sort_by_cached_key(|found| found.start);
        Flow { blocks, is_complete }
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
