//! Running another program, for no longer than it is given, whatever it and its own children do.

use super::cleanup::{self, Litter};
use crate::platform::{self, Exit, Family};
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// How often a child is looked at while it writes nothing.
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// A gap between two looks that only Ctrl-Z can explain. It stops the child too, so it is not
/// counted as the child's time.
const SUSPENSION: Duration = Duration::from_secs(1);
/// More reads than it takes to empty a full pipe.
const MAX_LAST_READS: usize = 32;

/// A child's standard output and error, until each ends, and where they go.
struct Relay<'a> {
    pipes: [Option<File>; 2],
    sinks: [&'a mut dyn Write; 2],
    buffer: Vec<u8>,
}

impl Relay<'_> {
    /// Passes on what comes within `timeout`, and says whether any pipe had something to read.
    fn pass_on(&mut self, timeout: Duration) -> io::Result<bool> {
        let streams = self.pipes.each_ref().map(|pipe| pipe.as_ref().map(platform::stream_of));
        let ready = platform::readable(streams, timeout);
        for (index, is_ready) in ready.into_iter().enumerate() {
            let Some(pipe) = self.pipes[index].as_mut().filter(|_| is_ready) else { continue };
            match pipe.read(&mut self.buffer) {
                Ok(0) => self.pipes[index] = None,
                Ok(count) => self.sinks[index].write_all(&self.buffer[..count])?,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(ready.contains(&true))
    }
}

/// Runs `command`, and passes its standard output and error on to `sinks`. Returns how it ended, or
/// none if it was stopped at `timeout`, and the time that it took.
///
/// The run is over when the child is, not when its pipes are: a process that it started may hold
/// those for ever.
pub fn run(
    command: &mut Command,
    timeout: Duration,
    sinks: [&mut dyn Write; 2],
) -> io::Result<(Option<Exit>, Duration)> {
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut last_look = Instant::now();
    let (mut child, family) = cleanup::guard(|| {
        Family::start(command).map(|(child, family)| (child, Litter::Children(family)))
    })?;
    let pipes = [
        child.stdout.take().map(platform::pipe_as_file),
        child.stderr.take().map(platform::pipe_as_file),
    ];
    let mut relay = Relay { pipes, sinks: sinks.map(|sink| sink as _), buffer: vec![0; 64 << 10] };

    let mut status = None;
    let mut duration = Duration::ZERO;
    while status.is_none() && duration < timeout {
        if relay.pipes.iter().any(Option::is_some) {
            relay.pass_on(POLL_INTERVAL)?;
        } else {
            // The child is most likely ending now, and its time should not be rounded up.
            std::thread::sleep(POLL_INTERVAL.min(duration / 64));
        }
        status = child.try_wait()?;
        let gap = last_look.elapsed();
        last_look += gap;
        duration += if gap < SUSPENSION { gap } else { POLL_INTERVAL };
    }

    drop(family);
    for _ in 0..MAX_LAST_READS {
        if !relay.pass_on(Duration::ZERO)? {
            break;
        }
    }
    Ok((status.map(platform::exit_of), duration))
}
