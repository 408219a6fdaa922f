//! The contract between compiled code and the runtime.
//!
//! A compiled program is a set of regions. Each is a function that runs from one of its nodes until control leaves
//! it, and returns the node to go on from. [`Context::drive`] is the loop around them.

mod convention;
mod functions;

pub use convention::{Signature, Word};
pub use functions::Function;

use crate::exact::Int;
use crate::{Context, Limit, Position, Stop};
use alloc::vec::Vec;

/// A compiled region: takes the context, the program's frame and a node, and returns the next node or [`FINISHED`].
pub type Region = unsafe extern "C" fn(*mut Context, *mut u64, u64) -> u64;

/// What a region returns when the program has ended or stopped.
pub const FINISHED: u64 = u32::MAX as u64;

/// The fields through which compiled code and the runtime pass values.
#[repr(C)]
pub(crate) struct Mailbox {
    /// The function and the arguments of a call that preserves all registers.
    call: [u64; 6],
    /// The value that the last call returned.
    result: [u64; 2],
    /// Whether the last call that preserved all registers stopped the run.
    stopped: u64,
    /// The position of the instruction that stopped the run.
    site: u64,
    exit_status: u64,
    /// The work that the JIT's drafts of regions have done.
    draft_work: u64,
    /// The bias and the width of the range of small integers. Cranelift rebuilds a 64-bit constant at each use, but
    /// keeps what it has loaded in a register.
    small_range: [i64; 2],
}

impl Mailbox {
    pub const EMPTY: Mailbox = Mailbox {
        call: [0; 6],
        result: [0; 2],
        stopped: 0,
        site: 0,
        exit_status: 0,
        draft_work: 0,
        small_range: [Int::SMALL_LIMIT, 2 * Int::SMALL_LIMIT],
    };
}

/// Where the fields that compiled code uses lie in a [`Context`]. They are the same on every 64-bit target.
pub mod offset {
    use crate::Context;
    use core::mem::offset_of;

    const fn root(index: usize) -> usize {
        offset_of!(Context, roots) + index * size_of::<crate::exact::Int>()
    }

    /// The next unread byte.
    pub const INPUT_NEXT: usize = offset_of!(Context, streams.input.next);
    /// The end of the unread bytes.
    pub const INPUT_END: usize = offset_of!(Context, streams.input.end);
    /// Where the next byte is written.
    pub const OUTPUT_NEXT: usize = offset_of!(Context, streams.output.next);
    /// The end of the room for output.
    pub const OUTPUT_END: usize = offset_of!(Context, streams.output.end);
    /// The first cell of the queue or tape.
    pub const CELLS_HEAD: usize = offset_of!(Context, cells.head);
    /// Just past its last cell.
    pub const CELLS_TAIL: usize = offset_of!(Context, cells.tail);
    /// The end of the room for the queue.
    pub const CELLS_END: usize = offset_of!(Context, cells.end);
    /// The tape's current cell.
    pub const CELLS_CURSOR: usize = offset_of!(Context, cells.cursor);
    /// The jumps that are left.
    pub const FUEL: usize = offset_of!(Context, fuel);
    /// The function and the arguments of a call that preserves all registers.
    pub const CALL: usize = offset_of!(Context, mailbox.call);
    /// The first integer that is too large to be small.
    pub const SMALL_LIMIT: usize = offset_of!(Context, mailbox.small_range);
    /// How many small integers there are.
    pub const SMALL_COUNT: usize = SMALL_LIMIT + size_of::<i64>();
    /// The words that the last call returned.
    pub const RESULT: usize = offset_of!(Context, mailbox.result);
    /// Whether the last call that preserved all registers stopped the run.
    pub const STOPPED: usize = offset_of!(Context, mailbox.stopped);
    /// The position of the instruction that stopped the run.
    pub const SITE: usize = offset_of!(Context, mailbox.site);
    /// The program's exit status.
    pub const EXIT_STATUS: usize = offset_of!(Context, mailbox.exit_status);
    /// The work that the JIT's drafts of regions have done.
    pub const DRAFT_WORK: usize = offset_of!(Context, mailbox.draft_work);
    /// The last value popped from the queue.
    pub const POPPED: usize = root(crate::queue::POPPED);
    /// The last value pushed on the queue.
    pub const PUSHED: usize = root(crate::queue::PUSHED);
    /// The tape's saved integer.
    pub const SAVED: usize = root(crate::tape::SAVED);
    /// The roots in which compiled code leaves the integers that it holds in registers.
    pub const SPARE_ROOTS: core::ops::Range<usize> = root(2)..root(crate::exact::ROOTS);
}

impl Context<'_> {
    /// Runs a compiled program from node 0 and returns its exit status. `region_of` finds the code for a node,
    /// and is also told how much work drafts have done.
    ///
    /// # Safety
    ///
    /// Each region must be alphac's code for its node, in a program whose frame has at most `frame_words` words.
    pub unsafe fn drive(
        &mut self,
        frame_words: usize,
        mut region_of: impl FnMut(usize, u64) -> Result<Region, Stop>,
    ) -> Result<u8, Stop> {
        let mut frame = Vec::new();
        frame.try_reserve_exact(frame_words).map_err(|_| Stop::Limit(Limit::SystemMemory))?;
        frame.resize(frame_words, 0);
        let mut node = 0;
        while node != FINISHED {
            let region = region_of(node as usize, self.mailbox.draft_work)?;
            // SAFETY: the caller vouches for the region and for the size of the frame.
            node = unsafe { region(self, frame.as_mut_ptr(), node) };
        }
        match self.stop.take() {
            None => Ok(self.mailbox.exit_status as u8),
            Some(stop) => Err(stop.at(Position::from_word(self.mailbox.site))),
        }
    }
}
