//! A library user's reader and writer as a host.

use alphac_runtime::{Channel, Host, Stop};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Duration;

pub struct IoHost<'a> {
    input: &'a mut dyn Read,
    output: &'a mut dyn Write,
    pub state: Vec<u8>,
    /// The first failure, or the first panic: that cannot unwind through compiled code, so it waits
    /// here.
    failure: Option<std::thread::Result<io::Error>>,
}

impl<'a> IoHost<'a> {
    pub fn new(input: &'a mut dyn Read, output: &'a mut dyn Write) -> Self {
        IoHost { input, output, state: Vec::new(), failure: None }
    }

    /// The error behind a [`Stop::Host`]. If the reader or writer panicked, the panic goes on from
    /// here.
    pub fn into_failure(self) -> io::Error {
        self.failure.expect("the host has failed").unwrap_or_else(|panic| resume_unwind(panic))
    }

    fn attempt<T>(&mut self, action: impl FnOnce(&mut Self) -> io::Result<T>) -> Result<T, Stop> {
        let failure = match catch_unwind(AssertUnwindSafe(|| action(self))) {
            Ok(Ok(value)) => return Ok(value),
            Ok(Err(error)) => Ok(error),
            Err(panic) => Err(panic),
        };
        self.failure.get_or_insert(failure);
        Err(Stop::Host)
    }
}

fn uninterrupted<T>(mut action: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match action() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

impl Host for IoHost<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
        self.attempt(|host| uninterrupted(|| host.input.read(buffer)))
    }

    fn write(&mut self, channel: Channel, bytes: &[u8]) -> Result<(), Stop> {
        self.attempt(|host| match channel {
            Channel::Output => {
                host.output.write_all(bytes).and_then(|()| uninterrupted(|| host.output.flush()))
            }
            Channel::State => host.state.write_all(bytes),
        })
    }

    fn sleep(&mut self, duration: Duration) -> Result<(), Stop> {
        alphac_runtime::platform::sleep(duration);
        Ok(())
    }

    fn entropy(&mut self) -> u64 {
        RandomState::new().hash_one(())
    }
}
