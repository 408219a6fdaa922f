//! AlphaBeta in words, and its traps, from what the specialiser finds.

use super::parse::{
    Condition, Instruction, Mode, Operation, Program, Register, Run, Target, extra,
};
use super::specialise::{self, Flow, Jump, JumpTarget, specialise};
use crate::budgets::Budgets;
use crate::diagnostic::{Problem, Span};
use crate::lang::wording::{Explained, addition, alternatives, destination, unreached};
use crate::options::Options;
use crate::source::Source;
use std::collections::{BTreeMap, BTreeSet};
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
            Instruction::Jump(condition) => {
                let test =
                    ["r1 == r2", "r1 != r2", "r1 >= r2", "r1 <= r2", "r3 == 0"][condition as usize];
                if positions.is_empty() {
                    return format!("if {test} goto position");
                }
                let shortfall = condition.shortfall(self.compat);
                let targets =
                    positions.iter().map(|&position| self.target(i64::from(position) - shortfall));
                format!("if {test} goto {}", alternatives(targets))
            }
        }
    }

    fn target(&self, target: i64) -> String {
        let Ok(offset) = usize::try_from(target) else { return format!("{target} (fault)") };
        let letter = self.program.skip_blanks(offset);
        let span = (letter < self.program.code.len()).then(|| Span::at(letter));
        destination(target, span, self.source)
    }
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

/// What all the copies of each letter have in them.
struct Survey {
    flow: Flow,
    /// For each offset, whether it is reached in each mode.
    modes: Vec<[bool; 2]>,
    jumps: BTreeMap<usize, Vec<Jump>>,
    /// The offsets of `q` whose operands may be more than 0 or 1.
    wide_xors: BTreeSet<usize>,
}

impl Survey {
    fn new(program: &Program, options: &Options) -> Survey {
        let flow = specialise(program, options, &Budgets::default());
        let mut modes = vec![[false; 2]; program.code.len()];
        let mut jumps: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let mut wide_xors = BTreeSet::new();
        // A block keeps only the facts at its start, so each is stepped through again.
        for found in &flow.blocks {
            let mut version = found.start.version;
            let mut facts = found.block.facts;
            for (offset, instruction) in
                specialise::instructions(program, found.start.index..found.end, options.compat)
            {
                modes[offset][version.mode as usize] = true;
                // The two kinds of xor agree on bits, and may happen to on constants.
                let are_bits = [Register::R1, Register::R2]
                    .iter()
                    .all(|&operand| facts.of(operand).is_within(crate::opt::Range::TRUTH));
                let [logical, bitwise] =
                    [Operation::Xor, Operation::BitXor].map(|xor| facts.result(xor).constant());
                if program.code[offset] == Some(Instruction::Compute(Operation::Xor))
                    && !are_bits
                    && (logical.is_none() || logical != bitwise)
                {
                    wide_xors.insert(offset);
                }
                let run = Run {
                    instruction,
                    amount: instruction.amount() as i32,
                    span: Span::at(offset),
                };
                specialise::step(run, &mut version, &mut facts);
            }
            if let Some(jump) = found.block.jump {
                jumps.entry(found.end - 1).or_default().push(jump);
            }
        }
        Survey { flow, modes, jumps, wide_xors }
    }

    /// The offsets of each jump that may be taken, and of the letter that it leads to.
    fn taken_jumps(&self, program: &Program) -> Vec<(usize, usize)> {
        let mut edges = Vec::new();
        for (&offset, jumps) in &self.jumps {
            let targets = jumps.iter().filter_map(|jump| jump.target.place());
            edges.extend(targets.map(|place| (offset, place.index)));
        }
        // Many copies of a jump land alike, and the blanks after a target may be long.
        edges.sort_by_key(|&(_, target)| target);
        let mut letter = program.skip_blanks(0);
        for (_, target) in &mut edges {
            if *target > letter {
                letter = program.skip_blanks(*target);
            }
            *target = letter;
        }
        edges
    }

