//! Linux and macOS. On Linux `rustix` and `kernel` make the system calls themselves, so no C
//! library is needed.

mod endings;
mod files;
// What `rustix` lacks. The C library serves wherever executables are linked with one.
#[cfg_attr(is_freestanding_linux, path = "linux.rs")]
#[cfg_attr(not(is_freestanding_linux), path = "hosted.rs")]
mod kernel;

pub(crate) use endings::{catch_endings, set_deadline};
pub use endings::{die, is_ignored, survive_failed_writes};
pub(crate) use files::append;
pub use kernel::exit;

use super::{RETRY_DELAY, Standard};
use crate::Context;
use crate::exact::Int;
use alloc::string::String;
use core::ffi::{CStr, c_int, c_void};
use core::ptr::{self, NonNull};
use core::time::Duration;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::fd::{AsFd, BorrowedFd};
use rustix::fs::{self, FileType, SeekFrom};
use rustix::mm::{self, MapFlags, ProtFlags};
use rustix::thread::{NanosleepRelativeResult, Timespec, nanosleep};
use rustix::{io, termios};

/// A compiled region: takes the context, the program's frame and a block, and returns the next
/// block.
pub type Region = unsafe extern "C" fn(*mut Context, *mut Int, u64) -> u64;

/// Gives a function the calling convention of compiled code.
macro_rules! called_by_compiled_code {
    ($(#[$attribute:meta])* fn $($rest:tt)*) => { $(#[$attribute])* extern "C" fn $($rest)* };
}
pub(crate) use called_by_compiled_code;

/// Why a call failed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Errno(pub i32);

impl From<io::Errno> for Errno {
    fn from(errno: io::Errno) -> Errno {
        Errno(errno.raw_os_error())
    }
}

impl Errno {
    /// Whether the reader of a pipe has gone.
    pub fn is_closed_pipe(self) -> bool {
        self == io::Errno::PIPE.into()
    }

    /// The system's words for it.
    pub fn reason(self) -> String {
        kernel::reason(self.0)
    }
}

/// An open file, pipe or terminal that something else owns.
#[derive(Clone, Copy)]
pub struct Stream(pub c_int);

impl AsFd for Stream {
    fn as_fd(&self) -> BorrowedFd<'_> {
        // SAFETY: it is only passed to calls, which fail if it is not open.
        unsafe { BorrowedFd::borrow_raw(self.0) }
    }
}

impl Stream {
    /// One of the process's own.
    pub fn standard(which: Standard) -> Stream {
        Stream(which as c_int)
    }

    /// Whether a person is at the other end. Judges forbid `ioctl`, so it is not made for what
    /// cannot be a terminal.
    #[inline(never)]
    pub fn is_terminal(self) -> bool {
        /// The driver of `/dev/null`, `/dev/zero` and `/dev/full` on Linux.
        const MEMORY_DEVICES: u32 = 1;
        let may_be = fs::fstat(self).map_or(true, |status| {
            FileType::from_raw_mode(status.st_mode) == FileType::CharacterDevice
                && !(cfg!(target_os = "linux") && fs::major(status.st_rdev) == MEMORY_DEVICES)
        });
        may_be && termios::isatty(self)
    }

    /// Waits until a transfer in this `direction` is worth trying again.
    #[cold]
    #[inline(never)]
    fn wait_for(self, direction: PollFlags) {
        let mut watched = [PollFd::new(&self, direction)];
        let _ = poll(&mut watched, None);
        // macOS cannot poll a terminal, and says so at once.
        if cfg!(target_os = "macos") && watched[0].revents().contains(PollFlags::NVAL) {
            sleep(RETRY_DELAY);
        }
    }

    /// One read. It gives none if a signal came first, or if a non-blocking stream has nothing yet.
    pub fn try_read(self, buffer: &mut [u8]) -> Result<Option<usize>, Errno> {
        transferred(io::read(self, buffer))
    }

    /// Waits for input, and returns how many bytes it put in `buffer`; 0 means the end.
    pub fn read(self, buffer: &mut [u8]) -> Result<usize, Errno> {
        loop {
            match self.try_read(buffer)? {
                Some(count) => return Ok(count),
                None => self.wait_for(PollFlags::IN),
            }
        }
    }

    /// Leaves the last `count` bytes that were read for the next reader, if this is a file.
    pub fn unread(self, count: usize) {
        let _ = fs::seek(self, SeekFrom::Current(-(count as i64)));
    }

    /// Writes all of `bytes`. It allocates nothing, so a signal's handler may call it.
    // A copy of this in each caller would add a page to every executable.
    #[inline(never)]
    pub fn write_all(self, mut bytes: &[u8]) -> Result<(), Errno> {
        while !bytes.is_empty() {
            match transferred(io::write(self, bytes))? {
                Some(count) => bytes = bytes.get(count..).unwrap_or_default(),
                None => self.wait_for(PollFlags::OUT),
            }
        }
        Ok(())
    }
}

/// The count that a read or write has `returned`, or none if it must be tried again.
fn transferred(returned: io::Result<usize>) -> Result<Option<usize>, Errno> {
    match returned {
        Err(io::Errno::INTR | io::Errno::AGAIN) => Ok(None),
        _ => Ok(Some(returned?)),
    }
}

/// Gives each standard stream that is closed a descriptor that reads as empty and cannot be
/// written. Otherwise the next file to be opened would take its place.
pub fn fill_closed_streams() {
    #[inline(never)]
    fn fill(which: Standard) {
        // The reading end gets the lowest free descriptor, which is this one. A pipe can be had
        // where there is no `/dev/null`.
        if matches!(fs::fstat(Stream::standard(which)), Err(io::Errno::BADF))
            && let Ok((reader, _)) = rustix::pipe::pipe()
        {
            core::mem::forget(reader);
        }
    }
    [Standard::Input, Standard::Output, Standard::Error].into_iter().for_each(fill);
}

/// Waits for `duration`.
pub fn sleep(duration: Duration) {
    // macOS refuses more seconds than this.
    let tv_sec = duration.as_secs().min(i32::MAX as u64) as _;
    let mut left = Timespec { tv_sec, tv_nsec: duration.subsec_nanos() as _ };
    while let NanosleepRelativeResult::Interrupted(rest) = nanosleep(&left) {
        left = rest;
    }
}

/// Random bits from the system, or the stack's random address if a sandbox forbids asking for them.
pub fn entropy() -> u64 {
    // Every C library has it, but the `libc` crate does not declare it for musl.
    unsafe extern "C" {
        fn getentropy(start: *mut c_void, length: usize) -> c_int;
    }
    let mut bits = 0u64;
    // SAFETY: the pointer is to as many bytes as the call writes.
    let failed = unsafe { getentropy((&raw mut bits).cast(), size_of::<u64>()) } != 0;
    if failed { (&raw const bits).addr() as u64 } else { bits }
}

/// What `read` makes of the environment variable `name`, which is empty if it is not set.
pub(crate) fn with_variable<T>(name: &CStr, read: impl FnOnce(&[u8]) -> T) -> T {
    // SAFETY: the name is a C string, and a built program never changes its environment.
    let value = unsafe { libc::getenv(name.as_ptr()).as_ref().map(|start| CStr::from_ptr(start)) };
    read(value.unwrap_or_default().to_bytes())
}

/// New pages of zeros.
pub(crate) fn map_pages(bytes: usize) -> Option<NonNull<u8>> {
    let access = ProtFlags::READ | ProtFlags::WRITE;
    // SAFETY: no address is asked for, so nothing is replaced.
    let start = unsafe { mm::mmap_anonymous(ptr::null_mut(), bytes, access, MapFlags::PRIVATE) };
    NonNull::new(start.ok()?.cast())
}

/// Gives pages another size without copying them, if the system can.
///
/// # Safety
///
/// They must be all of one [`map_pages`], and are afterwards only at the address that is returned.
pub(crate) unsafe fn remap_pages(start: *mut u8, old: usize, new: usize) -> Option<NonNull<u8>> {
    #[cfg(target_os = "linux")]
    // SAFETY: the caller owns them.
    let moved = unsafe { mm::mremap(start.cast(), old, new, mm::MremapFlags::MAYMOVE) }.ok();
    #[cfg(not(target_os = "linux"))]
    let (moved, _) = (None::<*mut c_void>, (start, old, new));
    NonNull::new(moved?.cast())
}

/// # Safety
///
/// They must be all of one [`map_pages`], and not be used again.
pub(crate) unsafe fn unmap_pages(start: *mut u8, bytes: usize) {
    // SAFETY: the caller owns them.
    let _ = unsafe { mm::munmap(start.cast(), bytes) };
}

/// Asks for huge pages under these bytes, which take fewer faults to fill.
pub(crate) fn advise_huge_pages(start: *mut u8, bytes: usize) {
    // Whole pages are named, so that a mapping stays in one piece and can still be moved.
    let lead = start.addr() % 4096;
    let (start, bytes) = (start.wrapping_sub(lead).cast::<c_void>(), bytes + lead);
    #[cfg(target_os = "linux")]
    // SAFETY: this advice changes no byte and no permission.
    let _ = unsafe { mm::madvise(start, bytes, mm::Advice::LinuxHugepage) };
    #[cfg(not(target_os = "linux"))]
    let _ = (start, bytes);
}
