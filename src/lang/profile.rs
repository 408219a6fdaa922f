//! How often each instruction has run.

use super::wording::Explained;
use crate::diagnostic::Span;

/// A count of completed steps for each index of an instruction.
#[derive(Default)]
pub struct Profile(Vec<Tally>);

#[derive(Clone, Copy, Default)]
struct Tally {
    count: u64,
    /// Where the instruction starts in the source.
    start: u32,
}

impl Profile {
    /// Counts a step of the instruction at `index`, which has that `span`.
    #[inline]
    pub fn count(&mut self, index: usize, span: impl FnOnce() -> Span) {
        if self.0.len() <= index {
            self.0.resize(index + 1, Tally::default());
        }
        let tally = &mut self.0[index];
        if tally.count == 0 {
            tally.start = span().start;
        }
        tally.count += 1;
    }

    /// How often each of `lines` ran. A line may stand for a run of instructions, which a jump can
    /// enter in the middle, so it gets the count of the one that ran most.
    pub fn by_line(&self, lines: &[Explained]) -> Vec<u64> {
        // An instruction with no text of its own, like the end of Alphaton's loop, borrows the span
        // of an earlier one. The sort is stable, so it is the one that is dropped.
        let mut ran: Vec<_> = self.0.iter().filter(|tally| tally.count > 0).collect();
        ran.sort_by_key(|tally| tally.start);
        ran.dedup_by_key(|tally| tally.start);

        let mut in_source_order: Vec<_> = (0..lines.len()).collect();
        in_source_order.sort_by_key(|&line| lines[line].span.start);
        let mut counts = vec![0; lines.len()];
        for &Tally { count, start } in ran {
            let begun = in_source_order.partition_point(|&line| lines[line].span.start <= start);
            if let Some(&line) = in_source_order[..begun].last() {
                counts[line] = count.max(counts[line]);
            }
        }
        counts
    }

    pub fn steps(&self) -> u64 {
        self.0.iter().map(|tally| tally.count).sum()
    }
}
