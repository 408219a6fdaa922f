//! The world outside a run.

use crate::Stop;
use core::time::Duration;

/// Where written bytes go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    /// The program's own output.
    Output,
    /// The machine's state, for `--show-state` and `--trace`.
    State,
}

/// Gives a run its input, output, time and entropy. A host that fails returns [`Stop::Host`], and
/// remembers why.
pub trait Host {
    /// Waits for input and returns how many bytes it put in `buffer`; 0 means the end of input.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Stop>;

    /// Takes back the last `count` bytes of its input, which the run has ended without using.
    fn unread(&mut self, _count: usize) {}

    /// Delivers all of `bytes`.
    fn write(&mut self, channel: Channel, bytes: &[u8]) -> Result<(), Stop>;

    /// Waits for `duration`.
    fn sleep(&mut self, duration: Duration) -> Result<(), Stop>;

    /// A seed for a run that was given none.
    fn entropy(&mut self) -> u64;

    /// Whether someone watches the output, so that it must not wait in a buffer.
    fn is_watched(&self) -> bool {
        false
    }

    /// Whether someone types the input, and should be told what is wanted.
    fn wants_prompts(&self) -> bool {
        false
    }

    /// Whether its streams are those of a process that does nothing but this run.
    fn owns_process(&self) -> bool {
        false
    }

    /// Whether this part of the run has been done before, so that its files are written already.
    /// It is asked once for each append.
    fn is_replaying(&self) -> bool {
        false
    }

    /// Says what the next read is for.
    fn prompt(&mut self, _question: &str) {}
}
