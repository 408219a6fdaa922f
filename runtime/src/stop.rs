//! The reasons for which a run stops early, and their wording.

use crate::message::Message;
use crate::stdio::status;
use crate::{Size, exact};
use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use core::fmt;

/// A place in a source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line, from 1.
    pub line: u32,
    /// The column in characters, from 1.
    pub column: u32,
}

impl Position {
    /// The position as the one word that compiled code passes.
    pub fn to_word(self) -> u64 {
        u64::from(self.line) << 32 | u64::from(self.column)
    }

    pub(crate) fn from_word(word: u64) -> Self {
        Position { line: (word >> 32) as u32, column: word as u32 }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// A macro, so that `concat!` can make a line of it where nothing can be allocated.
#[macro_export]
macro_rules! no_memory {
    () => {
        "memory limit reached: the system gives no more memory"
    };
}

/// A resource that ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// The jumps that `--fuel` allows.
    Fuel,
    /// The bytes that `--max-memory` allows.
    Memory(Size),
    /// The memory that the system gives.
    SystemMemory,
    /// The size of one exact integer.
    IntegerSize,
}

impl Limit {
    fn tell(self, message: &mut Message) -> &mut Message {
        match self {
            Limit::Fuel => {
                message.text("fuel limit reached: the program took every jump that --fuel allows");
                message.text("; to find the loop, add --profile to `alphac run`")
            }
            Limit::Memory(size) => {
                let (count, unit) = size.in_largest_unit();
                message.text("memory limit reached: the program's data needs more than ");
                message.number(count).text(" ").text(unit).text(" (--max-memory)")
            }
            Limit::SystemMemory => message.text(no_memory!()),
            Limit::IntegerSize => {
                message.text("integer size limit reached: a number needs more than 2^");
                message.number(exact::MAX_BITS.ilog2().into()).text(" bits")
            }
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.tell(&mut Message::default()).finish())
    }
}

/// Why a run cannot go on. Only a fault has a position: optimised code meets a limit once for many
/// instructions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The program did something that its language forbids.
    Fault {
        /// What went wrong. It may quote the user's text, so it is shown through [`Escaped`].
        message: Cow<'static, str>,
        /// Where the instruction starts. The runtime cannot know that, so the engine fills it in
        /// with [`Stop::at`].
        position: Position,
    },
    /// A resource ran out.
    Limit(Limit),
    /// The host failed, and knows why.
    Host,
}

impl Stop {
    /// A fault with this message.
    pub fn fault(message: impl Into<Cow<'static, str>>) -> Self {
        Stop::Fault { message: message.into(), position: Position { line: 1, column: 1 } }
    }

    /// The exit status of a run that it ends. A host may know better for its own failure.
    pub fn status(&self) -> u8 {
        if matches!(self, Stop::Limit(_)) { status::LIMIT } else { status::FAULT }
    }

    /// The line that tells of it, for a program from `path`. Only the host can tell of its own
    /// failure.
    pub fn message(&self, path: &str) -> String {
        let line = &mut Message::default();
        match self {
            Stop::Fault { message, position } => {
                line.escaped(path).text(":").number(position.line.into());
                line.text(":").number(position.column.into()).text(": error: ").escaped(message)
            }
            Stop::Limit(limit) => limit.tell(line.text("error: ")),
            Stop::Host => return String::new(),
        };
        line.text("\n").finish()
    }

    /// Whether every engine stops at the same instruction for this, so that there is a state to
    /// show.
    pub fn leaves_state(&self) -> bool {
        matches!(self, Stop::Fault { .. } | Stop::Limit(Limit::Fuel))
    }

    /// Places the stop at the instruction that was running.
    pub fn at(self, position: Position) -> Stop {
        match self {
            Stop::Fault { message, .. } => Stop::Fault { message, position },
            unplaced => unplaced,
        }
    }
}

/// How a run ended, as one byte that `compare` can read. See
/// [`Settings::tells_ending`](crate::Settings::tells_ending).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Ending {
    /// The program reached its end. These bytes are in no UTF-8 text, so no message can pass for
    /// one.
    Completed = 0xf8,
    /// It faulted.
    Faulted,
    /// It met a memory limit, which engines may do at different points.
    OutOfMemory,
    /// It met another limit, or its streams failed.
    Stopped,
}

impl Ending {
    /// The ending of a run that met `stop`, if any.
    pub fn of(stop: Option<&Stop>) -> Ending {
        match stop {
            None => Ending::Completed,
            Some(Stop::Fault { .. }) => Ending::Faulted,
            Some(Stop::Limit(Limit::Memory(_) | Limit::SystemMemory)) => Ending::OutOfMemory,
            Some(_) => Ending::Stopped,
        }
    }

    /// The ending that `byte` stands for, if any.
    pub fn from_byte(byte: u8) -> Option<Ending> {
        use Ending::*;
        [Completed, Faulted, OutOfMemory, Stopped].into_iter().find(|&ending| ending as u8 == byte)
    }
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Stop::Limit(limit)
    }
}

/// The start of a program's own text, as a message quotes it.
pub(crate) fn quoted(text: &[u8]) -> String {
    const SHOWN: usize = 40;
    let shown = &text[..text.len().min(SHOWN)];
    let cut = if text.len() > SHOWN { "..." } else { "" };
    let hint = if looks_like_utf16(shown) {
        " (the input looks like UTF-16; save it as UTF-8)"
    } else {
        ""
    };
    format!("`{}{cut}`{hint}", String::from_utf8_lossy(shown))
}

/// Whether `text` starts with the mark of UTF-16, or has a 0 in every other byte as ASCII does
/// there. A source can hold neither, so such text came from the input.
fn looks_like_utf16(text: &[u8]) -> bool {
    let is_zero_from =
        |start| start < text.len() && text[start..].iter().step_by(2).all(|&byte| byte == 0);
    matches!(text, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) || is_zero_from(0) || is_zero_from(1)
}

/// Shows text with everything escaped that could steer a terminal, or cannot be seen on one.
pub struct Escaped<'a>(pub &'a str);

impl Escaped<'_> {
    /// Whether `character` is a control, a line separator, a mark that reorders text, or invisible.
    pub fn hides(character: char) -> bool {
        matches!(
            character,
            '\0'..='\x1f' | '\x7f'..='\u{9f}' | '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180e}'
                | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}'
                | '\u{3164}' | '\u{feff}' | '\u{fff9}'..='\u{fffb}' | '\u{e0000}'..='\u{e007f}'
        )
    }
}

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&Message::default().escaped(self.0).finish())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::string::ToString;

    #[test]
    fn control_characters_are_escaped() {
        assert_eq!(Escaped("é\x1b[2J\n\u{202e}").to_string(), "é\\u{1b}[2J\\n\\u{202e}");
        assert_eq!(Escaped("a\u{200b}\u{feff}").to_string(), "a\\u{200b}\\u{feff}");
    }
}
