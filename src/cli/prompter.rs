//! Lines from a person at a terminal, or from a script in their place.

use super::report::Complaint;
use crate::error::Error;
use crate::source::MAX_BYTES;
use alphac_runtime::signals::is_ignored;
use alphac_runtime::stdio::status;
use rustyline::error::ReadlineError;
use rustyline::{Behavior, Config, DefaultEditor};
use signal_hook::consts::SIGINT;
use std::cell::RefCell;
use std::io::{BufRead, IsTerminal, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

pub enum Reply {
    Line(Vec<u8>),
    Interrupted,
    Ended,
}

pub struct Prompter {
    /// None if the input is no terminal.
    editor: Option<RefCell<DefaultEditor>>,
    /// Whether the user has called off what the last line started.
    called_off: Arc<AtomicBool>,
}

fn unreadable(reason: impl std::fmt::Display) -> Complaint {
    Complaint::verbatim(status::FAULT, &format!("error: cannot read the input: {reason}"))
}

impl Prompter {
    pub fn open() -> Result<Prompter, Complaint> {
        // Prompts go to the terminal itself, since standard output may be a file.
        let config = Config::builder().auto_add_history(true).behavior(Behavior::PreferTerm).build();
        let editor = std::io::stdin().is_terminal().then(|| DefaultEditor::with_config(config));
        Ok(Prompter { editor: editor.transpose().map_err(unreadable)?.map(RefCell::new), called_off: Arc::default() })
    }

    /// From now on Ctrl-C calls off what is running, and does not end the process.
    pub fn catch_interrupts(&self) -> Result<(), Complaint> {
        if !is_ignored(SIGINT) {
            signal_hook::flag::register(SIGINT, self.called_off.clone()).map_err(unreadable)?;
        }
        Ok(())
    }

    pub fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    pub fn was_called_off(&self) -> bool {
        self.called_off.load(Relaxed)
    }

    pub fn call_off(&self) {
        self.called_off.store(true, Relaxed);
    }

    /// Reads a line, after `prompt` on a terminal.
    pub fn ask(&self, prompt: &str) -> Result<Reply, Complaint> {
        let reply = match &self.editor {
            Some(editor) => match editor.borrow_mut().readline(prompt) {
                Ok(line) => Reply::Line((line + "\n").into()),
                Err(ReadlineError::Interrupted) => Reply::Interrupted,
                Err(ReadlineError::Eof) => Reply::Ended,
                Err(error) => return Err(unreadable(error)),
            },
            None => {
                let (mut line, mut input) = (Vec::new(), std::io::stdin().lock().take(MAX_BYTES as u64 + 1));
                match input.read_until(b'\n', &mut line).map_err(unreadable)? {
                    0 => Reply::Ended,
                    1..=MAX_BYTES => Reply::Line(line),
                    _ => return Err(Error::SourceTooLarge { name: "a line".into() }.into()),
                }
            }
        };
        self.called_off.store(matches!(reply, Reply::Interrupted), Relaxed);
        Ok(reply)
    }

    /// Waits for `duration`, or until the user calls that off.
    pub fn sleep(&self, duration: Duration) {
        let start = Instant::now();
        while let Some(left) = duration.checked_sub(start.elapsed()).filter(|_| !self.was_called_off()) {
            std::thread::sleep(left.min(Duration::from_millis(50)));
        }
    }
}
