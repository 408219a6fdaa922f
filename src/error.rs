//! Everything that can go wrong, as a value.

use crate::diagnostic::Diagnostic;
use alphac_runtime::{Escaped, Size};
use std::io;
use std::path::PathBuf;

/// Why a program could not be loaded, compiled or run to its end.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A source file could not be read.
    #[error("cannot read {}: {reason}", Escaped(&path.to_string_lossy()))]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        reason: io::Error,
    },
    /// A source is over 16 MiB.
    #[error("{} is over the source size limit of 16 MiB", Escaped(name))]
    SourceTooLarge {
        /// The source's name.
        name: String,
    },
    /// A source is not a valid program. This is its first error.
    #[error("{0}")]
    Refused(Box<Diagnostic>),
    /// The running program did something that its language forbids.
    #[error("{0}")]
    Fault(Box<Diagnostic>),
    /// The running program reached a limit.
    #[error("{0}")]
    Limit(Limit),
    /// The running program's reader or writer failed.
    #[error(transparent)]
    Io(io::Error),
    /// No code can be generated for this target, or the system gave no memory for it.
    #[error("cannot compile: {}", Escaped(.0))]
    Compile(String),
    /// The compiler has a bug. [`Engine::Interpreter`](crate::Engine::Interpreter) does not use it.
    #[error("the compiler failed: {}", Escaped(.0))]
    Internal(String),
}

impl Error {
    pub(crate) fn compile(reason: impl ToString) -> Error {
        Error::Compile(reason.to_string())
    }
}

/// A resource that a running program used up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// It took every jump that [`Options::fuel`](crate::Options::fuel) allows.
    #[error("{}", alphac_runtime::Limit::Fuel)]
    Fuel,
    /// Its data needed more than these bytes, which are
    /// [`Options::max_memory`](crate::Options::max_memory).
    #[error("{}", alphac_runtime::Limit::Memory(Size(*.0)))]
    Memory(u64),
    /// The system gave it no more memory.
    #[error("{}", alphac_runtime::Limit::SystemMemory)]
    SystemMemory,
    /// An exact integer needed more than 2^24 bits.
    #[error("{}", alphac_runtime::Limit::IntegerSize)]
    IntegerSize,
}

impl Limit {
    /// The runtime's own type stays out of the public interface, so that the runtime can change.
    pub(crate) fn from_runtime(limit: alphac_runtime::Limit) -> Limit {
        match limit {
            alphac_runtime::Limit::Fuel => Limit::Fuel,
            alphac_runtime::Limit::Memory(Size(bytes)) => Limit::Memory(bytes),
            alphac_runtime::Limit::SystemMemory => Limit::SystemMemory,
            alphac_runtime::Limit::IntegerSize => Limit::IntegerSize,
        }
    }
}
