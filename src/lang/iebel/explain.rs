//! IEBEL in words.

use super::parse::{Action, Instruction, Program, Register};
use crate::lang::wording::{Explained, destination};
use crate::source::Source;
use std::collections::BTreeSet;

pub fn meaning(program: &Program, index: usize, source: &Source) -> String {
    let Instruction { a, b, action, .. } = program.code[index];
    formula([a, b], action, || {
        let Action::Jump { address, index } = action else { unreachable!("only a jump has one") };
        destination(address, program.code.get(index).map(|target| target.span), source)
    })
}

/// What an instruction does, given the words for a jump's `target`.
pub fn formula(
    [Register(a), Register(b)]: [Register; 2],
    action: Action,
    target: impl FnOnce() -> String,
) -> String {
    let load = if a == b {
        format!("r[{a}] = {b}")
    } else {
        format!("if r[{a}] == r[{b}] then r[{a}] = {b}")
    };
    match action {
        Action::Jump { .. } if a == b => load,
        Action::Jump { .. } => format!("{load} else goto {}", target()),
        Action::Increment => format!("{load}; r[{b}] += 1"),
        Action::Decrement => format!("{load}; r[{b}] -= 1"),
        Action::Read => format!("{load}; read r[{b}]"),
        Action::Write => format!("{load}; write r[{a}]"),
        Action::Halt => format!("{load}; halt"),
    }
}

pub fn explain(program: &Program, source: &Source) -> Vec<Explained> {
    let target = |instruction: &Instruction| match instruction.action {
        Action::Jump { index, .. } if instruction.a != instruction.b => Some(index),
        _ => None,
    };
    let targets: BTreeSet<_> = program.code.iter().filter_map(target).collect();
    let explain = |(index, instruction): (usize, &Instruction)| Explained {
        span: instruction.span,
        instructions: index..index + 1,
        number: Some(program.addresses[index]),
        meaning: meaning(program, index, source),
        is_target: targets.contains(&index),
    };
    program.code.iter().enumerate().map(explain).collect()
}
