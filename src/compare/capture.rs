//! A stream of any length in bounded space: its start in a temporary file, and a hash of the rest.

use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read, Seek, SeekFrom, Write};

/// How much of a stream is kept.
const KEPT_BYTES: u64 = if cfg!(test) { 1 << 20 } else { 256 << 20 };
const CHUNK_BYTES: u64 = 64 << 10;

pub struct Capture {
    kept: File,
    length: u64,
    rest: DefaultHasher,
    last: Option<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    At {
        offset: u64,
        line: u64,
    },
    /// Somewhere after the part that is kept.
    PastKept,
}

impl Mismatch {
    pub fn place(self) -> Option<(u64, u64)> {
        if let Mismatch::At { offset, line } = self { Some((offset, line)) } else { None }
    }

    pub fn may_be_at_or_after(self, offset: u64) -> bool {
        self.place().is_none_or(|(own, _)| own >= offset)
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (kept, rest) =
            bytes.split_at(bytes.len().min(KEPT_BYTES.saturating_sub(self.length) as usize));
        self.kept.write_all(kept)?;
        self.rest.write(rest);
        self.length += bytes.len() as u64;
        self.last = bytes.last().copied().or(self.last);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Capture {
    pub fn new() -> io::Result<Capture> {
        Ok(Capture {
            kept: tempfile::tempfile()?,
            length: 0,
            rest: DefaultHasher::new(),
            last: None,
        })
    }

    /// Reads `stream` to its end.
    pub fn of(mut stream: impl Read) -> io::Result<Capture> {
        let mut capture = Capture::new()?;
        io::copy(&mut stream, &mut capture).map(|_| capture)
    }

    /// Takes the last byte off, if `understand` makes something of it.
    pub fn pop<T>(&mut self, understand: impl FnOnce(u8) -> Option<T>) -> Option<T> {
        let understood = understand(self.last.take()?)?;
        self.length -= 1;
        Some(understood)
    }

    pub fn length(&self) -> u64 {
        self.length
    }

    /// Writes all of the stream, which must have been kept.
    pub fn copy_to(&self, sink: &mut dyn Write) -> io::Result<()> {
        if self.length > KEPT_BYTES {
            return Err(io::Error::other("the output is over 256 MiB, and only so much is kept"));
        }
        (&self.kept).rewind()?;
        io::copy(&mut (&self.kept).take(self.length), sink).map(drop)
    }

    /// The kept bytes from `start` to `end`.
    fn bytes(&self, start: u64, end: u64) -> io::Result<Vec<u8>> {
        let mut bytes =
            vec![0; end.min(self.length).min(KEPT_BYTES).saturating_sub(start) as usize];
        (&self.kept).seek(SeekFrom::Start(start))?;
        (&self.kept).read_exact(&mut bytes).map(|()| bytes)
    }

    /// The text within `reach` bytes of `offset`, with `\xNN` for what is not UTF-8.
    pub fn around(&self, offset: u64, reach: u64) -> io::Result<String> {
        let bytes = self.bytes(offset.saturating_sub(reach), offset + reach)?;
        Ok(bytes
            .utf8_chunks()
            .map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii()))
            .collect())
    }

    pub fn first_mismatch(&self, other: &Capture) -> io::Result<Option<Mismatch>> {
        let mut line = 1;
        let end = self.length.max(other.length).min(KEPT_BYTES);
        for start in (0..end).step_by(CHUNK_BYTES as usize) {
            let ours = self.bytes(start, start + CHUNK_BYTES)?;
            let theirs = other.bytes(start, start + CHUNK_BYTES)?;
            let is_same = ours == theirs;
            let common = if is_same {
                ours.len()
            } else {
                ours.iter().zip(&theirs).take_while(|(ours, theirs)| ours == theirs).count()
            };
            line += ours[..common].iter().filter(|&&byte| byte == b'\n').count() as u64;
            if !is_same {
                return Ok(Some(Mismatch::At { offset: start + common as u64, line }));
            }
        }
        let is_same = self.length == other.length && self.rest.finish() == other.rest.finish();
        Ok(if is_same { None } else { Some(Mismatch::PastKept) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mismatch_is_found_wherever_it_is() {
        let mismatch = |length: u64, tail: &[u8]| {
            let capture = |tail| Capture::of(io::repeat(b'\n').take(length).chain(tail)).unwrap();
            capture(b"ab".as_slice()).first_mismatch(&capture(tail)).unwrap()
        };
        assert_eq!(mismatch(100_000, b"ax"), Some(Mismatch::At { offset: 100_001, line: 100_001 }));
        assert_eq!(mismatch(0, b"a"), Some(Mismatch::At { offset: 1, line: 1 }));
        assert_eq!(mismatch(KEPT_BYTES + 5, b"ax"), Some(Mismatch::PastKept));
        assert_eq!(mismatch(KEPT_BYTES + 5, b"ab"), None);
    }

    #[test]
    fn how_a_stream_is_cut_makes_no_difference() {
        let bytes: Vec<_> = (0..KEPT_BYTES + 999).map(|index| (index % 251) as u8).collect();
        let [first, second] = [7, 1000].map(|size| {
            let mut capture = Capture::new().unwrap();
            for chunk in bytes.chunks(size * size) {
                capture.write_all(chunk).unwrap();
            }
            capture
        });
        assert_eq!(first.first_mismatch(&second).unwrap(), None);
    }
}
