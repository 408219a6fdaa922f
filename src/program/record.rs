//! One host for two runs of a program, so that the world sees only one.
//!
//! Both do the same things in the same order. Whichever comes to a thing first does it. For the
//! other, input comes from the record, and a write, a pause, a prompt or an append is left out.

use alphac_runtime::{Channel, Host, Stop};
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::VecDeque;
use std::time::Duration;

/// An interpreter that is this much input behind is given up. To keep more would slow the JIT.
const MOST_BEHIND: usize = 256 << 10;
/// One that is this much ahead rests.
const MOST_AHEAD: usize = 16 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Runner {
    Interpreter,
    Jit,
}

impl Runner {
    fn rival(self) -> Runner {
        if self == Runner::Jit { Runner::Interpreter } else { Runner::Jit }
    }
}

/// How far a runner has come.
#[derive(Default)]
struct Progress {
    /// Bytes of output.
    written: Cell<u64>,
    reads: Cell<u64>,
    /// Pauses, prompts and appends.
    deeds: Cell<u64>,
    is_retired: Cell<bool>,
}

pub struct Record<'a> {
    host: RefCell<&'a mut dyn Host>,
    progress: [Progress; 2],
    /// The reads that one runner has made and the other has not, and the memory that they take.
    backlog: RefCell<VecDeque<Box<[u8]>>>,
    backlog_bytes: Cell<usize>,
    seed: OnceCell<u64>,
}

fn footprint(read: &[u8]) -> usize {
    read.len() + size_of::<Box<[u8]>>()
}

impl<'a> Record<'a> {
    pub fn new(host: &'a mut dyn Host) -> Self {
        Record {
            host: host.into(),
            progress: Default::default(),
            backlog: Default::default(),
            backlog_bytes: Default::default(),
            seed: Default::default(),
        }
    }

    pub fn host_of(&self, runner: Runner) -> Lane<'_, 'a> {
        let [own, rival] = [runner, runner.rival()].map(|each| &self.progress[each as usize]);
        Lane { record: self, runner, own, rival }
    }

    /// Takes `runner` out of the race. Nothing that it does afterwards reaches the host.
    pub fn retire(&self, runner: Runner) {
        self.progress[runner as usize].is_retired.set(true);
    }

    pub fn is_retired(&self, runner: Runner) -> bool {
        self.progress[runner as usize].is_retired.get()
    }

    /// Whether the interpreter must wait for the JIT to take some of the backlog.
    pub fn is_full(&self) -> bool {
        self.backlog_bytes.get() > MOST_AHEAD && !self.is_retired(Runner::Jit)
    }
}

/// The host as one runner has it.
pub struct Lane<'r, 'a> {
    record: &'r Record<'a>,
    runner: Runner,
    own: &'r Progress,
    rival: &'r Progress,
}

impl Lane<'_, '_> {
    /// Counts a deed, and says whether the rival has yet to do it.
    fn is_first(&self) -> bool {
        self.own.deeds.update(|deeds| deeds + 1);
        self.own.deeds.get() > self.rival.deeds.get()
    }
}

