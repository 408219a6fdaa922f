//! Alphaton in words, and its traps.

use super::fold::fold;
use super::parse::{COMMANDS, Command, Program};
use crate::diagnostic::Problem;
use crate::lang::wording::{Explained, addition, unreached};
use crate::source::Source;

/// What `count` of `command` do.
pub fn meaning(program: &Program, command: Command, count: i64, source: &Source) -> String {
    let place = |index: u32| match program.code.get(index as usize) {
        Some(next) => source.position(next.span).to_string(),
        None => "the end".into(),
    };
    let plain =
        COMMANDS.iter().find(|(_, known, _)| *known == command).map_or("", |(.., meaning)| meaning);
    match command {
        Command::Increment => addition("cell", count),
        Command::Decrement => addition("cell", -count),
        Command::Move(_) => format!("{plain} {count}"),
        Command::Open { after } => format!("if cell == 0 goto {}", place(after)),
        Command::Repeat { body } => format!("unless this pass is the last, goto {}", place(body)),
        _ => plain.into(),
    }
}

pub fn explain(program: &Program, source: &Source) -> Vec<Explained> {
    let mut lines: Vec<Explained> = Vec::new();
    let mut is_target = false;
    let mut instructions = 0..0;
    for step in fold(&program.code) {
        instructions = instructions.end..instructions.end + step.count as usize;
        let meaning = meaning(program, step.command, step.count.into(), source);
        match (step.command, lines.last_mut()) {
            (Command::Repeat { .. }, Some(last_of_body)) => {
                last_of_body.meaning += &format!("; {meaning}")
            }
            _ => lines.push(Explained {
                span: step.span,
                instructions: instructions.clone(),
                number: None,
                meaning,
                is_target,
            }),
        }
        is_target = matches!(step.command, Command::Open { .. } | Command::Repeat { .. });
    }
    lines
}

/// Whether each instruction is reached. A body is not if its `O` is sure to find a 0.
fn reached(program: &Program) -> Vec<bool> {
    let mut reached = vec![true; program.code.len()];
    let mut index = 0;
    let mut cell_is_zero = true;
    let mut tape_is_zero = true;
    while let Some(instruction) = program.code.get(index) {
        index += 1;
        match instruction.command {
            Command::Open { after } => {
                let after = after as usize;
                reached[index..after].fill(!cell_is_zero);
                // A loop that runs leaves a 0 if its only `C` is its last command.
                let checks = program.code[index..after]
                    .iter()
                    .position(|next| next.command == Command::Check);
                tape_is_zero &= cell_is_zero;
                cell_is_zero = cell_is_zero || checks == Some(after - index - 2);
                index = after;
            }
            Command::Zero => cell_is_zero = true,
            Command::AskLength => {
                cell_is_zero = true;
                tape_is_zero = true;
            }
            Command::Move(_) | Command::AskCell => cell_is_zero = tape_is_zero,
            Command::Increment
            | Command::Decrement
            | Command::Load
            | Command::AskInteger
            | Command::AskRandom
            | Command::AskFunction => {
                cell_is_zero = false;
                tape_is_zero = false;
            }
            _ => {}
        }
    }
    reached
}

pub fn warnings(program: &Program) -> Vec<Problem> {
    let instructions = program.code.iter().zip(reached(program));
    let written = instructions
        .filter(|(instruction, _)| !matches!(instruction.command, Command::Repeat { .. }));
    let skipped =
        unreached(written.map(|(instruction, is_reached)| (instruction.span, is_reached)));
    let skipped =
        skipped.into_iter().map(|warning| warning.with_hint("the cell is always 0 at its `O`"));
    let strays = program
        .stray_closers
        .iter()
        .map(|&span| Problem::new(span, "this `C` is outside any loop, and does nothing"));
    skipped.chain(strays).collect()
}
