//! The process's standard streams as a host. `alphac run` and built programs share it, and so
//! behave alike.

use crate::message::Message;
use crate::platform::{self, Errno, Standard, Stream};
use crate::{Channel, Ending, Host, Stop};
use alloc::string::String;
use core::time::Duration;

/// The exit statuses that are not the program's own.
pub mod status {
    /// A fault, or a failed read or write.
    pub const FAULT: u8 = 1;
    /// A refused source, a wrong call, an unreadable file or a failed link.
    pub const REFUSED: u8 = 2;
    /// A limit was reached.
    pub const LIMIT: u8 = 3;
    /// alphac itself failed: the status of a Rust program that panics.
    pub const INTERNAL: u8 = 101;
    /// The reader of the output went away: what a shell shows for SIGPIPE.
    pub const CLOSED_PIPE: u8 = 141;
}

/// Standard input, output and error.
pub struct Stdio {
    input: Stream,
    input_is_terminal: bool,
    failure: Option<(&'static str, Errno)>,
}

pub(crate) fn stream_of(channel: Channel) -> Stream {
    Stream::standard(if channel == Channel::Output { Standard::Output } else { Standard::Error })
}

/// Writes to standard error. If that fails there is nowhere left to say so.
#[inline(never)]
pub fn complain(text: &str) {
    let _ = Stream::standard(Standard::Error).write_all(text.as_bytes());
}

/// Ends standard error with `ending`.
pub fn tell(ending: Ending) {
    let _ = Stream::standard(Standard::Error).write_all(&[ending as u8]);
}

impl Stdio {
    /// The standard streams of this process.
    pub fn open() -> Self {
        Stdio::reading(Stream::standard(Standard::Input))
    }

    /// The same, but with `input` in place of standard input.
    pub fn reading(input: Stream) -> Self {
        Stdio { input, input_is_terminal: input.is_terminal(), failure: None }
    }

    fn remember<T>(&mut self, action: &'static str, result: Result<T, Errno>) -> Result<T, Stop> {
        result.map_err(|errno| {
            self.failure.get_or_insert((action, errno));
            Stop::Host
        })
    }

    /// The exit status and the message for the failure behind a [`Stop::Host`]. A closed pipe has
    /// no message.
    pub fn failure(&self) -> (u8, String) {
        match self.failure.filter(|(_, errno)| !errno.is_closed_pipe()) {
            Some((action, errno)) => {
                let line = &mut Message::default();
                line.text("error: cannot ").text(action).text(": ").text(&errno.reason());
                (status::FAULT, line.text("\n").finish())
            }
            None => (status::CLOSED_PIPE, String::new()),
        }
    }

    /// The exit status of a finished run. If the streams failed this says why, since nothing else
    /// knows.
    pub fn exit_status(&self, outcome: Result<u8, Stop>) -> u8 {
        match outcome {
            Ok(status) => status,
            Err(Stop::Host) => {
                let (status, message) = self.failure();
                complain(&message);
                status
            }
            Err(stop) => stop.status(),
        }
    }
}

impl Host for Stdio {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
        self.remember("read the input", self.input.read(buffer))
    }

    fn unread(&mut self, count: usize) {
        self.input.unread(count);
    }

    fn write(&mut self, channel: Channel, bytes: &[u8]) -> Result<(), Stop> {
        let action =
            if channel == Channel::Output { "write the output" } else { "write the state" };
        self.remember(action, stream_of(channel).write_all(bytes))
    }

    fn sleep(&mut self, duration: Duration) -> Result<(), Stop> {
        platform::sleep(duration);
        Ok(())
    }

    fn entropy(&mut self) -> u64 {
        platform::entropy()
    }

    fn is_watched(&self) -> bool {
        stream_of(Channel::Output).is_terminal()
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
