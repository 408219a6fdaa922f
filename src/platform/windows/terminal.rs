//! What a console can do, and putting it back as it was.

use std::io::{self, IsTerminal};
use std::os::windows::io::{AsRawHandle, RawHandle};
use windows_sys::Win32::Foundation::FALSE;
use windows_sys::Win32::System::Console::{
    CONSOLE_MODE, ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleMode, SetConsoleMode,
};

fn mode_of(console: RawHandle) -> io::Result<CONSOLE_MODE> {
    let mut mode = 0;
    // SAFETY: it takes any handle, and the pointer is to a word.
    if unsafe { GetConsoleMode(console, &mut mode) } == FALSE {
        Err(io::Error::last_os_error())
    } else {
        Ok(mode)
    }
}

fn set_mode(console: RawHandle, mode: CONSOLE_MODE) -> bool {
    // SAFETY: it takes any handle and any mode.
    unsafe { SetConsoleMode(console, mode) != FALSE }
}

/// Whether standard error is a terminal that follows escape sequences. A console does so only when
/// it is asked to.
pub fn shows_escapes() -> bool {
    let console = io::stderr().as_raw_handle();
    mode_of(console).map_or(io::stderr().is_terminal(), |mode| {
        set_mode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING)
    })
}

/// Whether rustyline can draw on the terminal. It cannot on one that is only a pair of pipes.
pub fn can_edit_lines() -> bool {
    mode_of(io::stdin().as_raw_handle()).is_ok()
}

/// The modes of the console on standard input.
pub struct TerminalModes(CONSOLE_MODE);

impl TerminalModes {
    pub fn save() -> io::Result<TerminalModes> {
        mode_of(io::stdin().as_raw_handle()).map(TerminalModes)
    }

    pub fn restore(&self) {
        set_mode(io::stdin().as_raw_handle(), self.0);
    }
}
