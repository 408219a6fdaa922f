//! The state of one run.

use crate::abi::Mailbox;
use crate::cells::Cells;
use crate::exact::{Heap, Int};
use crate::memory::Memory;
use crate::platform::Landing;
use crate::streams::Streams;
use crate::{Host, Limit, Size, Stop};
use alloc::vec::Vec;
use core::time::Duration;
use rand_xoshiro::Xoshiro256PlusPlus;

/// The options that the runtime itself acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// How many jumps may be taken.
    pub fuel: Option<u64>,
    /// The seed of the random numbers.
    pub seed: Option<u64>,
    /// The limit on the program's data.
    pub max_memory: Size,
    /// Whether anything can show Alphaton's saved text.
    pub keep_text: bool,
    /// Whether each write is delivered at once.
    pub is_unbuffered: bool,
    /// Whether the last byte on standard error is the run's [`Ending`](crate::Ending).
    pub tells_ending: bool,
    /// Whether a run that owns its process sets handlers for signals.
    pub handles_signals: bool,
}

impl Settings {
    /// The settings as a built program carries them.
    pub fn to_words(self) -> [u64; 4] {
        let switches = [
            self.fuel.is_some(),
            self.seed.is_some(),
            self.keep_text,
            self.is_unbuffered,
            self.tells_ending,
            self.handles_signals,
            false,
            false,
        ];
        let switches = u64::from_le_bytes(switches.map(u8::from));
        [self.fuel.unwrap_or(0), self.seed.unwrap_or(0), self.max_memory.0, switches]
    }

    pub(crate) fn from_words([fuel, seed, max_memory, switches]: [u64; 4]) -> Self {
        let [has_fuel, has_seed, keep_text, is_unbuffered, tells_ending, handles_signals, ..] =
            switches.to_le_bytes().map(|byte| byte != 0);
        Settings {
            fuel: has_fuel.then_some(fuel),
            seed: has_seed.then_some(seed),
            max_memory: Size(max_memory),
            keep_text,
            is_unbuffered,
            tells_ending,
            handles_signals,
        }
    }
}

/// Everything that one run owns. Compiled code reaches into the first fields, at the offsets in
/// [`crate::abi::offset`].
#[repr(C)]
pub struct Context<'host> {
    pub(crate) streams: Streams<'host>,
    pub(crate) cells: Cells,
    pub(crate) fuel: u64,
    pub(crate) mailbox: Mailbox,
    /// The last value popped from the queue, and the last pushed on it.
    pub(crate) popped: Int,
    pub(crate) pushed: Int,

    /// The tape's saved integer.
    pub(crate) saved: Int,
    /// The memory in which compiled code keeps the rest of a machine, after a margin.
    pub(crate) frame: Vec<Int>,
    pub(crate) settings: Settings,
    pub(crate) memory: Memory,
    pub(crate) heap: Heap,
    pub(crate) strings: Vec<Vec<u8>>,
    pub(crate) saved_text: Vec<u8>,
    pub(crate) delay: Duration,
    pub(crate) generator: Option<Xoshiro256PlusPlus>,
    /// Why compiled code stopped.
    pub(crate) stop: Option<Stop>,
    pub(crate) landing: Landing,
}

impl<'host> Context<'host> {
    /// A fresh run on `host`.
    pub fn new(host: &'host mut dyn Host, settings: Settings) -> Self {
        Context {
            streams: Streams::new(host, settings.is_unbuffered),
            cells: Cells::new(),
            fuel: settings.fuel.unwrap_or(0),
            mailbox: Mailbox::EMPTY,
            popped: Int::ZERO,
            pushed: Int::ZERO,
            saved: Int::ZERO,
            frame: Vec::new(),
            settings,
            memory: Memory::new(settings.max_memory).with_huge_pages(settings.handles_signals),
            heap: Heap::default(),
            strings: Vec::new(),
            saved_text: Vec::new(),
            delay: Duration::ZERO,
            generator: None,
            stop: None,
            landing: Landing::default(),
        }
    }

    /// Pays for one taken jump.
    #[inline]
    pub fn spend_fuel(&mut self) -> Result<(), Stop> {
        if self.settings.fuel.is_some() {
            self.fuel = self.fuel.checked_sub(1).ok_or(Limit::Fuel)?;
        }
        Ok(())
    }

    /// Starts a new line of a dialogue: with full fuel, and without the input that the last line
    /// left unread.
    pub fn start_line(&mut self) {
        self.fuel = self.settings.fuel.unwrap_or(0);
        self.streams.discard_input();
    }

    /// Ends a run. It delivers the remaining output, has `report` tell of a fault or a limit, and
    /// then has `show_state` describe the machine if the stop leaves one.
    ///
    /// Lost output outranks `outcome`, so that the size of a buffer decides nothing.
    pub fn finish(
        &mut self,
        outcome: Result<u8, Stop>,
        report: &dyn Fn(&Stop),
        show_state: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<u8, Stop> {
        let outcome = self.flush().and(outcome);
        if let Err(stop) = &outcome {
            if !matches!(stop, Stop::Host) {
                report(stop);
            }
            if stop.leaves_state() {
                // Compiled code may first have to move values from its registers into memory.
                let limit = self.memory.replace_limit(usize::MAX);
                // The stop matters more than a failure to say what it left.
                let _ = show_state(self).and_then(|()| self.flush());
                self.memory.replace_limit(limit);
            }
        }
        outcome
    }
}
