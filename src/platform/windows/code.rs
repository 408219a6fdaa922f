//! Memory for the JIT's code, which is never writable and executable at once.

use region::Protection;
use std::ffi::c_void;
use windows_sys::Win32::System::Diagnostics::Debug::FlushInstructionCache;
use windows_sys::Win32::System::Threading::GetCurrentProcess;

pub fn map_code(bytes: usize) -> region::Result<region::Allocation> {
    region::alloc(bytes, Protection::READ_WRITE)
}

/// Nothing, since pages are writable until they are sealed.
pub fn open_code() {}

/// Makes whole pages of [`map_code`] ready to run.
///
/// # Safety
///
/// Nothing may write to them afterwards.
pub unsafe fn seal_code(start: *mut c_void, bytes: usize) -> region::Result<()> {
    // SAFETY: the caller gives pages of its own.
    unsafe {
        FlushInstructionCache(GetCurrentProcess(), start, bytes);
        region::protect(start, bytes, Protection::READ_EXECUTE)
    }
}
