//! The dialogue's terminal or pipe. Command lines and the answers that commands ask for come from
//! the same place.

use crate::cli::prompter::{Prompter, Reply};
use crate::cli::report::Complaint;
use crate::lang::alphaton::dialogue::Partner;
use crate::process::cleanup;
use alphac_runtime::stdio::Stdio;
use alphac_runtime::{Channel, Host, Stop};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io::Read;
use std::time::Duration;

pub struct Console {
    pub prompter: Prompter,
    stdio: RefCell<Stdio>,
    is_at_line_start: Cell<bool>,
    question: RefCell<String>,
    unread_answer: RefCell<VecDeque<u8>>,
    read_failure: RefCell<Option<Complaint>>,
}

impl Console {
    pub fn open() -> Console {
        let prompter = Prompter::open();
        if prompter.is_interactive() {
            cleanup::catch_interrupts();
        }
        Console {
            prompter,
            stdio: Stdio::open().into(),
            is_at_line_start: true.into(),
            question: RefCell::default(),
            unread_answer: RefCell::default(),
            read_failure: RefCell::default(),
        }
    }

    pub fn failure(&self, stop: &Stop) -> Complaint {
        self.read_failure.take().unwrap_or_else(|| Complaint::stopped(&self.stdio.borrow(), stop))
    }

    /// Writes `text` from the start of a line.
    pub fn say(mut self: &Self, text: &str) -> Result<(), Complaint> {
        let text = if self.is_at_line_start.get() { text.into() } else { format!("\n{text}") };
        self.write(Channel::Output, text.as_bytes()).map_err(|_| self.failure(&Stop::Host))
    }

    /// Drops what is left of the last answer, and moves to where a prompt can start.
    fn prepare_prompt(&self) -> Result<(), Complaint> {
        self.unread_answer.borrow_mut().clear();
        if self.prompter.is_interactive() {
            self.say("")?;
        }
        Ok(())
    }

    /// Reads a main command line.
    pub fn ask_for_command(&self) -> Result<Reply, Complaint> {
        self.prepare_prompt()?;
        self.prompter.ask_for_command("MCL: ")
    }

    /// Reads a line for a running command: none at the end of input.
    fn ask_midway(&self, prompt: &str) -> Result<Option<Vec<u8>>, Stop> {
        match self.prepare_prompt().and_then(|()| self.prompter.ask(prompt)) {
            Ok(Reply::Line(line)) => return Ok(Some(line)),
            Ok(Reply::Ended) => return Ok(None),
            Ok(Reply::Interrupted) => {}
            Err(failure) => *self.read_failure.borrow_mut() = Some(failure),
        }
        Err(Stop::Host)
    }
}

impl Partner for &Console {
    fn loop_line(&mut self) -> Option<Vec<u8>> {
        let line = self.ask_midway("LCL: ").ok()?;
        if line.is_none() {
            self.prompter.call_off();
        }
        line
    }

    fn has_interrupted(&self) -> bool {
        self.prompter.was_called_off()
    }
}

impl Host for &Console {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Stop> {
        if self.unread_answer.borrow().is_empty() {
            let line = self.ask_midway(&self.question.borrow())?;
            self.unread_answer.borrow_mut().extend(line.unwrap_or_default());
        }
        self.unread_answer.borrow_mut().read(buffer).map_err(|_| Stop::Host)
    }

    fn write(&mut self, channel: Channel, bytes: &[u8]) -> Result<(), Stop> {
        self.is_at_line_start
            .set(bytes.last().map_or(self.is_at_line_start.get(), |&last| last == b'\n'));
        self.stdio.borrow_mut().write(channel, bytes)
    }

    fn sleep(&mut self, duration: Duration) -> Result<(), Stop> {
        self.prompter.sleep(duration);
        Ok(())
    }

    fn entropy(&mut self) -> u64 {
        self.stdio.borrow_mut().entropy()
    }

    fn is_watched(&self) -> bool {
        self.stdio.borrow().is_watched()
    }

    fn wants_prompts(&self) -> bool {
        true
    }

    fn prompt(&mut self, question: &str) {
        *self.question.borrow_mut() = question.into();
    }
}
