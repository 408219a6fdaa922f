//! The signals that would end the process.

use super::kernel;
use crate::signals::{deliver_and_die, die_of_signal};
use core::ffi::c_int;
use libc::{SIG_DFL, SIG_IGN, SIGALRM, SIGHUP, SIGINT, SIGPIPE, SIGTERM, SIGXFSZ};

/// Whether the process was started to ignore `signal`, as under `nohup`.
pub fn is_ignored(signal: c_int) -> bool {
    kernel::swap_handler(signal, None) == SIG_IGN
}

/// All the handlers make only the calls that are safe in one.
fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    kernel::swap_handler(signal, Some(handler as usize));
}

#[inline(never)]
fn handle_unless_ignored(signal: c_int, handler: extern "C" fn(c_int)) {
    if !is_ignored(signal) {
        handle(signal, handler);
    }
}

/// Makes a closed pipe and an oversized file into errors of `write`, where they would be fatal
/// signals.
pub fn survive_failed_writes() {
    // Rust's `Command` undoes this for a child.
    kernel::swap_handler(SIGPIPE, Some(SIG_IGN));
    // A child would go on ignoring this one, but does not inherit a handler.
    extern "C" fn do_nothing(_: c_int) {}
    handle_unless_ignored(SIGXFSZ, do_nothing);
}

/// Has each signal that ends the process call [`deliver_and_die`].
pub(crate) fn catch_endings() {
    extern "C" fn handler(signal: c_int) {
        deliver_and_die(signal);
    }
    for signal in [SIGHUP, SIGINT, SIGTERM] {
        handle_unless_ignored(signal, handler);
    }
}

/// Calls [`die_of_signal`] in that many milliseconds, which are under a thousand, whatever the
/// process is doing.
pub(crate) fn set_deadline(milliseconds: u16) {
    extern "C" fn handler(_: c_int) {
        die_of_signal();
    }
    handle(SIGALRM, handler);
    kernel::unblock(SIGALRM);
    let time = |tv_usec| libc::timeval { tv_sec: 0, tv_usec };
    let it_value = time((1000 * i32::from(milliseconds)) as _);
    kernel::set_timer(&libc::itimerval { it_interval: time(0), it_value });
}

/// Ends the process as `signal` does where it has no handler.
#[inline(never)]
pub fn die(signal: c_int) -> ! {
    kernel::swap_handler(signal, Some(SIG_DFL));
    kernel::unblock(signal);
    kernel::raise(signal);
    // The first process of a container is spared the default action.
    kernel::exit(128 + signal as u8)
}
