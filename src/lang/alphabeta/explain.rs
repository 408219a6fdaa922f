//! AlphaBeta in words.

use super::parse::{Instruction, Operation, Program, Target};
use super::specialise;
use super::survey::Survey;
use crate::diagnostic::Span;
use crate::lang::wording::{Explained, addition, alternatives, destination};
use crate::options::Options;
use crate::source::Source;
use std::collections::BTreeSet;
use std::ops::Range;

pub struct Wording<'a> {
    pub program: &'a Program,
    pub source: &'a Source,
    pub compat: bool,
}

impl Wording<'_> {
    /// What the letters at `run` do together, given the selected register's name and the position
    /// register's values.
    pub fn meaning(&self, run: Range<usize>, selected: &str, positions: &[i32]) -> String {
        let name = |target| {
            if let Target::Register(register) = target { register.name() } else { selected }
        };
        let letters: Vec<_> = specialise::instructions(self.program, run, self.compat)
            .map(|(_, letter)| letter)
            .collect();
        let total = letters.iter().map(|letter| letter.amount()).sum();
        match letters[0] {
            Instruction::Add(target, _) => addition(name(target), total),
            Instruction::Clear(target) => format!("{} = {total}", name(target)),
            Instruction::Jump(condition) => {
                let test = TESTS[condition as usize];
                if positions.is_empty() {
                    return format!("if {test} goto position");
                }
                let shortfall = condition.shortfall(self.compat);
                let targets =
                    positions.iter().map(|&position| self.target(i64::from(position) - shortfall));
                format!("if {test} goto {}", alternatives(targets))
            }
            other => phrase(other).expect("it has no operand"),
        }
    }

    fn target(&self, target: i64) -> String {
        let Ok(offset) = usize::try_from(target) else { return format!("{target} (fault)") };
        let letter = self.program.skip_blanks(offset);
        let span = (letter < self.program.code.len()).then(|| Span::at(letter));
        destination(target, span, self.source)
    }
}

/// What each [`Condition`] tests.
pub const TESTS: [&str; 5] = ["r1 == r2", "r1 != r2", "r1 >= r2", "r1 <= r2", "r3 == 0"];

/// What `instruction` does, unless that depends on an amount or a target.
pub fn phrase(instruction: Instruction) -> Option<String> {
    Some(match instruction {
        Instruction::Add(..) | Instruction::Clear(_) | Instruction::Jump(_) => return None,
        Instruction::Compute(operation) => format!("r3 = {}", formula(operation)),
        Instruction::Copy { to, from } => format!("{} = {}", to.name(), from.name()),
        Instruction::Load(to) => format!("{} = memory[pointer]", to.name()),
        Instruction::Store => "memory[pointer] = r3".into(),
        Instruction::Read(to) => format!("read {}", to.name()),
        Instruction::WriteByte => "write r3 as a byte".into(),
        Instruction::WriteNumber => "write r3 as a number".into(),
        Instruction::Flip => "flip the mode".into(),
        Instruction::Swap => "swap r1 and r2".into(),
        Instruction::Halt => "end".into(),
    })
}

fn formula(operation: Operation) -> &'static str {
    match operation {
        Operation::NotFirst => "not r1",
        Operation::NotSecond => "not r2",
        Operation::And => "r1 and r2",
        Operation::Or => "r1 or r2",
        Operation::Xor => "r1 xor r2",
        Operation::BitXor => "r1 bitwise xor r2",
        Operation::Add => "r1 + r2",
        Operation::Subtract => "r1 - r2",
        Operation::Multiply => "r1 * r2",
        Operation::Divide => "r1 / r2",
        Operation::Remainder => "r1 mod r2",
        Operation::Power => "r1 ^ r2",
        Operation::BitNot => "bitwise not r3",
        Operation::BitAnd => "r1 bitwise and r2",
        Operation::BitOr => "r1 bitwise or r2",
        Operation::SetBit => "r3 with bit r1 set",
        Operation::ClearBit => "r3 with bit r1 cleared",
        Operation::FlipBit => "r3 with bit r1 flipped",
        Operation::TestBit => "bit r2 of r1",
        Operation::ShiftLeft => "r1 << r2",
        Operation::ShiftRight => "r1 >> r2",
    }
}

pub fn explain(program: &Program, source: &Source, options: &Options) -> Vec<Explained> {
    let survey = Survey::new(program, options);
    let wording = Wording { program, source, compat: options.compat };
    let targets: BTreeSet<_> = survey.taken_jumps(program).into_iter().map(|(_, to)| to).collect();

    // A run of letters is one line, unless a jump lands inside it.
    let letters: Vec<_> =
        specialise::instructions(program, 0..program.code.len(), options.compat).collect();
    let folds = |&(_, first): &(usize, Instruction), &(offset, second): &(usize, Instruction)| {
        first.runs_into(second) && !targets.contains(&offset)
    };
    let explain_run = |run: &[(usize, Instruction)]| {
        let first = run[0].0;
        let last = run[run.len() - 1].0;
        let meaning =
            wording.meaning(first..last + 1, survey.selected(first), &survey.positions(first));
        Explained {
            span: Span::new(first..last + 1),
            instructions: first..last + 1,
            number: Some(first as u32),
            meaning,
            is_target: targets.contains(&first),
        }
    };
    letters.chunk_by(folds).map(explain_run).collect()
}

pub fn edges(program: &Program, options: &Options) -> Vec<(usize, usize)> {
    let survey = Survey::new(program, options);
    let falls_through = |&offset: &usize| match survey.jumps.get(&offset) {
        Some(copies) => copies.iter().any(|jump| jump.holds != Some(true)),
        None => program.code[offset].is_some_and(|letter| letter != Instruction::Halt),
    };
    let in_line = (0..program.code.len())
        .filter(falls_through)
        .map(|offset| (offset, program.skip_blanks(offset + 1)));
    in_line.chain(survey.taken_jumps(program)).collect()
}
