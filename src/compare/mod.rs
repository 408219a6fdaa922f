//! Holding runs of one program against each other. Each run is a process, so that it can be
//! stopped.

mod capture;
mod process;

pub use process::run;

use alphac_runtime::Ending;
use capture::Capture;
use std::io::{self, Read};
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Party {
    Interpreter,
    Jit,
    Executable,
    /// Someone else's interpreter.
    Against,
    /// A file of the right output.
    Expected,
}

impl Party {
    pub fn name(self) -> &'static str {
        ["interp", "jit", "aot", "against", "expected"][self as usize]
    }

    /// Whether its status and its standard error are alphac's, and so count too.
    fn is_engine(self) -> bool {
        !matches!(self, Party::Against | Party::Expected)
    }
}

/// How a party's process came to an end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Termination {
    Exited(u8),
    Signalled(i32),
    TimedOut,
    OutOfMemory,
}

impl Termination {
    /// The exit status as a shell shows it.
    pub fn status(self) -> Option<i32> {
        match self {
            Termination::Exited(status) => Some(status.into()),
            Termination::Signalled(signal) => Some(128 + signal),
            Termination::OutOfMemory => Some(alphac_runtime::stdio::status::LIMIT.into()),
            Termination::TimedOut => None,
        }
    }

    /// Whether the run was cut off at a point that means nothing.
    fn is_cut_short(self) -> bool {
        matches!(self, Termination::TimedOut | Termination::OutOfMemory)
    }
}

pub struct Run {
    pub party: Party,
    pub termination: Termination,
    /// What an engine told of how the program ended.
    ending: Option<Ending>,
    pub duration: Duration,
    pub output: Capture,
    /// Standard error: the message of an engine's fault or limit, if any, and then its state.
    remarks: Capture,
}

impl Run {
    /// The run that would write `output`.
    pub fn expected(output: impl Read) -> io::Result<Run> {
        let (output, remarks) = (Capture::of(output)?, Capture::new()?);
        Ok(Run {
            party: Party::Expected,
            termination: Termination::Exited(0),
            ending: None,
            duration: Duration::ZERO,
            output,
            remarks,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aspect {
    Output,
    Status,
    Fault,
    State,
}

#[derive(Debug)]
pub struct Difference {
    pub aspect: Aspect,
    /// The two parties, each with its text around the difference.
    pub sides: [(Party, String); 2],
    /// The first byte that differs, from 0, and its line, from 1.
    pub offset: Option<u64>,
    pub line: Option<u64>,
}

#[derive(Debug)]
pub enum Verdict {
    Agree,
    Differ(Difference),
    Undecided,
    /// The program could not be run, or every engine crashed.
    Error,
}

/// The first difference between any two of `runs`, or else whether they can be said to agree.
pub fn judge(runs: &[&Run]) -> io::Result<Verdict> {
    for (index, &second) in runs.iter().enumerate() {
        for &first in &runs[..index] {
            if let Some(difference) = difference([first, second])? {
                return Ok(Verdict::Differ(difference));
            }
        }
    }
    Ok(
        if runs.iter().any(|run| {
            run.party.is_engine() && matches!(run.termination, Termination::Signalled(_))
        }) {
            Verdict::Error
        } else if runs.iter().any(|run| run.termination.is_cut_short()) {
            Verdict::Undecided
        } else {
            Verdict::Agree
        },
    )
}

fn difference(runs: [&Run; 2]) -> io::Result<Option<Difference>> {
    if let Some(difference) = difference_in(Aspect::Output, runs, |run| &run.output)? {
        return Ok(Some(difference));
    }
    if runs.iter().any(|run| !run.party.is_engine() || run.termination.is_cut_short()) {
        return Ok(None);
    }
    if runs[0].termination != runs[1].termination {
        let sides =
            runs.map(|run| (run.party, run.termination.status().unwrap_or_default().to_string()));
        return Ok(Some(Difference { aspect: Aspect::Status, sides, offset: None, line: None }));
    }
    // A fault's message is one line, and the state comes after it.
    let has_fault = runs.iter().any(|run| run.ending == Some(Ending::Faulted));
    Ok(difference_in(Aspect::State, runs, |run| &run.remarks)?.map(|difference| {
        match difference.line {
            Some(1) if has_fault => Difference { aspect: Aspect::Fault, ..difference },
            _ => difference,
        }
    }))
}

fn difference_in(
    aspect: Aspect,
    runs: [&Run; 2],
    stream: fn(&Run) -> &Capture,
) -> io::Result<Option<Difference>> {
    const CONTEXT_BYTES: u64 = 30;
    let Some(mismatch) = stream(runs[0]).first_mismatch(stream(runs[1]))? else { return Ok(None) };
    // A run that was cut short may have gone on to write what the other did.
    if runs.iter().any(|run| {
        run.termination.is_cut_short() && mismatch.may_be_at_or_after(stream(run).length())
    }) {
        return Ok(None);
    }
    let side = |run: &Run| -> io::Result<_> {
        Ok((
            run.party,
            match mismatch.place() {
                Some((offset, _)) => format!("\"{}\"", stream(run).around(offset, CONTEXT_BYTES)?),
                None => {
                    format!("{} bytes, of which the part that is kept agrees", stream(run).length())
                }
            },
        ))
    };
    let (offset, line) = mismatch.place().unzip();
    Ok(Some(Difference { aspect, sides: [side(runs[0])?, side(runs[1])?], offset, line }))
}