    fn selected(&self, offset: usize) -> &'static str {
        match self.modes[offset] {
            [true, false] if self.flow.is_complete => Mode::Pointer.register().name(),
            [false, true] if self.flow.is_complete => Mode::Position.register().name(),
            _ => "pointer or position",
        }
    }

    /// Every value of the position register at the jump at `offset`, or none if they are not all
    /// known.
    fn positions(&self, offset: usize) -> Vec<i32> {
        if !self.flow.is_complete {
            return Vec::new();
        }
        let jumps = self.jumps.get(&offset).into_iter().flatten();
        let positions: BTreeSet<_> = jumps.map(|jump| jump.position).collect();
        positions.into_iter().collect()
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
        Explained { span: Span::new(first..last + 1), meaning, is_target: targets.contains(&first) }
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

pub fn warnings(program: &Program, source: &Source, options: &Options) -> Vec<Problem> {
    let survey = Survey::new(program, options);
    let reached = survey.flow.reached(program.code.len());
    let letters = (0..program.code.len()).filter(|&offset| program.code[offset].is_some());
    let mut warnings = unreached(letters.map(|offset| (Span::at(offset), reached[offset])));

    // What --compat would change, and jumps that fault.
    let xor = "`q` is a logical xor, but a bitwise one under --compat";
    warnings.extend(survey.wide_xors.iter().map(|&offset| Problem::new(Span::at(offset), xor)));
    for (&offset, jumps) in &survey.jumps {
        let traps: BTreeSet<_> =
            jumps.iter().filter_map(|jump| trap(program, offset, jump)).collect();
        warnings.extend(traps.into_iter().map(|message| Problem::new(Span::at(offset), message)));
    }

    let may_jump_past = |offset: usize| {
        let is_past =
            |jump: &Jump| jump.holds != Some(false) && i64::from(jump.position) > offset as i64;
        !survey.flow.is_complete || survey.jumps.values().flatten().any(is_past)
    };
    if let Some(offset) = source.recoded_at()
        && may_jump_past(offset)
    {
        let message = "Try It Online counts the file's own bytes, so there a jump past this place \
                       lands elsewhere";
        let hint = "save the file as UTF-8, with LF line ends and no byte-order mark";
        warnings.push(Problem::new(Span::new(offset..offset), message).with_hint(hint));
    }

    // A digit that touches a letter is more likely an instruction than a remark.
    let text = source.text().as_bytes();
    let is_letter = |offset: usize| text.get(offset).is_some_and(u8::is_ascii_alphabetic);
    let seems_extra = |&offset: &usize| {
        extra(text[offset]).is_some()
            && (is_letter(offset + 1) || is_letter(offset.wrapping_sub(1)))
    };
    if !options.extras
        && let Some(offset) = (0..text.len()).find(seems_extra)
    {
        let extra = char::from(text[offset]);
        let message =
            format!("`{extra}` is one of the optional instructions, and does nothing here");
        let hint = "give --extras if the program uses them";
        warnings.push(Problem::new(Span::at(offset), message).with_hint(hint));
    }
    warnings
}

/// The offset of the first letter that does something else under `--compat`.
pub fn changed_by_compat(program: &Program, options: &Options) -> Option<usize> {
    let survey = Survey::new(program, options);
    (0..program.code.len()).find(|&offset| match program.code[offset] {
        // Where the analysis gave up, these are changed more likely than not.
        Some(Instruction::Compute(Operation::Xor) | Instruction::Jump(Condition::ResultIsZero))
            if !survey.flow.is_complete =>
        {
            true
        }
        Some(Instruction::Jump(_)) => survey.jumps.get(&offset).into_iter().flatten().any(|jump| {
            jump.target != JumpTarget::BelowStart && trap(program, offset, jump).is_some()
        }),
        _ => survey.wide_xors.contains(&offset),
    })
}

fn trap(program: &Program, offset: usize, jump: &Jump) -> Option<&'static str> {
    let follows_blank = |position: usize| {
        position > 0 && program.code.get(position - 1).is_none_or(Option::is_none)
    };
    match usize::try_from(jump.position) {
        _ if jump.holds == Some(false) => None,
        Ok(position)
            if jump.condition == Condition::ResultIsZero
                && !follows_blank(position)
                && jump.target != JumpTarget::BelowStart =>
        {
            Some("`R` jumps to the position register, but to one before it under --compat")
        }
        Ok(position) if position == offset && jump.condition != Condition::ResultIsZero => {
            Some("this jumps to itself for ever, but is not taken under --compat")
        }
        _ if jump.target == JumpTarget::BelowStart => {
            Some("this jumps to a position below 0, which faults")
        }
        _ => None,
    }
}