impl Host for Lane<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
        let Record { host, backlog, backlog_bytes, .. } = self.record;
        self.own.reads.update(|reads| reads + 1);
        if self.own.reads.get() <= self.rival.reads.get() {
            let read = backlog.borrow_mut().pop_front().expect("the rival has recorded it");
            backlog_bytes.update(|bytes| bytes - footprint(&read));
            buffer[..read.len()].copy_from_slice(&read);
            return Ok(read.len());
        }

        let count = host.borrow_mut().read(buffer)?;
        if self.runner == Runner::Jit && backlog_bytes.get() + count > MOST_BEHIND {
            self.record.retire(Runner::Interpreter);
        }
        if !self.rival.is_retired.get() {
            backlog_bytes.update(|bytes| bytes + footprint(&buffer[..count]));
            backlog.borrow_mut().push_back(buffer[..count].into());
        }
        Ok(count)
    }

    fn unread(&mut self, count: usize) {
        // Only a limit or a failure can end a run that is behind, and then the offset stays.
        if !self.own.is_retired.get() && self.own.reads.get() >= self.rival.reads.get() {
            self.record.host.borrow_mut().unread(count);
        }
    }

    fn write(&mut self, channel: Channel, bytes: &[u8]) -> Result<(), Stop> {
        let count = if channel == Channel::Output { bytes.len() } else { 0 };
        let new = &bytes[self.repeated().min(count)..];
        if !new.is_empty() && !self.own.is_retired.get() {
            self.record.host.borrow_mut().write(channel, new)?;
        }
        self.own.written.update(|written| written + count as u64);
        Ok(())
    }

    fn repeated(&self) -> usize {
        let behind = self.rival.written.get().saturating_sub(self.own.written.get());
        behind.try_into().unwrap_or(usize::MAX)
    }

    fn sleep(&mut self, duration: Duration) -> Result<(), Stop> {
        if self.is_first() { self.record.host.borrow_mut().sleep(duration) } else { Ok(()) }
    }

    fn prompt(&mut self, question: &str) {
        if self.is_first() {
            self.record.host.borrow_mut().prompt(question);
        }
    }

    fn is_replaying(&self) -> bool {
        !self.is_first()
    }

    fn entropy(&mut self) -> u64 {
        *self.record.seed.get_or_init(|| self.record.host.borrow_mut().entropy())
    }

    fn is_watched(&self) -> bool {
        self.record.host.borrow().is_watched()
    }

    fn wants_prompts(&self) -> bool {
        self.record.host.borrow().wants_prompts()
    }

    fn owns_process(&self) -> bool {
        self.record.host.borrow().owns_process()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Notes what it is asked to do, and has endless input.
    struct Log(Vec<String>);

    impl Host for Log {
        fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
            Ok(buffer.len())
        }

        fn write(&mut self, _: Channel, bytes: &[u8]) -> Result<(), Stop> {
            self.0.push(String::from_utf8_lossy(bytes).into());
            Ok(())
        }

        fn sleep(&mut self, duration: Duration) -> Result<(), Stop> {
            self.0.push(format!("{duration:?}"));
            Ok(())
        }

        fn entropy(&mut self) -> u64 {
            0
        }
    }

    #[test]
    fn each_write_and_pause_reaches_the_host_once() {
        let mut log = Log(Vec::new());
        let record = Record::new(&mut log);
        let [mut ahead, mut behind] = [Runner::Interpreter, Runner::Jit].map(|r| record.host_of(r));
        ahead.write(Channel::Output, b"abc").unwrap();
        ahead.sleep(Duration::from_secs(1)).unwrap();
        behind.write(Channel::Output, b"a").unwrap();
        assert_eq!(behind.repeated(), 2);
        behind.sleep(Duration::from_secs(1)).unwrap();
        behind.write(Channel::Output, b"bcde").unwrap();
        behind.sleep(Duration::from_secs(2)).unwrap();
        ahead.sleep(Duration::from_secs(2)).unwrap();
        assert_eq!(log.0, ["abc", "1s", "de", "2s"]);
    }

    #[test]
    fn the_backlog_is_bounded_whoever_leads() {
        let mut log = Log(Vec::new());
        let record = Record::new(&mut log);
        let buffer = &mut vec![0; 1 << 16];
        while !record.is_full() {
            record.host_of(Runner::Interpreter).read(buffer).unwrap();
        }
        assert_eq!(record.backlog.borrow().len(), MOST_AHEAD >> 16);
        for _ in 0..1000 {
            record.host_of(Runner::Jit).read(buffer).unwrap();
        }
        assert!(record.is_retired(Runner::Interpreter));
        assert!(record.backlog.borrow().len() <= MOST_BEHIND >> 16);
    }
}
