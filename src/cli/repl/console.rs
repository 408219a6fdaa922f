//! The dialogue's terminal or pipe. Command lines and the answers that commands ask for come from the same place.

use crate::cli::report::Complaint;
use crate::error::Error;
use crate::lang::alphaton::dialogue::Partner;
use crate::source::MAX_BYTES;
use alphac_runtime::stdio::{Stdio, status};
use alphac_runtime::{Channel, Host, Stop};
use rustyline::error::ReadlineError;
use rustyline::{Config, DefaultEditor};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io::{BufRead, IsTerminal, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

pub enum Reply {
    Line(Vec<u8>),
    Interrupted,
    Ended,
}

pub struct Console {
    /// None if the input is no terminal.
    editor: Option<RefCell<DefaultEditor>>,
    stdio: RefCell<Stdio>,
    is_at_line_start: Cell<bool>,
    /// Whether the user has called the running line off.
    called_off: Arc<AtomicBool>,
    question: RefCell<String>,
    unread_answer: RefCell<VecDeque<u8>>,
    read_failure: RefCell<Option<Complaint>>,
}

fn unreadable(reason: impl std::fmt::Display) -> Complaint {
    Complaint::verbatim(status::FAULT, &format!("error: cannot read the input: {reason}"))
}

impl Console {
    pub fn open() -> Result<Console, Complaint> {
        let called_off = Arc::new(AtomicBool::new(false));
        let mut editor = None;
        if std::io::stdin().is_terminal() {
            editor = Some(
                DefaultEditor::with_config(Config::builder().auto_add_history(true).build())
                    .map_err(unreadable)?
                    .into(),
            );
            signal_hook::flag::register(signal_hook::consts::SIGINT, called_off.clone()).map_err(unreadable)?;
        }
        Ok(Console {
            editor,
            stdio: Stdio::open().into(),
            is_at_line_start: true.into(),
            called_off,
            question: RefCell::default(),
            unread_answer: RefCell::default(),
            read_failure: RefCell::default(),
        })
    }

    pub fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    pub fn was_called_off(&self) -> bool {
        self.called_off.load(Relaxed)
    }

    pub fn failure(&self, stop: &Stop) -> Complaint {
        self.read_failure.take().unwrap_or_else(|| Complaint::stopped(&self.stdio.borrow(), stop, ""))
    }

    /// Writes `text` from the start of a line.
    pub fn say(mut self: &Self, text: &str) -> Result<(), Complaint> {
        let text = if self.is_at_line_start.get() { text.into() } else { format!("\n{text}") };
        self.write(Channel::Output, text.as_bytes()).map_err(|_| self.failure(&Stop::Host))
    }

    /// Reads a line, after `prompt` on a terminal.
    pub fn ask(&self, prompt: &str) -> Result<Reply, Complaint> {
        self.called_off.store(false, Relaxed);
        self.unread_answer.borrow_mut().clear();
        let Some(editor) = &self.editor else {
            let mut line = Vec::new();
            return match std::io::stdin()
                .lock()
                .take(MAX_BYTES as u64 + 1)
                .read_until(b'\n', &mut line)
                .map_err(unreadable)?
            {
                0 => Ok(Reply::Ended),
                1..=MAX_BYTES => Ok(Reply::Line(line)),
                _ => Err(Error::SourceTooLarge { name: "a line".into() }.into()),
            };
        };
        self.say("")?;
        match editor.borrow_mut().readline(prompt) {
            Ok(line) => Ok(Reply::Line((line + "\n").into())),
            Err(ReadlineError::Interrupted) => Ok(Reply::Interrupted),
            Err(ReadlineError::Eof) => Ok(Reply::Ended),
            Err(error) => Err(unreadable(error)),
        }
    }

    /// Reads a line for a running command: none at the end of input.
    fn ask_midway(&self, prompt: &str) -> Result<Option<Vec<u8>>, Stop> {
        match self.ask(prompt) {
            Ok(Reply::Line(line)) => return Ok(Some(line)),
            Ok(Reply::Ended) => return Ok(None),
            Ok(Reply::Interrupted) => self.called_off.store(true, Relaxed),
            Err(failure) => *self.read_failure.borrow_mut() = Some(failure),
        }
        Err(Stop::Host)
    }
}

impl Partner for &Console {
    fn loop_line(&mut self) -> Option<Vec<u8>> {
        let line = self.ask_midway("LCL: ").ok()?;
        self.called_off.store(line.is_none(), Relaxed);
        line
    }

    fn has_interrupted(&self) -> bool {
        self.was_called_off()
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
        self.is_at_line_start.set(bytes.last().map_or(self.is_at_line_start.get(), |&last| last == b'\n'));
        self.stdio.borrow_mut().write(channel, bytes)
    }

    fn sleep(&mut self, duration: Duration) -> Result<(), Stop> {
        let start = Instant::now();
        while let Some(left) = duration.checked_sub(start.elapsed()).filter(|_| !self.was_called_off()) {
            std::thread::sleep(left.min(Duration::from_millis(50)));
        }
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
