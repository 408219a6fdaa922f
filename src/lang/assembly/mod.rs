//! What the assembly forms share: lines, labels, constants and the source map.
//!
//! A [`Listing`] has a source's statements, as text, and all its names. A [`Form`] reads each
//! statement with a [`Scanner`], and writes its code to an [`Output`]. The plain language parses
//! that code, and [`Assembled`] presents the result a statement at a time.

mod listing;
mod program;
mod scan;

pub use listing::{Line, Listing, Place};
pub use program::Assembled;
pub use scan::{Scanner, Value};

use super::Parsed;
use crate::diagnostic::{Problem, Span};
use crate::options::Options;
use crate::source::{MAX_BYTES, Source, SourceMap, Statement};

/// A way to write a language with labels.
pub struct Form {
    /// Also its extension.
    pub name: &'static str,
    /// Whether it lets a label have this name.
    pub is_label: fn(&str) -> bool,
    /// The words, in any letter case, that it has in the place of a constant.
    pub keywords: &'static [&'static str],
    pub assemble: fn(Listing, &Options) -> Parsed<SourceMap>,
}

impl Form {
    /// The plain program for `source`, or all its errors.
    pub fn translate(&self, source: &Source, options: &Options) -> Parsed<SourceMap> {
        (self.assemble)(Listing::read(source, self), options)
    }
}

/// The error for a statement that takes the plain program over a source's limit. `asm` adds a line
/// end.
pub fn check_size(bytes: usize, statement: Span) -> Result<(), Problem> {
    let message = "with this statement, the program is over the source size limit of 16 MiB";
    if bytes < MAX_BYTES { Ok(()) } else { Err(Problem::new(statement, message)) }
}

/// A plain program in the making.
#[derive(Default)]
pub struct Output {
    pub code: String,
    statements: Vec<Statement>,
}

impl Output {
    /// Gives all since the last statement to one that was `written` there. The program now has
    /// `length` instructions, and a jump to the statement lands on that at `entry`.
    pub fn end_statement(&mut self, written: Span, meaning: String, entry: usize, length: usize) {
        let before = self.statements.last();
        let (start, first) = before.map_or((0, 0), |it| (it.code.end as usize, it.last + 1));
        self.statements.push(Statement {
            written,
            code: Span::new(start..self.code.len()),
            first,
            last: length as u32 - 1,
            entry: entry as u32,
            meaning,
            is_target: false,
        });
    }

    pub fn finish(mut self, listing: &Listing) -> SourceMap {
        for (statement, &is_target) in self.statements.iter_mut().zip(&listing.targets) {
            statement.is_target = is_target;
        }
        let labels = listing.labels.iter().map(|it| (it.name.into(), it.place.0)).collect();
        SourceMap { code: self.code, statements: self.statements, labels }
    }
}
