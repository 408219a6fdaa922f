//! Appending to a file, and to nothing that only stands in its place.

use super::{Errno, Stream, sleep};
use crate::platform::{NOT_PLAIN, RETRY_DELAY, SPECIAL};
use alloc::ffi::CString;
use alloc::string::String;
use rustix::fd::IntoRawFd;
use rustix::fs::{self, FileType, Mode, OFlags, Stat};
use rustix::io;

/// Appends `bytes` to the regular file `name`, which has no separator in it.
pub(crate) fn append(name: &[u8], bytes: &[u8]) -> Result<(), String> {
    let is_special = |found: io::Result<Stat>| {
        found.is_ok_and(|status| FileType::from_raw_mode(status.st_mode) != FileType::RegularFile)
    };
    let name = &*CString::new(name).map_err(|_| NOT_PLAIN)?;
    // Even opening a device can have an effect, so the name is looked at first. The open file is
    // looked at again, since the name may have been given to another in between.
    if is_special(fs::lstat(name)) {
        return Err(SPECIAL.into());
    }
    let appending = OFlags::WRONLY | OFlags::APPEND | OFlags::CREATE;
    let flags = appending | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
    let file = loop {
        match fs::open(name, flags, Mode::from_raw_mode(0o666)) {
            Ok(file) => break Stream(file.into_raw_fd()),
            // A file server has a lease on it, and has now been told to give that up. The system
            // takes it away in the end.
            Err(io::Errno::WOULDBLOCK | io::Errno::INTR) => sleep(RETRY_DELAY),
            Err(errno) => return Err(Errno::from(errno).reason()),
        }
    };
    let written = if is_special(fs::fstat(file)) {
        Err(SPECIAL.into())
    } else {
        file.write_all(bytes).map_err(Errno::reason)
    };
    // SAFETY: the descriptor was opened above, and is not used again.
    written.and(unsafe { io::try_close(file.0) }.map_err(|errno| Errno::from(errno).reason()))
}
