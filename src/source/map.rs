//! What an assembler made of a source, and which statement each part of that came from.

use crate::diagnostic::Span;

/// A statement of an assembly form. None is without code.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    /// Where the user wrote it.
    pub written: Span,
    /// Its part of the plain program.
    pub code: Span,
    /// The indices of its first and last instructions there, and of that on which a jump to it
    /// lands.
    pub first: u32,
    pub last: u32,
    pub entry: u32,
    pub meaning: String,
    pub is_target: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SourceMap {
    /// The plain program.
    pub code: String,
    /// In the order of both texts.
    pub statements: Vec<Statement>,
    /// Each label, with the index of the statement after it.
    pub labels: Vec<(String, usize)>,
}

impl SourceMap {
    /// The index of the statement that the plain program's `instruction` belongs to.
    pub fn statement_of(&self, instruction: usize) -> usize {
        self.statements.partition_point(|it| it.first as usize <= instruction).saturating_sub(1)
    }

    /// The index of the statement whose code holds this `offset`.
    pub fn statement_at(&self, offset: u32) -> usize {
        self.statements.partition_point(|it| it.code.start <= offset).saturating_sub(1)
    }

    /// The statements from which `span` of the plain program came.
    pub fn written(&self, span: Span) -> Span {
        let written = |offset| self.statements.get(self.statement_at(offset)).map(|it| it.written);
        let last = span.end.saturating_sub(1).max(span.start);
        let both = written(span.start).zip(written(last));
        both.map_or(Span::new(0..0), |(first, last)| first.through(last))
    }
}
