//! Lines from a person at a terminal, or from a script in their place.

mod editor;
mod keyboard;

use super::report::Complaint;
use crate::error::Error;
use crate::platform;
use crate::process::cleanup;
use crate::source::MAX_BYTES;
use alphac_runtime::platform::{Standard, Stream};
use alphac_runtime::stdio::{complain, status};
use editor::Editor;
use keyboard::Keyboard;
use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::mem;
use std::time::{Duration, Instant};

/// How long a wait lasts before it looks for Ctrl-C again.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

pub enum Reply {
    Line(Vec<u8>),
    Interrupted,
    Ended,
}

/// A stream whose reads fail once Ctrl-C has been pressed, however long they would have waited.
pub struct Interruptible(pub Stream);

impl Read for Interruptible {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let [is_ready] = platform::readable([Some(self.0)], POLL_INTERVAL);
            // What came after Ctrl-C is meant for the next prompt, so it is left unread.
            if cleanup::is_interrupted() {
                return Err(io::Error::other("interrupted"));
            }
            if is_ready {
                match self.0.try_read(buffer) {
                    Ok(Some(count)) => return Ok(count),
                    // On Windows this may be Ctrl-C, whose handler is on its way.
                    Ok(None) => std::thread::sleep(POLL_INTERVAL),
                    Err(errno) => return Err(io::Error::from_raw_os_error(errno.0)),
                }
            }
        }
    }
}

struct Lines {
    input: BufReader<Interruptible>,
    editor: Option<Editor>,
    /// The start of a script's line, if Ctrl-C came before its end.
    begun: Vec<u8>,
    /// Whether the last line ended in a CR with nothing after it yet.
    owes_line_feed: bool,
}

impl Lines {
    /// A line with its LF, CRLF or lone CR, from anything but the editor. It never waits for an LF.
    fn read_plain(&mut self) -> io::Result<Reply> {
        let Lines { input, begun, owes_line_feed, .. } = self;
        while begun.len() <= MAX_BYTES && !input.fill_buf()?.is_empty() {
            let skipped = usize::from(mem::take(owes_line_feed) && input.buffer()[0] == b'\n');
            let ahead = &input.buffer()[skipped..];
            let end = ahead.iter().position(|byte| b"\r\n".contains(byte));
            let length = end.map_or(ahead.len(), |end| {
                *owes_line_feed = ahead[end..] == *b"\r";
                end + 1 + usize::from(ahead[end..].starts_with(b"\r\n"))
            });
            begun.extend(&ahead[..length]);
            input.consume(skipped + length);
            if end.is_some() {
                break;
            }
        }
        Ok(if begun.is_empty() { Reply::Ended } else { Reply::Line(mem::take(begun)) })
    }
}

pub struct Prompter {
    lines: RefCell<Lines>,
    is_interactive: bool,
}

/// The complaint about a failed read.
pub fn unreadable(reason: io::Error) -> Complaint {
    Complaint::verbatim(status::FAULT, &format!("error: cannot read the input: {reason}"))
}

impl Prompter {
    pub fn open() -> Prompter {
        let input = || Interruptible(Stream::standard(Standard::Input));
        let lines = Lines {
            input: BufReader::new(input()),
            editor: platform::screen().map(|screen| Editor::new(screen, Keyboard::new(input()))),
            begun: Vec::new(),
            owes_line_feed: false,
        };
        Prompter { lines: lines.into(), is_interactive: io::stdin().is_terminal() }
    }

    pub fn is_interactive(&self) -> bool {
        self.is_interactive
    }

    /// Whether the user has called off what the last command started.
    pub fn was_called_off(&self) -> bool {
        cleanup::is_interrupted()
    }

    pub fn call_off(&self) {
        cleanup::set_interrupted(true);
    }

    /// Reads the next command, to which no earlier Ctrl-C applies.
    pub fn ask_for_command(&self, prompt: &str) -> Result<Reply, Complaint> {
        cleanup::set_interrupted(false);
        self.ask(prompt)
    }

    /// Reads a line, after `prompt` on a terminal.
    pub fn ask(&self, prompt: &str) -> Result<Reply, Complaint> {
        let lines = &mut *self.lines.borrow_mut();
        let reply = match &mut lines.editor {
            Some(editor) => editor.read_line(prompt),
            None => {
                if self.is_interactive {
                    lines.begun.clear();
                    complain(prompt);
                }
                lines.read_plain()
            }
        };
        match reply {
            Ok(Reply::Line(line)) if line.len() > MAX_BYTES => {
                Err(Error::SourceTooLarge { name: "a line".into() }.into())
            }
            Ok(Reply::Interrupted) => {
                self.call_off();
                Ok(Reply::Interrupted)
            }
            Ok(reply) => Ok(reply),
            Err(_) if self.was_called_off() => {
                complain(if self.is_interactive { "\n" } else { "" });
                Ok(Reply::Interrupted)
            }
            Err(reason) => Err(unreadable(reason)),
        }
    }

    /// Waits for `duration`, or until the user calls that off.
    pub fn sleep(&self, duration: Duration) {
        let start = Instant::now();
        while !self.was_called_off()
            && let Some(left) = duration.checked_sub(start.elapsed())
        {
            std::thread::sleep(left.min(POLL_INTERVAL));
        }
    }
}

impl Drop for Prompter {
    /// What follows a script's last command in its file is left for whoever reads next.
    fn drop(&mut self) {
        let input = &self.lines.get_mut().input;
        input.get_ref().0.unread(input.buffer().len());
    }
}
