//! What a terminal can do, and putting it back as it was.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::mem::MaybeUninit;

/// Whether standard error is a terminal that follows escape sequences.
pub fn shows_escapes() -> bool {
    io::stderr().is_terminal()
}

/// Whether rustyline can draw on the terminal. Where it cannot, it writes its prompt to standard
/// output.
pub fn can_edit_lines() -> bool {
    io::stdout().is_terminal() || File::options().write(true).open("/dev/tty").is_ok()
}

/// The modes of the terminal on standard input.
pub struct TerminalModes(libc::termios);

impl TerminalModes {
    pub fn save() -> io::Result<TerminalModes> {
        let mut modes = MaybeUninit::zeroed();
        // SAFETY: the pointer is to a `termios`, for which all zeros are valid.
        match unsafe {
            (libc::tcgetattr(libc::STDIN_FILENO, modes.as_mut_ptr()), modes.assume_init())
        } {
            (0, modes) => Ok(TerminalModes(modes)),
            _ => Err(io::Error::last_os_error()),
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
