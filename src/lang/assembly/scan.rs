//! The words, characters, strings and numbers of one line.

use crate::source::is_space;
use std::borrow::Cow;
use std::fmt;

/// An integer of any size, as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value<'a> {
    pub is_negative: bool,
    pub digits: Cow<'a, str>,
    pub radix: u32,
}

impl<'a> Value<'a> {
    /// literal = [ "+" | "-" ] ( digits | "0x" digits ) | character
    pub fn literal(word: &'a str) -> Option<Value<'a>> {
        if let Some((value, "")) = character(word) {
            let digits = u32::from(value).to_string().into();
            return Some(Value { is_negative: false, digits, radix: 10 });
        }
        let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
        let hexadecimal = unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X"));
        let (digits, radix) = hexadecimal.map_or((unsigned, 10), |digits| (digits, 16));
        let value = Value { is_negative: word.starts_with('-'), digits: digits.into(), radix };
        (!digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix))).then_some(value)
    }

    /// The value, if it is one of a `T`.
    pub fn narrow<T: TryFrom<i64>>(&self) -> Option<T> {
        let size = i64::from_str_radix(&self.digits, self.radix).ok()?;
        T::try_from(if self.is_negative { -size } else { size }).ok()
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.narrow::<i64>() {
            Some(value) => value.fmt(f),
            None if self.is_negative => f.write_str("a large negative number"),
            None => f.write_str("a large number"),
        }
    }
}

pub const ESCAPES: &str = r#"\n \t \r \0 \\ \' \""#;

/// The first character of a literal's inside, which may be an escape, and the text after it.
fn unescape(text: &str) -> Option<(char, &str)> {
    let mut characters = text.chars();
    let value = match characters.next()? {
        '\\' => char::from(b"\n\t\r\0\\'\""["ntr0\\'\"".find(characters.next()?)?]),
        plain => plain,
    };
    Some((value, characters.as_str()))
}

/// The character in quotes at the start of `text`, and the text after it.
fn character(text: &str) -> Option<(char, &str)> {
    let (value, rest) = unescape(text.strip_prefix('\'')?)?;
    Some((value, rest.strip_prefix('\'')?))
}

/// The rest of a line. It ends at a `#` that is outside quotes.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    rest: &'a str,
}

impl<'a> Scanner<'a> {
    pub fn new(line: &'a str) -> Self {
        Scanner { rest: line }
    }

    /// What is left, from its next word. At the end it is empty, and lies just after the last.
    pub fn rest(&self) -> &'a str {
        let rest = self.rest.trim_start_matches(is_space);
        if rest.is_empty() || rest.starts_with('#') { &self.rest[..0] } else { rest }
    }

    /// Takes a character in quotes, or else what comes before the `end` of the rest.
    fn take(&mut self, end: impl FnOnce(&str) -> Option<usize>) -> Option<&'a str> {
        let rest = Some(self.rest()).filter(|rest| !rest.is_empty())?;
        let length = match character(rest) {
            Some((_, after)) => rest.len() - after.len(),
            None => end(rest).unwrap_or(rest.len()),
        };
        let taken;
        (taken, self.rest) = rest.split_at(length);
        Some(taken)
    }

    /// Takes all up to a space, or one of `stops` after the first character.
    pub fn word_before(&mut self, stops: &str) -> Option<&'a str> {
        let is_end = |next: char| is_space(next) || next == '#' || stops.contains(next);
        self.take(|rest| rest.char_indices().skip(1).find(|it| is_end(it.1)).map(|it| it.0))
    }

    pub fn word(&mut self) -> Option<&'a str> {
        self.word_before("")
    }

    /// Takes a run of letters and digits, or else one sign.
    pub fn token(&mut self) -> Option<&'a str> {
        self.take(|rest| match rest.find(|next: char| !next.is_alphanumeric() && next != '_') {
            Some(0) => Some(rest.ceil_char_boundary(1)),
            end => end,
        })
    }

    /// Takes the tokens of `pattern` if they come next, in any letter case and spacing.
    pub fn eat(&mut self, pattern: &str) -> bool {
        let (mut ahead, mut pattern) = (*self, Scanner::new(pattern));
        while let Some(wanted) = pattern.token() {
            if !ahead.token().is_some_and(|token| token.eq_ignore_ascii_case(wanted)) {
                return false;
            }
        }
        *self = ahead;
        true
    }

    /// Takes `name:` if that comes next and `is_label`, and returns the name.
    pub fn label(&mut self, is_label: fn(&str) -> bool) -> Option<&'a str> {
        let mut ahead = *self;
        let word = ahead.take(|rest| {
            let end = rest.find(|next: char| is_space(next) || "#:".contains(next))?;
            Some(end + usize::from(rest[end..].starts_with(':')))
        })?;
        let name = word.strip_suffix(':').filter(|name| is_label(name))?;
        *self = ahead;
        Some(name)
    }

    /// string = '"' { character } '"'. An error is the text at fault and a message.
    pub fn string(&mut self) -> Result<String, (&'a str, String)> {
        let start = self.rest();
        let Some(mut rest) = start.strip_prefix('"') else {
            let kind = if start.starts_with(['“', '„']) {
                "plain, not curly, double"
            } else {
                "double"
            };
            return Err((self.word().unwrap_or(start), format!("expected text in {kind} quotes")));
        };
        let mut text = String::new();
        while !rest.starts_with('"') {
            let Some((next, after)) = unescape(rest) else {
                return Err(match rest.len() {
                    0 | 1 => (&start[..1], "this string is not closed on its line".into()),
                    _ => {
                        (&rest[..rest.ceil_char_boundary(2)], format!("the escapes are {ESCAPES}"))
                    }
                });
            };
            text.push(next);
            rest = after;
        }
        self.rest = &rest[1..];
        Ok(text)
    }
}
