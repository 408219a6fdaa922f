//! A source's lines and names. A name may be used before its line, so all are declared first.

use super::Form;
use super::scan::{ESCAPES, Scanner, Value};
use crate::diagnostic::{Problem, Problems, Span, quoted};
use crate::lang::wording::destination;
use crate::source::Source;
use rustc_hash::FxHashMap;
use std::mem;

/// The index of a statement. Their number stands for the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place(pub usize);

pub struct Label<'a> {
    pub name: &'a str,
    pub place: Place,
}

enum Named<'a> {
    Label(Place),
    Constant(Value<'a>),
}

/// What a form has made of a statement.
pub struct Line<T> {
    pub statement: T,
    pub written: Span,
}

pub struct Listing<'a> {
    pub source: &'a Source,
    statements: Vec<Scanner<'a>>,
    /// In the order of the source.
    pub labels: Vec<Label<'a>>,
    names: FxHashMap<&'a str, Named<'a>>,
    /// For each place, whether a jump names it.
    pub targets: Vec<bool>,
    problems: Problems,
}

impl<'a> Listing<'a> {
    /// line = { name ":" } [ "const" name "=" value | statement ] [ "#" comment ]
    pub(super) fn read(source: &'a Source, form: &Form) -> Listing<'a> {
        let mut listing = Listing {
            source,
            statements: Vec::new(),
            labels: Vec::new(),
            names: FxHashMap::default(),
            targets: Vec::new(),
            problems: Problems::default(),
        };
        for mut line in source.text().lines().map(Scanner::new) {
            while let Some(name) = line.label(form.is_label) {
                let place = Place(listing.statements.len());
                listing.declare(name, Named::Label(place));
                listing.labels.push(Label { name, place });
            }
            if line.eat("const") {
                listing.constant(line, form);
            } else if !line.rest().is_empty() {
                listing.statements.push(line);
            }
        }
        listing.targets = vec![false; listing.statements.len() + 1];
        listing
    }

    fn declare(&mut self, name: &'a str, named: Named<'a>) {
        if name.is_empty() {
            self.refuse::<()>(name, "a label needs a name before its colon");
        } else if self.names.insert(name, named).is_some() {
            let problem = self.problem(name, format!("{} is already defined", quoted(name)));
            self.problems.add(problem.with_hint("give each label and constant a name of its own"));
        }
    }

    fn constant(&mut self, mut line: Scanner<'a>, form: &Form) -> Option<()> {
        let name = line.word_before("=").unwrap_or(line.rest());
        if !name.starts_with(|first: char| first.is_alphabetic() || first == '_') || !line.eat("=")
        {
            return self
                .refuse(name, "write `const NAME = VALUE`, with a letter first in the name");
        }
        if form.keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(name)) {
            return self
                .refuse(name, format!("{} is a keyword; choose another name", quoted(name)));
        }
        // A wrong value is one error, and not one more for each use.
        let value = self.value(line.word().unwrap_or(line.rest()));
        self.declare(name, Named::Constant(value.clone().or(Value::literal("0"))?));
        value.and_then(|_| self.expect_end(line))
    }

    /// Has `parse` read each statement, which is at the given place. It reports an error whenever
    /// it gives none.
    pub fn parse<T>(
        &mut self,
        mut parse: impl FnMut(&mut Self, &mut Scanner<'a>, Place) -> Option<T>,
    ) -> Result<Vec<Line<T>>, Vec<Problem>> {
        let mut lines = Vec::with_capacity(self.statements.len());
        for (index, mut line) in mem::take(&mut self.statements).into_iter().enumerate() {
            let start = self.span(line.rest());
            if let Some(statement) = parse(self, &mut line, Place(index))
                && self.expect_end(line).is_some()
            {
                lines.push(Line { statement, written: start.through(self.span(line.rest())) });
            }
        }
        mem::take(&mut self.problems).unless_any(lines)
    }

    fn expect_end(&mut self, mut line: Scanner) -> Option<()> {
        let Some(extra) = line.word() else { return Some(()) };
        let problem = self.problem(extra, format!("unexpected {}", quoted(extra)));
        self.reject(problem.with_hint("a line has one statement, and `#` starts a comment"))
    }

    pub fn span(&self, part: &str) -> Span {
        Span::of(part, self.source.text())
    }

    pub fn problem(&self, part: &str, message: impl Into<String>) -> Problem {
        Problem::new(self.span(part), message)
    }

    pub fn reject<T>(&mut self, problem: Problem) -> Option<T> {
        self.problems.add(problem);
        None
    }

    pub fn refuse<T>(&mut self, part: &str, message: impl Into<String>) -> Option<T> {
        self.reject(self.problem(part, message))
    }

    /// Rejects `word`, and suggests the nearest of `names` if any is near.
    pub fn misspelt<'n, T>(
        &mut self,
        problem: Problem,
        word: &str,
        names: impl IntoIterator<Item = &'n str>,
    ) -> Option<T> {
        self.problems.add_misspelt(problem, word, names);
        None
    }

