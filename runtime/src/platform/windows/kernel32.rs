//! What the runtime takes from `kernel32.dll`, the only library that an executable imports from.
//!
//! `windows-sys` would need MinGW's `dlltool` to build for Windows from another machine.

#![allow(non_upper_case_globals, reason = "these are Windows's names")]

use core::ffi::c_void;

pub type Handle = *mut c_void;
pub type Bool = i32;
/// A pointer that is always null here.
type Unused = *const c_void;

/// Each function is called through its slot in the import table, whose name is how alphac's linker
/// tells an import from a symbol that is missing.
macro_rules! imports {
    ($(fn $name:ident($($parameter:ty),*) $(-> $result:ty)?;)*) => {
        #[link(name = "kernel32")]
        unsafe extern "system" {}

        unsafe extern "system" {$(
            #[link_name = concat!("__imp_", stringify!($name))]
            pub static $name: unsafe extern "system" fn($($parameter),*) $(-> $result)?;
        )*}
    };
}

imports! {
    fn CloseHandle(Handle) -> Bool;
    fn CreateFileW(*const u16, u32, u32, Unused, u32, u32, Unused) -> Handle;
    fn CreateThread(
        Unused, usize, extern "system" fn(usize) -> u32, usize, u32, Unused
    ) -> Handle;
    fn FormatMessageW(u32, Unused, u32, u32, *mut u16, u32, Unused) -> u32;
    fn GetConsoleMode(Handle, *mut u32) -> Bool;
    fn GetCurrentProcess() -> Handle;
    fn GetEnvironmentVariableA(*const u8, *mut u8, u32) -> u32;
    fn GetFileInformationByHandleEx(Handle, i32, *mut c_void, u32) -> Bool;
    fn GetFileType(Handle) -> u32;
    fn GetFullPathNameW(*const u16, u32, *mut u16, Unused) -> u32;
    fn GetLastError() -> u32;
    fn GetProcAddress(Handle, *const u8) -> Option<unsafe extern "system" fn(*mut u64, u32) -> u8>;
    fn GetStdHandle(i32) -> Handle;
    fn LoadLibraryExA(*const u8, Unused, u32) -> Handle;
    fn ReadConsoleW(Handle, *mut u16, u32, *mut u32, Unused) -> Bool;
    fn ReadFile(Handle, *mut u8, u32, *mut u32, Unused) -> Bool;
    fn SetConsoleCtrlHandler(extern "system" fn(u32) -> Bool, Bool) -> Bool;
    fn SetFilePointerEx(Handle, i64, Unused, u32) -> Bool;
    fn Sleep(u32);
    fn TerminateProcess(Handle, u32) -> Bool;
    fn VirtualAlloc(Unused, usize, u32, u32) -> *mut u8;
    fn VirtualFree(*mut u8, usize, u32) -> Bool;
    fn WriteConsoleW(Handle, *const u16, u32, *mut u32, Unused) -> Bool;
    fn WriteFile(Handle, *const u8, u32, *mut u32, Unused) -> Bool;
}

pub const FALSE: Bool = 0;
pub const TRUE: Bool = 1;
pub const INVALID_HANDLE_VALUE: Handle = usize::MAX as Handle;
pub const STD_INPUT_HANDLE: i32 = -10;
pub const STD_OUTPUT_HANDLE: i32 = -11;
pub const STD_ERROR_HANDLE: i32 = -12;
pub const STATUS_CONTROL_C_EXIT: u32 = 0xc000_013a;

pub const ERROR_INVALID_HANDLE: u32 = 6;
pub const ERROR_BROKEN_PIPE: u32 = 109;
pub const ERROR_NO_DATA: u32 = 232;
pub const ERROR_PIPE_NOT_CONNECTED: u32 = 233;
pub const ERROR_OPERATION_ABORTED: u32 = 995;
pub const FORMAT_MESSAGE_IGNORE_INSERTS: u32 = 0x200;
pub const FORMAT_MESSAGE_FROM_SYSTEM: u32 = 0x1000;

pub const FILE_TYPE_DISK: u32 = 1;
pub const FILE_TYPE_PIPE: u32 = 3;
pub const FILE_CURRENT: u32 = 1;
pub const FILE_APPEND_DATA: u32 = 4;
pub const FILE_READ_ATTRIBUTES: u32 = 0x80;
pub const FILE_SHARE_READ: u32 = 1;
pub const FILE_SHARE_WRITE: u32 = 2;
pub const OPEN_ALWAYS: u32 = 4;
pub const FILE_FLAG_OPEN_REPARSE_POINT: u32 = 0x20_0000;
pub const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x200_0000;
pub const FILE_ATTRIBUTE_DIRECTORY: u32 = 0x10;
pub const FILE_ATTRIBUTE_REPARSE_POINT: u32 = 0x400;

pub const MEM_COMMIT: u32 = 0x1000;
pub const MEM_RESERVE: u32 = 0x2000;
pub const MEM_RELEASE: u32 = 0x8000;
pub const PAGE_READWRITE: u32 = 4;
pub const LOAD_LIBRARY_SEARCH_SYSTEM32: u32 = 0x800;

/// What `GetFileInformationByHandleEx` can be asked for, each with its number.
#[derive(Default)]
#[repr(C)]
pub struct FileBasicInfo {
    times: [i64; 4],
    pub attributes: u32,
}
pub const FILE_BASIC_INFO: i32 = 0;

#[repr(C)]
pub struct FileNameInfo {
    pub bytes: u32,
    pub name: [u16; 128],
}
pub const FILE_NAME_INFO: i32 = 2;
