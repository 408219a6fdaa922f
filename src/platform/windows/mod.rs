//! Windows.

mod processes;
mod terminal;

pub use processes::*;
pub use terminal::*;

use super::Mode;
use alphac_runtime::platform::Stream;
use std::ffi::{OsStr, OsString, c_char, c_int};
use std::fs::{File, OpenOptions};
use std::io;
use std::os::windows::io::AsRawHandle;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const NULL_DEVICE: &str = "NUL";

/// The process's arguments. Those of `main` have lost every character that the code page lacks.
///
/// # Safety
///
/// Nothing is needed on this system.
pub unsafe fn arguments(_: c_int, _: *const *const c_char) -> Vec<OsString> {
    std::env::args_os().collect()
}

/// None, since the executable itself says how large its stack is.
pub fn stack_limit() -> Option<usize> {
    None
}

/// The words of a command by a shell's quoting rules, unless a quote is left open. A backslash is
/// part of a path here.
pub fn split_words(command: &OsStr) -> Option<Vec<OsString>> {
    // No argument can hold a NUL, so that is free to stand in for it.
    let words = shlex::split(&command.to_str()?.replace('\\', "\0"))?;
    Some(words.into_iter().map(|word| word.replace('\0', "\\").into()).collect())
}

pub fn stream_of(file: &File) -> Stream {
    Stream(file.as_raw_handle())
}

/// Makes a file that must not exist yet.
pub fn create_new(path: &Path, _: Mode) -> io::Result<File> {
    File::create_new(path)
}

/// Nothing, since a name's extension says whether a file can be run.
pub fn allow_execution(_: &Path) {}

/// Makes a folder that must not exist yet. In a user's profile it is private already.
pub fn create_private_folder(path: &Path) -> io::Result<()> {
    std::fs::create_dir(path)
}

/// Makes the folder at `path` and those above it. In a user's profile they are private already.
pub fn create_private_folders(path: &Path) -> io::Result<()> {
    std::fs::create_dir_all(path)
}

/// The command that starts this alphac again.
pub fn own_command(_argument_count: usize) -> io::Result<Command> {
    std::env::current_exe().map(Command::new)
}

#[expect(dead_code, reason = "no path names an open handle")]
pub enum Descriptor {
    Own(Stream),
    Foreign(OpenOptions),
}

pub fn descriptor_at(_: &Path) -> Option<Descriptor> {
    None
}

/// Where programs keep what they can make again.
pub fn cache_folder() -> Option<PathBuf> {
    std::env::var_os("LOCALAPPDATA").map(PathBuf::from)
}
