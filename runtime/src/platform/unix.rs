//! Linux and macOS.

use super::{NOT_PLAIN, RETRY_DELAY, SPECIAL, Standard};
use crate::Context;
use crate::exact::Int;
use crate::signals::{deliver_and_die, die_of_signal};
use alloc::ffi::CString;
use alloc::string::String;
use core::ffi::{CStr, c_int};
use core::ptr;
use core::time::Duration;
#[cfg(target_os = "linux")]
use libc::__errno_location as errno_location;
#[cfg(target_os = "macos")]
use libc::__error as errno_location;
use libc::{O_APPEND, O_CLOEXEC, O_CREAT, O_NOCTTY, O_NOFOLLOW, O_NONBLOCK, O_WRONLY};

/// A compiled region: takes the context, the program's frame and a block, and returns the next
/// block.
pub type Region = unsafe extern "C" fn(*mut Context, *mut Int, u64) -> u64;

/// Gives a function the calling convention of compiled code.
macro_rules! called_by_compiled_code {
    ($(#[$attribute:meta])* fn $($rest:tt)*) => { $(#[$attribute])* extern "C" fn $($rest)* };
}
pub(crate) use called_by_compiled_code;

/// Lets the precompiled `core` and `alloc` link without an unwinder. A static C library brings the
/// real one, and so does macOS.
#[macro_export]
macro_rules! stand_in_for_unwinder {
    ($function:path) => {
        #[cfg(target_os = "linux")]
        core::arch::global_asm!(".weak _Unwind_Resume", ".set _Unwind_Resume, {}", sym $function);
    };
}

/// Why a call failed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Errno(pub i32);

impl Errno {
    fn last() -> Errno {
        // SAFETY: the C library gives each thread a valid `errno`.
        Errno(unsafe { *errno_location() })
    }

    /// Whether the reader of a pipe has gone.
    pub fn is_closed_pipe(self) -> bool {
        self.0 == libc::EPIPE
    }

    /// The system's words for it.
    pub fn reason(self) -> String {
        // SAFETY: `strerror` returns a C string, which is copied before any other call.
        unsafe { CStr::from_ptr(libc::strerror(self.0)) }.to_string_lossy().into()
    }
}

/// An open file, pipe or terminal that something else owns.
#[derive(Clone, Copy)]
pub struct Stream(pub c_int);

impl Stream {
    /// One of the process's own.
    pub fn standard(which: Standard) -> Stream {
        Stream(which as c_int)
    }

    /// Whether a person is at the other end.
    pub fn is_terminal(self) -> bool {
        // SAFETY: `isatty` takes any descriptor.
        unsafe { libc::isatty(self.0) == 1 }
    }

    /// Waits until a transfer in this `direction` is worth trying again.
    #[cold]
    #[inline(never)]
    fn wait_for(self, direction: i16) {
        let mut watched = libc::pollfd { fd: self.0, events: direction, revents: 0 };
        // SAFETY: the pointer is to one `pollfd`.
        unsafe { libc::poll(&mut watched, 1, -1) };
        // macOS cannot poll a terminal, and says so at once.
        if cfg!(target_os = "macos") && watched.revents & libc::POLLNVAL != 0 {
            sleep(RETRY_DELAY);
        }
    }

    /// One read. It gives none if a signal came first, or if a non-blocking stream has nothing yet.
    pub fn try_read(self, buffer: &mut [u8]) -> Result<Option<usize>, Errno> {
        // SAFETY: the pointer and length are those of a slice.
        transferred(unsafe { libc::read(self.0, buffer.as_mut_ptr().cast(), buffer.len()) })
    }

    /// Waits for input, and returns how many bytes it put in `buffer`; 0 means the end.
    pub fn read(self, buffer: &mut [u8]) -> Result<usize, Errno> {
        loop {
            match self.try_read(buffer)? {
                Some(count) => return Ok(count),
                None => self.wait_for(libc::POLLIN),
            }
        }
    }

    /// Leaves the last `count` bytes that were read for the next reader, if this is a file.
    pub fn unread(self, count: usize) {
        // SAFETY: `lseek` takes any descriptor, and fails on one that cannot seek.
        unsafe { libc::lseek(self.0, -(count as libc::off_t), libc::SEEK_CUR) };
    }

    /// Writes all of `bytes`. It allocates nothing, so a signal's handler may call it.
    // A copy of this in each caller would add a page to every executable.
    #[inline(never)]
    pub fn write_all(self, mut bytes: &[u8]) -> Result<(), Errno> {
        while !bytes.is_empty() {
            // macOS refuses a length of 2 GiB.
            let length = bytes.len().min(1 << 30);
            // SAFETY: the pointer and length are within a slice.
            match transferred(unsafe { libc::write(self.0, bytes.as_ptr().cast(), length) })? {
                Some(count) => bytes = &bytes[count..],
                None => self.wait_for(libc::POLLOUT),
            }
        }
        Ok(())
    }
}

/// The count that a read or write has `returned`, or none if it must be tried again.
fn transferred(returned: isize) -> Result<Option<usize>, Errno> {
    match usize::try_from(returned).map_err(|_| Errno::last()) {
        Err(Errno(libc::EINTR | libc::EAGAIN)) => Ok(None),
        result => result.map(Some),
    }
}

/// Makes a closed pipe and an oversized file into errors of `write`, where they would be fatal
/// signals.
///
/// A standard stream that is closed gets a descriptor that reads as empty and cannot be written.
/// Otherwise the next file to be opened would take its place.
pub fn prepare_process() {
    for descriptor in [libc::STDIN_FILENO, libc::STDOUT_FILENO, libc::STDERR_FILENO] {
        // SAFETY: `fcntl` takes any descriptor, and the path is a C string. The lowest free
        // descriptor is this one.
        unsafe {
            if libc::fcntl(descriptor, libc::F_GETFD) < 0 {
                libc::open(c"/dev/null".as_ptr(), libc::O_RDONLY);
            }
        }
    }
    // SAFETY: ignoring a signal installs no handler. Rust's `Command` undoes this for a child.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
    // A child would go on ignoring this one, but does not inherit a handler.
    extern "C" fn do_nothing(_: c_int) {}
    if !is_ignored(libc::SIGXFSZ) {
        handle(libc::SIGXFSZ, do_nothing);
    }
}

/// Waits for `duration`.
pub fn sleep(duration: Duration) {
    // macOS refuses more seconds than this.
    let tv_sec = duration.as_secs().min(i32::MAX as u64) as _;
    let mut left = libc::timespec { tv_sec, tv_nsec: duration.subsec_nanos().into() };
    // SAFETY: both pointers are to a valid `timespec`.
    while unsafe { libc::nanosleep(&left.clone(), &mut left) } != 0
        && Errno::last() == Errno(libc::EINTR)
    {}
}

/// Random bits from the system, or the time if a sandbox forbids asking for them.
pub fn entropy() -> u64 {
    // Every C library has it, but the `libc` crate does not declare it for musl.
    unsafe extern "C" {
        fn getentropy(start: *mut core::ffi::c_void, length: usize) -> c_int;
    }
    let mut bits = 0u64;
    let mut now = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: each pointer is to as many bytes as the call writes.
    unsafe {
        if getentropy((&raw mut bits).cast(), size_of::<u64>()) != 0 {
            libc::clock_gettime(libc::CLOCK_REALTIME, &mut now);
        }
    }
    bits ^ (now.tv_sec as u64) << 30 ^ now.tv_nsec as u64
}

/// Ends the process at once.
pub fn exit(status: u8) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(status.into()) }
}

