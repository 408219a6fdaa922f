//! The `alphac` command.

// Rust's own start reads `/proc/self/maps` and installs handlers, which is a tenth of the time of a
// hello world.
#![no_main]

use std::ffi::{c_char, c_int};

#[global_allocator]
static ALLOCATOR: alphac::binary::Allocator = alphac::binary::Allocator;

// SAFETY: nothing else defines `main`, since Rust's is left out.
#[unsafe(no_mangle)]
unsafe extern "C" fn main(count: c_int, values: *const *const c_char) -> c_int {
    // SAFETY: these are the arguments of `main`.
    unsafe { alphac::binary::main(count, values) }.into()
}
