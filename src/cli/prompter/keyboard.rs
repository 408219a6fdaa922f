//! Keys from a terminal.
//!
//! The terminal stays raw from the first prompt to the end, even while a command runs. Left to
//! gather lines, it would change an early Enter and Ctrl-D, and drop what a line has past 4 KiB.

use super::Interruptible;
use crate::platform::{self, TerminalModes};
use crate::process::cleanup::{self, Guard, Litter};
use std::collections::VecDeque;
use std::io::{self, Read};
use std::mem;
use std::time::Duration;

const ESCAPE: u8 = 0x1b;
const END_OF_INPUT: u8 = 0x04;

/// The bytes of one key come together, so an Escape with nothing after it for this long is alone.
const ESCAPE_TIMEOUT: Duration = Duration::from_millis(100);

pub enum Key {
    Byte(u8),
    Enter,
    Move(Place),
    /// Erase from the cursor to there.
    Erase(Place),
    Older,
    Newer,
    Interrupt,
    /// Ctrl-D, which ends the input if the line is empty.
    EndOrErase,
    Suspend,
    Unknown,
    /// The terminal has gone.
    Closed,
}

/// A place in a line, as seen from the cursor.
#[derive(Clone, Copy)]
pub enum Place {
    Start,
    WordBefore,
    Before,
    After,
    WordAfter,
    End,
}

pub struct Keyboard {
    input: Interruptible,
    typed: VecDeque<u8>,
    /// The terminal's own modes, once they have been replaced.
    saved: Option<(TerminalModes, Guard)>,
    /// Whether the last byte was a CR, so that an LF now is part of the same line end.
    is_after_return: bool,
}

impl Keyboard {
    pub fn new(input: Interruptible) -> Keyboard {
        Keyboard { input, typed: VecDeque::new(), saved: None, is_after_return: false }
    }

    /// Makes Ctrl-C and Ctrl-Z keys like any other, for a prompt, or signals again.
    pub fn set_prompting(&mut self, is_prompting: bool) -> io::Result<()> {
        // Whole lines that came before the first prompt, or while the job was stopped, are taken
        // as such. There, Ctrl-D is a read of nothing.
        let present = TerminalModes::present()?;
        for _ in 0..4096 {
            if !present.is_canonical() || !self.is_ready(Duration::ZERO) {
                break;
            } else if self.fill()? == 0 {
                self.typed.push_back(END_OF_INPUT);
            }
        }
        let (modes, _) = match &self.saved {
            Some(saved) => saved,
            None => self.saved.insert(cleanup::guard(|| Ok((present, Litter::Terminal(present))))?),
        };
        modes.make_raw(!is_prompting)
    }

    /// Stops our job, and lends the terminal to the shell meanwhile.
    pub fn suspend(&mut self) -> io::Result<()> {
        self.saved = None;
        platform::suspend();
        self.set_prompting(true)
    }

    /// Whether more has been typed already.
    pub fn has_more(&self) -> bool {
        !self.typed.is_empty()
    }

    fn is_ready(&self, timeout: Duration) -> bool {
        platform::readable([Some(self.input.0)], timeout) == [true]
    }

    fn fill(&mut self) -> io::Result<usize> {
        let mut buffer = [0; 4096];
        let count = self.input.read(&mut buffer)?;
        self.typed.extend(&buffer[..count]);
        Ok(count)
    }

    /// The next byte of a key that has begun, if one comes soon and is no control.
    fn continuation(&mut self) -> io::Result<Option<u8>> {
        if self.typed.is_empty() && self.is_ready(ESCAPE_TIMEOUT) {
            self.fill()?;
        }
        Ok(self.typed.pop_front_if(|byte| byte.is_ascii_graphic()))
    }

    pub fn read_key(&mut self) -> io::Result<Key> {
        if self.typed.is_empty() {
            self.fill()?;
        }
        let Some(byte) = self.typed.pop_front() else { return Ok(Key::Closed) };
        let was_after_return = mem::replace(&mut self.is_after_return, byte == b'\r');

        // The keys are named as a terminal shows them, with `^A` for Ctrl-A.
        let mut name = match byte {
            b'\n' if was_after_return => return Ok(Key::Unknown),
            b'\r' | b'\n' => return Ok(Key::Enter),
            ESCAPE => b"^[".iter().copied().chain(self.continuation()?).collect(),
            _ if byte.is_ascii_control() => vec![b'^', byte ^ 0x40],
            _ => return Ok(Key::Byte(byte)),
        };
        // A control sequence goes on through digits and punctuation to its final byte. The Linux
        // console's F1 to F5 have a second bracket before that.
        if matches!(&name[..], b"^[[" | b"^[O") {
            while let Some(byte) = self.continuation()? {
                name.push(byte);
                if !(b' '..=b'?').contains(&byte) && name != b"^[[[" {
                    break;
                }
            }
        }
        Ok(match &name[..] {
            b"^A" | b"^[[H" | b"^[OH" | b"^[[1~" | b"^[[7~" => Key::Move(Place::Start),
            b"^E" | b"^[[F" | b"^[OF" | b"^[[4~" | b"^[[8~" => Key::Move(Place::End),
            b"^B" | b"^[[D" | b"^[OD" => Key::Move(Place::Before),
            b"^F" | b"^[[C" | b"^[OC" => Key::Move(Place::After),
            b"^[b" | b"^[[1;5D" => Key::Move(Place::WordBefore),
            b"^[f" | b"^[[1;5C" => Key::Move(Place::WordAfter),
            b"^H" | b"^?" => Key::Erase(Place::Before),
            b"^[[3~" => Key::Erase(Place::After),
            b"^W" => Key::Erase(Place::WordBefore),
            b"^U" => Key::Erase(Place::Start),
            b"^K" => Key::Erase(Place::End),
            b"^P" | b"^[[A" | b"^[OA" => Key::Older,
            b"^N" | b"^[[B" | b"^[OB" => Key::Newer,
            b"^C" | b"^\\" => Key::Interrupt,
            b"^D" => Key::EndOrErase,
            b"^Z" => Key::Suspend,
            _ if byte == ESCAPE => Key::Unknown,
            _ => Key::Byte(byte),
        })
    }
}
