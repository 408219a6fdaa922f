//! The root of the runtime as a static library: what a `no_std` program must supply for itself.

#![no_std]

use alphac_runtime::standalone::{CAllocator, give_up};

#[global_allocator]
static ALLOCATOR: CAllocator = CAllocator;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    give_up()
}

// The precompiled `core` and `alloc` name this and an unwinder, though nothing here unwinds.

#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() -> ! {
    give_up()
}

alphac_runtime::stand_in_for_unwinder!(rust_eh_personality);
