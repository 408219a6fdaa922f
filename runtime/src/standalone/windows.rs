//! From Windows's loader to `main`, with no C library.

use core::ffi::c_int;

#[unsafe(export_name = "alphac_entry")]
unsafe extern "system" fn entry() -> ! {
    unsafe extern "C" {
        fn main() -> c_int;
    }
    // SAFETY: alphac wrote it.
    crate::platform::exit(unsafe { main() } as u8)
}

/// The precompiled `core` and `alloc` name an unwinder, though nothing here unwinds.
#[cfg(target_env = "gnu")]
#[unsafe(export_name = "_Unwind_Resume")]
extern "C" fn resume_unwinding() -> ! {
    super::give_up()
}

/// Touches each page of a new frame of `rax` bytes, from the top, since the stack grows by only
/// one at a time. It changes no register. The GNU toolchain's comes with Rust.
#[cfg(target_env = "msvc")]
#[unsafe(naked)]
#[unsafe(export_name = "alphac_builtin___chkstk")]
unsafe extern "C" fn probe_stack() {
    core::arch::naked_asm!(
        "push rcx",
        "xor ecx, ecx",
        "2: sub rcx, 4096",
        "test [rsp + rcx + 16], eax",
        "push rcx",
        "add rcx, rax",
        "pop rcx",
        "jc 2b",
        "pop rcx",
        "ret",
    )
}
