//! The `alphac` command.

// Rust's own start reads `/proc/self/maps` and installs handlers, which is a tenth of the time of a hello world.
#![no_main]

#[global_allocator]
static ALLOCATOR: alphac::binary::Allocator = alphac::binary::Allocator;

// SAFETY: nothing else defines `main`, since Rust's is left out.
#[unsafe(no_mangle)]
extern "C" fn main() -> std::ffi::c_int {
    alphac::binary::main().into()
}
