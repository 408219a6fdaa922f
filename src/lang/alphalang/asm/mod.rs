//! `ral`: AlphaLang from mnemonics. Each statement is expanded to steps, which are spelt as letters.

mod depths;
mod expand;
mod parse;
mod spell;

use super::parse::Opcode;
use crate::lang::Parsed;
use crate::lang::assembly::{Form, Listing, Place, Value};
use crate::options::Options;
use crate::source::SourceMap;

pub const FORM: Form = Form {
    name: "ral",
    is_label: |name| !name.to_ascii_uppercase().starts_with("PRINT\""),
    keywords: &["LASTP", "QUEUEB"],
    assemble,
};

/// A token that skips can name: first the user's labels, then those that conditional jumps add.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Label(usize);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Argument<'a> {
    Number(Value<'a>),
    Popped,
    Pushed,
    /// The amount that a skip whose letter is the label `from` needs to land on the label `to`.
    Distance {
        from: Label,
        to: Label,
    },
}

/// What has letters of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Step<'a> {
    /// A letter this far after the origin, which does nothing.
    Idle(u8),
    Plain(Opcode),
    Push(Argument<'a>),
    Skip(Argument<'a>),
    /// Moves the front value to the back, this many times.
    Rotate(usize),
    Label(Label),
    Jump(Label),
    /// Skips by `popped`, which is 0 or the distance from this label. It leaves the origin as a
    /// jump does.
    Branch(Label),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum When {
    Always,
    Zero,
    NotZero,
}

enum Statement<'a> {
    Step(Step<'a>),
    Jump(When, (Place, &'a str)),
    Print(String),
}

fn assemble(mut listing: Listing, _: &Options) -> Parsed<SourceMap> {
    let lines = listing.parse(|listing, line, _| parse::statement(listing, line))?;
    let depths = depths::find(&lines, listing.source)?;
    let map = spell::spell(&listing, &lines, &depths).map_err(|problem| vec![problem])?;
    depths::verify(&lines, &depths, &map).map(|()| map)
}
