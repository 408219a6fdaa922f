//! What the specialiser finds, gathered for each letter, as `explain` and `check` want it.

use super::parse::{Instruction, Mode, Operation, Program, Register, Run};
use super::specialise::{self, Flow, Jump, specialise};
use crate::budgets::Budgets;
use crate::diagnostic::Span;
use crate::options::Options;
use std::collections::{BTreeMap, BTreeSet};

/// What all the copies of each letter have in them.
pub struct Survey {
    pub flow: Flow,
    /// For each offset, whether it is reached in each mode.
    modes: Vec<[bool; 2]>,
    pub jumps: BTreeMap<usize, Vec<Jump>>,
    /// The offsets of `q` whose operands may be more than 0 or 1.
    pub wide_xors: BTreeSet<usize>,
}

impl Survey {
    pub fn new(program: &Program, options: &Options) -> Survey {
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
    pub fn taken_jumps(&self, program: &Program) -> Vec<(usize, usize)> {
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

    pub fn selected(&self, offset: usize) -> &'static str {
        match self.modes[offset] {
            [true, false] if self.flow.is_complete => Mode::Pointer.register().name(),
            [false, true] if self.flow.is_complete => Mode::Position.register().name(),
            _ => "pointer or position",
        }
    }

    /// Every value of the position register at the jump at `offset`, or none if they are not all
    /// known.
    pub fn positions(&self, offset: usize) -> Vec<i32> {
        if !self.flow.is_complete {
            return Vec::new();
        }
        let jumps = self.jumps.get(&offset).into_iter().flatten();
        let positions: BTreeSet<_> = jumps.map(|jump| jump.position).collect();
        positions.into_iter().collect()
    }
}
