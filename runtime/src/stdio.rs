//! The process's standard streams as a host. `alphac run` and built programs share it, and so behave alike.

use crate::{Channel, Ending, Escaped, Host, Stop};
use alloc::format;
use alloc::string::String;
use core::ffi::{CStr, c_int};
use core::time::Duration;
use libc::{STDERR_FILENO, STDIN_FILENO, STDOUT_FILENO};

/// The exit statuses that are not the program's own.
pub mod status {
    /// A fault, or a failed read or write.
    pub const FAULT: u8 = 1;
    /// A refused source, a wrong call, an unreadable file or a failed link.
    pub const REFUSED: u8 = 2;
    /// A limit was reached.
    pub const LIMIT: u8 = 3;
    /// The reader of the output went away: what a shell shows for SIGPIPE.
    pub const CLOSED_PIPE: u8 = 141;
}

/// The value of `errno` after a failed call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Errno(c_int);

impl Errno {
    /// The system's words for it.
    pub fn reason(self) -> String {
        // SAFETY: `strerror` returns a C string, which is copied before any other call.
        unsafe { CStr::from_ptr(libc::strerror(self.0)) }.to_string_lossy().into()
    }
}

/// Standard input, output and error.
pub struct Stdio {
    input: c_int,
    input_is_terminal: bool,
    failure: Option<(&'static str, Errno)>,
}

/// Makes a closed pipe and an oversized file into errors of `write`, where they would be fatal signals.
///
/// A standard stream that is closed gets a descriptor that reads as empty and cannot be written. Otherwise the next
/// file to be opened would take its place.
pub fn prepare_process() {
    for descriptor in [STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO] {
        // SAFETY: `fcntl` takes any descriptor, and the path is a C string. The lowest free descriptor is this one.
        unsafe {
            if libc::fcntl(descriptor, libc::F_GETFD) < 0 {
                libc::open(c"/dev/null".as_ptr(), libc::O_RDONLY);
            }
        }
    }
    for signal in [libc::SIGPIPE, libc::SIGXFSZ] {
        // SAFETY: ignoring a signal installs no handler.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}

pub(crate) fn errno() -> Errno {
    // SAFETY: the C library gives each thread a valid `errno`.
    Errno(unsafe { *libc::__errno_location() })
}

fn is_terminal(descriptor: c_int) -> bool {
    // SAFETY: `isatty` takes any descriptor.
    unsafe { libc::isatty(descriptor) == 1 }
}

/// Repeats a read or write that a signal interrupted, or that found a non-blocking descriptor not `ready`.
fn persist(descriptor: c_int, ready: i16, mut transfer: impl FnMut() -> isize) -> Result<usize, Errno> {
    loop {
        match usize::try_from(transfer()).map_err(|_| errno()) {
            Err(Errno(libc::EINTR)) => {}
            Err(Errno(libc::EAGAIN)) => {
                // SAFETY: the pointer is to one `pollfd`.
                unsafe { libc::poll(&mut libc::pollfd { fd: descriptor, events: ready, revents: 0 }, 1, -1) };
            }
            finished => return finished,
        }
    }
}

pub(crate) fn write_all(descriptor: c_int, mut bytes: &[u8]) -> Result<(), Errno> {
    while !bytes.is_empty() {
        // SAFETY: the pointer and length are those of a slice.
        let write = || unsafe { libc::write(descriptor, bytes.as_ptr().cast(), bytes.len()) };
        bytes = &bytes[persist(descriptor, libc::POLLOUT, write)?..];
    }
    Ok(())
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn complain(text: &str) {
    let _ = write_all(STDERR_FILENO, text.as_bytes());
}

/// Writes what can be written, for a process that is about to die.
pub(crate) fn write_regardless(channel: Channel, bytes: &[u8]) {
    let _ = write_all(if channel == Channel::Output { STDOUT_FILENO } else { STDERR_FILENO }, bytes);
}

/// Ends standard error with `ending`.
pub fn tell(ending: Ending) {
    let _ = write_all(STDERR_FILENO, &[ending as u8]);
}

impl Stdio {
    /// The standard streams of this process.
    pub fn open() -> Self {
        Stdio::reading(STDIN_FILENO)
    }

    /// The same, but with the descriptor `input` in place of standard input.
    pub fn reading(input: c_int) -> Self {
        Stdio { input, input_is_terminal: is_terminal(input), failure: None }
    }

    fn remember<T>(&mut self, action: &'static str, result: Result<T, Errno>) -> Result<T, Stop> {
        result.map_err(|errno| {
            self.failure.get_or_insert((action, errno));
            Stop::Host
        })
    }

    /// The exit status for `stop` and its message on one line, which is empty if the run ends silently.
    pub fn verdict(&self, stop: &Stop, path: &str) -> (u8, String) {
        match (stop, self.failure) {
            (Stop::Fault { message, position }, _) => {
                (status::FAULT, format!("{}:{position}: error: {}\n", Escaped(path), Escaped(message)))
            }
            (Stop::Limit(limit), _) => (status::LIMIT, format!("error: {limit}\n")),
            (Stop::Host, None | Some((_, Errno(libc::EPIPE)))) => (status::CLOSED_PIPE, String::new()),
            (Stop::Host, Some((action, errno))) => {
                (status::FAULT, format!("error: cannot {action}: {}\n", errno.reason()))
            }
        }
    }

    /// The exit status of a finished run. If the streams failed this says why, since nothing else knows.
    pub fn exit_status(&self, outcome: Result<u8, Stop>) -> u8 {
        outcome.unwrap_or_else(|stop| {
            let (status, message) = self.verdict(&stop, "");
            complain(if stop == Stop::Host { &message } else { "" });
            status
        })
    }
}

impl Host for Stdio {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
        // SAFETY: the pointer and length are those of a slice.
        let read = || unsafe { libc::read(self.input, buffer.as_mut_ptr().cast(), buffer.len()) };
        let received = persist(self.input, libc::POLLIN, read);
        self.remember("read the input", received)
    }

    fn write(&mut self, channel: Channel, bytes: &[u8]) -> Result<(), Stop> {
        match channel {
            Channel::Output => self.remember("write the output", write_all(STDOUT_FILENO, bytes)),
            Channel::State => self.remember("write the state", write_all(STDERR_FILENO, bytes)),
        }
    }

    fn sleep(&mut self, duration: Duration) -> Result<(), Stop> {
        let tv_sec = duration.as_secs().try_into().unwrap_or(i64::MAX);
        let mut left = libc::timespec { tv_sec, tv_nsec: duration.subsec_nanos().into() };
        // SAFETY: both pointers are to a valid `timespec`.
        while unsafe { libc::nanosleep(&left.clone(), &mut left) } != 0 && errno() == Errno(libc::EINTR) {}
        Ok(())
    }

    fn entropy(&mut self) -> u64 {
        // The kernel gives every process 16 random bytes, so this cannot fail or block.
        // SAFETY: on Linux `AT_RANDOM` is the address of those bytes, which last as long as the process.
        let [first, second] = unsafe { (libc::getauxval(libc::AT_RANDOM) as *const [u64; 2]).read_unaligned() };
        // The C library guards its stack and pointers with the halves, so neither is given away alone.
        first ^ second
    }

    fn is_watched(&self) -> bool {
        is_terminal(STDOUT_FILENO)
    }

    fn owns_process(&self) -> bool {
        true
    }

    fn wants_prompts(&self) -> bool {
        self.input_is_terminal
    }

    fn prompt(&mut self, question: &str) {
        complain(question);
    }
}
