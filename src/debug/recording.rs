//! The world of a program that is being debugged, which can be wound back.
//!
//! A run depends only on its seed and its input. So with those kept, taking a step again gives the
//! same state, and what it did to the world the first time can be left out.

use alphac_runtime::{Channel, Host, Stop};
use std::cell::{RefCell, RefMut};
use std::rc::Rc;
use std::time::Duration;

/// The most input that one read takes. A checkpoint holds what is left of it.
const CHUNK_BYTES: usize = 4096;

/// What a debugger's user gives the program. It sees each effect once. A read may fail for the time
/// being, and is then tried again when the run goes on.
pub trait World: Host {
    /// Adds `bytes` to the end of a log.
    fn keep(&mut self, bytes: &[u8]) -> Result<(), Stop>;

    /// Fills `buffer` from `offset` in that log.
    fn recall(&mut self, offset: u64, buffer: &mut [u8]) -> Result<(), Stop>;

    /// Whether the run should stop after this step.
    fn wants_control(&self) -> bool;
}

/// How far a run has got.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    pub steps: u64,
    /// The bytes of the log that it has read.
    input: u64,
    pub output: u64,
}

pub struct Reel<W> {
    pub world: W,
    pub now: Mark,
    furthest: Mark,
}

impl<W> Reel<W> {
    /// Counts a step that is complete, and says whether it was taken for the first time.
    pub fn count_step(&mut self) -> bool {
        let is_new = !self.is_replaying();
        self.now.steps += 1;
        self.furthest.steps += u64::from(is_new);
        is_new
    }

    /// Says that what follows `mark` is no longer what followed it before. It will read the same
    /// input, but its effects are new.
    pub fn branch_at(&mut self, mark: Mark) {
        self.furthest = Mark { input: self.furthest.input, ..mark };
    }

    fn is_replaying(&self) -> bool {
        self.now.steps < self.furthest.steps
    }
}

/// A handle on a [`Reel`]. The context has one as its host, and the debugger another.
pub struct Recording<W>(Rc<RefCell<Reel<W>>>);

impl<W> Recording<W> {
    pub fn new(world: W) -> Self {
        let reel = Reel { world, now: Mark::default(), furthest: Mark::default() };
        Recording(Rc::new(reel.into()))
    }

    pub(super) fn share(&self) -> Self {
        Recording(self.0.clone())
    }

    pub(super) fn reel(&self) -> RefMut<'_, Reel<W>> {
        self.0.borrow_mut()
    }
}

impl<W: World> Host for Recording<W> {
    /// The log has the length of each read and then its bytes, since how the input was cut up
    /// decides how much memory a string takes. The end of the input is a read of nothing.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
        let Reel { world, now, furthest } = &mut *self.reel();
        let mut header = [0; size_of::<u16>()];
        let count;
        if now.input < furthest.input {
            world.recall(now.input, &mut header)?;
            count = u16::from_le_bytes(header).into();
            world.recall(now.input + header.len() as u64, &mut buffer[..count])?;
        } else {
            count = world.read(&mut buffer[..CHUNK_BYTES])?;
            header = (count as u16).to_le_bytes();
            world.keep(&[&header, &buffer[..count]].concat())?;
        }
        now.input += (header.len() + count) as u64;
        furthest.input = furthest.input.max(now.input);
        Ok(count)
    }

    fn write(&mut self, channel: Channel, mut bytes: &[u8]) -> Result<(), Stop> {
        let Reel { world, now, furthest } = &mut *self.reel();
        if channel == Channel::Output {
            let repeated = (furthest.output - now.output).min(bytes.len() as u64);
            now.output += bytes.len() as u64;
            furthest.output = furthest.output.max(now.output);
            bytes = &bytes[repeated as usize..];
        }
        if bytes.is_empty() { Ok(()) } else { world.write(channel, bytes) }
    }

    fn sleep(&mut self, duration: Duration) -> Result<(), Stop> {
        if self.is_replaying() { Ok(()) } else { self.reel().world.sleep(duration) }
    }

    fn entropy(&mut self) -> u64 {
        self.reel().world.entropy()
    }

    fn is_watched(&self) -> bool {
        true
    }

    fn is_replaying(&self) -> bool {
        self.reel().is_replaying()
    }

    fn wants_prompts(&self) -> bool {
        true
    }

    fn prompt(&mut self, question: &str) {
        if !self.is_replaying() {
            self.reel().world.prompt(question);
        }
    }
}
