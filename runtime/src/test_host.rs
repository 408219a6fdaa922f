//! A host in memory, for this crate's tests.

use crate::{Channel, Context, Host, Settings, Size, Stop};
use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

struct Recorded<'a> {
    input: &'a [u8],
    output: Vec<u8>,
}

impl Host for Recorded<'_> {
    /// Gives three bytes at a time, so that characters and words straddle refills.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
        let (given, rest) = self.input.split_at(self.input.len().min(3));
        buffer[..given.len()].copy_from_slice(given);
        self.input = rest;
        Ok(given.len())
    }

    fn write(&mut self, _: Channel, bytes: &[u8]) -> Result<(), Stop> {
        self.output.extend_from_slice(bytes);
        Ok(())
    }

    fn sleep(&mut self, _: Duration) -> Result<(), Stop> {
        Ok(())
    }

    fn entropy(&mut self) -> u64 {
        0
    }
}

/// Runs `test` on a context that reads `input` and may use 8 MiB, and returns what it wrote.
pub fn with_context(input: &[u8], test: impl FnOnce(&mut Context)) -> String {
    let mut host = Recorded { input, output: Vec::new() };
    let settings = Settings {
        fuel: None,
        seed: Some(1),
        max_memory: Size(8 << 20),
        keep_text: true,
        is_unbuffered: false,
        tells_ending: false,
        handles_signals: false,
    };
    let mut context = Context::new(&mut host, settings);
    test(&mut context);
    context.flush().unwrap();
    drop(context);
    String::from_utf8(host.output).unwrap()
}
