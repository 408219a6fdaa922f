//! The phrases and columns that listings, traces and warnings share.

use crate::diagnostic::{Problem, Span, shorten};
use crate::source::Source;
use alphac_runtime::Escaped;
use std::fmt;
use std::ops::Range;

/// One line of `alphac explain`.
#[derive(Debug)]
pub struct Explained {
    pub span: Span,
    /// The indices of the instructions that it stands for.
    pub instructions: Range<usize>,
    /// What a jump to it names, in a language whose jumps name numbers.
    pub number: Option<u32>,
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

/// What is allowed but probably not meant.
#[derive(Default)]
pub struct Warnings {
    /// Each instruction that does something, and whether anything reaches it.
    pub reached: Vec<(Span, bool)>,
    /// What `--compat` changes, for someone who has not chosen.
    pub changed_by_compat: Vec<Problem>,
    /// What not even `--compat` does as the interpreter that it follows does.
    pub beyond_compat: Vec<Problem>,
    pub others: Vec<Problem>,
}

impl Warnings {
    pub fn new(reached: impl IntoIterator<Item = (Span, bool)>) -> Warnings {
        Warnings { reached: reached.into_iter().collect(), ..Warnings::default() }
    }

    /// Those that matter to someone who has said whether they want `compat`, in source order.
    pub fn list(self, compat: Option<bool>) -> Vec<Problem> {
        let mut all = [unreached(self.reached), self.others].concat();
        all.extend(self.changed_by_compat.into_iter().filter(|_| compat.is_none()));
        all.extend(self.beyond_compat.into_iter().filter(|_| compat != Some(false)));
        all.sort_by_key(|warning| warning.span);
        all
    }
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
