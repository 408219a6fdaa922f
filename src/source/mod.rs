//! A program's text, and the positions in it.
//!
//! A language reads a source's *code*, and its spans are offsets in that. The code is the text
//! itself, unless that is in an assembly form. Whatever shows a span maps it back to the text.

mod decode;
mod map;

#[cfg(feature = "playground")]
pub(crate) use decode::text_of;
pub(crate) use map::{SourceMap, Statement};

use crate::diagnostic::{Diagnostic, Excerpt, Problem, Severity, Span};
use crate::error::Error;
use alphac_runtime::Position;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

/// The largest source file that is read.
pub(crate) const MAX_BYTES: usize = 16 << 20;

/// White space, with the invisible characters that joining files or pasting from a page leaves
/// behind.
pub(crate) fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

/// The decoded text of a program, with the name that messages give it.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    /// The lines of the file before the text: 1 if it has a shebang.
    dropped_lines: u32,
    recoded_at: Option<usize>,
    line_starts: Vec<u32>,
    /// The offsets of the bytes that start no character. They give a column without a walk along
    /// its line.
    continuation_bytes: Vec<u32>,
    map: Option<Arc<SourceMap>>,
}

impl Source {
    /// Reads and decodes a file of at most 16 MiB.
    pub fn read(path: impl AsRef<Path>) -> Result<Source, Error> {
        let path = path.as_ref();
        Source::read_from(File::open(path), path)
    }

    /// Reads and decodes what was `opened` as `path`.
    pub(crate) fn read_from(opened: io::Result<impl Read>, path: &Path) -> Result<Source, Error> {
        let mut bytes = Vec::new();
        opened
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|reason| Error::Unreadable { path: path.into(), reason })?;
        Source::new(path.to_string_lossy(), bytes)
    }

    /// Decodes at most 16 MiB of UTF-8, of UTF-16 with a byte-order mark, or else of Windows-1252.
    /// A first line such as `#!/usr/bin/env alphac` is dropped.
    pub fn new(name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<Source, Error> {
        let name = name.into();
        let bytes = bytes.as_ref();
        if bytes.len() > MAX_BYTES {
            return Err(Error::SourceTooLarge { name });
        }
        let decode::Decoded { text, has_shebang, recoded_at, problem } = decode::decode(bytes);
        let mut line_starts = vec![0];
        let mut continuation_bytes = Vec::new();
        for (at, byte) in (0..).zip(text.bytes()) {
            if byte == b'\n' {
                line_starts.push(at + 1);
            } else if byte & 0xc0 == 0x80 {
                continuation_bytes.push(at);
            }
        }
        let source = Source {
            name,
            text,
            dropped_lines: has_shebang.into(),
            recoded_at,
            line_starts,
            continuation_bytes,
            map: None,
        };
        match problem {
            Some(problem) => Err(source.refuse(problem)),
            None => Ok(source),
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn code(&self) -> &str {
        self.map.as_ref().map_or(&self.text, |map| &map.code)
    }

    pub(crate) fn map(&self) -> Option<&Arc<SourceMap>> {
        self.map.as_ref()
    }

    pub(crate) fn set_map(&mut self, map: SourceMap) {
        self.map = Some(map.into());
    }

    /// The part of the text from which `span` of the code came.
    pub(crate) fn written(&self, span: Span) -> Span {
        self.map.as_ref().map_or(span, |map| map.written(span))
    }

    /// The first offset in the code from which the file's own bytes are counted differently.
    pub(crate) fn recoded_at(&self) -> Option<usize> {
        self.recoded_at.filter(|_| self.map.is_none())
    }

    /// The number and the text of each line.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (u32, &str)> {
        (1 + self.dropped_lines..).zip(self.text.lines())
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[self.written(span).range()]
    }

    /// The line and column at which `span` starts.
    pub(crate) fn position(&self, span: Span) -> Position {
        self.position_in_text(self.written(span).start)
    }

    pub(crate) fn position_in_text(&self, offset: u32) -> Position {
        let characters_before =
            |at: u32| at - self.continuation_bytes.partition_point(|&byte| byte < at) as u32;
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let column = characters_before(offset) - characters_before(self.line_starts[line - 1]) + 1;
        Position { line: line as u32 + self.dropped_lines, column }
    }

    /// The character at `position`.
    fn span_at(&self, position: Position) -> Span {
        let line_start =
            self.line_starts[(position.line - self.dropped_lines) as usize - 1] as usize;
        let found = self.text[line_start..].char_indices().nth(position.column as usize - 1);
        Span::at(found.map_or(self.text.len(), |(offset, _)| line_start + offset))
    }

    /// Gives `problem` what it needs to be shown without this source.
    pub(crate) fn diagnose(&self, severity: Severity, problem: Problem) -> Diagnostic {
        self.diagnose_text(severity, Problem { span: self.written(problem.span), ..problem })
    }

    fn diagnose_text(&self, severity: Severity, problem: Problem) -> Diagnostic {
        let position = self.position_in_text(problem.span.start);
        let excerpt = Excerpt::new(&self.text, problem.span);
        Diagnostic {
            severity,
            name: self.name.clone(),
            position,
            message: problem.message,
            hint: problem.hint,
            excerpt,
        }
    }

    pub(crate) fn fault(&self, message: impl Into<String>, position: Position) -> Diagnostic {
        self.diagnose_text(Severity::Error, Problem::new(self.span_at(position), message))
    }

    pub(crate) fn refuse(&self, problem: Problem) -> Error {
        Error::Refused(Box::new(self.diagnose(Severity::Error, problem)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters() {
        let source = Source::new("test", "é\r\n€😀x").unwrap();
        let x = Span::at(source.text().find('x').unwrap());
        assert_eq!(source.position(x), Position { line: 2, column: 3 });
        assert_eq!(source.span_at(source.position(x)), x);
    }
}
