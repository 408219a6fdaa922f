//! Running another program, for no longer than it is given, whatever it and its own children do.

use super::cleanup::{self, Litter};
use crate::platform::{self, Exit, Family};
use std::io::{self, ErrorKind, Read, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// How often a child is looked at while it writes nothing.
const PATIENCE: Duration = Duration::from_millis(10);
/// More reads than it takes to empty a full pipe.
const MOST_LAST_READS: usize = 32;

/// Runs `command`, and passes its standard output and error on to `sinks`. Returns how it ended, or
/// none if it was stopped at `timeout`, and the time that it took.
///
/// The run is over when the child is, not when its pipes are: a process that it started may hold
/// those for ever.
pub fn run(
    command: &mut Command,
    timeout: Duration,
    mut sinks: [&mut dyn Write; 2],
) -> io::Result<(Option<Exit>, Duration)> {
    let (start, command) = (Instant::now(), command.stdout(Stdio::piped()).stderr(Stdio::piped()));
    let (mut child, family) = cleanup::guard(|| {
        Family::start(command).map(|(child, family)| (child, Litter::Children(family)))
    })?;
    let mut pipes = [
        child.stdout.take().map(platform::pipe_as_file),
        child.stderr.take().map(platform::pipe_as_file),
    ];
    let mut buffer = vec![0; 64 << 10];
    // Says whether any pipe had something to read.
    let mut pass_on = |patience: Duration| -> io::Result<bool> {
        if pipes.iter().all(Option::is_none) {
            // The child is most likely ending now, and its time should not be rounded up.
            std::thread::sleep(patience.min(start.elapsed() / 64));
            return Ok(false);
        }
        let ready = platform::readable(&pipes, patience);
        for ((pipe, sink), _) in
            pipes.iter_mut().zip(&mut sinks).zip(ready).filter(|(_, is_ready)| *is_ready)
        {
            match pipe.as_mut().map_or(Ok(0), |pipe| pipe.read(&mut buffer)) {
                Ok(0) => *pipe = None,
                Ok(count) => sink.write_all(&buffer[..count])?,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(ready.contains(&true))
    };

    let mut status = None;
    while status.is_none() && start.elapsed() < timeout {
        pass_on(PATIENCE)?;
        status = child.try_wait()?;
    }
    let duration = start.elapsed();
    drop(family);
    // It may have left its own group.
    if status.is_none() && child.kill().is_ok() {
        child.wait()?;
    }
    for _ in 0..MOST_LAST_READS {
        if !pass_on(Duration::ZERO)? {
            break;
        }
    }
    Ok((status.map(platform::exit_of), duration))
}
