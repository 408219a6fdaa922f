//! The words that are commands.

use super::syntax::Comparison;
use alphac_runtime::float::{Operator, Unary};
use alphac_runtime::strings::Tag;

#[derive(Clone, Copy)]
pub enum Form {
    Let,
    Print,
    Get,
    Step(Operator),
    Calculate(Operator),
    Goto(Option<Comparison>),
    Exit,
    Debug,
    Skip(Comparison),
    Convert(Tag),
    Append,
    Apply(Unary),
    Random,
    AppendToFile,
    Execute,
}

impl Form {
    /// Its arguments, as a hint shows them.
    pub fn usage(self) -> &'static str {
        match self {
            Form::Let | Form::Append => " VARIABLE VALUE",
            Form::Print | Form::Execute => " VALUE",
            Form::Get | Form::Step(_) | Form::Convert(_) | Form::Apply(_) | Form::Random => {
                " VARIABLE"
            }
            Form::Calculate(_) => " VARIABLE NUMBER",
            Form::Goto(None) => " MARKER",
            Form::Goto(Some(_)) => " VALUE VALUE MARKER",
            Form::Exit => " NUMBER",
            Form::Debug => "",
            Form::Skip(_) => " VALUE VALUE",
            Form::AppendToFile => " FILE VALUE",
        }
    }
}

/// The commands of the published language. In lowercase, none can name a variable.
pub const FIRST: [(&str, Form); 18] = [
    ("let", Form::Let),
    ("print", Form::Print),
    ("get", Form::Get),
    ("more", Form::Step(Operator::Add)),
    ("less", Form::Step(Operator::Subtract)),
    ("add", Form::Calculate(Operator::Add)),
    ("sub", Form::Calculate(Operator::Subtract)),
    ("mul", Form::Calculate(Operator::Multiply)),
    ("div", Form::Calculate(Operator::Divide)),
    ("mod", Form::Calculate(Operator::Remainder)),
    ("pow", Form::Calculate(Operator::Power)),
    ("goto", Form::Goto(None)),
    ("gotoifis", Form::Goto(Some(Comparison::Equal))),
    ("gotoifisnt", Form::Goto(Some(Comparison::NotEqual))),
    ("gotoifisgtr", Form::Goto(Some(Comparison::Greater))),
    ("gotoifislss", Form::Goto(Some(Comparison::Less))),
    ("exit", Form::Exit),
    ("debug", Form::Debug),
];

/// What the author's later interpreter adds. These are commands only where a command is due.
pub const LATER: [(&str, Form); 17] = [
    ("gotoifgtr", Form::Goto(Some(Comparison::Greater))),
    ("gotoiflss", Form::Goto(Some(Comparison::Less))),
    ("skipifis", Form::Skip(Comparison::Equal)),
    ("skipifisnt", Form::Skip(Comparison::NotEqual)),
    ("skipifgtr", Form::Skip(Comparison::Greater)),
    ("skipiflss", Form::Skip(Comparison::Less)),
    ("num", Form::Convert(Tag::Number)),
    ("str", Form::Convert(Tag::Text)),
    ("cat", Form::Append),
    ("sqrt", Form::Apply(Unary::SquareRoot)),
    ("sin", Form::Apply(Unary::Sine)),
    ("cos", Form::Apply(Unary::Cosine)),
    ("tan", Form::Apply(Unary::Tangent)),
    ("round", Form::Apply(Unary::Round)),
    ("rand", Form::Random),
    ("fappend", Form::AppendToFile),
    ("exec", Form::Execute),
];

/// The command of `commands` that `word` is, in any letter case.
pub fn find(commands: &[(&'static str, Form)], word: &str) -> Option<(&'static str, Form)> {
    commands.iter().copied().find(|(known, _)| known.eq_ignore_ascii_case(word))
}

pub fn is_reserved(word: &str) -> bool {
    FIRST.iter().any(|(known, _)| *known == word)
}

/// The hint for an unknown `word` that is some comparison. To guess which could give a program that
/// runs, and is wrong.
pub fn comparisons_like(word: &str) -> Option<String> {
    let stem =
        ["gotoif", "skipif"].into_iter().find(|stem| word.to_lowercase().starts_with(stem))?;
    Some(format!("the comparisons are `{stem}is`, `{stem}isnt`, `{stem}lss` and `{stem}gtr`"))
}
