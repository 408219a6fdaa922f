//! AlphaBeta as plain IR: the specialised blocks, then the general form if they need one behind
//! them.

mod data;
mod general;

use super::parse::{Instruction, Mode, Program, Register};
use super::specialise::{self, Block, Flow, Landing, Place, Version, specialise};
use super::{BELOW_START, CELLS};
use crate::budgets::Budgets;
use crate::clif::{Frame, Slot};
use crate::codegen::{BasicBlock, Emitter, Lowering, Site, Summary};
use crate::diagnostic::Span;
use crate::lang::flow::Found;
use crate::options::Options;
use alphac_runtime::abi::{FRAME_MARGIN, Function};
use cranelift_codegen::ir::Type;
use cranelift_codegen::ir::types::{I8, I32};
use general::General;

/// The frame holds the cells, a margin like the one before them, the registers, the mode as a mask
/// that is all ones for the position register, and the offset that the general form is going to.
const REGISTERS: usize = 4 * CELLS + FRAME_MARGIN;
const MODE: Slot = Slot::variable(REGISTERS + 4 * Register::ALL.len(), I32);
const TARGET: Slot = Slot::variable(REGISTERS + 4 * (Register::ALL.len() + 1), I32);
const FRAME_BYTES: usize = REGISTERS + 4 * (Register::ALL.len() + 2);

fn slot(register: Register) -> Slot {
    Slot::variable(REGISTERS + 4 * register as usize, I32)
}

fn store_version(Version { mode, position }: Version, e: &mut Emitter) {
    e.set_constant(slot(Register::Position), position.into());
    e.set_constant(MODE, -i64::from(mode == Mode::Position));
}

pub struct Plan<'a> {
    program: &'a Program,
    compat: bool,
    flow: Flow,
    /// Bytes, if no cell can hold anything else, as in a program that was translated from
    /// brainfuck.
    cell_type: Type,
    general: Option<General<'a>>,
}

/// Roughly the instructions of plain IR for `instruction`. A run of additions is one, and counts
/// with what follows.
fn cost(instruction: Instruction) -> usize {
    match instruction {
        Instruction::Add(..) | Instruction::Flip => 0,
        Instruction::Clear(_) | Instruction::Copy { .. } => 2,
        _ => 12,
    }
}

impl<'a> Plan<'a> {
    pub fn new(program: &'a Program, options: &Options, budgets: &Budgets) -> Self {
        let flow = specialise(program, options, budgets);
        let general = (!flow.is_complete)
            .then(|| General::new(program, options.compat, flow.blocks.len(), budgets));
        let has_byte_cells =
            flow.is_complete && flow.blocks.iter().all(|found| found.block.has_byte_cells);
        Plan {
            program,
            compat: options.compat,
            flow,
            cell_type: if has_byte_cells { I8 } else { I32 },
            general,
        }
    }

    fn block_at(&self, place: Place) -> BasicBlock {
        match (self.flow.block_at(place), &self.general) {
            (Some(specialised), _) => specialised,
            (None, Some(general)) => general.block_at(place.index),
            (None, None) => self.flow.block_or_end(None),
        }
    }

