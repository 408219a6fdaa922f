//! Linux and macOS.

mod family;
mod processes;
mod terminal;

pub use family::*;
pub use processes::*;
pub use terminal::*;

use super::Mode;
use alphac_runtime::platform::Stream;
use std::ffi::{CStr, OsStr, OsString, c_char, c_int};
use std::fs::{self, File, OpenOptions, Permissions};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::Command;

pub const NULL_DEVICE: &str = "/dev/null";

/// The process's arguments. Under musl the standard library has them only if it started the process
/// itself.
///
/// # Safety
///
/// These must be the arguments of `main`.
pub unsafe fn arguments(count: c_int, values: *const *const c_char) -> Vec<OsString> {
    // SAFETY: `main` is given that many C strings.
    let argument =
        |index| OsStr::from_bytes(unsafe { CStr::from_ptr(*values.add(index)) }.to_bytes()).into();
    (0..count as usize).map(argument).collect()
}

/// The most that the first thread's stack may grow to.
pub fn stack_limit() -> Option<usize> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the pointer is to what the call fills in.
    let is_known = unsafe { libc::getrlimit(libc::RLIMIT_STACK, &mut limit) } == 0;
    limit.rlim_cur.try_into().ok().filter(|_| is_known)
}

/// The words of a command by a shell's quoting rules, unless a quote is left open.
pub fn split_words(command: &OsStr) -> Option<Vec<OsString>> {
    Some(shlex::bytes::split(command.as_bytes())?.into_iter().map(OsString::from_vec).collect())
}

pub fn stream_of(file: &File) -> Stream {
    Stream(file.as_raw_fd())
}

/// Makes a file that must not exist yet.
pub fn create_new(path: &Path, mode: Mode) -> io::Result<File> {
    File::options().write(true).create_new(true).mode(mode as u32).open(path)
}

/// Lets whoever can read a file run it, if it is ours to change.
pub fn allow_execution(path: &Path) {
    if let Ok(mode) = fs::metadata(path).map(|found| found.permissions().mode()) {
        let _ = fs::set_permissions(path, Permissions::from_mode(mode | (mode & 0o444) >> 2));
    }
}

/// Makes a folder that must not exist yet, for this user alone.
pub fn create_private_folder(path: &Path) -> io::Result<()> {
    fs::DirBuilder::new().mode(Mode::PrivateFolder as u32).create(path)
}

/// Makes the folder at `path` and those above it, for this user alone.
pub fn create_private_folders(path: &Path) -> io::Result<()> {
    fs::DirBuilder::new().recursive(true).mode(Mode::PrivateFolder as u32).create(path)
}

/// The command that starts this alphac again. If it was started through the dynamic loader, as in
/// `ld.so alphac`, the system takes that for the executable, and only `/proc` has the words
/// between.
pub fn own_command(argument_count: usize) -> io::Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    let line = fs::read("/proc/self/cmdline").unwrap_or_default();
    let words: Vec<_> = line.split(|&byte| byte == 0).map(OsStr::from_bytes).collect();
    // The line ends in a 0, and so in one more word.
    command.args(words.get(1..words.len().saturating_sub(argument_count)).unwrap_or_default());
    Ok(command)
}

/// What a name such as `/dev/fd/1` or `/proc/7/fd/1` stands for.
pub enum Descriptor {
    Own(Stream),
    /// Another process's, which can only be opened anew.
    Foreign(OpenOptions),
}

/// The open descriptor that `path` itself names, without following it if it is a link.
pub fn descriptor_at(path: &Path) -> Option<Descriptor> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let folder = fs::canonicalize(Path::new(".").join(path).parent()?)
        .ok()
        .filter(|folder| folder.ends_with("fd"))?;
    if folder == Path::new("/dev/fd")
        || fs::canonicalize("/proc/self").is_ok_and(|own| folder.starts_with(own))
    {
        return Some(Descriptor::Own(Stream(number)));
    }
    folder.starts_with("/proc").then(|| Descriptor::Foreign(File::options().append(true).clone()))
}

/// Where programs keep what they can make again.
pub fn cache_folder() -> Option<PathBuf> {
    match std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from) {
        Some(chosen) if chosen.is_absolute() => Some(chosen),
        _ if cfg!(target_os = "macos") => Some(std::env::home_dir()?.join("Library/Caches")),
        _ => Some(std::env::home_dir()?.join(".cache")),
    }
}
