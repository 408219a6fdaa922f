//! The syntax of the mnemonic form.

use super::{Argument, Label, Listing, Statement};
use crate::diagnostic::{Problem, Problems, Span, quoted};
use crate::lang::Parsed;
use crate::lang::alphalang::parse::{Opcode, POPPED_MARK, PUSHED_MARK};
use crate::source::is_space;
use std::collections::HashMap;

const WITHOUT_ARGUMENT: [(&str, Statement); 10] = [
    ("PASS", Statement::Idle(0)),
    ("LASTP", Statement::Idle(POPPED_MARK)),
    ("QUEUEB", Statement::Idle(PUSHED_MARK)),
    ("POP", Statement::Plain(Opcode::Pop)),
    ("INPUT", Statement::Plain(Opcode::Input)),
    ("OUTPUT", Statement::Plain(Opcode::Output)),
    ("ADD", Statement::Plain(Opcode::Add)),
    ("SUB", Statement::Plain(Opcode::Subtract)),
    ("MUL", Statement::Plain(Opcode::Multiply)),
    ("NOT", Statement::Plain(Opcode::Not)),
];
const WITH_ARGUMENT: [&str; 4] = ["PUSH", "SKIP", "JUMP", "JUMPZ"];

struct Parser<'a> {
    text: &'a str,
    labels: HashMap<&'a str, Label>,
    problems: Problems,
}

/// line = { name ":" } [ mnemonic [ argument ] ] [ "#" comment ]
pub fn parse(text: &str) -> Parsed<Listing> {
    let lines: Vec<_> = text.lines().map(words).collect();
    let mut parser = Parser { text, labels: HashMap::new(), problems: Problems::default() };
    let label_count = |words: &[&str]| words.iter().take_while(|word| word.ends_with(':')).count();
    // A label may be used before its line, so all are declared first.
    for words in &lines {
        for label in &words[..label_count(words)] {
            parser.declare(label);
        }
    }

    let mut statements = Vec::new();
    for words in &lines {
        let (labels, rest) = words.split_at(label_count(words));
        for word in labels {
            if let Some(&label) = parser.labels.get(&word[..word.len() - 1]) {
                statements.push((Statement::Label(label), Span::of(word, text)));
            }
        }
        if let [mnemonic, arguments @ ..] = rest
            && let Some(statement) = parser.statement(mnemonic, arguments)
        {
            statements.push((statement, Span::of(mnemonic, text)));
        }
    }
    parser.problems.unless_any(Listing { statements, label_count: parser.labels.len() })
}

/// The words of `line` before its comment. A label ends at its colon, and a quoted character is one
/// word.
fn words(line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let mut rest = line.trim_start_matches(is_space);
    while !rest.is_empty() && !rest.starts_with('#') {
        let quoted_length = character(rest).map(|(_, length)| length);
        let plain_length =
            rest.find(|next: char| is_space(next) || next == '#').unwrap_or(rest.len());
        let length = quoted_length
            .or(rest[..plain_length].find(':').map(|colon| colon + 1))
            .unwrap_or(plain_length);
        words.push(&rest[..length]);
        rest = rest[length..].trim_start_matches(is_space);
    }
    words
}

/// character = "'" ( any | "\" ( "n" | "t" | "r" | "0" | "\" | "'" ) ) "'". Gives its value and its
/// length.
fn character(text: &str) -> Option<(char, usize)> {
    let mut characters = text.strip_prefix('\'')?.chars();
    let value = match characters.next()? {
        '\\' => {
            "ntr0\\'".find(characters.next()?).map(|index| char::from(b"\n\t\r\0\\'"[index]))?
        }
        plain => plain,
    };
    Some((value, text.len() - characters.as_str().strip_prefix('\'')?.len()))
}

impl<'a> Parser<'a> {
    fn problem(&self, word: &str, message: impl Into<String>) -> Problem {
        Problem::new(Span::of(word, self.text), message)
    }

    fn refuse<T>(&mut self, word: &str, message: impl Into<String>) -> Option<T> {
        self.problems.add(self.problem(word, message));
        None
    }

    fn declare(&mut self, word: &'a str) {
        let name = &word[..word.len() - 1];
        if name.is_empty() {
            self.problems.add(self.problem(word, "a label needs a name before its colon"));
        } else if self.labels.contains_key(name) {
            self.problems
                .add(self.problem(word, format!("the label {} is already defined", quoted(name))));
        } else {
            self.labels.insert(name, Label(self.labels.len()));
        }
    }

    fn statement(&mut self, mnemonic: &str, arguments: &[&str]) -> Option<Statement> {
        let name = mnemonic.to_ascii_uppercase();
        let plain = WITHOUT_ARGUMENT.iter().find(|(known, _)| *known == name);
        if plain.is_none() && !WITH_ARGUMENT.contains(&name.as_str()) {
            let names = WITHOUT_ARGUMENT.iter().map(|(name, _)| *name).chain(WITH_ARGUMENT);
            self.problems.add_misspelt(
                self.problem(mnemonic, format!("unknown mnemonic {}", quoted(mnemonic))),
                mnemonic,
                names,
            );
            return None;
        }
        match (plain, arguments) {
            (Some((_, statement)), []) => Some(statement.clone()),
            (Some(_), [extra, ..]) | (None, [_, extra, ..]) => {
                self.refuse(extra, format!("unexpected {} after {name}", quoted(extra)))
            }
            (None, []) => self.refuse(mnemonic, format!("{name} needs an argument")),
            (None, [word]) => match name.as_str() {
                "PUSH" => self.argument(word).map(Statement::Push),
                "SKIP" => self.argument(word).map(Statement::Skip),
                "JUMP" => self.label(word).map(Statement::Jump),
                _ => self.label(word).map(Statement::JumpIfZero),
            },
        }
    }

    /// argument = [ "+" | "-" ] digits | character | "LASTP" | "QUEUEB"
    fn argument(&mut self, word: &str) -> Option<Argument> {
        let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
        match (word.to_ascii_uppercase().as_str(), character(word)) {
            ("LASTP", _) => Some(Argument::Popped),
            ("QUEUEB", _) => Some(Argument::Pushed),
            (_, Some((value, _))) => Argument::number(false, &u32::from(value).to_string()),
            _ if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                Argument::number(word.starts_with('-'), digits)
                    .or_else(|| self.refuse(word, "this number has more than 2^24 bits"))
            }
            _ => self.refuse(
                word,
                format!(
                    "expected a number, a character in single quotes, LASTP or QUEUEB, found {}",
                    quoted(word)
                ),
            ),
        }
    }

    fn label(&mut self, name: &str) -> Option<Label> {
        let label = self.labels.get(name).copied();
        if label.is_none() {
            let problem = self.problem(name, format!("there is no label {}", quoted(name)));
            self.problems.add_misspelt(problem, name, self.labels.keys().copied());
        }
        label
    }
}
