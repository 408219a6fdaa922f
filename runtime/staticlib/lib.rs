//! The root of the runtime as a static library: what a `no_std` program must supply for itself.

#![no_std]

use alphac_runtime::standalone::{Allocator, give_up};

// SAFETY: a built program has one thread, but for those that end it, and they allocate nothing.
#[global_allocator]
static ALLOCATOR: Allocator = unsafe { Allocator::new() };

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    give_up()
}

/// The precompiled `core` and `alloc` name this, though nothing here unwinds.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() -> ! {
    give_up()
}
