//! The loops that `until` runs out of.
//!
//! A loop runs from an instruction that a jump leads back to, through the last such jump. Jumps come
//! from the language's analysis, and from the run where they are computed in ways that it cannot
//! follow.

use std::ops::Range;

/// For each instruction, the index after the last jump back to it, or else 0.
#[derive(Default)]
pub struct Loops(Vec<u32>);

impl Loops {
    /// Notes that the instruction at `to` can run just after that at `from`.
    #[inline]
    pub fn add_edge(&mut self, from: usize, to: usize) {
        if to <= from {
            if self.0.len() <= to {
                self.0.resize(to + 1, 0);
            }
            self.0[to] = self.0[to].max(from as u32 + 1);
        }
    }

    /// The instructions of the innermost loop around `index`.
    pub fn around(&self, index: usize) -> Option<Range<usize>> {
        let loops = self.0.iter().enumerate().take(index + 1);
        loops.map(|(start, &end)| start..end as usize).rfind(|found| found.contains(&index))
    }
}
