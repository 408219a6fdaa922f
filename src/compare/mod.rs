//! Holding runs of one program against each other. Each run is a process, so that it can be
//! stopped.

mod capture;
mod process;

pub use process::run;

use alphac_runtime::Ending;
use alphac_runtime::stdio::status;
use capture::Capture;
use std::fmt;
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
    pub fn is_engine(self) -> bool {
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
    /// It never reached the program, as when alphac has no linker or may not make code.
    Refused,
    /// alphac met a bug of its own.
    Failed,
}

impl Termination {
    /// The exit status as a shell shows it.
    pub fn status(self) -> Option<i32> {
        match self {
            Termination::Exited(status) => Some(status.into()),
            Termination::Signalled(signal) => Some(128 + signal),
            Termination::OutOfMemory => Some(status::LIMIT.into()),
            Termination::Refused => Some(status::REFUSED.into()),
            Termination::Failed => Some(status::INTERNAL.into()),
            Termination::TimedOut => None,
        }
    }

    /// Whether the run was cut off at a point that means nothing.
    pub fn is_cut_short(self) -> bool {
        matches!(self, Termination::TimedOut | Termination::OutOfMemory)
    }
}

impl fmt::Display for Termination {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Termination::Exited(status) => write!(f, "{status}"),
            Termination::Signalled(signal) => write!(f, "signal {signal}"),
            Termination::TimedOut => f.write_str("timed out"),
            Termination::OutOfMemory => f.write_str("memory limit"),
            Termination::Refused => f.write_str("refused"),
            Termination::Failed => f.write_str("alphac failed"),
        }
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
        Ok(Run {
            party: Party::Expected,
            termination: Termination::Exited(0),
            ending: None,
            duration: Duration::ZERO,
            output: Capture::of(output)?,
            remarks: Capture::new()?,
        })
    }

    /// The start of its standard error.
    pub fn message(&self) -> io::Result<String> {
        self.remarks.around(0, 64 << 10)
    }

    /// The last lines of its standard error.
    pub fn last_remarks(&self) -> io::Result<Vec<String>> {
        let end = self.remarks.around(self.remarks.length(), 1000)?;
        let lines: Vec<_> = end.trim_end().lines().map(String::from).collect();
        Ok(lines[lines.len().saturating_sub(5)..].into())
    }

    pub fn wrote_other_than(&self, other: &Run) -> io::Result<bool> {
        Ok(difference_in(Aspect::Output, [self, other], |run| &run.output)?.is_some())
    }

    /// Whether it was an engine, and something other than the program ended it.
    fn has_crashed(&self) -> bool {
        self.party.is_engine()
            && matches!(self.termination, Termination::Signalled(_) | Termination::Failed)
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

/// What the files beside a program say that it does.
#[derive(Default)]
pub struct Expectation {
    pub output: Option<Run>,
    pub status: Option<u8>,
}

impl Expectation {
    /// How an engine's `run` has ended otherwise, if it has. A program with the right output and no
    /// given status may choose any, but must not fault or meet a limit.
    pub fn unmet_status(&self, run: &Run) -> Option<Difference> {
        let has_stopped = matches!(run.ending, Some(Ending::Faulted | Ending::Stopped));
        let wanted = self.status.or((self.output.is_some() && has_stopped).then_some(0))?;
        let Termination::Exited(status) = run.termination else { return None };
        let sides =
            [(run.party, status), (Party::Expected, wanted)].map(|it| (it.0, it.1.to_string()));
        (status != wanted).then_some(Difference {
            aspect: Aspect::Status,
            sides,
            offset: None,
            line: None,
        })
    }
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
    if runs.iter().any(|run| run.has_crashed()) {
        Ok(Verdict::Error)
    } else if runs.iter().any(|run| run.termination.is_cut_short()) {
        Ok(Verdict::Undecided)
    } else {
        Ok(Verdict::Agree)
    }
}

fn difference(runs: [&Run; 2]) -> io::Result<Option<Difference>> {
    if let Some(difference) = difference_in(Aspect::Output, runs, |run| &run.output)? {
        return Ok(Some(difference));
    }
    if runs.iter().any(|run| !run.party.is_engine() || run.termination.is_cut_short()) {
        return Ok(None);
    }
    if runs[0].termination != runs[1].termination {
        let sides = runs.map(|run| (run.party, run.termination.to_string()));
        return Ok(Some(Difference { aspect: Aspect::Status, sides, offset: None, line: None }));
    }
    if runs[0].has_crashed() {
        return Ok(None);
    }
    let Some(mut difference) = difference_in(Aspect::State, runs, |run| &run.remarks)? else {
        return Ok(None);
    };
    // A fault's message is one line, and the state comes after it.
    if difference.line == Some(1) && runs.iter().any(|run| run.ending == Some(Ending::Faulted)) {
        difference.aspect = Aspect::Fault;
    }
    Ok(Some(difference))
}

fn difference_in(
    aspect: Aspect,
    runs: [&Run; 2],
    stream: fn(&Run) -> &Capture,
) -> io::Result<Option<Difference>> {
    const CONTEXT_BYTES: u64 = 30;
    let Some(mismatch) = stream(runs[0]).first_mismatch(stream(runs[1]))? else { return Ok(None) };
    // A run that did not reach its end might have gone on to write what the other did.
    for run in runs {
        let is_unfinished = run.termination.is_cut_short() || run.has_crashed();
        if is_unfinished && mismatch.may_be_at_or_after(stream(run).length()) {
            return Ok(None);
        }
    }
    let (offset, line) = mismatch.place().unzip();
    let side = |run: &Run| -> io::Result<_> {
        let seen = match offset {
            Some(offset) => format!("\"{}\"", stream(run).around(offset, CONTEXT_BYTES)?),
            None => {
                format!("{} bytes, of which the part that is kept agrees", stream(run).length())
            }
        };
        Ok((run.party, seen))
    };
    Ok(Some(Difference { aspect, sides: [side(runs[0])?, side(runs[1])?], offset, line }))
}
