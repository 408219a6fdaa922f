//! Editing a line on a terminal.
//!
//! A line may be a program's input, so it is bytes: a tab, or a byte that is not UTF-8, is kept as
//! it came, and so is the rest of its paste. rustyline and reedline edit strings, and lose all three.
//! They also leave raw mode after each line.

use super::Reply;
use super::keyboard::{Key, Keyboard, Place};
use crate::platform;
use alphac_runtime::Escaped;
use std::fs::File;
use std::{io, mem};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

#[derive(Default)]
struct Line {
    bytes: Vec<u8>,
    cursor: usize,
    /// How many columns the screen's cursor is past the prompt.
    column: usize,
}

impl Line {
    /// The offset of each character or stray byte, and what is shown for it.
    fn glyphs(&self) -> Vec<(usize, char)> {
        let mut glyphs = Vec::new();
        let mut offset = 0;
        for chunk in self.bytes.utf8_chunks() {
            for character in chunk.valid().chars() {
                let shown = match character {
                    '\t' => ' ',
                    _ if Escaped::hides(character) => char::REPLACEMENT_CHARACTER,
                    _ => character,
                };
                glyphs.push((offset, shown));
                offset += character.len_utf8();
            }
            for _ in chunk.invalid() {
                glyphs.push((offset, char::REPLACEMENT_CHARACTER));
                offset += 1;
            }
        }
        glyphs
    }

    fn offset_of(&self, place: Place) -> usize {
        let is_word_start = |&offset: &usize| {
            let is_space = |offset: usize| self.bytes[offset].is_ascii_whitespace();
            offset == 0 || is_space(offset - 1) && !is_space(offset)
        };
        let mut stops: Vec<_> = self.glyphs().into_iter().map(|(offset, _)| offset).collect();
        if matches!(place, Place::WordBefore | Place::WordAfter) {
            stops.retain(is_word_start);
        }
        match place {
            Place::Start => 0,
            Place::WordBefore | Place::Before => {
                stops.into_iter().rfind(|&stop| stop < self.cursor).unwrap_or(0)
            }
            Place::After | Place::WordAfter => {
                stops.into_iter().find(|&stop| stop > self.cursor).unwrap_or(self.bytes.len())
            }
            Place::End => self.bytes.len(),
        }
    }

    fn erase(&mut self, place: Place) {
        let other = self.offset_of(place);
        self.bytes.drain(self.cursor.min(other)..self.cursor.max(other));
        self.cursor = self.cursor.min(other);
    }

    /// What redraws the line in `room` columns. A longer one scrolls to keep the cursor in sight.
    fn redraw(&mut self, room: usize) -> String {
        let glyphs = self.glyphs();
        let (before, after) =
            glyphs.split_at(glyphs.partition_point(|glyph| glyph.0 < self.cursor));
        let mut used = 0;
        let mut fits = |&&(_, shown): &&(usize, char)| {
            used += shown.width().unwrap_or(0);
            used <= room
        };
        let before = &before[before.len() - before.iter().rev().take_while(&mut fits).count()..];
        let before: String = before.iter().map(|glyph| glyph.1).collect();
        let after: String = after.iter().take_while(fits).map(|glyph| glyph.1).collect();

        let left = |columns| if columns > 0 { format!("\x1b[{columns}D") } else { String::new() };
        let back = left(mem::replace(&mut self.column, before.width()));
        format!("{back}{before}{after}\x1b[K{}", left(after.width()))
    }
}

pub struct Editor {
    screen: File,
    history: Vec<Vec<u8>>,
    keyboard: Keyboard,
}

impl Editor {
    pub fn new(screen: File, keyboard: Keyboard) -> Editor {
        Editor { screen, history: Vec::new(), keyboard }
    }

    pub fn read_line(&mut self, prompt: &str) -> io::Result<Reply> {
        self.keyboard.set_prompting(true)?;
        self.show(prompt);
        let mut line = Line::default();
        // The history and then the new line. Changes to any of them last until this one is entered.
        let mut drafts = [&self.history[..], &[Vec::new()]].concat();
        let mut chosen = self.history.len();
        let reply = loop {
            match self.keyboard.read_key()? {
                Key::Byte(byte) => {
                    line.bytes.insert(line.cursor, byte);
                    line.cursor += 1;
                }
                Key::Move(place) => line.cursor = line.offset_of(place),
                Key::Erase(place) => line.erase(place),
                Key::EndOrErase if !line.bytes.is_empty() => line.erase(Place::After),
                key @ (Key::Older | Key::Newer) => {
                    drafts[chosen] = line.bytes;
                    chosen = match key {
                        Key::Older => chosen.saturating_sub(1),
                        _ => self.history.len().min(chosen + 1),
                    };
                    line.bytes = drafts[chosen].clone();
                    line.cursor = line.bytes.len();
                }
                Key::Suspend => {
                    self.keyboard.suspend()?;
                    self.show(&format!("\r{prompt}"));
                    line.column = 0;
                }
                Key::Unknown => {}
                Key::Enter => break Reply::Line([&line.bytes[..], b"\n"].concat()),
                Key::Interrupt => break Reply::Interrupted,
                Key::EndOrErase | Key::Closed => break Reply::Ended,
            }
            // A paste is drawn once, and not for each of its bytes.
            if !self.keyboard.has_more() {
                let room = platform::columns().unwrap_or(80).saturating_sub(prompt.width() + 1);
                self.show(&line.redraw(room));
            }
        };

        // A terminal that has gone has no modes, and the reply already says so.
        let _ = self.keyboard.set_prompting(false);

        // The whole line stays on the screen, and in the history.
        line.cursor = line.bytes.len();
        self.show(&(line.redraw(usize::MAX) + "\n"));
        let is_new = !line.bytes.is_empty() && self.history.last() != Some(&line.bytes);
        if is_new && matches!(reply, Reply::Line(_)) {
            const REMEMBERED_LINES: usize = 100;
            self.history.push(line.bytes);
            self.history.drain(..self.history.len().saturating_sub(REMEMBERED_LINES));
        }
        Ok(reply)
    }

    /// If the screen has gone, so has the keyboard, and the next read tells of that.
    fn show(&self, text: &str) {
        let _ = platform::stream_of(&self.screen).write_all(text.as_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_or_a_stray_byte_is_erased_whole() {
        let mut line = Line { bytes: b"a b\xa3\xc3\xa9".into(), cursor: 6, column: 0 };
        for (place, left) in
            [(Place::Before, &b"a b\xa3"[..]), (Place::Before, b"a b"), (Place::WordBefore, b"a ")]
        {
            line.erase(place);
            assert_eq!(line.bytes, left);
        }
    }

    #[test]
    fn a_long_line_scrolls_to_keep_the_cursor_in_sight() {
        let mut line = Line { bytes: "ab字cdef".into(), cursor: 6, column: 0 };
        assert_eq!(line.redraw(4), "b字c\x1b[K");
        line.cursor = 1;
        assert_eq!(line.redraw(4), "\x1b[4Dab字\x1b[K\x1b[3D");
    }
}
