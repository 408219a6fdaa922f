//! Copies of a run's state, from which any earlier step can be reached by a short replay.
//!
//! A checkpoint is made once the work since the last would pay for copying the state. Old ones are
//! thinned so that each gap stays in proportion to its distance from the present, as in a run with
//! checkpoints 1, 2, 4, 8... intervals ago. Going back N steps thus replays O(N + interval) of
//! them, however long the run has been.

use super::recording::Mark;
use crate::lang::machine::Machine;
use alphac_runtime::{Context, Snapshot};

/// The steps between two checkpoints of a small state.
pub const INTERVAL: usize = 4096;
/// A larger state gets a step more for each so many bytes.
const BYTES_PER_STEP: usize = 16;

/// The bounds on what is kept. The start and the last two are kept whatever their size.
pub const MOST: usize = 64;
const MAX_BYTES: usize = 256 << 20;

pub struct Checkpoint<'a> {
    pub mark: Mark,
    pub machine: Box<dyn Machine + 'a>,
    pub snapshot: Snapshot,
    bytes: usize,
}

pub struct Checkpoints<'a> {
    /// In order, from the start of the run.
    kept: Vec<Checkpoint<'a>>,
    /// [`INTERVAL`], unless a test wants short runs to cross checkpoints.
    pub interval: usize,
    /// What has been done since the last, in steps.
    work: usize,
    memory_used: usize,
    machine_bytes: usize,
}

impl<'a> Checkpoints<'a> {
    pub fn new() -> Self {
        Checkpoints {
            kept: Vec::new(),
            interval: INTERVAL,
            work: 0,
            memory_used: 0,
            machine_bytes: 0,
        }
    }

    /// Counts a step's work, and says whether a checkpoint is due. A step on huge integers is slow,
    /// and is known by the memory that it takes or frees.
    pub fn is_due(&mut self, context: &Context) -> bool {
        let used = context.memory_used();
        self.work += 1 + used.abs_diff(self.memory_used) / (2 * BYTES_PER_STEP);
        self.memory_used = used;
        self.work >= self.interval * (1 + (used + self.machine_bytes) / (INTERVAL * BYTES_PER_STEP))
    }

    pub fn add(&mut self, mark: Mark, machine: &(dyn Machine + 'a), context: &mut Context) {
        self.work = 0;
        self.machine_bytes = machine.footprint();
        let bytes = self.machine_bytes + context.memory_used();

        // Room is made first. The one to go leaves the least gap for its age.
        let total = |kept: &[Checkpoint]| kept.iter().map(|old| old.bytes).sum::<usize>() + bytes;
        while self.kept.len() > 2 && (self.kept.len() >= MOST || total(&self.kept) > MAX_BYTES) {
            let steps = |index: usize| self.kept[index].mark.steps;
            let loss = |index: usize| {
                (steps(index + 1) - steps(index - 1)) as f64 / (mark.steps - steps(index)) as f64
            };
            let least = (1..self.kept.len() - 1).min_by(|&a, &b| loss(a).total_cmp(&loss(b)));
            self.kept.remove(least.expect("there are three"));
        }
        let snapshot = context.snapshot();
        self.kept.push(Checkpoint { mark, machine: machine.duplicate(), snapshot, bytes });
    }

    /// Forgets those after `steps`, and returns the last that is left.
    pub fn rewind(&mut self, steps: u64) -> &Checkpoint<'a> {
        self.kept.retain(|checkpoint| checkpoint.mark.steps <= steps);
        let last = self.kept.last().expect("the start is kept");
        self.work = 0;
        self.memory_used = last.bytes - self.machine_bytes;
        last
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.kept.len()
    }
}
