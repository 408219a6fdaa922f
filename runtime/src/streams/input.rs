//! Reading bytes, characters, words and lines.

use super::{BUFFER_BYTES, Streams};
use crate::memory::Memory;
use crate::{Context, Stop};
use alloc::vec::Vec;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// ASCII white space, with the vertical tab that `u8::is_ascii_whitespace` leaves out.
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn find_space(bytes: &[u8]) -> Option<usize> {
    bytes.iter().position(|&byte| is_space(byte))
}

/// The first LF or CR. It skips 8 bytes at a time while none is as low as those: subtracting then
/// sets no top bit that was clear.
fn find_line_end(bytes: &[u8]) -> Option<usize> {
    const EACH: u64 = u64::MAX / 255;
    let mut start = 0;
    while let Some(&chunk) = bytes[start..].first_chunk() {
        let word = u64::from_le_bytes(chunk);
        let low = word.wrapping_sub(EACH * (u64::from(b'\r') + 1)) & !word & (EACH << 7);
        start += low.trailing_zeros() as usize / 8;
        if low != 0 {
            break;
        }
    }
    Some(start + bytes[start..].iter().position(|byte| matches!(byte, b'\n' | b'\r'))?)
}

/// A copy of the input that has been received and not yet read.
pub(crate) struct KeptInput {
    unread: Vec<u8>,
    has_read: bool,
    has_ended: bool,
    owes_line_feed: bool,
}

