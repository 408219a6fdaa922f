//! A native-code compiler for the esoteric languages AlphaBeta, AlphaLang, Alphaton, alphaCode and
//! IEBEL.
//!
//! Load a [`Source`], parse it into a [`Program`], and run that with any reader and writer:
//!
//! ```
//! use alphac::{Engine, Language, Options, Program, Source};
//!
//! let source = Source::new("double.alpton", "AAs R I M p")?;
//! let program = Program::parse(source, Language::from_name("alphaton").unwrap())?;
//!
//! let mut output = Vec::new();
//! let outcome = program.run(Engine::Jit, &Options::default(), &b"21"[..], &mut output)?;
//! assert_eq!((outcome.status, &output[..]), (0, &b"42"[..]));
//! # Ok::<(), alphac::Error>(())
//! ```
//!
//! Faults and limits come back as an [`Error`], after the output that came before them. Runs share
//! nothing, so one program can run on many threads at once.

mod backend;
mod budgets;
mod cli;
mod clif;
mod codegen;
mod compare;
mod diagnostic;
mod error;
mod lang;
mod opt;
mod options;
mod platform;
mod process;
mod program;
mod source;
#[cfg(any(test, fuzzing))]
mod testing;

pub use diagnostic::Diagnostic;
pub use error::{Error, Limit};
pub use lang::Language;
pub use options::Options;
pub use program::{Engine, Outcome, Program};
pub use source::Source;
#[cfg(fuzzing)]
pub use testing::fuzz::fuzz;

/// The runtime as a static library for this machine. `cc program.o runtime.a` links it with
/// [`Program::emit_object`].
pub fn runtime_library() -> &'static [u8] {
    backend::runtime::HOST_LIBRARY
}

/// What the `alphac` binary is made of. This is not part of the library's interface.
#[doc(hidden)]
pub mod binary {
    pub use crate::cli::{Allocator, main};
}
