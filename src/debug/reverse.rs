//! Going back, and changing the state.
//!
//! Going back restores a [checkpoint](super::checkpoints), and takes the steps from there again on
//! the [`Recording`](super::Recording). So no language has to know how to undo one. An edit is made
//! again at the same point, after any checkpoint there, and is forgotten on going back past it.

use super::recording::Mark;
use super::{Debugger, World};

/// A value that the user has given to a part of the state.
pub struct Edit {
    mark: Mark,
    name: String,
    value: String,
}

impl<W: World> Debugger<'_, W> {
    /// Gives the part of the state that is called `name` a `value`. After a fault, the instruction
    /// is then tried again.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        self.inspect(name)?;
        let was_stopped = self.stopped.is_some();
        if was_stopped {
            self.seek(self.steps());
        }
        if let Err(reason) = self.machine.assign(name, value, &mut self.context) {
            self.seek(self.steps());
            if was_stopped && let Some(index) = self.machine.next() {
                self.step(index);
            }
            return Err(reason);
        }
        let mark = self.recording.reel().now;
        self.recording.reel().branch_at(mark);
        self.edits.push(Edit { mark, name: name.into(), value: value.into() });
        self.traps.changed(&*self.machine, &self.context);
        Ok(())
    }

    /// Undoes `count` steps, or all that there are, and the edits after the first of them.
    pub fn back(&mut self, count: u64) {
        let goal = self.steps().checked_sub(count);
        let kept = self.edits.partition_point(|edit| Some(edit.mark.steps) <= goal);
        if let Some(first) = self.edits.drain(kept..).next() {
            self.recording.reel().branch_at(first.mark);
        }
        self.until = None;
        self.seek(goal.unwrap_or(0));
        self.traps.changed(&*self.machine, &self.context);
    }

    /// Starts a new run, with the same input and random numbers.
    pub fn restart(&mut self) {
        self.back(u64::MAX);
        self.recording.reel().branch_at(Mark::default());
        self.has_started = false;
    }

    /// Goes back to the last breakpoint, or to just before the last change that is watched, and
    /// returns the reasons. There are none at the start, or if the world wants control.
    pub fn reverse(&mut self) -> Vec<String> {
        // Each stretch from a checkpoint is run again, the latest first, until one springs a trap.
        let mut end = self.steps();
        while end > 0 && !self.traps.is_empty() && !self.world().wants_control() {
            let start = self.checkpoints.rewind(end - 1).mark.steps;
            self.seek(start);
            let mut last = None;
            for steps in start..end {
                self.traps.changed(&*self.machine, &self.context);
                let mut sprung = self.traps.met(self.machine.next(), &*self.machine, &self.context);
                let Some(_) = self.machine.next().filter(|&index| self.step(index)) else { break };
                sprung.extend(self.traps.changed(&*self.machine, &self.context));
                if !sprung.is_empty() {
                    last = Some((steps, sprung));
                }
                self.repeat_edits();
            }
            if let Some((steps, sprung)) = last {
                self.back(self.steps() - steps);
                return self.traps.hit(sprung);
            }
            self.back(self.steps() - start);
            end = start;
        }
        if !self.world().wants_control() {
            self.back(u64::MAX);
        }
        Vec::new()
    }

    /// Goes to the state after `steps`, which have all been taken before. It returns how many it
    /// took again.
    pub(super) fn seek(&mut self, steps: u64) -> u64 {
        let checkpoint = self.checkpoints.rewind(steps);
        let replayed = steps - checkpoint.mark.steps;
        self.recording.reel().now = checkpoint.mark;
        self.machine = checkpoint.machine.duplicate();
        self.context.restore(&checkpoint.snapshot);
        self.stopped = None;
        self.repeat_edits();
        while self.steps() < steps && self.machine.next().is_some_and(|index| self.step(index)) {
            self.repeat_edits();
        }
        replayed
    }

    /// Makes the edits that were made after as many steps as now.
    fn repeat_edits(&mut self) {
        let now = self.steps();
        let later = &self.edits[self.edits.partition_point(|edit| edit.mark.steps < now)..];
        for Edit { name, value, .. } in later.iter().take_while(|edit| edit.mark.steps == now) {
            // It was accepted in this very state, so only the system's memory can be short.
            let _ = self.machine.assign(name, value, &mut self.context);
        }
    }
}
