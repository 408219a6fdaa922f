//! A tape of exact integers with a saved integer and a saved text: Alphaton's machine.

mod questions;

use crate::exact::{Int, Operator};
use crate::{Context, Stop};

/// How many cells a program starts with.
pub const FIRST_LENGTH: usize = 15;

/// The characters that the values from 1 up stand for.
pub const GLYPHS: &str =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ .!?+-×÷\n\t(){}[]<>/\\$€£";

/// The character that the word `value` stands for, if any.
pub fn glyph(value: i64) -> Option<char> {
    GLYPHS.chars().nth(usize::try_from(value - 1).ok()?)
}

impl Context<'_> {
    /// Creates the tape that a program starts with.
    pub fn open_tape(&mut self) -> Result<(), Stop> {
        self.reset_tape(FIRST_LENGTH)
    }

    /// Replaces the tape by `length` zeros.
    pub fn reset_tape(&mut self, length: usize) -> Result<(), Stop> {
        Ok(self.cells.reset(length, &mut self.memory)?)
    }

    /// The index of the current cell, from 0.
    #[inline]
    pub fn cursor(&self) -> usize {
        self.cells.cursor_index()
    }

    /// Moves to the cell at `index`, or to the last if there are fewer.
    #[inline]
    pub fn seek(&mut self, index: usize) {
        self.cells.seek(index);
    }

    /// The current cell.
    #[inline]
    pub fn cell(&mut self) -> &mut Int {
        let index = self.cursor();
        &mut self.cells.as_mut_slice()[index]
    }

    /// Adds `step`, which is 1 or -1, to the current cell. A big integer that nothing else holds is
    /// changed in place. If this stops, the cell is as it was.
    #[inline]
    pub fn count(&mut self, step: i32) -> Result<(), Stop> {
        let cell = *self.cell();
        if cell.as_small().is_some() || !self.nudge_in_place(cell, step) {
            *self.cell() = self.calculate(Operator::Add, cell, step.into())?;
        }
        Ok(())
    }

    /// The saved integer.
    #[inline]
    pub fn saved(&self) -> Int {
        self.saved
    }

    /// Makes `value` the saved integer.
    #[inline]
    pub fn save(&mut self, value: Int) {
        self.saved = value;
    }

    /// The saved text.
    pub fn saved_text(&self) -> &str {
        str::from_utf8(&self.saved_text).unwrap_or_default()
    }

    /// Writes the character that `value` stands for, if any.
    pub fn write_glyph(&mut self, value: Int) -> Result<(), Stop> {
        let Some(glyph) = glyph(value.to_word()) else { return Ok(()) };
        self.write(glyph.encode_utf8(&mut [0; 4]).as_bytes())
    }

    /// Writes the character that `value` stands for, if any, and adds it to the saved text.
    pub fn print_glyph(&mut self, value: Int) -> Result<(), Stop> {
        let Some(glyph) = glyph(value.to_word()) else { return Ok(()) };
        self.print(glyph.encode_utf8(&mut [0; 4]))
    }

    /// Writes `value` in decimal and adds that to the saved text.
    pub fn print_number(&mut self, value: Int) -> Result<(), Stop> {
        self.print(&self.digits(value, &mut itoa::Buffer::new())?)
    }

    #[inline]
    fn print(&mut self, text: &str) -> Result<(), Stop> {
        self.write(text.as_bytes())?;
        self.keep_text(text)
    }

    /// Adds to the saved text, if anything can show that.
    #[inline]
    pub fn keep_text(&mut self, text: &str) -> Result<(), Stop> {
        if self.settings.keep_text {
            self.memory.append(&mut self.saved_text, text.as_bytes())?;
        }
        Ok(())
    }

    /// Clears the saved text.
    pub fn clear_text(&mut self) {
        self.memory.clear(&mut self.saved_text);
    }

    /// Writes the saved text, with its newlines, tabs and backslashes escaped.
    pub fn write_text(&mut self) -> Result<(), Stop> {
        for byte in &self.saved_text {
            self.streams.write(match byte {
                b'\n' => b"\\n",
                b'\t' => b"\\t",
                b'\\' => b"\\\\",
                _ => core::slice::from_ref(byte),
            })?;
        }
        Ok(())
    }

    /// Pauses as after `count` commands.
    pub fn pause_times(&mut self, count: i64) -> Result<(), Stop> {
        for _ in 0..count {
            self.pause()?;
        }
        Ok(())
    }

    /// Whether a delay has been asked for.
    pub fn has_delay(&self) -> bool {
        !self.delay.is_zero()
    }

    /// Waits for the delay that was last asked for, if any.
    #[inline]
    pub fn pause(&mut self) -> Result<(), Stop> {
        if self.delay.is_zero() {
            return Ok(());
        }
        self.flush()?;
        self.streams.host.sleep(self.delay)
    }
}
