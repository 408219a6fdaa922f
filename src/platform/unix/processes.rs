//! Child processes, and the signals that end this one.

use crate::platform::{Exit, Signal};
use alphac_runtime::platform::is_ignored;
use signal_hook::iterator::Signals;
use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};
use std::sync::{Arc, Barrier};
use std::time::Duration;

/// A child and the processes that it starts, but for any that leave its process group.
pub struct Family(libc::pid_t);

impl Family {
    pub fn start(command: &mut Command) -> io::Result<(Child, Family)> {
        // A parent may have left this ignored, and then no child's status could be had.
        // SAFETY: the default action installs no handler.
        unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
        let child = command.process_group(0).spawn()?;
        let family = Family(child.id() as libc::pid_t);
        Ok((child, family))
    }

    pub fn kill(&self) {
        // SAFETY: `killpg` takes any number, and this is the group that was made for the child.
        unsafe { libc::killpg(self.0, libc::SIGKILL) };
    }
}

pub fn exit_of(status: ExitStatus) -> Exit {
    status.code().map_or_else(
        || Exit::Killed(Signal(status.signal().unwrap_or_default())),
        |code| Exit::Status(code as u8),
    )
}

pub fn pipe_as_file(pipe: impl Into<OwnedFd>) -> File {
    pipe.into().into()
}

/// Which of `pipes` can be read without waiting, after up to `patience` for one to be.
pub fn readable(pipes: &[Option<File>; 2], patience: Duration) -> [bool; 2] {
    let descriptors = pipes.each_ref().map(|pipe| pipe.as_ref().map_or(-1, File::as_raw_fd));
    let mut watched = descriptors.map(|fd| libc::pollfd { fd, events: libc::POLLIN, revents: 0 });
    // SAFETY: the pointer is to two `pollfd`s. After a failure, such as a signal, neither is
    // marked.
    unsafe { libc::poll(watched.as_mut_ptr(), 2, patience.as_millis() as i32) };
    watched.map(|pipe| pipe.revents != 0)
}

static CAUGHT: AtomicI32 = AtomicI32::new(0);

/// Has each signal that would end the process call `react` instead, on a thread of its own. If the
/// system gives no thread, they stay fatal.
pub fn catch_signals(react: fn(Signal)) {
    let ready = Arc::new(Barrier::new(2));
    let also_ready = ready.clone();
    let watch = move || {
        let fatal = [libc::SIGHUP, libc::SIGINT, libc::SIGTERM]
            .into_iter()
            .filter(|&signal| !is_ignored(signal));
        let signals = Signals::new(fatal.clone());
        for signal in fatal.filter(|_| signals.is_ok()) {
            // SAFETY: the action only stores to an atomic.
            let _ = unsafe {
                signal_hook::low_level::register(signal, move || CAUGHT.store(signal, SeqCst))
            };
        }
        also_ready.wait();
        signals.into_iter().for_each(|mut signals| signals.forever().map(Signal).for_each(react));
    };
    if std::thread::Builder::new().stack_size(256 << 10).spawn(watch).is_ok() {
        ready.wait();
    }
}

/// The latest signal, which that thread may not have seen yet.
pub fn caught_signal() -> Option<Signal> {
    Some(CAUGHT.load(SeqCst)).filter(|&signal| signal != 0).map(Signal)
}
