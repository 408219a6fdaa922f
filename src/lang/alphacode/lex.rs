//! alphaCode's tokens.

use crate::diagnostic::{Problem, Problems, Span};
use crate::source::is_space;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lexeme<'a> {
    /// A command, a number or a name: which depends on where it stands.
    Word(&'a str),
    Text(String),
    Marker(&'a str),
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub lexeme: Lexeme<'a>,
    pub span: Span,
}

/// program = { space | "#" comment | string | ":" word | word }
pub fn lex<'a>(text: &'a str, problems: &mut Problems) -> Vec<Token<'a>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start_matches(is_space);
    while let Some(first) = rest.chars().next() {
        let (lexeme, length) = match first {
            '#' => (None, rest.find('\n').unwrap_or(rest.len())),
            '"' | '\'' => {
                let (value, length) = string(rest, first);
                if length.is_none() {
                    problems
                        .add(Problem::new(Span::of(&rest[..1], text), "this string is not closed"));
                }
                (Some(Lexeme::Text(value)), length.unwrap_or(rest.len()))
            }
            _ => {
                let ends_word = |next: char| is_space(next) || "\"'#".contains(next);
                let word = &rest[..rest.find(ends_word).unwrap_or(rest.len())];
                let lexeme = word.strip_prefix(':').map_or(Lexeme::Word(word), Lexeme::Marker);
                (Some(lexeme), word.len())
            }
        };
        if let Some(lexeme) = lexeme {
            tokens.push(Token { lexeme, span: Span::of(&rest[..length], text) });
        }
        rest = rest[length..].trim_start_matches(is_space);
    }
    tokens
}

/// string = quote { character | "\" escape } quote. Gives its value, and its length if it is
/// closed.
pub fn string(text: &str, quote: char) -> (String, Option<usize>) {
    const ESCAPES: &str = "ntrabv\\\"'";
    const VALUES: &[u8] = b"\n\t\r\x07\x08\x0b\\\"'";
    let mut value = String::new();
    let mut characters = text.char_indices().skip(1).peekable();
    while let Some((offset, character)) = characters.next() {
        if character == quote {
            return (value, Some(offset + 1));
        }
        // A backslash before anything else stands for itself.
        match characters.peek().and_then(|&(_, next)| ESCAPES.find(next)) {
            Some(index) if character == '\\' => {
                characters.next();
                value.push(VALUES[index].into());
            }
            _ => value.push(character),
        }
    }
    (value, None)
}
