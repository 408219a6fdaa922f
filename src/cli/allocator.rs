//! Running out of memory while compiling is a limit like any other, not an abort.

use alphac_runtime::stdio::{complain, status};
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static PROGRAM_IS_RUNNING: AtomicBool = AtomicBool::new(false);

/// From now on a failed allocation is returned. The runtime expects those, and delivers the output before it stops.
pub fn hand_over_to_program() {
    PROGRAM_IS_RUNNING.store(true, Relaxed);
}

/// The system's allocator, which ends the process with a message when it has nothing to give.
pub struct Allocator;

fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() && !PROGRAM_IS_RUNNING.load(Relaxed) {
        complain("error: memory limit reached: the system gives too little memory to compile this program\n");
        // SAFETY: `_exit` has no preconditions, and unlike `exit` it allocates nothing.
        unsafe { libc::_exit(status::LIMIT.into()) };
    }
    block
}

// SAFETY: every call goes to `System` unchanged.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are the ones that `System` needs.
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`.
        checked(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}
