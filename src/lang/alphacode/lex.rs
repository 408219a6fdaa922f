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

/// The first place in each string of `text` that other languages would read as an escape.
pub fn foreign_escapes(text: &str) -> Vec<&str> {
    let first = |token: Token| {
        let Lexeme::Text(_) = token.lexeme else { return None };
        let mut rest = &text[token.span.range()];
        loop {
            rest = &rest[rest.find('\\')?..];
            let digits = rest.bytes().skip(2).take(4).take_while(u8::is_ascii_hexdigit).count();
            match rest.as_bytes().get(1)? {
                b'e' | b'f' => return Some(&rest[..2]),
                b'0'..=b'7' => {
                    return Some(
                        &rest[..1 + rest
                            .bytes()
                            .skip(1)
                            .take(3)
                            .take_while(u8::is_ascii_digit)
                            .count()],
                    );
                }
                b'x' if digits > 0 => return Some(&rest[..2 + digits.min(2)]),
                b'u' | b'U' if digits == 4 || rest[2..].starts_with('{') => {
                    return Some(&rest[..2 + digits]);
                }
                _ => rest = &rest[rest.ceil_char_boundary(2)..],
            }
        }
    };
    lex(text, &mut Problems::default()).into_iter().filter_map(first).collect()
}
