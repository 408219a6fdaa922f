//! Blocks that always run one after another are decoded as one.
//!
//! A block is merged into the one before it if no other leads to it, and a loop's test is copied to
//! the one jump back to it (loop inversion). To copy any other join would hide it from
//! if-conversion.
//!
//! ```text
//! top: if cell == 0 goto out          top:  if cell == 0 goto out
//!      pointer += 2             =>    body: pointer += 2
//!      goto top                             if cell != 0 goto body
//! ```
//!
//! Every block can still be lowered from its own start. One that nothing goes to any more is not.

use super::Plan;
use crate::codegen::BasicBlock;
use crate::lang::alphabeta::counted_loops;
use crate::lang::alphabeta::decode::{Segment, Source, Term};
use crate::lang::alphabeta::parse::{Condition, Register};
use crate::lang::alphabeta::specialise::{Jump, Place, runs};
use smallvec::{SmallVec, smallvec};

/// No block is added to this many letters, since decoding is quadratic in the cells of a segment.
const MAX_LETTERS: usize = 256;
/// Nor to this many blocks, which bounds the copies of each.
const MAX_BLOCKS: usize = 6;

pub struct Superblock {
    pub segments: SmallVec<[Segment; 1]>,
    /// The block whose jump ends it.
    pub last: BasicBlock,
    /// Where it goes, if it stands for all the iterations of a loop.
    pub loop_exit: Option<Place>,
}

impl Plan<'_> {
    pub(super) fn superblock(&self, first: BasicBlock) -> Superblock {
        let found = |id: BasicBlock| &self.flow.blocks[id.index()];
        let letters = |&id: &BasicBlock| found(id).start.index..found(id).end;
        let mut chain: SmallVec<[_; MAX_BLOCKS]> = smallvec![first];
        let mut last = first;
        while self.hides_jumps
            && chain.len() < MAX_BLOCKS
            && chain.iter().map(|id| letters(id).len()).sum::<usize>() < MAX_LETTERS
            && found(last).block.jump.is_none_or(|jump| jump.holds.is_some())
            && let [next] = self.successors[last.index()][..]
            && let Some(&degree) = self.in_degrees.get(next.index())
            && (degree == 1 || degree == 2 && next <= last && found(next).block.is_light)
            && !chain.contains(&next)
        {
            chain.push(next);
            last = next;
        }

        let runs = chain.iter().flat_map(|id| runs(self.program, letters(id), self.compat));
        let (version, facts) = (found(first).start.version, found(first).block.facts);
        let mut segments = self.decoder.decode(runs, version, facts);
        let loop_exit = match &mut segments[..] {
            [body] if self.hides_jumps => self.close_loop(body, first, last),
            _ => None,
        };
        Superblock { segments, last, loop_exit }
    }

    /// If `body`, from `first` to `last`, is a counted loop, closes it and returns its exit.
    fn close_loop(&self, body: &mut Segment, first: BasicBlock, last: BasicBlock) -> Option<Place> {
        let start = self.flow.blocks[first.index()].start;
        let block = &self.flow.blocks[last.index()].block;
        let Jump { condition, target, .. } = block.jump?;
        let exit = match (condition, target.place()?, block.next?) {
            (_, taken, next) if taken == next => return None,
            (Condition::NotEqual, taken, next) if taken == start => next,
            (Condition::Equal | Condition::ResultIsZero, taken, next) if next == start => taken,
            _ => return None,
        };
        let pointer = Register::Pointer;
        if body.is_relative && body.get(pointer) != Term::of(Source::Register(pointer)) {
            return None;
        }
        let (test, limit) = match body.compared(condition) {
            [left, right] if right.as_constant().is_some() => (left, right.as_constant()?),
            [left, right] => (right, left.as_constant()?),
        };
        let live = self.live[last.index()];
        counted_loops::close(body, test, limit, live, self.decoder.has_byte_cells)?;
        Some(exit)
    }
}
