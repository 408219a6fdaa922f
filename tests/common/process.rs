//! Watching a running process, and sending it signals.

use libc::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGXFSZ};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

/// Has `command` start with the signals fatal, though the tests may be a background job or under
/// `nohup`.
pub fn with_default_signals(command: &mut Command) -> &mut Command {
    let restore = || {
        for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGXFSZ] {
            // SAFETY: `signal` is safe to call between fork and exec.
            unsafe { libc::signal(signal, libc::SIG_DFL) };
        }
        Ok(())
    };
    // SAFETY: as above.
    unsafe { command.pre_exec(restore) }
}

/// Starts `command` with its output in a pipe, ready for signals.
pub fn start(command: &mut Command) -> Child {
    with_default_signals(command).stdout(Stdio::piped()).spawn().unwrap()
}

pub fn send(child: &Child, signal: i32) {
    // SAFETY: the child has not been waited for, so its number is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}

/// The fields of `/proc/PID/stat` from the state on, or none if the process has gone.
pub fn status_of(process: u32) -> Option<Vec<String>> {
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    Some(stat.rsplit_once(") ")?.1.split(' ').map(String::from).collect())
}

/// Waits until the child's [`status_of`] is `wanted`.
pub fn wait_until(child: &Child, wanted: impl Fn(&[String]) -> bool) {
    while !wanted(&status_of(child.id()).unwrap()) {
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Waits until the child has computed for far longer than a small program takes to reach its
/// endless loop.
pub fn wait_for_spin(child: &Child) {
    wait_until(child, |fields| fields[11].parse::<u32>().unwrap() >= 30);
}

/// Whether `is_so` comes true. Only a hang takes longer than this waits.
pub fn eventually(is_so: impl Fn() -> bool) -> bool {
    for _ in 0..6000 {
        if is_so() {
            return true;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    false
}
