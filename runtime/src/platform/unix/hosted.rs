//! The items of `linux.rs`, from the C library.

use alloc::string::String;
use core::ffi::{CStr, c_int};
use core::ptr::{self, null_mut};

pub fn swap_handler(signal: c_int, handler: Option<usize>) -> usize {
    // SAFETY: all zeros are a valid `sigaction`, and a handler is one that `endings` vouches for.
    unsafe {
        let [mut new, mut old]: [libc::sigaction; 2] = core::mem::zeroed();
        new.sa_sigaction = handler.unwrap_or_default();
        new.sa_flags = libc::SA_RESTART;
        libc::sigaction(signal, if handler.is_some() { &new } else { ptr::null() }, &mut old);
        old.sa_sigaction
    }
}

pub fn unblock(signal: c_int) {
    // SAFETY: all zeros are the empty set, and the other pointer may be null.
    unsafe {
        let mut set = core::mem::zeroed();
        libc::sigaddset(&mut set, signal);
        libc::sigprocmask(libc::SIG_UNBLOCK, &set, null_mut());
    }
}

pub fn raise(signal: c_int) {
    // SAFETY: it takes any number.
    unsafe { libc::raise(signal) };
}

pub fn set_timer(timer: &libc::itimerval) {
    // SAFETY: the second pointer may be null.
    unsafe { libc::setitimer(libc::ITIMER_REAL, timer, null_mut()) };
}

/// Ends the process at once.
pub fn exit(status: u8) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(status.into()) }
}

pub fn reason(errno: i32) -> String {
    // SAFETY: `strerror` returns a C string, which is copied before any other call.
    unsafe { CStr::from_ptr(libc::strerror(errno)) }.to_string_lossy().into()
}