    fn lower_block(&self, found: &Found<Version, Block>, e: &mut Emitter) {
        let Version { mut mode, mut position } = found.start.version;
        let offsets = found.start.index..found.end;
        let letters: Vec<_> =
            specialise::instructions(self.program, offsets, self.compat).collect();
        for run in letters.chunk_by(|(_, first), (_, second)| first.runs_into(*second)) {
            let instruction = run[0].1;
            let amount = run.iter().map(|(_, letter)| letter.amount()).sum();
            e.begin(Span::new(run[0].0..run[run.len() - 1].0 + 1));
            if e.shows_state() && instruction.may_stop() {
                store_version(Version { mode, position }, e);
            }
            match instruction {
                Instruction::Flip => mode = mode.flipped(),
                // The position register is part of each block's version.
                Instruction::Add(target, _) if target.register(mode) == Register::Position => {
                    position = position.wrapping_add(amount as i32)
                }
                Instruction::Clear(target) if target.register(mode) == Register::Position => {
                    position = amount as i32
                }
                Instruction::Add(target, _) => {
                    let amount = e.integer(I32, amount);
                    data::add(target.register(mode), amount, e);
                }
                Instruction::Clear(target) => e.set_constant(slot(target.register(mode)), amount),
                Instruction::Jump(_) | Instruction::Halt => {}
                _ => data::lower(instruction, mode, self.cell_type, Site::Here, e),
            }
        }

        // A block with no next one always takes its jump. Any other tests the condition first.
        let jump = found.block.jump.filter(|jump| jump.landing != Landing::NotTaken);
        let take = |e: &mut Emitter| match jump.map(|jump| jump.landing) {
            Some(Landing::At(place)) => self.go(place, e),
            _ => e.fault(BELOW_START),
        };
        let Some(next) = found.block.next else {
            e.spend_fuel(None);
            return take(e);
        };
        if let Some(jump) = jump {
            let holds = data::test(jump.condition, e);
            e.spend_fuel(Some(holds));
            e.leave_if(holds, take);
        }
        self.go(next, e);
    }

    /// The general form, which has every basic block that is not specialised.
    fn general(&self) -> &General<'a> {
        self.general.as_ref().expect("the block is past the specialised ones")
    }

    /// Goes to `place`. Only specialised blocks know the position and the mode, so any other is
    /// told them.
    fn go(&self, place: Place, e: &mut Emitter) {
        if self.flow.block_at(place).is_none() {
            store_version(place.version, e);
            if self.general.is_some() {
                e.set_constant(TARGET, place.index as i64);
            }
        }
        e.goto(self.block_at(place));
    }
}

impl Lowering for Plan<'_> {
    fn block_count(&self) -> usize {
        self.flow.blocks.len() + self.general.as_ref().map_or(0, General::block_count)
    }

    fn frame(&self) -> Frame {
        Frame {
            bytes: FRAME_BYTES,
            array: 0..CELLS * self.cell_type.bytes() as usize,
            margin: FRAME_MARGIN,
        }
    }

    fn summary(&self, id: BasicBlock) -> Summary {
        let Some(found) = self.flow.blocks.get(id.index()) else {
            return self.general().summary(id);
        };
        let code = &self.program.code[found.start.index..found.end];
        let letters: usize = code.iter().flatten().copied().map(cost).sum();
        Summary::new(4 + letters, found.block.successors().map(|place| self.block_at(place)))
    }

    fn lower(&self, id: BasicBlock, e: &mut Emitter) {
        match self.flow.blocks.get(id.index()) {
            Some(found) => self.lower_block(found, e),
            None => self.general().lower(id, e),
        }
    }

    fn lower_state(&self, e: &mut Emitter) {
        for register in Register::ALL {
            e.write_constant(&format!("{} = ", register.name()));
            let value = data::word(register, e);
            e.run(Function::WriteDecimal, &[value]);
            e.write_constant("\n");
        }
        let name_mode = |e: &mut Emitter, mode: Mode| {
            e.write_constant(&format!("mode = {}\n", mode.register().name()));
            []
        };
        let is_position = e.get(MODE);
        e.if_else(is_position, |e| name_mode(e, Mode::Position), |e| name_mode(e, Mode::Pointer));
        e.list_nonzero("memory", self.frame().array, self.cell_type);
    }

    fn constants_at(&self, id: BasicBlock) -> Vec<(Slot, i64)> {
        let Some(found) = self.flow.blocks.get(id.index()) else { return Vec::new() };
        Register::ALL
            .into_iter()
            .filter_map(|register| {
                Some((slot(register), found.block.facts.of(register).constant()?))
            })
            .collect()
    }
}
