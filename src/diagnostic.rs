//! Messages about a place in a source.

use alphac_runtime::{Escaped, Position};
use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;

/// A range of bytes in a source's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(range: Range<usize>) -> Span {
        Span { start: range.start as u32, end: range.end as u32 }
    }

    /// The one-byte character at `offset`.
    pub fn at(offset: usize) -> Span {
        Span::new(offset..offset + 1)
    }

    /// Where `part`, which is a slice of `text`, lies in it.
    pub fn of(part: &str, text: &str) -> Span {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        Span::new(start..start + part.len())
    }

    /// From the start of this span to the end of `last`.
    pub fn through(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Something wrong or doubtful, as a parser or an analysis finds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    pub span: Span,
    pub message: String,
    pub hint: Option<String>,
}

impl Problem {
    pub fn new(span: Span, message: impl Into<String>) -> Problem {
        Problem { span, message: message.into(), hint: None }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Problem {
        Problem { hint: Some(hint.into()), ..self }
    }
}

/// The errors in one source. A parser notes each and carries on.
#[derive(Debug, Default)]
pub(crate) struct Problems(Vec<Problem>);

impl Problems {
    /// How many are kept. A file with more is not a program in this language.
    pub const MOST: usize = 10_000;

    pub fn add(&mut self, problem: Problem) {
        if self.0.len() < Self::MOST {
            self.0.push(problem);
        }
    }

    /// Adds `problem`, with a hint that gives the name nearest to `word` if any is near.
    pub fn add_misspelt<'a>(
        &mut self,
        problem: Problem,
        word: &str,
        names: impl IntoIterator<Item = &'a str>,
    ) {
        // A search looks at every name, so only the first errors get one.
        let nearest = (self.0.len() < 50).then(|| nearest_name(word, names)).flatten();
        self.add(Problem {
            hint: nearest.map(|name| format!("did you mean `{name}`?")).or(problem.hint),
            ..problem
        });
    }

    /// `value` if there are no errors, else the errors in source order.
    pub fn unless_any<T>(mut self, value: T) -> Result<T, Vec<Problem>> {
        self.0.sort_by_key(|problem| problem.span.start);
        if self.0.is_empty() { Ok(value) } else { Err(self.0) }
    }
}

/// The one name that `word` is plainly a slip for. One letter changes what a short name means, as
/// `min` and `sin` show, so such a name must have the same letters.
pub(crate) fn nearest_name<'a>(
    word: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word = word.to_lowercase();
    let letters = |text: &str| text.to_lowercase().chars().collect::<BTreeSet<_>>();
    let comparable =
        names.into_iter().filter(|name| name.len() <= 64 && name.len().abs_diff(word.len()) <= 3);
    let comparable = comparable.filter(|name| name.len() > 3 || letters(name) == letters(&word));
    let mut near: Vec<_> =
        comparable.map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name)).collect();
    near.sort_unstable();

    // A tie is no plain slip, and nor is a change to over a third of the word, or to all of it.
    let (distance, name) = *near.first()?;
    let is_tied = near.get(1).is_some_and(|second| second.0 == distance);
    let most = (word.len() / 3).max(1).min(word.len().saturating_sub(1));
    (!is_tied && distance <= most).then_some(name)
}

/// `text` cut to at most `most` characters, with dots where it was longer.
pub(crate) fn shorten(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some(_) => text.chars().take(most - 3).chain("...".chars()).collect(),
        None => text.into(),
    }
}

/// A user's word as a message quotes it.
pub(crate) fn quoted(word: &str) -> String {
    format!("`{}`", shorten(word, 40))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
}

/// The part of a source line that is shown, safe for a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Excerpt {
    pub line: String,
    pub marked: Range<usize>,
}

impl Excerpt {
    /// The characters shown before the mark, in it, and after it.
    const WINDOW: usize = 40;

    pub fn new(text: &str, span: Span) -> Excerpt {
        fn window(characters: impl Iterator<Item = char>) -> Vec<char> {
            let mut shown: Vec<_> =
                characters.take_while(|&next| next != '\n').take(Excerpt::WINDOW + 1).collect();
            if shown.len() > Excerpt::WINDOW {
                shown.splice(Excerpt::WINDOW.., ['.'; 3]);
            }
            shown
        }
        let escape = |characters: &[char]| {
            Escaped(&characters.iter().collect::<String>().replace('\t', " ")).to_string()
        };

        let start = span.start as usize;
        let end = text.ceil_char_boundary(span.end as usize);
        let mut before = window(text[..start].chars().rev());
        before.reverse();
        let marked = window(text[start..end].chars());
        let is_whole = marked.iter().copied().eq(text[start..end].chars());
        let after = if is_whole { window(text[end..].chars()) } else { Vec::new() };
        let [before, marked, after] = [before, marked, after].map(|part| escape(&part));
        Excerpt {
            marked: before.len()..before.len() + marked.len(),
            line: before + &marked + &after,
        }
    }
}

/// A message about a place in a program. It displays as `NAME:LINE:COLUMN: MESSAGE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) name: String,
    pub(crate) position: Position,
    pub(crate) message: String,
    pub(crate) hint: Option<String>,
    pub(crate) excerpt: Excerpt,
}

impl Diagnostic {
    /// The line, from 1.
    pub fn line(&self) -> u32 {
        self.position.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> u32 {
        self.position.column
    }

    /// What is wrong. It may quote the program or its input, unescaped.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}: {}", Escaped(&self.name), self.position, Escaped(&self.message))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_is_cut_to_a_window_around_the_mark() {
        let text = format!("first\n{}\x1bX{}\nlast", "é".repeat(500), "z".repeat(500));
        let excerpt = Excerpt::new(&text, Span::at(text.find('X').unwrap()));
        assert_eq!(excerpt.line, format!("...{}\\u{{1b}}X{}...", "é".repeat(39), "z".repeat(40)));
        assert_eq!(&excerpt.line[excerpt.marked], "X");
    }

    #[test]
    fn only_near_names_are_suggested() {
        assert_eq!(nearest_name("pritn", ["let", "print"]), Some("print"));
        assert_eq!(nearest_name("x", ["y", "let"]), None);
        let near = ["set", "min", "tanh", "sni", "sqtr"]
            .map(|word| nearest_name(word, ["let", "sin", "tan", "sqrt", "str"]));
        assert_eq!(near, [None, None, None, Some("sin"), Some("sqrt")]);
    }
}
