//! Lines from a person at a terminal, or from a script in their place.

use super::files::{Patient, standard_input};
use super::report::Complaint;
use crate::error::Error;
use crate::platform::{self, TerminalModes};
use crate::process::cleanup::{self, Litter};
use crate::source::MAX_BYTES;
use alphac_runtime::stdio::{complain, status};
use rustyline::error::ReadlineError;
use rustyline::{Behavior, Config, DefaultEditor};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, ErrorKind, IsTerminal, Read};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

pub enum Reply {
    Line(Vec<u8>),
    Interrupted,
    Ended,
}

enum Lines {
    /// A terminal's, and those of a paste that have yet to be asked for.
    Edited(Box<DefaultEditor>, VecDeque<String>),
    Plain(BufReader<Patient>),
}

pub struct Prompter {
    lines: RefCell<Lines>,
    is_interactive: bool,
}

/// Whether the user has called off what the last line started.
static CALLED_OFF: AtomicBool = AtomicBool::new(false);

fn unreadable(reason: impl std::fmt::Display) -> Complaint {
    Complaint::verbatim(status::FAULT, &format!("error: cannot read the input: {reason}"))
}

impl Prompter {
    pub fn open() -> Result<Prompter, Complaint> {
        // Prompts never go to standard output, which may be a file. rustyline would send them there
        // on these terminals.
        let kind = std::env::var("TERM").unwrap_or_default().to_ascii_lowercase();
        let (is_interactive, is_dumb) =
            (std::io::stdin().is_terminal(), ["dumb", "cons25", "emacs"].contains(&&*kind));
        let lines = if is_interactive && !is_dumb && platform::can_edit_lines() {
            // Without brackets around a paste, each of its lines answers a prompt as if it were
            // typed.
            let config = Config::builder()
                .auto_add_history(true)
                .bracketed_paste(false)
                .behavior(Behavior::PreferTerm);
            Lines::Edited(
                DefaultEditor::with_config(config.build()).map_err(unreadable)?.into(),
                VecDeque::new(),
            )
        } else {
            Lines::Plain(standard_input())
        };
        Ok(Prompter { lines: lines.into(), is_interactive })
    }

    /// From now on Ctrl-C calls off what is running, and does not end the process.
    pub fn catch_interrupts(&self) {
        cleanup::catch_interrupts(&CALLED_OFF);
    }

    pub fn is_interactive(&self) -> bool {
        self.is_interactive
    }

    pub fn was_called_off(&self) -> bool {
        CALLED_OFF.load(Relaxed)
    }

    pub fn call_off(&self) {
        CALLED_OFF.store(true, Relaxed);
    }

    /// Reads a line, after `prompt` on a terminal.
    pub fn ask(&self, prompt: &str) -> Result<Reply, Complaint> {
        let reply = match &mut *self.lines.borrow_mut() {
            Lines::Edited(editor, pasted) => loop {
                if let Some(line) = pasted.pop_front() {
                    break Reply::Line((line + "\n").into());
                }
                let _modes = cleanup::guard(|| Ok(((), Litter::Terminal(TerminalModes::save()?))))
                    .map_err(unreadable)?;
                match editor.readline(prompt) {
                    Ok(text) => pasted.extend(
                        text.strip_suffix('\n').unwrap_or(&text).split('\n').map(String::from),
                    ),
                    Err(ReadlineError::Interrupted) => break Reply::Interrupted,
                    Err(ReadlineError::Eof) => break Reply::Ended,
                    Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::InvalidData => {
                        complain(
                            "error: the terminal sent a byte that is not UTF-8, so that line is dropped\n",
                        )
                    }
                    Err(error) => return Err(unreadable(error)),
                }
            },
            Lines::Plain(input) => {
                complain(if self.is_interactive { prompt } else { "" });
                let mut line = Vec::new();
                match input
                    .take(MAX_BYTES as u64 + 1)
                    .read_until(b'\n', &mut line)
                    .map_err(unreadable)?
                {
                    0 => Reply::Ended,
                    1..=MAX_BYTES => Reply::Line(line),
                    _ => return Err(Error::SourceTooLarge { name: "a line".into() }.into()),
                }
            }
        };
        CALLED_OFF.store(matches!(reply, Reply::Interrupted), Relaxed);
        Ok(reply)
    }

    /// Waits for `duration`, or until the user calls that off.
    pub fn sleep(&self, duration: Duration) {
        let start = Instant::now();
        while let Some(left) =
            duration.checked_sub(start.elapsed()).filter(|_| !self.was_called_off())
        {
            std::thread::sleep(left.min(Duration::from_millis(50)));
        }
    }
}
