//! What a console can do. It edits lines and keeps their history itself, so it needs no editor.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::windows::io::AsRawHandle;
use windows_sys::Win32::Foundation::FALSE;
use windows_sys::Win32::System::Console::{
    ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleMode, SetConsoleMode,
};

/// Whether standard error is a terminal that follows escape sequences. A console does so only when
/// it is asked to.
pub fn shows_escapes() -> bool {
    let console = io::stderr().as_raw_handle();
    let mut mode = 0;
    // SAFETY: both calls take any handle, and the pointer is to a word.
    unsafe {
        if GetConsoleMode(console, &mut mode) == FALSE {
            return io::stderr().is_terminal();
        }
        SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != FALSE
    }
}

/// None, so the items below are never reached.
pub fn screen() -> Option<File> {
    None
}

pub fn columns() -> Option<usize> {
    None
}

pub fn suspend() {}

#[derive(Clone, Copy)]
pub enum TerminalModes {}

impl TerminalModes {
    pub fn present() -> io::Result<TerminalModes> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn is_canonical(&self) -> bool {
        match *self {}
    }

    pub fn make_raw(&self, _keep_signals: bool) -> io::Result<()> {
        match *self {}
    }

    pub fn restore(&self) {}
}
