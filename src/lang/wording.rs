//! The phrases and columns that listings, traces and warnings share.

use crate::diagnostic::{Problem, Span, shorten};
use crate::source::Source;
use alphac_runtime::Escaped;
use std::fmt;

/// One line of `alphac explain`.
#[derive(Debug)]
pub struct Explained {
    pub span: Span,
    pub meaning: String,
    /// Whether a jump lands here.
    pub is_target: bool,
}

/// The columns that a trace and a listing share: position, source text, and `meaning` padded to
/// `width`.
pub fn describe(source: &Source, span: Span, meaning: &str, width: usize) -> String {
    let text = shorten(source.slice(span), 200).split_whitespace().collect::<Vec<_>>().join(" ");
    let text = Escaped(&shorten(&text, 32)).to_string();
    let meaning = Escaped(meaning).to_string();
    format!("{:<8} {text:<24} {meaning:<width$}", source.position(span).to_string())
}

/// A warning for each run of instructions that nothing reaches. Each item is an instruction and
/// whether it is reached.
pub fn unreached(instructions: impl IntoIterator<Item = (Span, bool)>) -> Vec<Problem> {
    let instructions: Vec<_> = instructions.into_iter().collect();
    let mut warnings = Vec::new();
    for run in instructions.chunk_by(|(_, before), (_, after)| before == after) {
        let (first, is_reached) = run[0];
        if !is_reached {
            let span = first.through(run[run.len() - 1].0);
            warnings.push(Problem::new(span, "nothing reaches this code"));
        }
    }
    warnings
}

/// Where a jump goes: `7 (2:3)`, with the position of the instruction there if there is one.
pub fn destination(name: impl fmt::Display, instruction: Option<Span>, source: &Source) -> String {
    match instruction {
        Some(span) => format!("{name} ({})", source.position(span)),
        None => format!("{name} (end)"),
    }
}

/// `a or b`, with a long list cut short.
pub fn alternatives(choices: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 8;
    let mut shown: Vec<_> = choices.into_iter().take(MOST + 1).collect();
    if let Some(last) = shown.get_mut(MOST) {
        *last = "...".into();
    }
    shown.join(" or ")
}

/// `r1 += 5`, or `r1 -= 5` for a negative `amount`.
pub fn addition(name: &str, amount: i64) -> String {
    format!("{name} {}= {}", if amount < 0 { '-' } else { '+' }, amount.unsigned_abs())
}
