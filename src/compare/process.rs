//! Running one party, and telling how it ended.

use super::capture::Capture;
use super::{Party, Run, Termination};
use crate::platform::Exit;
use crate::process::child;
use alphac_runtime::Ending;
use alphac_runtime::stdio::status;
use std::fs::File;
use std::io;
use std::process::Command;
use std::time::Duration;

/// Runs `command` on `input`.
pub fn run(party: Party, mut command: Command, input: File, timeout: Duration) -> io::Result<Run> {
    let mut output = Capture::new()?;
    let mut remarks = Capture::new()?;
    let (exit, duration) = child::run(command.stdin(input), timeout, [&mut output, &mut remarks])?;
    let ending = if party.is_engine() { remarks.pop(Ending::from_byte) } else { None };
    let termination = match exit {
        None => Termination::TimedOut,
        Some(Exit::Killed(signal)) => Termination::Signalled(signal.0),
        Some(Exit::Status(status)) if !party.is_engine() => Termination::Exited(status),
        // A program can exit with any status. If no ending came with it, it is that of alphac, or
        // of a loader that could not start it.
        Some(Exit::Status(status)) => match (status, ending) {
            (status::LIMIT, None | Some(Ending::OutOfMemory)) => Termination::OutOfMemory,
            (status::INTERNAL, None) => Termination::Failed,
            (1.., None) => Termination::Refused,
            _ => Termination::Exited(status),
        },
    };
    Ok(Run { party, termination, ending, duration, output, remarks })
}
