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

impl Context<'_> {
    /// The memory in which compiled code keeps its machine.
    pub fn frame(&self) -> &[Int] {
        self.frame.get(MARGIN_WORDS..).unwrap_or_default()
    }

    /// The same, as bytes. It stays where it is from [`Context::open_frame`] on.
    pub fn frame_bytes(&mut self) -> &mut [u8] {
        let words = self.frame.get_mut(MARGIN_WORDS..).unwrap_or_default();
        // SAFETY: any bytes are an `Int`, as far as memory's safety goes.
        unsafe { core::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), size_of_val(words)) }
    }

    /// Its address, by which the margin before it can be reached too.
    pub fn frame_address(&mut self) -> *mut Int {
        self.frame.as_mut_ptr().wrapping_add(MARGIN_WORDS)
    }

    /// Gives the run a frame of that many zeros, unless it has one.
    pub fn open_frame(&mut self, words: usize) -> Result<(), Stop> {
        let more = MARGIN_WORDS + words - self.frame.len();
        self.frame.try_reserve_exact(more).map_err(|_| Limit::SystemMemory)?;
        self.frame.resize(MARGIN_WORDS + words, Int::ZERO);
        Ok(())
    }

    /// Runs `region` from `block`, and returns the block to go on from.
    ///
    /// # Safety
    ///
    /// It must be alphac's code for that block, in the program for which the frame was opened.
    #[inline]
    pub unsafe fn enter(&mut self, region: Region, block: u64) -> Result<u64, Stop> {
        let frame = self.frame_address();
        // SAFETY: the caller vouches for the region and for the size of the frame.
        match unsafe { platform::enter(region, self, frame, block) } {
            FINISHED => self.stop.take().map_or(Ok(FINISHED), Err),
            next => Ok(next),
        }
    }

    /// Runs a compiled program from `block` and returns its exit status.
    ///
    /// # Safety
    ///
    /// `region_of` must give what [`Context::enter`] needs, for a frame of `frame_words`.
    pub unsafe fn drive(
        &mut self,
        mut block: u64,
        frame_words: usize,
        mut region_of: impl FnMut(usize) -> Result<Region, Stop>,
    ) -> Result<u8, Stop> {
        self.open_frame(frame_words)?;
        while block != FINISHED {
            // SAFETY: the caller vouches for it.
            block = unsafe { self.enter(region_of(block as usize)?, block) }?;
        }
        Ok(self.exit_status())
    }

    /// The status that a compiled program has ended with.
    pub fn exit_status(&self) -> u8 {
        self.mailbox.exit_status as u8
    }
}
