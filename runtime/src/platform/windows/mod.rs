//! Windows. Streams are the system's own handles, so no C library changes a line's end or stops at
//! a byte.

mod kernel32;

use super::{NOT_PLAIN, RETRY_DELAY, SPECIAL, Standard, utf16};
use crate::Context;
use crate::exact::Int;
use crate::signals::{deliver_and_die, die_of_signal};
use alloc::string::String;
use alloc::vec::Vec;
use core::ffi::CStr;
use core::ptr::{NonNull, null};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};
use core::time::Duration;
use kernel32::*;

/// A compiled region: takes the context, the program's frame and a block, and returns the next
/// block.
///
/// Only `main` follows Windows's own convention. That passes a pair of words by address, and has
/// integers and floats share their four places, so with it compiled code would need a second way to
/// call each runtime function.
pub type Region = unsafe extern "sysv64" fn(*mut Context, *mut Int, u64) -> u64;

/// Gives a function the calling convention of compiled code.
macro_rules! called_by_compiled_code {
    ($(#[$attribute:meta])* fn $($rest:tt)*) => { $(#[$attribute])* extern "sysv64" fn $($rest)* };
}
pub(crate) use called_by_compiled_code;

/// Why a call failed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Errno(pub i32);

fn check(succeeded: Bool) -> Result<(), Errno> {
    if succeeded == FALSE { Err(Errno::last()) } else { Ok(()) }
}

impl Errno {
    fn last() -> Errno {
        // SAFETY: it has no preconditions.
        Errno(unsafe { GetLastError() } as i32)
    }

    /// Whether a write failed because the reader of a pipe has gone.
    pub fn is_closed_pipe(self) -> bool {
        matches!(self.0 as u32, ERROR_BROKEN_PIPE | ERROR_NO_DATA | ERROR_PIPE_NOT_CONNECTED)
    }

    /// The system's words for it.
    pub fn reason(self) -> String {
        let flags = FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS;
        let mut units = [0; 512];
        // SAFETY: the length is that of the buffer, and with these flags the other pointers are not
        // read.
        let length = unsafe {
            FormatMessageW(flags, null(), self.0 as u32, 0, units.as_mut_ptr(), 512, null())
        };
        let mut words = &units[..length as usize];
        // It ends in a full stop and a line's end.
        while let [rest @ .., 0x0a | 0x0d | 0x20 | 0x2e] = words {
            words = rest;
        }
        String::from_utf16_lossy(words)
    }
}

/// An open file, pipe or console that something else owns.
#[derive(Clone, Copy)]
pub struct Stream(pub Handle);

impl Stream {
    /// One of the process's own.
    pub fn standard(which: Standard) -> Stream {
        // SAFETY: these are the three numbers that it takes.
        Stream(unsafe {
            GetStdHandle([STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE][which as usize])
        })
    }

    fn is_console(self) -> bool {
        // SAFETY: it takes any handle, and the pointer is to a word.
        unsafe { GetConsoleMode(self.0, &mut 0) != FALSE }
    }

    fn file_type(self) -> u32 {
        // SAFETY: it takes any handle.
        unsafe { GetFileType(self.0) }
    }

    /// Fills in `information`, which must be the structure of that `class`.
    fn describe<T>(self, class: i32, information: &mut T) -> bool {
        let start = core::ptr::from_mut(information).cast();
        // SAFETY: the pointer is to that many bytes, of integers alone.
        unsafe {
            GetFileInformationByHandleEx(self.0, class, start, size_of::<T>() as u32) != FALSE
        }
    }

    /// Whether a person is at the other end: of a console, or of the pipe that stands for a
    /// terminal in Git Bash, MSYS2 and Cygwin.
    pub fn is_terminal(self) -> bool {
        let mut pipe = FileNameInfo { bytes: 0, name: [0; _] };
        self.is_console()
            || self.file_type() == FILE_TYPE_PIPE
                && self.describe(FILE_NAME_INFO, &mut pipe)
                && pipe.name.get(..pipe.bytes as usize / 2).is_some_and(utf16::names_a_terminal)
    }

    /// One read. It gives none if Ctrl-C came first, if a non-blocking pipe has nothing yet, or if
    /// a pipe's writer wrote nothing.
    pub fn try_read(self, buffer: &mut [u8]) -> Result<Option<usize>, Errno> {
        let read = if self.is_console() {
            utf16::read(buffer, |units| self.read_console(units))
        } else {
            let length = buffer.len().min(1 << 30) as u32;
            let mut count = 0;
            // SAFETY: the pointer and length are within a slice.
            let read = unsafe { ReadFile(self.0, buffer.as_mut_ptr(), length, &mut count, null()) };
            // A pipe ends by breaking.
            if read != FALSE && count == 0 && self.file_type() == FILE_TYPE_PIPE {
                return Ok(None);
            }
            // A message that is longer than the buffer is an error, but its start has been read.
            if count > 0 { Ok(count as usize) } else { check(read).map(|()| 0) }
        };
        match read {
            Ok(count) => Ok(Some(count)),
            Err(errno) => match errno.0 as u32 {
                ERROR_NO_DATA | ERROR_OPERATION_ABORTED => Ok(None),
                ERROR_BROKEN_PIPE | ERROR_PIPE_NOT_CONNECTED | ERROR_INVALID_HANDLE => Ok(Some(0)),
                _ => Err(errno),
            },
        }
    }

    fn read_console(self, units: &mut [u16]) -> Result<usize, Errno> {
        let length = units.len() as u32;
        let mut count = 0;
        // SAFETY: the pointer and length are those of a slice.
        check(unsafe { ReadConsoleW(self.0, units.as_mut_ptr(), length, &mut count, null()) })?;
        // Ctrl-C ends a read with nothing in it.
        if count == 0 { Err(Errno(ERROR_OPERATION_ABORTED as i32)) } else { Ok(count as usize) }
    }

    /// Waits for input, and returns how many bytes it put in `buffer`; 0 means the end.
    pub fn read(self, buffer: &mut [u8]) -> Result<usize, Errno> {
        loop {
            match self.try_read(buffer)? {
                Some(count) => return Ok(count),
                None => sleep(RETRY_DELAY),
            }
        }
    }

    /// Leaves the last `count` bytes that were read for the next reader, if this is a file.
    pub fn unread(self, count: usize) {
        if self.file_type() == FILE_TYPE_DISK {
            // SAFETY: it takes any handle, and the pointer may be null.
            unsafe { SetFilePointerEx(self.0, -(count as i64), null(), FILE_CURRENT) };
        }
    }

    /// Writes all of `bytes`, which a console takes as UTF-8. It allocates nothing.
    pub fn write_all(self, mut bytes: &[u8]) -> Result<(), Errno> {
        if self.is_console() {
            /// The start of a character that standard output, and any other stream, has yet to
            /// finish.
            static UNFINISHED: [AtomicU32; 2] = [const { AtomicU32::new(0) }; 2];
            let is_other = self.0 != Stream::standard(Standard::Output).0;
            let unfinished = &UNFINISHED[usize::from(is_other)];
            let begun = unfinished.swap(0, Relaxed).to_le_bytes();
            let left = utf16::write(begun, bytes, |units| self.write_console(units))?;
            unfinished.store(u32::from_le_bytes(left), Relaxed);
            return Ok(());
        }
        let mut most = 1 << 30;
        while !bytes.is_empty() {
            let length = bytes.len().min(most);
            let mut count = 0;
            // SAFETY: the pointer and length are within a slice.
            check(unsafe { WriteFile(self.0, bytes.as_ptr(), length as u32, &mut count, null()) })?;
            bytes = bytes.get(count as usize..).unwrap_or_default();
            // A non-blocking pipe may take nothing of what does not fit whole, however empty it is.
            if count == 0 {
                most = length.div_ceil(2).max(512);
                sleep(RETRY_DELAY);
            }
        }
        Ok(())
    }

    fn write_console(self, mut units: &[u16]) -> Result<(), Errno> {
        while !units.is_empty() {
            let length = units.len() as u32;
            let mut count = 0;
            // SAFETY: the pointer and length are those of a slice.
            check(unsafe { WriteConsoleW(self.0, units.as_ptr(), length, &mut count, null()) })?;
            units = units.get(count as usize..).unwrap_or_default();
        }
        Ok(())
    }
}

/// Nothing, since no file takes the place of a closed stream.
pub fn fill_closed_streams() {}

/// Nothing, since a closed pipe is an error of a write already.
pub fn survive_failed_writes() {}

/// Waits for `duration`.
pub fn sleep(duration: Duration) {
    // SAFETY: it takes any number. The largest would mean for ever.
    unsafe { Sleep(duration.as_nanos().div_ceil(1_000_000).min(u128::from(u32::MAX - 1)) as u32) }
}

/// Random bits from the system.
pub fn entropy() -> u64 {
    let mut bits = 0u64;
    // This is `RtlGenRandom`. Its library is loaded only now, since that takes longer than most
    // programs do.
    // SAFETY: the names are C strings, and the pointer is to that many bytes.
    unsafe {
        let name = c"advapi32.dll".as_ptr().cast();
        let library = LoadLibraryExA(name, null(), LOAD_LIBRARY_SEARCH_SYSTEM32);
        if let Some(fill) = GetProcAddress(library, c"SystemFunction036".as_ptr().cast()) {
            fill(&mut bits, size_of::<u64>() as u32);
        }
    }
    bits
}

/// What `read` makes of the environment variable `name`, which is empty if it is not set.
pub(crate) fn with_variable<T>(name: &CStr, read: impl FnOnce(&[u8]) -> T) -> T {
    // SAFETY: the name is a C string, and the length is that of the buffer.
    let fetch = |value: &mut [u8]| unsafe {
        GetEnvironmentVariableA(name.as_ptr().cast(), value.as_mut_ptr(), value.len() as u32)
    };
    // Without room it says how much it needs.
    let mut value = alloc::vec![0; fetch(&mut []) as usize];
    let length = fetch(&mut value);
    read(value.get(..length as usize).unwrap_or_default())
}

/// New pages of zeros.
pub(crate) fn map_pages(bytes: usize) -> Option<NonNull<u8>> {
    // SAFETY: no address is asked for, so nothing is replaced.
    NonNull::new(unsafe { VirtualAlloc(null(), bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE) })
}

/// None, since Windows cannot move pages.
///
/// # Safety
///
/// Nothing is needed on this system.
pub(crate) unsafe fn remap_pages(_: *mut u8, _: usize, _: usize) -> Option<NonNull<u8>> {
    None
}

/// # Safety
///
/// They must be all of one [`map_pages`], and not be used again.
pub(crate) unsafe fn unmap_pages(start: *mut u8, _: usize) {
    // SAFETY: the caller owns them.
    unsafe { VirtualFree(start, 0, MEM_RELEASE) };
}

fn terminate(code: u32) -> ! {
    loop {
        // SAFETY: a process may always end itself.
        unsafe { TerminateProcess(GetCurrentProcess(), code) };
    }
}

/// Ends the process at once.
pub fn exit(status: u8) -> ! {
    terminate(status.into())
}

/// Appends `bytes` to the regular file `name`, which has no separator in it.
pub(crate) fn append(name: &[u8], bytes: &[u8]) -> Result<(), String> {
    // A colon names a drive, or a hidden stream of another file.
    let name =
        str::from_utf8(name).ok().filter(|name| !name.contains([':', '\0'])).ok_or(NOT_PLAIN)?;
    let name: Vec<u16> = name.encode_utf16().chain([0]).collect();
    let mut full = [0; 64];
    // Names such as CON and COM1 are devices in every folder. Their full paths are short, and start
    // with `\\.\`.
    // SAFETY: the name ends in a 0, and the length is that of the buffer.
    unsafe { GetFullPathNameW(name.as_ptr(), 64, full.as_mut_ptr(), null()) };
    if full.starts_with(&br"\\.\".map(u16::from)) {
        return Err(SPECIAL.into());
    }
    let access = FILE_APPEND_DATA | FILE_READ_ATTRIBUTES;
    let shared = FILE_SHARE_READ | FILE_SHARE_WRITE;
    let flags = FILE_FLAG_OPEN_REPARSE_POINT | FILE_FLAG_BACKUP_SEMANTICS;
    // SAFETY: the name ends in a 0, and the other pointers may be null.
    let file =
        unsafe { CreateFileW(name.as_ptr(), access, shared, null(), OPEN_ALWAYS, flags, null()) };
    check((file != INVALID_HANDLE_VALUE).into()).map_err(Errno::reason)?;
    let mut about = FileBasicInfo::default();
    let is_known = Stream(file).file_type() == FILE_TYPE_DISK
        && Stream(file).describe(FILE_BASIC_INFO, &mut about);
    let special = FILE_ATTRIBUTE_REPARSE_POINT | FILE_ATTRIBUTE_DIRECTORY;
    let written = if is_known && about.attributes & special == 0 {
        Stream(file).write_all(bytes).map_err(Errno::reason)
    } else {
        Err(SPECIAL.into())
    };
    // SAFETY: the handle was opened above, and is not used again.
    written.and(check(unsafe { CloseHandle(file) }).map_err(Errno::reason))
}

/// Has Ctrl-C, Ctrl-Break and the closing of the console call [`deliver_and_die`], which they do on
/// a new thread.
pub(crate) fn catch_endings() {
    extern "system" fn handler(_: u32) -> Bool {
        deliver_and_die(libc::SIGINT);
        // A flush is under way, and it or the deadline will end the process. To return from the
        // closing of the console would end it at once.
        loop {
            sleep(Duration::from_secs(1));
        }
    }
    // SAFETY: the handler has the right type, and lasts as long as the process.
    unsafe { SetConsoleCtrlHandler(handler, TRUE) };
}

/// Calls [`die_of_signal`] in that many milliseconds, whatever the process is doing.
pub(crate) fn set_deadline(milliseconds: u16) {
    extern "system" fn wait(milliseconds: usize) -> u32 {
        sleep(Duration::from_millis(milliseconds as u64));
        die_of_signal()
    }
    // SAFETY: the thread takes its argument as a number, and the other pointers may be null.
    unsafe { CreateThread(null(), 0, wait, milliseconds.into(), 0, null()) };
}

/// Ends the process as Ctrl-C does where it has no handler.
pub fn die(_signal: i32) -> ! {
    terminate(STATUS_CONTROL_C_EXIT as u32)
}

/// This system has no such advice.
pub(crate) fn advise_huge_pages(_: *mut u8, _: usize) {}
