//! Folds a run of one command into a count: `AAARR` is two steps.
//!
//! Opposites do not cancel. `LR` differs from nothing at the tape's end, and `AS` does at the size
//! limit.

use super::parse::{Command, Instruction};
use crate::diagnostic::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub command: Command,
    pub count: i32,
    pub span: Span,
}

pub fn fold(code: &[Instruction]) -> impl Iterator<Item = Step> {
    let is_countable =
        |command| matches!(command, Command::Increment | Command::Decrement | Command::Move(_));
    let runs = code.chunk_by(move |first, second| {
        first.command == second.command && is_countable(first.command)
    });
    runs.map(|run| Step {
        command: run[0].command,
        count: run.len() as i32,
        span: run[0].span.through(run[run.len() - 1].span),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::alphaton::parse::parse;

    #[test]
    fn only_like_additions_and_moves_fold() {
        let program = parse("AA A SS RR L pp").unwrap();
        assert_eq!(
            fold(&program.code).map(|step| step.count).collect::<Vec<_>>(),
            [3, 2, 2, 1, 1, 1]
        );
    }
}
