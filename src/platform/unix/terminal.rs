//! What a terminal can do, and putting it back as it was.

use std::ffi::{CStr, OsStr};
use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;

/// Whether standard error is a terminal that follows escape sequences.
pub fn shows_escapes() -> bool {
    io::stderr().is_terminal() && !is_dumb()
}

fn is_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|kind| kind == "dumb" || kind == "emacs")
}

/// The screen of the terminal on standard input, if a line editor can draw on it. That need not be
/// the controlling terminal, nor the one that the output goes to.
pub fn screen() -> Option<File> {
    if !io::stdin().is_terminal() || is_dumb() {
        return None;
    }
    // SAFETY: `fcntl` takes any descriptor.
    if unsafe { libc::fcntl(libc::STDIN_FILENO, libc::F_GETFL) } & libc::O_ACCMODE == libc::O_RDWR {
        return io::stdin().as_fd().try_clone_to_owned().ok().map(File::from);
    }
    let mut name = [0u8; 256];
    // SAFETY: the pointer and length are those of the array. After a failure the name is empty.
    unsafe { libc::ttyname_r(libc::STDIN_FILENO, name.as_mut_ptr().cast(), name.len()) };
    let name = OsStr::from_bytes(CStr::from_bytes_until_nul(&name).ok()?.to_bytes());
    File::options().write(true).custom_flags(libc::O_NOCTTY).open(name).ok()
}

/// The width of the terminal on standard input, if it has been told one.
pub fn columns() -> Option<usize> {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: the pointer is to the `winsize` that this request fills in.
    unsafe { libc::ioctl(libc::STDIN_FILENO, libc::TIOCGWINSZ, &raw mut size) };
    (size.ws_col > 0).then_some(size.ws_col.into())
}

/// Stops our job, as Ctrl-Z does outside raw mode.
pub fn suspend() {
    // SAFETY: `kill` takes any numbers, and 0 stands for our process group.
    unsafe { libc::kill(0, libc::SIGTSTP) };
}

/// The modes that the terminal on standard input had.
#[derive(Clone, Copy)]
pub struct TerminalModes(libc::termios);

impl TerminalModes {
    pub fn present() -> io::Result<TerminalModes> {
        // SAFETY: all zeros are a valid `termios`, and the pointer is to one.
        unsafe {
            let mut modes = std::mem::zeroed();
            match libc::tcgetattr(libc::STDIN_FILENO, &mut modes) {
                0 => Ok(TerminalModes(modes)),
                _ => Err(io::Error::last_os_error()),
            }
        }
    }

    /// Whether the terminal gathers lines, and edits them itself.
    pub fn is_canonical(&self) -> bool {
        self.0.c_lflag & libc::ICANON != 0
    }

    /// Has the terminal pass on each byte at once and unchanged, without an echo. If it is to
    /// `keep_signals`, Ctrl-C and its like still send theirs.
    pub fn make_raw(&self, keep_signals: bool) -> io::Result<()> {
        let mut raw = self.0;
        // SAFETY: each pointer is to a `termios`.
        unsafe {
            libc::cfmakeraw(&mut raw);
            raw.c_oflag = self.0.c_oflag;
            raw.c_lflag |= if keep_signals { self.0.c_lflag & libc::ISIG } else { 0 };
            match libc::tcsetattr(libc::STDIN_FILENO, libc::TCSANOW, &raw) {
                0 => Ok(()),
                _ => Err(io::Error::last_os_error()),
            }
        }
    }

    pub fn restore(&self) {
        // SAFETY: the pointer is to a `termios`. A job in the background must leave the terminal to
        // the shell.
        unsafe {
            if [-1, libc::getpgrp()].contains(&libc::tcgetpgrp(libc::STDIN_FILENO)) {
                libc::tcsetattr(libc::STDIN_FILENO, libc::TCSANOW, &self.0);
            }
        }
    }
}
