//! What alphac asks of an operating system, beyond the standard library and the runtime's own
//! `platform`. Each system's folder has the same items, and nothing else in this crate knows which
//! is in use.

#[cfg_attr(unix, path = "unix/code.rs")]
#[cfg_attr(windows, path = "windows/code.rs")]
mod code;
#[cfg(feature = "cli")]
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod system;

pub use code::*;
#[cfg(feature = "cli")]
pub use system::*;

/// A request to end the process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signal(pub i32);

impl Signal {
    /// Ctrl-C.
    pub const INTERRUPT: Signal = Signal(libc::SIGINT);
}

/// How a child process ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Status(u8),
    /// It was killed or it crashed, with this signal or the one nearest in meaning.
    Killed(Signal),
}

/// A new file's permissions, before the umask.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Data = 0o666,
    Executable = 0o777,
    #[cfg(unix)]
    PrivateFolder = 0o700,
}
