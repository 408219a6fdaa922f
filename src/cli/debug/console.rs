//! The terminal, or a script in its place, as the world of a program that is being debugged.

use crate::cli::prompter::{Interruptible, Prompter, Reply, unreadable};
use crate::cli::report::Complaint;
use crate::debug::World;
use crate::platform;
use alphac_runtime::stdio::{Stdio, complain, status};
use alphac_runtime::{Channel, Escaped, Host, Stop};
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::mem;
use std::time::Duration;
use tempfile::SpooledTempFile;

const MAX_LOG_IN_MEMORY: usize = 16 << 20;

pub struct Console<'a> {
    prompter: &'a Prompter,
    /// What `--input` names. Without it the user is asked.
    input_file: Option<File>,
    /// What the program has not yet taken of the last line that was typed for it.
    typed: VecDeque<u8>,
    question: String,
    stdio: Stdio,
    /// All the input so far: in memory, or once it is large in a temporary file with no name.
    log: SpooledTempFile,
    /// Whether the program has left a line open on the terminal.
    is_in_line: bool,
    failure: Option<Complaint>,
}

fn unkept(reason: io::Error) -> Complaint {
    Complaint::verbatim(
        status::FAULT,
        &format!("error: cannot keep the input in the temporary folder: {reason}"),
    )
}

impl<'a> Console<'a> {
    pub fn new(prompter: &'a Prompter, input_file: Option<File>) -> Self {
        Console {
            prompter,
            input_file,
            typed: VecDeque::new(),
            question: String::new(),
            stdio: Stdio::open(),
            log: SpooledTempFile::new(MAX_LOG_IN_MEMORY),
            is_in_line: false,
            failure: None,
        }
    }

    /// Writes the debugger's own `lines`.
    pub fn say(&mut self, lines: &str) {
        if mem::take(&mut self.is_in_line) && io::stdout().is_terminal() {
            complain("\n");
        }
        for line in lines.lines() {
            complain(&format!("{}\n", Escaped(line)));
        }
    }

    /// The message for a limit, or for a stream that has failed.
    pub fn failure(&mut self, stop: &Stop) -> Complaint {
        self.failure.take().unwrap_or_else(|| Complaint::stopped(&self.stdio, stop))
    }

    fn fail(&mut self, complaint: Complaint) -> Stop {
        self.failure = Some(complaint);
        Stop::Host
    }
}

impl Host for Console<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
        if let Some(file) = &self.input_file {
            return match Interruptible(platform::stream_of(file)).read(buffer) {
                Ok(count) => Ok(count),
                Err(_) if self.prompter.was_called_off() => Err(Stop::Host),
                Err(reason) => Err(self.fail(unreadable(reason))),
            };
        }
        if self.typed.is_empty() {
            let is_script = !self.prompter.is_interactive();
            self.say(if is_script { "the next line is the program's input" } else { "" });
            match self.prompter.ask(&format!("(input) {}", self.question)) {
                Ok(Reply::Line(line)) => self.typed = line.into(),
                Ok(Reply::Ended) => {}
                Ok(Reply::Interrupted) => return Err(Stop::Host),
                Err(complaint) => return Err(self.fail(complaint)),
            }
        }
        Ok(self.typed.read(buffer).expect("it is in memory"))
    }

    fn write(&mut self, channel: Channel, bytes: &[u8]) -> Result<(), Stop> {
        if channel == Channel::State {
            let text = String::from_utf8_lossy(bytes);
            let lines: Vec<_> = text.split('\n').map(|line| Escaped(line).to_string()).collect();
            complain(&lines.join("\n"));
            return Ok(());
        }
        self.is_in_line = !bytes.ends_with(b"\n");
        self.stdio.write(channel, bytes)
    }

    fn sleep(&mut self, duration: Duration) -> Result<(), Stop> {
        self.prompter.sleep(duration);
        Ok(())
    }

    fn entropy(&mut self) -> u64 {
        self.stdio.entropy()
    }

    fn prompt(&mut self, question: &str) {
        self.question = question.into();
    }
}

impl World for Console<'_> {
    fn keep(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        let kept = self.log.seek(SeekFrom::End(0)).and_then(|_| self.log.write_all(bytes));
        kept.map_err(|reason| self.fail(unkept(reason)))
    }

    fn recall(&mut self, offset: u64, buffer: &mut [u8]) -> Result<(), Stop> {
        let read = self.log.seek(SeekFrom::Start(offset)).and_then(|_| self.log.read_exact(buffer));
        read.map_err(|reason| self.fail(unkept(reason)))
    }

    fn wants_control(&self) -> bool {
        self.prompter.was_called_off()
    }
}
