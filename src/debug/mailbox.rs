//! A world that never waits, since a page's worker must not.

use super::World;
use alphac_runtime::{Channel, Host, Stop};
use std::collections::VecDeque;
use std::io::Read;
use std::time::Duration;

/// How much output may gather before a slice of the run is cut short.
const OUTPUT_BYTES: usize = 64 << 10;

/// What has passed between the program and its user, and has not been taken yet.
#[derive(Default)]
pub struct Mailbox {
    pub input: VecDeque<u8>,
    pub has_input_ended: bool,
    pub question: String,
    log: Vec<u8>,
    pub output: Vec<u8>,
    pub state: Vec<u8>,
    pub pause: Option<Duration>,
}

impl Host for Mailbox {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
        if self.input.is_empty() && !self.has_input_ended {
            return Err(Stop::Host);
        }
        Ok(self.input.read(buffer).expect("it is in memory"))
    }

    fn write(&mut self, channel: Channel, bytes: &[u8]) -> Result<(), Stop> {
        match channel {
            Channel::Output => self.output.extend(bytes),
            Channel::State => self.state.extend(bytes),
        }
        Ok(())
    }

    fn sleep(&mut self, duration: Duration) -> Result<(), Stop> {
        self.pause = Some(duration);
        Ok(())
    }

    fn entropy(&mut self) -> u64 {
        0
    }

    fn prompt(&mut self, question: &str) {
        self.question = question.into();
    }
}

impl World for Mailbox {
    fn keep(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        self.log.extend(bytes);
        Ok(())
    }

    fn recall(&mut self, offset: u64, buffer: &mut [u8]) -> Result<(), Stop> {
        buffer.copy_from_slice(&self.log[offset as usize..][..buffer.len()]);
        Ok(())
    }

    fn wants_control(&self) -> bool {
        self.pause.is_some() || self.output.len() >= OUTPUT_BYTES
    }
}
