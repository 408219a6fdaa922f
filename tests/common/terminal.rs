//! A process on a pseudo-terminal.

use super::process::with_default_signals;
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::ptr::{null, null_mut};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// Only a hang takes this long.
const DEADLINE: Duration = Duration::from_secs(120);

/// What a running process writes, to be waited for piece by piece.
pub struct Watcher {
    bytes: Receiver<u8>,
}

impl Watcher {
    pub fn new(mut stream: impl Read + Send + 'static) -> Watcher {
        let (sender, bytes) = mpsc::channel();
        let mut byte = [0];
        std::thread::spawn(move || {
            while stream.read_exact(&mut byte).is_ok() && sender.send(byte[0]).is_ok() {}
        });
        Watcher { bytes }
    }

    /// Waits for `text`, and returns all that came since the last wait.
    #[track_caller]
    pub fn expect(&self, text: &str) -> String {
        let mut seen = Vec::new();
        while !seen.ends_with(text.as_bytes()) {
            match self.bytes.recv_timeout(DEADLINE) {
                Ok(byte) => seen.push(byte),
                Err(_) => panic!("expected {text:?}, saw {:?}", String::from_utf8_lossy(&seen)),
            }
        }
        String::from_utf8_lossy(&seen).into()
    }
}

pub struct Terminal {
    pub child: Child,
    keyboard: File,
    pub screen: Watcher,
}

/// A new terminal: the side that a person has, and the side that a process has.
pub fn open() -> (File, File) {
    let mut ours = 0;
    let mut theirs = 0;
    let size = libc::winsize { ws_row: 50, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: the pointers are valid or null as `openpty` allows, and it gives two descriptors
    // that nothing else owns.
    unsafe {
        assert_eq!(libc::openpty(&mut ours, &mut theirs, null_mut(), null(), &size), 0);
        (File::from_raw_fd(ours), File::from_raw_fd(theirs))
    }
}

impl Terminal {
    /// Starts `command` with a new terminal as its three streams and as its controlling terminal.
    pub fn start(command: &mut Command) -> Terminal {
        let (keyboard, line) = open();
        command
            .stdin(line.try_clone().unwrap())
            .stdout(line.try_clone().unwrap())
            .stderr(line)
            .env("TERM", "xterm");
        // SAFETY: both calls are safe to make between fork and exec.
        unsafe {
            with_default_signals(command).pre_exec(|| {
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY, 0);
                Ok(())
            })
        };
        Terminal {
            child: command.spawn().unwrap(),
            screen: Watcher::new(keyboard.try_clone().unwrap()),
            keyboard,
        }
    }

    /// Waits for `prompt`, and then types `keys`.
    #[track_caller]
    pub fn answer(&mut self, prompt: &str, keys: impl AsRef<[u8]>) {
        self.screen.expect(prompt);
        self.keyboard.write_all(keys.as_ref()).unwrap();
    }

    /// Whether the terminal echoes and gathers lines, as it does until a line editor takes it over.
    pub fn is_cooked(&self) -> bool {
        // SAFETY: all zeros are a valid `termios`, and the pointer is to one.
        let modes = unsafe {
            let mut modes: libc::termios = std::mem::zeroed();
            assert_eq!(libc::tcgetattr(self.keyboard.as_raw_fd(), &mut modes), 0);
            modes
        };
        modes.c_lflag & (libc::ECHO | libc::ICANON) == libc::ECHO | libc::ICANON
    }

    pub fn status(mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
