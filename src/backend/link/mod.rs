//! From an object and the runtime to an executable for Linux or Windows.
//!
//! Both inputs are ours, so this is a small linker. It starts no process and touches no file.
//!
//! | Step | File | Job |
//! | --- | --- | --- |
//! | 1 | `reachable` | resolves symbols, and keeps the sections that the entry point can reach |
//! | 2 | `veneers`, `layout` | joins those into the output's sections |
//! | 3 | `elf`, `pe` | gives the sections addresses, and writes the headers around them |
//! | 4 | `relocation` | patches each reference, now that its target has an address |

mod elf;
mod layout;
mod pe;
mod reachable;
mod relocation;
#[cfg(feature = "cli")]
pub mod system;
#[cfg(test)]
mod tests;
mod unwind_index;
mod veneers;

use super::target::{System, Target};
use alphac_runtime::Escaped;
use layout::Layout;
use relocation::Relocation;

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("the runtime is damaged: {0}")]
    Unreadable(#[from] object::read::Error),
    #[error("{0}")]
    Unwritable(#[from] object::write::Error),
    #[error("the runtime is for another machine")]
    WrongMachine,
    #[error("nothing defines `{}`", Escaped(.0))]
    Undefined(String),
    #[error("{kind} in the section `{}` is of an unknown kind", Escaped(section))]
    UnknownRelocation { kind: String, section: String },
    #[error("the section `{}` is of an unknown kind", Escaped(.0))]
    UnknownSection(String),
    #[error("a reference does not reach its target; the program is too large")]
    OutOfRange,
}

/// Whether an executable keeps what debuggers and profilers read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DebugInfo {
    Dropped,
    /// Symbols, line tables and unwind information. The last names every function of the runtime,
    /// and so keeps them all.
    Kept,
}

/// The output section that a piece belongs in. They are in the order of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Class<'a> {
    Constants,
    UnwindIndex,
    Unwind,
    Code,
    /// The slots in which Windows puts the addresses of its functions.
    Imports,
    Data,
    Zeros,
    /// The DWARF section of this name, which is not loaded.
    Debug(&'a str),
}

/// What is kept or dropped as a whole: a section of an input, or a few bytes of the linker's own.
struct Piece<'a> {
    class: Class<'a>,
    /// Zeros follow these, up to `size`.
    bytes: &'a [u8],
    size: u64,
    alignment: u64,
    relocations: Vec<Relocation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct PieceId(usize);

/// A byte of a piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Location {
    piece: PieceId,
    offset: u64,
}

/// A name for debuggers to show.
struct Symbol<'a> {
    name: &'a [u8],
    location: Location,
    size: u64,
}

/// All that an executable is made of, in no order yet.
struct Contents<'a> {
    pieces: Vec<Piece<'a>>,
    entry: Location,
    /// The function for each piece of [`Class::Imports`], in the order of the pieces.
    imports: Vec<&'a [u8]>,
    symbols: Vec<Symbol<'a>>,
}

/// Links `object` with the static library `runtime`, for a `target` that is not macOS.
pub fn link(
    object: &[u8],
    runtime: &[u8],
    target: &Target,
    debug_info: DebugInfo,
) -> Result<Vec<u8>, LinkError> {
    let mut contents = reachable::collect(object, runtime, debug_info)?;
    unwind_index::reserve(&mut contents.pieces);
    let order = veneers::add(&mut contents.pieces);
    let layout = Layout::new(contents, order);
    match target.system() {
        System::Windows => pe::write(layout),
        _ => elf::write(layout, target.machine()),
    }
}
