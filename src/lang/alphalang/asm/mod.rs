//! AlphaLang from mnemonics. Statements are parsed, conditional jumps expanded, and the rest spelt
//! as letters.

mod conditional;
mod parse;
mod spell;

use crate::diagnostic::{Problem, Span};
use crate::lang::alphalang::parse::Opcode;
use alphac_runtime::exact::Numeral;

/// A place that jumps can name: first the user's labels, then those that conditional jumps add.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Label(usize);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Argument {
    /// Its magnitude is in AlphaLang's uppercase digits.
    Number {
        is_negative: bool,
        digits: String,
    },
    Popped,
    Pushed,
    /// The amount that a skip whose letter is the label `from` needs to land on the label `to`.
    Distance {
        from: Label,
        to: Label,
    },
}

impl Argument {
    /// `decimal` is digits only. None if it is past the size limit.
    fn number(is_negative: bool, decimal: &str) -> Option<Argument> {
        let digits = Numeral::convert(decimal.as_bytes(), 10, 26)?
            .into_iter()
            .map(|digit| char::from(b'A' + digit));
        Some(Argument::Number { is_negative, digits: digits.collect() })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Statement {
    /// A letter this far after the origin, which does nothing.
    Idle(u8),
    Plain(Opcode),
    Push(Argument),
    Skip(Argument),
    Label(Label),
    Jump(Label),
    JumpIfZero(Label),
    /// Skips by `popped`, which is 0 or the distance from this label. It leaves the origin as a
    /// jump does.
    Branch(Label),
}

struct Listing {
    statements: Vec<(Statement, Span)>,
    label_count: usize,
}

/// The AlphaLang program for `text`, or all its errors.
pub fn assemble(text: &str) -> Result<String, Vec<Problem>> {
    let (listing, assumptions) = conditional::expand(parse::parse(text)?)?;
    let (letters, first_tokens) = spell::spell(&listing);
    conditional::verify(&letters, &first_tokens, &assumptions)?;
    Ok(letters)
}
