//! The contract between compiled code and the runtime.
//!
//! A compiled program is a set of regions. Each is a function that runs from one of its basic
//! blocks until control leaves it, and returns the block to go on from. [`Context::drive`] is the
//! loop around them.

mod convention;
mod functions;
pub mod offset;

pub use crate::platform::Region;
pub use convention::{Effect, Signature, Word};
pub use functions::Function;

use crate::exact::Int;
use crate::{Context, Limit, Stop, platform};

/// The name of `standalone::start`. It holds a hash of these sources, so that an object links only
/// with a runtime that fits it.
pub const START_SYMBOL: &str = concat!("alphac_start_", env!("ALPHAC_LAYOUT"));

/// What alphac's linker puts before a name that nothing defines, to find the runtime's own stand-in
/// for it. A system's linker finds the C library's, and sees no clash.
pub const BUILTIN_PREFIX: &str = "alphac_builtin_";

/// Where an executable with no C library starts.
pub const ENTRY_SYMBOL: &str = "alphac_entry";

/// What a region returns when the program has ended or stopped.
pub const FINISHED: u64 = u32::MAX as u64;

/// The spare bytes before a frame, which compiled code may touch as it pleases.
pub const FRAME_MARGIN: usize = 2048;
const MARGIN_WORDS: usize = FRAME_MARGIN / size_of::<Int>();

/// The fields through which compiled code and the runtime pass values.
#[repr(C)]
pub(crate) struct Mailbox {
    /// The function and the arguments of a call that preserves all registers.
    call: [u64; 8],
    /// The registers in which that call returned its result.
    result: [u64; 3],
    exit_status: u64,
    /// The work that the running baseline code has counted.
    work: u64,
    /// During a call that may collect: null, or a count and then that many words which the caller
    /// has in registers.
    spilled: *const Int,
    /// The bias and the width of the range of small integers. Cranelift rebuilds a 64-bit constant
    /// at each use, but keeps what it has loaded in a register.
    small_range: [i64; 2],
}

impl Mailbox {
    pub const EMPTY: Mailbox = Mailbox {
        call: [0; 8],
        result: [0; 3],
        exit_status: 0,
        work: 0,
        spilled: core::ptr::null(),
        small_range: [Int::SMALL_LIMIT, 2 * Int::SMALL_LIMIT],
    };

    pub fn spilled(&self) -> &[Int] {
        // SAFETY: compiled code points this at such a list on its stack just before a call, which
        // clears it again.
        unsafe {
            self.spilled.as_ref().map_or(&[], |count| {
                core::slice::from_raw_parts(self.spilled.add(1), count.to_word() as usize)
            })
        }
    }
}

/// What the code that picks regions may see of a run between two of them.
pub struct Between<'a> {
    /// The block that runs next.
    pub block: usize,
    /// The program's frame.
    pub frame: &'a [Int],
    /// The count that baseline code adds its work to.
    pub work: &'a mut u64,
}

impl Context<'_> {
    /// The frame of a compiled program.
    pub(crate) fn frame(&self) -> &[Int] {
        self.frame.get(MARGIN_WORDS..).unwrap_or_default()
    }

    /// Runs a compiled program from `block` and returns its exit status. `next_region` finds the
    /// code for a block.
    ///
    /// # Safety
    ///
    /// Each region must be alphac's code for its block, in a program whose frame has at most
    /// `frame_words` words.
    pub unsafe fn drive(
        &mut self,
        mut block: u64,
        frame_words: usize,
        mut next_region: impl FnMut(Between) -> Result<Region, Stop>,
    ) -> Result<u8, Stop> {
        self.frame
            .try_reserve_exact(MARGIN_WORDS + frame_words - self.frame.len())
            .map_err(|_| Limit::SystemMemory)?;
        self.frame.resize(MARGIN_WORDS + frame_words, Int::ZERO);
        while block != FINISHED {
            let region = next_region(Between {
                block: block as usize,
                frame: &self.frame[MARGIN_WORDS..],
                work: &mut self.mailbox.work,
            })?;
            let frame = self.frame.as_mut_ptr().wrapping_add(MARGIN_WORDS);
            // SAFETY: the caller vouches for the region and for the size of the frame.
            block = unsafe { platform::enter(region, self, frame, block) };
        }
        match self.stop.take() {
            None => Ok(self.mailbox.exit_status as u8),
            Some(stop) => Err(stop),
        }
    }
}
