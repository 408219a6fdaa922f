//! The world of a program that is being debugged, which can be wound back to the start.
//!
//! A run depends only on its input and its seed. So with those kept, running it again gives the
//! same steps, and the output that has been delivered once can be left out.

use crate::cli::prompter::{Interruptible, Prompter, Reply, unreadable};
use crate::cli::report::Complaint;
use crate::platform;
use alphac_runtime::stdio::{Stdio, complain, status};
use alphac_runtime::{Channel, Escaped, Host, Stop};
use std::cell::{Cell, RefCell};
use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::time::Duration;

/// How far a stream has got in this run, and in any.
#[derive(Default)]
struct Progress {
    now: Cell<u64>,
    furthest: Cell<u64>,
}

impl Progress {
    fn advance(&self, count: u64) {
        self.now.update(|now| now + count);
        self.furthest.update(|furthest| furthest.max(self.now.get()));
    }

    /// How much of what comes next has been seen before.
    fn repeated(&self) -> u64 {
        self.furthest.get() - self.now.get()
    }
}

pub struct Recording<'a> {
    prompter: &'a Prompter,
    /// What `--input` names. Without it the user is asked.
    input_file: Option<File>,
    stdio: RefCell<Stdio>,
    /// All the input so far, in a temporary file with no name.
    log: File,
    has_input_ended: Cell<bool>,
    input: Progress,
    output: Progress,
    steps: Progress,
    seed: u64,
    question: RefCell<String>,
    /// Whether the program has left a line open on the terminal.
    is_in_line: Cell<bool>,
    failure: RefCell<Option<Complaint>>,
}

fn unkept(reason: io::Error) -> Complaint {
    Complaint::verbatim(
        status::FAULT,
        &format!("error: cannot keep the input in the temporary folder: {reason}"),
    )
}

impl<'a> Recording<'a> {
    pub fn new(prompter: &'a Prompter, input_file: Option<File>) -> Result<Self, Complaint> {
        let mut stdio = Stdio::open();
        Ok(Recording {
            prompter,
            input_file,
            seed: stdio.entropy(),
            stdio: stdio.into(),
            log: tempfile::tempfile().map_err(unkept)?,
            has_input_ended: Cell::default(),
            input: Progress::default(),
            output: Progress::default(),
            steps: Progress::default(),
            question: RefCell::default(),
            is_in_line: Cell::default(),
            failure: RefCell::default(),
        })
    }

    pub fn rewind(&self) {
        for progress in [&self.input, &self.output, &self.steps] {
            progress.now.set(0);
        }
    }

    /// How many steps this run has completed.
    pub fn steps(&self) -> u64 {
        self.steps.now.get()
    }

    pub fn count_step(&self) {
        self.steps.advance(1);
    }

    /// Writes the debugger's own `lines`.
    pub fn say(&self, lines: &str) {
        if self.is_in_line.take() && io::stdout().is_terminal() {
            complain("\n");
        }
        for line in lines.lines() {
            complain(&format!("{}\n", Escaped(line)));
        }
    }

    /// The message for a limit, or for a stream that has failed.
    pub fn failure(&self, stop: &Stop) -> Complaint {
        self.failure.take().unwrap_or_else(|| Complaint::stopped(&self.stdio.borrow(), stop))
    }

    fn fail(&self, complaint: Complaint) -> Stop {
        self.failure.replace(Some(complaint));
        Stop::Host
    }

    /// Does `action` on the log, at the place that this run has reached.
    fn with_log<T>(&self, action: impl FnOnce(&File) -> io::Result<T>) -> Result<T, Stop> {
        let done =
            (&self.log).seek(SeekFrom::Start(self.input.now.get())).and_then(|_| action(&self.log));
        done.map_err(|reason| self.fail(unkept(reason)))
    }

    /// Adds more input to the log, or finds that there is none.
    fn fetch(&self, buffer: &mut [u8]) -> Result<(), Stop> {
        let more = if let Some(file) = &self.input_file {
            match Interruptible(platform::stream_of(file)).read(buffer) {
                Ok(count) => buffer[..count].to_vec(),
                Err(_) if self.prompter.was_called_off() => return Err(Stop::Host),
                Err(reason) => return Err(self.fail(unreadable(reason))),
            }
        } else {
            self.say(if self.prompter.is_interactive() {
                ""
            } else {
                "the next line is the program's input"
            });
            match self.prompter.ask(&format!("(input) {}", self.question.borrow())) {
                Ok(Reply::Line(line)) => line,
                Ok(Reply::Ended) => Vec::new(),
                Ok(Reply::Interrupted) => return Err(Stop::Host),
                Err(complaint) => return Err(self.fail(complaint)),
            }
        };
        self.with_log(|mut log| log.write_all(&more))?;
        self.input.furthest.update(|length| length + more.len() as u64);
        self.has_input_ended.set(more.is_empty());
        Ok(())
    }
}

impl Host for &Recording<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
        if self.input.repeated() == 0 && !self.has_input_ended.get() {
            self.fetch(buffer)?;
        }
        let count = self.with_log(|mut log| log.read(buffer))?;
        self.input.advance(count as u64);
        Ok(count)
    }

    fn write(&mut self, channel: Channel, bytes: &[u8]) -> Result<(), Stop> {
        if channel == Channel::State {
            let text = String::from_utf8_lossy(bytes);
            let lines: Vec<_> = text.split('\n').map(|line| Escaped(line).to_string()).collect();
            complain(&lines.join("\n"));
            return Ok(());
        }
        let fresh = bytes.get(self.output.repeated() as usize..).unwrap_or_default();
        self.output.advance(bytes.len() as u64);
        if let Some(&last) = fresh.last() {
            self.is_in_line.set(last != b'\n');
        }
        self.stdio.borrow_mut().write(channel, fresh)
    }

    fn sleep(&mut self, duration: Duration) -> Result<(), Stop> {
        if !self.is_replaying() {
            self.prompter.sleep(duration);
        }
        Ok(())
    }

    fn entropy(&mut self) -> u64 {
        self.seed
    }

    fn is_watched(&self) -> bool {
        true
    }

    fn is_replaying(&self) -> bool {
        self.steps.repeated() > 0
    }

    fn wants_prompts(&self) -> bool {
        true
    }

    fn prompt(&mut self, question: &str) {
        self.question.replace(question.into());
    }
}