/// Appends `bytes` to the regular file `name`, which has no separator in it.
pub(crate) fn append(name: &[u8], bytes: &[u8]) -> Result<(), String> {
    let is_special = |stat: &dyn Fn(&mut libc::stat) -> c_int| {
        // SAFETY: all zeros are a valid `stat`.
        let mut status = unsafe { core::mem::zeroed() };
        stat(&mut status) == 0 && status.st_mode & libc::S_IFMT != libc::S_IFREG
    };
    let name = CString::new(name).map_err(|_| NOT_PLAIN)?;
    // Even opening a device can have an effect, so the name is looked at first. The open file is
    // looked at again, since the name may have been given to another in between.
    // SAFETY: the name is a C string.
    if is_special(&|status| unsafe { libc::lstat(name.as_ptr(), status) }) {
        return Err(SPECIAL.into());
    }
    let flags = O_WRONLY | O_APPEND | O_CREAT | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;
    let file = loop {
        // SAFETY: the name is a C string. The mode is an `int`, as a variadic argument must be.
        let file = unsafe { libc::open(name.as_ptr(), flags, 0o666 as c_int) };
        match Errno::last() {
            _ if file >= 0 => break file,
            // A file server has a lease on it, and has now been told to give that up. The system
            // takes it away in the end.
            Errno(libc::EWOULDBLOCK | libc::EINTR) => sleep(RETRY_DELAY),
            errno => return Err(errno.reason()),
        }
    };
    // SAFETY: `fstat` takes any descriptor.
    let written = if is_special(&|status| unsafe { libc::fstat(file, status) }) {
        Err(SPECIAL.into())
    } else {
        Stream(file).write_all(bytes).map_err(Errno::reason)
    };
    // SAFETY: the descriptor was opened above, and is not used again.
    if unsafe { libc::close(file) } != 0 {
        return written.and(Err(Errno::last().reason()));
    }
    written
}

/// Whether the process was started to ignore `signal`, as under `nohup`.
#[inline(never)]
pub fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = core::mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: all the handlers make only the calls that are safe in one.
    unsafe { libc::signal(signal, handler as libc::sighandler_t) };
}

fn unblock(signal: c_int) {
    // SAFETY: all zeros are the empty set, and the other pointer may be null.
    unsafe {
        let mut set = core::mem::zeroed();
        libc::sigaddset(&mut set, signal);
        libc::sigprocmask(libc::SIG_UNBLOCK, &set, ptr::null_mut());
    }
}

/// Has each signal that ends the process call [`deliver_and_die`].
pub(crate) fn catch_endings() {
    extern "C" fn handler(signal: c_int) {
        deliver_and_die(signal);
    }
    for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGTERM] {
        if !is_ignored(signal) {
            handle(signal, handler);
        }
    }
}

/// Calls [`die_of_signal`] in that many milliseconds, which are under a thousand, whatever the
/// process is doing.
pub(crate) fn set_deadline(milliseconds: u16) {
    extern "C" fn handler(_: c_int) {
        die_of_signal();
    }
    handle(libc::SIGALRM, handler);
    unblock(libc::SIGALRM);
    let time = |tv_usec| libc::timeval { tv_sec: 0, tv_usec };
    let deadline = libc::itimerval {
        it_interval: time(0),
        it_value: time((1000 * i32::from(milliseconds)) as _),
    };
    // SAFETY: the first pointer is valid, and the second may be null.
    unsafe { libc::setitimer(libc::ITIMER_REAL, &deadline, ptr::null_mut()) };
}

/// Ends the process as `signal` does where it has no handler.
pub fn die(signal: c_int) -> ! {
    // SAFETY: these take any signal, and the default action of this one ends the process.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        unblock(signal);
        libc::raise(signal);
    }
    // The first process of a container is spared the default action.
    exit(128 + signal as u8)
}
