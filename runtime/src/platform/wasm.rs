//! WebAssembly with no system under it. A run there reaches the world through its `Host` alone: the
//! standard streams are closed, and there are no files, clocks, signals or compiled code.

use super::Standard;
use crate::Context;
use crate::exact::Int;
use alloc::string::String;
use core::time::Duration;

/// A compiled region, of which there are none here.
pub type Region = unsafe extern "C" fn(*mut Context, *mut Int, u64) -> u64;

/// Drops a function's attributes, since one that is exported would be kept in every module.
macro_rules! called_by_compiled_code {
    ($(#[$attribute:meta])* fn $($rest:tt)*) => { fn $($rest)* };
}
pub(crate) use called_by_compiled_code;

/// Why a call failed, which is always that there is no system.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Errno;

impl Errno {
    /// Never.
    pub fn is_closed_pipe(self) -> bool {
        false
    }

    /// The words for it.
    pub fn reason(self) -> String {
        "there are no files in WebAssembly".into()
    }
}

/// A closed stream.
#[derive(Clone, Copy)]
pub struct Stream;

impl Stream {
    /// One of the process's own.
    pub fn standard(_: Standard) -> Stream {
        Stream
    }

    /// Never.
    pub fn is_terminal(self) -> bool {
        false
    }

    /// Finds the end at once.
    pub fn read(self, _: &mut [u8]) -> Result<usize, Errno> {
        Ok(0)
    }

    /// Nothing, since nothing was read.
    pub fn unread(self, _: usize) {}

    /// Fails.
    pub fn write_all(self, _: &[u8]) -> Result<(), Errno> {
        Err(Errno)
    }
}

/// Returns at once, since a module cannot wait.
pub fn sleep(_: Duration) {}

/// Zero, since a module has no source of random bits.
pub fn entropy() -> u64 {
    0
}

/// Traps, which is the only way out of a module.
pub fn exit(_: u8) -> ! {
    core::arch::wasm32::unreachable()
}

pub(crate) fn append(_: &[u8], _: &[u8]) -> Result<(), String> {
    Err(Errno.reason())
}

pub(crate) fn catch_endings() {}

pub(crate) fn set_deadline(_: u16) {}

/// Traps.
pub fn die(signal: i32) -> ! {
    exit(signal as u8)
}

/// This system has no such advice.
pub(crate) fn advise_huge_pages(_: *mut u8, _: usize) {}
