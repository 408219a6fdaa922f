//! All that the runtime asks of an operating system. Each system's file has the same items, and
//! nothing else in this crate knows which is in use.

#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
#[cfg_attr(target_family = "wasm", path = "wasm.rs")]
mod system;
mod unwind;
#[cfg(any(windows, test))]
mod utf16;

pub(crate) use system::called_by_compiled_code;
pub use system::*;
pub(crate) use unwind::{Landing, enter, leave};

/// The time between two tries of something that the system cannot wait for.
#[cfg(not(target_family = "wasm"))]
const RETRY_DELAY: core::time::Duration = core::time::Duration::from_millis(5);

/// Why a file cannot be appended to, if it is a link, a folder or a device.
#[cfg(not(target_family = "wasm"))]
const SPECIAL: &str = "it is not a regular file";
/// Why it cannot if its name could lead anywhere else.
pub(crate) const NOT_PLAIN: &str = "it is not a plain name in the current folder";

/// A stream that every process starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    /// Standard input.
    Input,
    /// Standard output.
    Output,
    /// Standard error.
    Error,
}