impl Streams<'_> {
    pub fn keep_input(&mut self) -> KeptInput {
        let unread = self.input.ahead().to_vec();
        let Streams { has_read, input_ended: has_ended, owes_line_feed, .. } = *self;
        KeptInput { unread, has_read, has_ended, owes_line_feed }
    }

    pub fn restore_input(&mut self, kept: &KeptInput) {
        self.input.reset(kept.unread.len());
        self.input.ahead().copy_from_slice(&kept.unread);
        self.has_read = kept.has_read;
        self.input_ended = kept.has_ended;
        self.owes_line_feed = kept.owes_line_feed;
    }

    /// The unread bytes, refilled if there are none. Empty only at the end of input.
    #[inline]
    fn unread(&mut self) -> Result<&[u8], Stop> {
        if self.input.ahead().is_empty() && !self.input_ended {
            self.refill()?;
        }
        Ok(self.input.ahead())
    }

    #[cold]
    fn refill(&mut self) -> Result<(), Stop> {
        self.flush()?;
        self.has_read = true;
        self.input.reset(BUFFER_BYTES);
        let received = self.host.read(self.input.ahead());
        self.input.reset(*received.as_ref().unwrap_or(&0));
        self.input_ended = received? == 0;
        Ok(())
    }

    /// Forgets unread input, and any end of input.
    pub fn discard_input(&mut self) {
        self.input.reset(0);
        self.input_ended = false;
    }

    /// Leaves the unread input to whoever reads from the host next.
    pub fn give_back_input(&mut self) {
        let count = self.input.ahead().len();
        if count > 0 {
            self.host.unread(count);
            self.input.reset(0);
        }
    }

    /// Takes the next byte if there is one and it is `wanted`.
    #[inline]
    fn next_if(&mut self, wanted: impl Fn(u8) -> bool) -> Result<Option<u8>, Stop> {
        let byte = self.unread()?.first().copied().filter(|&byte| wanted(byte));
        self.input.advance(byte.is_some().into());
        Ok(byte)
    }

    /// Appends bytes to `text` up to a delimiter, which stays unread as C's `scanf` leaves it.
    /// `watch` sees the text each time it has grown without ending.
    fn read_until(
        &mut self,
        find_delimiter: impl Fn(&[u8]) -> Option<usize>,
        text: &mut Vec<u8>,
        memory: &mut Memory,
        mut watch: impl FnMut(&[u8]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        loop {
            let unread = self.unread()?;
            let delimiter = find_delimiter(unread);
            let length = delimiter.unwrap_or(unread.len());
            memory.append(text, &unread[..length])?;
            self.input.advance(length);
            if delimiter.is_some() || length == 0 {
                return Ok(());
            }
            watch(text)?;
        }
    }

    /// Appends the next word to `word`: nothing at the end of input.
    pub fn read_word(
        &mut self,
        word: &mut Vec<u8>,
        memory: &mut Memory,
        watch: impl FnMut(&[u8]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        while self.next_if(is_space)?.is_some() {}
        self.read_until(find_space, word, memory, watch)
    }

    /// Takes the next word without copying it, if all of it is in the buffer. The first never is.
    pub fn take_buffered_word(&mut self) -> Option<&[u8]> {
        let unread = self.input.ahead();
        let start = unread.iter().position(|&byte| !is_space(byte))?;
        let end = start + unread[start..].iter().position(|&byte| is_space(byte))?;
        self.input.advance(end);
        let taken = self.input.behind();
        Some(&taken[taken.len() - (end - start)..])
    }

    /// Takes the next word, if all of it is in the buffer and it is at most 18 digits.
    #[inline]
    pub fn take_buffered_digits(&mut self) -> Option<i64> {
        let unread = self.input.ahead();
        let start = unread.iter().position(|&byte| !is_space(byte))?;
        let mut value = 0;
        for (length, &byte) in unread[start..].iter().enumerate() {
            if byte.is_ascii_digit() && length < 18 {
                value = 10 * value + i64::from(byte - b'0');
            } else if is_space(byte) {
                self.input.advance(start + length);
                return Some(value);
            } else {
                break;
            }
        }
        None
    }

    /// [`Streams::read_word`], after any byte-order mark at the start of the input.
    pub fn read_unmarked_word(
        &mut self,
        word: &mut Vec<u8>,
        memory: &mut Memory,
        watch: impl FnMut(&[u8]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let is_at_start = !self.has_read;
        let mut matched = 0;
        while is_at_start
            && let Some(&expected) = BYTE_ORDER_MARK.get(matched)
            && self.next_if(|byte| byte == expected)?.is_some()
        {
            matched += 1;
        }
        if matched == 0 || matched == BYTE_ORDER_MARK.len() {
            return self.read_word(word, memory, watch);
        }
        // What only began like a mark is the start of the word.
        memory.append(word, &BYTE_ORDER_MARK[..matched])?;
        self.read_until(find_space, word, memory, watch)
    }

    /// Reads the next line into the empty `line`, without its LF, CRLF or lone CR, and without a
    /// byte-order mark at the start of the input.
    pub fn read_line(&mut self, line: &mut Vec<u8>, memory: &mut Memory) -> Result<(), Stop> {
        let is_at_start = !self.has_read;
        if core::mem::take(&mut self.owes_line_feed) {
            self.next_if(|byte| byte == b'\n')?;
        }
        self.read_until(find_line_end, line, memory, |_| Ok(()))?;
        // An LF after a CR is not waited for, but skipped when the next line is read.
        if self.next_if(|_| true)? == Some(b'\r') {
            self.owes_line_feed = self.input.ahead().is_empty();
            if !self.owes_line_feed {
                self.next_if(|byte| byte == b'\n')?;
            }
        }
        if is_at_start && line.starts_with(BYTE_ORDER_MARK) {
            line.drain(..BYTE_ORDER_MARK.len());
        }
        Ok(())
    }
}

impl Context<'_> {
    /// Reads one byte, or none at the end of input.
    #[inline]
    pub fn read_byte(&mut self) -> Result<Option<u8>, Stop> {
        self.streams.next_if(|_| true)
    }

    /// Reads one UTF-8 character: 0 at the end of input, and U+FFFD for each maximal invalid
    /// sequence.
    pub fn read_character(&mut self) -> Result<u32, Stop> {
        const REPLACEMENT: u32 = char::REPLACEMENT_CHARACTER as u32;
        // The Unicode Standard, table 3-7: the lead byte gives the length and the range of the
        // second byte.
        let lead = self.read_byte()?.unwrap_or(0);
        let (continuations, mut allowed) = match lead {
            0..=0x7f => return Ok(lead.into()),
            0xc2..=0xdf => (1, 0x80..=0xbf),
            0xe0 => (2, 0xa0..=0xbf),
            0xed => (2, 0x80..=0x9f),
            0xe1..=0xef => (2, 0x80..=0xbf),
            0xf0 => (3, 0x90..=0xbf),
            0xf1..=0xf3 => (3, 0x80..=0xbf),
            0xf4 => (3, 0x80..=0x8f),
            _ => return Ok(REPLACEMENT),
        };
        let mut code_point = u32::from(lead & (0x3f >> continuations));
        for _ in 0..continuations {
            let Some(byte) = self.streams.next_if(|byte| allowed.contains(&byte))? else {
                return Ok(REPLACEMENT);
            };
            code_point = code_point << 6 | u32::from(byte & 0x3f);
            allowed = 0x80..=0xbf;
        }
        Ok(code_point)
    }
}

#[cfg(test)]
mod tests {
    use crate::test_host::with_context;
    use alloc::string::String;
    use alloc::vec::Vec;

    #[test]
    fn characters_decode_as_the_standard_library_does() {
        let edges = [
            0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc2, 0xe0, 0xe1, 0xed, 0xf0, 0xf1,
            0xf4, 0xf5,
        ];
        let input: Vec<u8> =
            (0..1 << 16).flat_map(|n| [0, 4, 8, 12].map(|shift| edges[n >> shift & 15])).collect();
        with_context(&input, |context| {
            for expected in String::from_utf8_lossy(&input).chars().chain(['\0']) {
                assert_eq!(context.read_character(), Ok(expected.into()));
            }
        });
    }
}
