//! Appending to a file, which is the only way that a program can change one. It never leaves the current folder.

use crate::stdio::{Errno, errno, write_all};
use crate::strings::VariableId;
use crate::{Context, Stop};
use alloc::ffi::CString;
use alloc::format;
use alloc::string::String;
use core::ffi::{CStr, c_int};
use libc::{O_APPEND, O_CLOEXEC, O_CREAT, O_NOCTTY, O_NOFOLLOW, O_NONBLOCK, O_WRONLY};

const SPECIAL: &str = "it is not a regular file";

impl Context<'_> {
    /// Appends the string of `text` to the file that the string of `name` names.
    pub fn append_to_file(&mut self, name: VariableId, text: VariableId) -> Result<(), Stop> {
        if self.streams.host.is_replaying() {
            return Ok(());
        }
        let name = self.string(name);
        let is_plain = !matches!(name, b"" | b"." | b"..") && !name.iter().any(|byte| b"/\\".contains(byte));
        let appended = match CString::new(name) {
            Ok(name) if is_plain => append(&name, self.string(text)),
            _ => Err("it is not a plain name in the current folder".into()),
        };
        appended.map_err(|reason| Stop::fault(format!("cannot append to {}: {reason}", crate::stop::quoted(name))))
    }
}

fn append(name: &CStr, bytes: &[u8]) -> Result<(), String> {
    // Even opening a device can have an effect, so the name is looked at first. The open file is looked at again,
    // since the name may have been given to another in between.
    // SAFETY: the name is a C string.
    if is_special(|status| unsafe { libc::lstat(name.as_ptr(), status) }) {
        return Err(SPECIAL.into());
    }
    let flags = O_WRONLY | O_APPEND | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;
    // SAFETY: the name is a C string, and the mode is given.
    let file = unsafe { libc::open(name.as_ptr(), flags, 0o666) };
    if file < 0 {
        return Err(errno().reason());
    }
    // SAFETY: `fstat` takes any descriptor.
    let written = match is_special(|status| unsafe { libc::fstat(file, status) }) {
        true => Err(SPECIAL.into()),
        false => write_all(file, bytes).map_err(Errno::reason),
    };
    // SAFETY: the descriptor was opened above, and is not used again.
    let closed = if unsafe { libc::close(file) } == 0 { Ok(()) } else { Err(errno().reason()) };
    written.and(closed)
}

/// Whether `stat` finds something, which is no regular file.
fn is_special(stat: impl FnOnce(&mut libc::stat) -> c_int) -> bool {
    // SAFETY: all zeros are a valid `stat`.
    let mut status = unsafe { core::mem::zeroed() };
    stat(&mut status) == 0 && status.st_mode & libc::S_IFMT != libc::S_IFREG
}
