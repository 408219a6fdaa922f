//! Places in a source as a browser's editor counts them.

use crate::diagnostic::Span;
use crate::source::{Source, text_of};
use alphac_runtime::Position;
use serde::Serialize;

/// A piece of the text that [`decode`](super::decode) gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Range {
    /// Where it starts, in UTF-16 code units.
    pub from: u32,
    /// Where it ends, likewise.
    pub to: u32,
    /// The line of its start, from 1.
    pub line: u32,
    /// The column of its start in characters, from 1.
    pub column: u32,
}

fn units(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}

/// Turns offsets in a source's text into those of the editor's.
pub struct Places {
    /// The units of a shebang, which the source has dropped.
    shebang: u32,
    /// For each character of several bytes: its offset, and how many more bytes than units there
    /// are up to its end.
    wide: Vec<(u32, u32)>,
}

impl Places {
    pub fn new(file: &[u8], source: &Source) -> Places {
        let mut wide = Vec::new();
        let mut excess = 0;
        for (offset, character) in source.text().char_indices() {
            if !character.is_ascii() {
                excess += (character.len_utf8() - character.len_utf16()) as u32;
                wide.push((offset as u32, excess));
            }
        }
        Places { shebang: units(&text_of(file)) - units(source.text()), wide }
    }

    pub fn range(&self, source: &Source, span: Span) -> Range {
        let convert = |offset: u32| {
            let offset = source.text().ceil_char_boundary(offset as usize) as u32;
            let before = &self.wide[..self.wide.partition_point(|&(start, _)| start < offset)];
            self.shebang + offset - before.last().map_or(0, |&(_, excess)| excess)
        };
        let Position { line, column } = source.position(span);
        let span = source.written(span);
        Range { from: convert(span.start), to: convert(span.end), line, column }
    }
}

/// The character at `position` in the editor's `text`, for an error that leaves no source.
pub fn character_at(text: &str, Position { line, column }: Position) -> Range {
    let line_start = text.split_inclusive('\n').take(line as usize - 1).map(str::len).sum();
    let (earlier, rest) = text.split_at(line_start);
    let mut lengths = rest.chars().map(|character| character.len_utf16() as u32);
    let from = units(earlier) + lengths.by_ref().take(column as usize - 1).sum::<u32>();
    Range { from, to: from + lengths.next().unwrap_or(0), line, column }
}
