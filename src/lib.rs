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
//!
//! The default feature `cli` is the `alphac` command. Without it the library has the same items and
//! fewer dependencies, and also builds for `wasm32-unknown-unknown`. There it has no JIT and no
//! [`runtime_library`], makes no pauses, appends to no files, and should be given a seed.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "the command uses much that the library does not")
)]

mod backend;
mod budgets;
#[cfg(feature = "cli")]
mod cli;
mod clif;
mod codegen;
#[cfg(feature = "cli")]
mod compare;
#[cfg(any(feature = "cli", feature = "playground"))]
mod debug;
mod diagnostic;
mod error;
mod lang;
mod opt;
mod options;
#[cfg(not(target_family = "wasm"))]
mod platform;
#[cfg(feature = "playground")]
#[doc(hidden)]
pub mod playground;
#[cfg(feature = "cli")]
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
#[cfg(not(target_family = "wasm"))]
pub fn runtime_library() -> &'static [u8] {
    // A static, so that there is one copy however many callers inline this.
    static LIBRARY: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.a"));
    LIBRARY
}

/// What the `alphac` binary is made of. This is not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod binary {
    pub use crate::cli::{Allocator, main};
}
