//! Memory for the JIT's code, which is never writable and executable at once.

use region::Protection;
use std::ffi::c_void;

/// Apple silicon wants the memory mapped for both with `MAP_JIT`, and each thread to say which it
/// is doing.
const IS_APPLE_SILICON: bool = cfg!(all(target_os = "macos", target_arch = "aarch64"));

pub fn map_code(bytes: usize) -> region::Result<region::Allocation> {
    // `region` asks for `MAP_JIT` there when it is given all three.
    region::alloc(
        bytes,
        if IS_APPLE_SILICON { Protection::READ_WRITE_EXECUTE } else { Protection::READ_WRITE },
    )
}

/// Lets this thread write to the pages that are not sealed.
pub fn open_code() {
    #[cfg(all(target_os = "macos", target_arch = "aarch64"))]
    // SAFETY: the thread runs no compiled code until `seal_code`.
    unsafe {
        libc::pthread_jit_write_protect_np(0)
    };
}

/// Makes whole pages of [`map_code`] ready for this thread to run.
///
/// # Safety
///
/// Nothing may write to them afterwards.
pub unsafe fn seal_code(start: *mut c_void, bytes: usize) -> region::Result<()> {
    // SAFETY: the caller gives pages of its own. Only x86-64 sees new code without having its cache
    // cleared.
    unsafe {
        #[cfg(all(target_os = "macos", target_arch = "aarch64"))]
        {
            unsafe extern "C" {
                fn sys_icache_invalidate(start: *mut c_void, bytes: usize);
            }
            libc::pthread_jit_write_protect_np(1);
            sys_icache_invalidate(start, bytes);
        }
        // libgcc's `__clear_cache` does nothing on RISC-V. With no flag this call reaches every
        // core, and not just the one that the thread is on.
        #[cfg(all(target_os = "linux", target_arch = "riscv64"))]
        {
            unsafe extern "C" {
                fn __riscv_flush_icache(start: *mut c_void, end: *mut c_void, flags: usize) -> i32;
            }
            if __riscv_flush_icache(start, start.byte_add(bytes), 0) != 0 {
                return Err(region::Error::SystemCall(std::io::Error::last_os_error()));
            }
        }
        #[cfg(all(target_os = "linux", target_arch = "aarch64"))]
        {
            unsafe extern "C" {
                fn __clear_cache(start: *mut c_void, end: *mut c_void);
            }
            __clear_cache(start, start.byte_add(bytes));
        }
        if IS_APPLE_SILICON {
            Ok(())
        } else {
            region::protect(start, bytes, Protection::READ_EXECUTE)
        }
    }
}
