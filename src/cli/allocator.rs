//! Running out of memory is a limit like any other, not an abort.

use crate::process::cleanup;
use alphac_runtime::signals;
use alphac_runtime::stdio::status;
use std::alloc::{GlobalAlloc, Layout, System};

/// The system's allocator. When that has nothing to give, this tidies up, delivers the output and
/// ends the process.
pub struct Allocator;

fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        cleanup::clear_all();
        signals::abandon(status::LIMIT, super::format::starved());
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
