//! The system calls that `rustix` has no stable form of, and the words for errors. `libc` gives
//! only numbers here.

use crate::message::Message;
use alloc::string::String;
use core::arch::asm;
use core::ffi::{c_int, c_long};
use core::ptr;

/// # Safety
///
/// The arguments must be right for that call.
#[inline(always)]
unsafe fn system_call(number: c_long, [a, b, c, d]: [usize; 4]) -> usize {
    let result;
    // SAFETY: the caller vouches for the call, and these are the registers that Linux uses.
    unsafe {
        core::cfg_select! {
            target_arch = "x86_64" => asm!(
                "syscall", inout("rax") number as usize => result,
                in("rdi") a, in("rsi") b, in("rdx") c, in("r10") d, out("rcx") _, out("r11") _,
                options(nostack),
            ),
            target_arch = "aarch64" => asm!(
                "svc 0", in("x8") number,
                inout("x0") a => result, in("x1") b, in("x2") c, in("x3") d, options(nostack),
            ),
            target_arch = "riscv64" => asm!(
                "ecall", in("a7") number,
                inout("a0") a => result, in("a1") b, in("a2") c, in("a3") d, options(nostack),
            ),
        }
    }
    result
}

/// The size of the kernel's set of signals.
const SET_BYTES: usize = size_of::<u64>();

/// The kernel's `sigaction`, which is not the C library's.
#[derive(Default)]
#[repr(C)]
struct Action {
    handler: usize,
    flags: usize,
    /// Where a handler returns to, on x86-64. Elsewhere the kernel sees to that, and on RISC-V
    /// reads the mask from here.
    restorer: usize,
    mask: u64,
}

#[cfg(target_arch = "x86_64")]
#[unsafe(naked)]
extern "C" fn return_from_handler() {
    core::arch::naked_asm!("mov rax, {}", "syscall", const libc::SYS_rt_sigreturn)
}

/// Returns the handler of `signal`, and gives it a new one if there is one.
#[inline(never)]
pub fn swap_handler(signal: c_int, handler: Option<usize>) -> usize {
    let new = handler.map(|handler| {
        let action = Action { handler, flags: libc::SA_RESTART as usize, ..Action::default() };
        #[cfg(target_arch = "x86_64")]
        let action = {
            const SA_RESTORER: usize = 0x0400_0000;
            let restorer = return_from_handler as *const () as usize;
            Action { flags: action.flags | SA_RESTORER, restorer, ..action }
        };
        action
    });
    let mut old = Action::default();
    let [new, old_at] = [new.as_ref().map_or(ptr::null(), ptr::from_ref), &raw mut old];
    let arguments = [signal as usize, new as usize, old_at as usize, SET_BYTES];
    // SAFETY: each pointer is null or to an action, and a handler is one that `endings` vouches
    // for.
    unsafe { system_call(libc::SYS_rt_sigaction, arguments) };
    old.handler
}

pub fn unblock(signal: c_int) {
    let set = 1u64 << (signal - 1);
    let arguments = [libc::SIG_UNBLOCK as usize, &raw const set as usize, 0, SET_BYTES];
    // SAFETY: the first pointer is to a set, and the second may be null.
    unsafe { system_call(libc::SYS_rt_sigprocmask, arguments) };
}

/// Sends `signal` to this thread, so that it arrives before the call returns.
pub fn raise(signal: c_int) {
    // SAFETY: both calls take any numbers.
    unsafe {
        let thread = system_call(libc::SYS_gettid, [0; 4]);
        system_call(libc::SYS_tkill, [thread, signal as usize, 0, 0]);
    }
}

pub fn set_timer(timer: &libc::itimerval) {
    let arguments = [libc::ITIMER_REAL as usize, ptr::from_ref(timer) as usize, 0, 0];
    // SAFETY: the second pointer may be null.
    unsafe { system_call(libc::SYS_setitimer, arguments) };
}

/// Ends the process at once.
pub fn exit(status: u8) -> ! {
    loop {
        // SAFETY: it takes any number.
        unsafe { system_call(libc::SYS_exit_group, [status.into(), 0, 0, 0]) };
    }
}

/// The errors that opening, reading and writing commonly meet. Each line starts with its number as
/// a byte: one string needs no relocation, where a table would need one for each entry.
const REASONS: &str = "\
    \x01Operation not permitted\n\
    \x02No such file or directory\n\
    \x05Input/output error\n\
    \x09Bad file descriptor\n\
    \x0cCannot allocate memory\n\
    \x0dPermission denied\n\
    \x15Is a directory\n\
    \x16Invalid argument\n\
    \x18Too many open files\n\
    \x1aText file busy\n\
    \x1bFile too large\n\
    \x1cNo space left on device\n\
    \x1eRead-only file system\n\
    \x20Broken pipe\n\
    \x24File name too long\n\
    \x68Connection reset by peer\n\
    \x6bTransport endpoint is not connected\n\
    \x6eConnection timed out\n\
    \x74Stale file handle\n\
    \x7aDisk quota exceeded";

pub fn reason(errno: i32) -> String {
    let mut lines = REASONS.as_bytes().split(|&byte| byte == b'\n').filter_map(<[u8]>::split_first);
    let message = &mut Message::default();
    match lines.find(|&(&number, _)| i32::from(number) == errno) {
        // SAFETY: the table is ASCII.
        Some((_, words)) => message.text(unsafe { str::from_utf8_unchecked(words) }),
        None => message.text("error ").number(errno as u64),
    }
    .finish()
}

#[cfg(all(test, target_env = "gnu"))]
mod tests {
    use super::*;
    use core::ffi::CStr;

    #[test]
    fn the_words_for_errors_are_the_c_librarys() {
        for line in REASONS.lines() {
            let errno = line.as_bytes()[0].into();
            // SAFETY: for a known number it returns a constant C string.
            let theirs = unsafe { CStr::from_ptr(libc::strerror(errno)) };
            assert_eq!(reason(errno), theirs.to_str().unwrap());
        }
        assert_eq!(reason(libc::ENOTTY), "error 25");
    }
}
