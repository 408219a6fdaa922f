//! Child processes, and the signals that end this one.

use crate::platform::{Exit, Signal};
use alphac_runtime::platform::{Stream, is_ignored};
use signal_hook::iterator::Signals;
use std::fs::File;
use std::os::fd::OwnedFd;
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::{Arc, Barrier};
use std::time::Duration;
use std::{mem, ptr, thread};

pub fn exit_of(status: ExitStatus) -> Exit {
    match status.code() {
        Some(code) => Exit::Status(code as u8),
        None => Exit::Killed(Signal(status.signal().unwrap_or_default())),
    }
}

pub fn pipe_as_file(pipe: impl Into<OwnedFd>) -> File {
    pipe.into().into()
}

/// Which of `streams` can be read without waiting, after up to `timeout` for one to be.
pub fn readable<const N: usize>(streams: [Option<Stream>; N], timeout: Duration) -> [bool; N] {
    let mut watched = streams.map(|stream| libc::pollfd {
        fd: stream.map_or(-1, |stream| stream.0),
        events: libc::POLLIN,
        revents: 0,
    });
    // SAFETY: the pointer is to that many `pollfd`s. After a failure, such as a signal, none is
    // marked.
    unsafe { libc::poll(watched.as_mut_ptr(), N as _, timeout.as_millis() as i32) };
    watched.map(|stream| match stream.revents {
        // macOS cannot poll a terminal.
        libc::POLLNVAL if (stream.fd as usize) < libc::FD_SETSIZE => select(stream.fd, timeout),
        events => events != 0,
    })
}

/// Whether a read of `descriptor`, which is below `FD_SETSIZE`, would return within `timeout`.
fn select(descriptor: libc::c_int, timeout: Duration) -> bool {
    let mut timeout =
        libc::timeval { tv_sec: timeout.as_secs() as _, tv_usec: timeout.subsec_micros() as _ };
    // SAFETY: all zeros are the empty set, which has room for the descriptor. The other sets may
    // be null.
    let count = unsafe {
        let mut set = mem::zeroed();
        libc::FD_SET(descriptor, &mut set);
        libc::select(descriptor + 1, &mut set, ptr::null_mut(), ptr::null_mut(), &mut timeout)
    };
    // A read tells of any other failure.
    count > 0 || count < 0 && std::io::Error::last_os_error().raw_os_error() != Some(libc::EINTR)
}

/// Has each signal that would end the process call `note` in its handler, and then `react` on a
/// thread of its own. If the system gives no thread, they stay fatal.
///
/// # Safety
///
/// `note` may do only what is safe in a handler.
pub unsafe fn catch_signals(note: fn(Signal), react: fn(Signal)) {
    let ready = Arc::new(Barrier::new(2));
    let also_ready = ready.clone();
    let watch = move || {
        let mut fatal = vec![libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM];
        fatal.retain(|&signal| !is_ignored(signal));
        let Ok(mut signals) = Signals::new(&fatal) else {
            also_ready.wait();
            return;
        };
        for signal in fatal {
            // SAFETY: the caller vouches for `note`.
            let _ =
                unsafe { signal_hook::low_level::register(signal, move || note(Signal(signal))) };
        }
        also_ready.wait();
        for signal in signals.forever() {
            react(Signal(signal));
        }
    };
    if thread::Builder::new().stack_size(256 << 10).spawn(watch).is_ok() {
        ready.wait();
    }
}
