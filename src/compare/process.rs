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

/// Runs `command` on `input`. It is an error if an engine refuses to, as the JIT does where it may
/// not make code.
pub fn run(party: Party, mut command: Command, input: File, timeout: Duration) -> io::Result<Run> {
    let (mut output, mut remarks) = (Capture::new()?, Capture::new()?);
    let (exit, duration) = child::run(command.stdin(input), timeout, [&mut output, &mut remarks])?;
    let ending = party.is_engine().then(|| remarks.pop(Ending::from_byte)).flatten();
    // An engine that the system gives no memory exits before it can tell anything.
    let termination = match (exit, party.is_engine(), ending) {
        (None, ..) => Termination::TimedOut,
        (Some(Exit::Status(status::LIMIT)), true, None | Some(Ending::OutOfMemory)) => {
            Termination::OutOfMemory
        }
        (Some(Exit::Status(status::REFUSED)), true, None) => {
            return Err(io::Error::other(
                remarks.around(0, 500)?.trim_start_matches("error: ").trim_end(),
            ));
        }
        (Some(Exit::Status(status)), ..) => Termination::Exited(status),
        (Some(Exit::Killed(signal)), ..) => Termination::Signalled(signal.0),
    };
    Ok(Run { party, termination, ending, duration, output, remarks })
}
