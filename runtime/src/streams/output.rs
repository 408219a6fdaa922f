//! Writing bytes, characters and machine integers.

use super::{BUFFER_BYTES, Streams};
use crate::exact::Int;
use crate::memory::copy_bytes;
use crate::message::Message;
use crate::{Channel, Context, Stop, signals};

impl Streams<'_> {
    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        let Some(room) = self.output.ahead().get_mut(..bytes.len()) else {
            return self.write_past_window(bytes);
        };
        copy_bytes(bytes, room);
        self.output.advance(bytes.len());
        Ok(())
    }

    #[cold]
    fn write_past_window(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        self.flush()?;
        if bytes.len() <= self.output.ahead().len() {
            return self.write(bytes);
        }
        signals::shielded(self, |streams| streams.host.write(streams.channel, bytes))
    }

    /// The output that has not been delivered yet.
    pub fn waiting(&self) -> (Channel, &[u8]) {
        (self.channel, self.output.behind())
    }

    #[inline(never)]
    pub fn flush(&mut self) -> Result<(), Stop> {
        if self.output.behind().is_empty() {
            return Ok(());
        }
        signals::shielded(self, |streams| {
            let delivered = streams.host.write(streams.channel, streams.output.behind());
            streams.output.next = streams.output.start;
            delivered
        })
    }
}

/// The fault over the exact integer with this `word`. A big one is not spelt out, which would link
/// the big integers into every program that writes a character.
#[cold]
fn no_character(word: i64) -> Stop {
    let mut digits = itoa::Buffer::new();
    let value =
        if Int::small(word).is_some() { digits.format(word) } else { "a number of over 18 digits" };
    let message = &mut Message::default();
    message.text("cannot write ").text(value).text(", which is not a Unicode scalar value");
    Stop::fault(message.finish())
}

impl Context<'_> {
    /// Writes `bytes` as they are.
    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        self.streams.write(bytes)
    }

    /// Writes `value` in decimal.
    #[inline]
    pub fn write_decimal(&mut self, value: i64) -> Result<(), Stop> {
        self.write(itoa::Buffer::new().format(value).as_bytes())
    }

    /// Writes the character with this code point as UTF-8.
    pub fn write_character(&mut self, code_point: i64) -> Result<(), Stop> {
        let Some(character) = u32::try_from(code_point).ok().and_then(char::from_u32) else {
            return Err(no_character(code_point));
        };
        self.write(character.encode_utf8(&mut [0; 4]).as_bytes())
    }

    /// Writes a line `name[index] = value` for each of `cells` that is not 0. A cell has `width`
    /// bytes: one without a sign, or four with one.
    pub fn list_nonzero(&mut self, name: &[u8], cells: &[u8], width: usize) -> Result<(), Stop> {
        let value = |cell: &[u8]| cell.try_into().map_or(cell[0].into(), i32::from_le_bytes);
        for (index, value) in
            (0..).zip(cells.chunks_exact(width).map(value)).filter(|&(_, value)| value != 0)
        {
            self.write(name)?;
            self.write(b"[")?;
            self.write_decimal(index)?;
            self.write(b"] = ")?;
            self.write_decimal(value.into())?;
            self.write(b"\n")?;
        }
        Ok(())
    }

    /// Hands all buffered output to the host.
    pub fn flush(&mut self) -> Result<(), Stop> {
        self.streams.flush()
    }

    /// Sends a line of a trace, after the output that came before it.
    pub fn trace(&mut self, line: &str) -> Result<(), Stop> {
        self.flush()?;
        self.streams.host.write(Channel::State, line.as_bytes())
    }

    /// Has `write` describe the state in the middle of a run.
    pub fn describe(
        &mut self,
        write: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let end = self.streams.output.end;
        let described = self.begin_state().and_then(|()| write(self)).and_then(|()| self.flush());
        (self.streams.channel, self.streams.output.end) = (Channel::Output, end);
        self.streams.output.next = self.streams.output.start;
        described
    }

    /// Ends the program's output: all later writes describe its final state.
    pub fn begin_state(&mut self) -> Result<(), Stop> {
        self.flush()?;
        self.streams.channel = Channel::State;
        self.streams.output.reset(BUFFER_BYTES);
        Ok(())
    }
}