    /// Rejects a `word` that is no name of the wanted kind, nor one of `keywords`.
    pub fn unknown<T>(&mut self, word: &str, what: &str, keywords: &[&'a str]) -> Option<T> {
        let problem = match word.chars().next() {
            None => self.problem(word, format!("expected {what} here")),
            Some(_) => self.problem(word, format!("expected {what}, found {}", quoted(word))),
        };
        let hint = match (self.names.get(word), word.chars().next()) {
            (Some(Named::Label(_)), _) => "that is a label, which only a jump can name".into(),
            (Some(Named::Constant(_)), _) => "that is a constant, and a jump needs a label".into(),
            (_, Some('\'')) => format!("a character is one in single quotes, or one of {ESCAPES}"),
            (_, Some('"')) => "a character goes in single quotes".into(),
            (_, Some('0'..='9' | '+' | '-')) => {
                "a number is whole, with nothing between its sign and its digits".into()
            }
            (_, Some('‘' | '’' | '“' | '”')) => {
                "curly quotes do not make a character; use '".into()
            }
            (_, Some('−' | '–' | '—')) => "write a minus as the ASCII `-`".into(),
            _ => {
                let hint = "`name:` defines a label, and `const NAME = VALUE` a constant, which \
                            other constants can use only below it";
                let hint = match keywords {
                    [] => hint.into(),
                    _ => format!(
                        "no label or constant has that name; the keywords are {}",
                        keywords.join(", ")
                    ),
                };
                let names = self.names.keys().chain(keywords).copied();
                self.problems.add_misspelt(problem.with_hint(hint), word, names);
                return None;
            }
        };
        self.reject(problem.with_hint(hint))
    }

    /// value = literal | [ "+" | "-" ] name
    pub fn find_value(&self, word: &'a str) -> Option<Value<'a>> {
        Value::literal(word).or_else(|| {
            let name = word.strip_prefix(['+', '-']).unwrap_or(word);
            let Named::Constant(value) = self.names.get(name)? else { return None };
            Some(Value { is_negative: value.is_negative != word.starts_with('-'), ..value.clone() })
        })
    }

    pub fn value(&mut self, word: &'a str) -> Option<Value<'a>> {
        self.find_value(word).or_else(|| self.unknown(word, "a value", &[]))
    }

    /// The value of `word`, which is `what` and so from `least` to `most`.
    pub fn bounded(&mut self, word: &'a str, what: &str, [least, most]: [i32; 2]) -> Option<i32> {
        let value = self.value(word)?;
        value.narrow().filter(|value| (least..=most).contains(value)).or_else(|| {
            let problem = self.problem(word, format!("{value} is out of range"));
            self.reject(problem.with_hint(format!("{what} must be from {least} to {most}")))
        })
    }

    /// The place of the label `word`, which a jump is about to name.
    pub fn find_target(&mut self, word: &str) -> Option<Place> {
        let &Named::Label(place) = self.names.get(word)? else { return None };
        self.targets[place.0] = true;
        Some(place)
    }

    /// Takes the label that a jump names.
    pub fn target(&mut self, line: &mut Scanner<'a>) -> Option<(Place, &'a str)> {
        let word = line.word().unwrap_or(line.rest());
        let place = self.find_target(word).or_else(|| self.unknown(word, "a label", &[]))?;
        Some((place, word))
    }

    pub fn string(&mut self, line: &mut Scanner<'a>) -> Option<String> {
        line.string().map_or_else(|(part, message)| self.refuse(part, message), Some)
    }

    /// Where a jump to `place` of `lines` goes, as `explain` says it.
    pub fn destination<T>(&self, (place, name): (Place, &str), lines: &[Line<T>]) -> String {
        destination(name, lines.get(place.0).map(|line| line.written), self.source)
    }
}
