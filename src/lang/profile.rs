//! How often each instruction has run.

use super::wording::Explained;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A count of completed steps for each index of an instruction. One thread counts. Nothing moves
/// meanwhile, so a signal's handler can read it.
pub struct Profile {
    counts: Box<[AtomicU64]>,
    steps: AtomicU64,
}

impl Profile {
    /// One for the instructions whose indices are below `end`.
    pub fn new(end: usize) -> Profile {
        Profile { counts: (0..end).map(|_| 0.into()).collect(), steps: 0.into() }
    }

    /// Counts a step of the instruction at `index`.
    #[inline]
    pub fn count(&self, index: usize) {
        for count in self.counts.get(index).into_iter().chain([&self.steps]) {
            count.store(count.load(Relaxed) + 1, Relaxed);
        }
    }

    /// How often `line` ran. It may stand for a run of instructions, which a jump can enter in the
    /// middle, so it gets the count of the one that ran most.
    pub fn of(&self, line: &Explained) -> u64 {
        let counts = self.counts.get(line.instructions.clone()).unwrap_or_default();
        counts.iter().map(|count| count.load(Relaxed)).max().unwrap_or(0)
    }

    pub fn steps(&self) -> u64 {
        self.steps.load(Relaxed)
    }
}
