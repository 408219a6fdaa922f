//! AlphaBeta as plain IR: the specialised blocks, then the unspecialised version if they need one
//! behind them.

mod data;
mod segment;
mod superblock;
mod unspecialised;

use super::decode::Decoder;
use super::interp::State;
use super::liveness::{Registers, live_after};
use super::parse::{Instruction, Mode, Program, Register};
use super::specialise::{Block, Flow, Jump, Place, Version, specialise};
use super::{BELOW_START, CELLS};
use crate::budgets::Budgets;
use crate::clif::{Frame, Slot};
use crate::codegen::{BasicBlock, Emitter, Lowering, Summary};
use crate::diagnostic::Span;
use crate::lang::flow::Found;
use crate::options::Options;
use alphac_runtime::Context;
use alphac_runtime::abi::{FRAME_MARGIN, Function};
use cranelift_codegen::ir::Type;
use cranelift_codegen::ir::types::{I8, I32};
use segment::Terms;
use smallvec::SmallVec;
use std::any::Any;
use superblock::Superblock;
use unspecialised::Unspecialised;

/// The frame holds the cells, a margin like the one before them, the registers, the mode as a mask
/// that is all ones for the position register, and the offset that the unspecialised version is
/// going to.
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
    unspecialised: Option<Unspecialised<'a>>,
    decoder: Decoder,
    /// Whether no jump can be seen, by its fuel, a state or a debugger. Blocks are then merged, and
    /// a counted loop is cut to one iteration.
    hides_jumps: bool,
    /// For each specialised block: where it can go, how many ways lead to it, and what is read
    /// after it.
    successors: Vec<SmallVec<[BasicBlock; 2]>>,
    in_degrees: Vec<u8>,
    live: Vec<Registers>,
}

impl<'a> Plan<'a> {
    pub fn new(program: &'a Program, options: &Options, budgets: &Budgets) -> Self {
        let flow = specialise(program, options, budgets);
        let count = flow.blocks.len();
        let unspecialised = (!flow.is_complete)
            .then(|| Unspecialised::new(program, options.compat, count, budgets));
        let has_byte_cells =
            flow.is_complete && flow.blocks.iter().all(|found| found.block.has_byte_cells);
        let mut plan = Plan {
            program,
            compat: options.compat,
            flow,
            unspecialised,
            decoder: Decoder { has_byte_cells, shows_state: options.show_state },
            hides_jumps: options.fuel.is_none() && !options.show_state && !budgets.has_debug_info,
            successors: Vec::new(),
            in_degrees: vec![0; count],
            live: vec![Registers::ALL; count],
        };
        let blocks = plan.flow.blocks.iter().map(|found| &found.block);
        plan.successors = blocks
            .clone()
            .map(|it| it.successors().map(|to| plan.block_at(to)).collect())
            .collect();
        for next in plan.successors.iter().flatten().chain([&BasicBlock(0)]) {
            if let Some(degree) = plan.in_degrees.get_mut(next.index()) {
                *degree = degree.saturating_add(1);
            }
        }
        if !options.show_state {
            let needs: Vec<_> = blocks.map(|block| block.needs).collect();
            let beyond =
                if plan.unspecialised.is_some() { Registers::ALL } else { Registers::NONE };
            plan.live = live_after(&needs, &plan.successors, beyond);
        }
        plan
    }

    /// Bytes, if no cell can hold anything else, as in a program that was translated from
    /// brainfuck.
    fn cell_type(&self) -> Type {
        if self.decoder.has_byte_cells { I8 } else { I32 }
    }

    fn block_at(&self, place: Place) -> BasicBlock {
        match (self.flow.block_at(place), &self.unspecialised) {
            (Some(specialised), _) => specialised,
            (None, Some(unspecialised)) => unspecialised.block_at(place.index),
            (None, None) => self.flow.block_or_end(None),
        }
    }

    fn lower_superblock(&self, first: BasicBlock, e: &mut Emitter) {
        let Superblock { segments, last, loop_exit } = self.superblock(first);
        let Found { block, end, .. } = &self.flow.blocks[last.index()];
        let jump = block.jump.filter(Jump::may_be_taken);
        let test = jump.filter(|_| block.next.is_some() && loop_exit.is_none());
        let mut holds = None;
        for (index, segment) in segments.iter().enumerate() {
            let is_last = index + 1 == segments.len();
            let mut terms = Terms::new(segment, self.cell_type());
            terms.emit_effects(e);
            if let Some(jump) = test.filter(|_| is_last) {
                e.begin(Span::at(end - 1));
                holds = Some(terms.test(jump.condition, e));
            }
            terms.emit_stores(if is_last { self.live[last.index()] } else { Registers::ALL }, e);
            if e.shows_state() && !is_last {
                store_version(segment.version, e);
            }
        }
        let go = |place: Place, e: &mut Emitter| {
            // Of two successors, the jump's comes first.
            let way = block.successors().position(|it| it == place).expect("it goes there");
            let next = self.successors[last.index()][way];
            // Only specialised blocks know the position and the mode, so any other is told them.
            if next.index() >= self.flow.blocks.len() {
                store_version(place.version, e);
                if self.unspecialised.is_some() {
                    e.set_constant(TARGET, place.index as i64);
                }
            }
            e.goto(next);
        };
        if let Some(exit) = loop_exit {
            return go(exit, e);
        }
        if block.jump.is_some() {
            e.begin(Span::at(end - 1));
        }

        // A block with no next one always takes its jump. Any other tests the condition first.
        let take = |e: &mut Emitter| match jump.and_then(|jump| jump.target.place()) {
            Some(place) => go(place, e),
            None => e.fault(BELOW_START),
        };
        let Some(next) = block.next else {
            e.spend_fuel(None);
            return take(e);
        };
        if let Some(holds) = holds {
            e.spend_fuel(Some(holds));
            e.leave_if(holds, take);
        }
        go(next, e);
    }

    /// The unspecialised version, which has every basic block that is not specialised.
    fn unspecialised(&self) -> &Unspecialised<'a> {
        self.unspecialised.as_ref().expect("the block is past the specialised ones")
    }
}

impl Lowering for Plan<'_> {
    fn block_count(&self) -> usize {
        self.flow.blocks.len() + self.unspecialised.as_ref().map_or(0, Unspecialised::block_count)
    }

    fn frame(&self) -> Frame {
        Frame {
            bytes: FRAME_BYTES,
            array: 0..CELLS * self.cell_type().bytes() as usize,
            margin: FRAME_MARGIN,
        }
    }

    fn summary(&self, id: BasicBlock) -> Summary {
        let Some(_) = self.flow.blocks.get(id.index()) else {
            return self.unspecialised().summary(id);
        };
        let Superblock { segments, last, loop_exit } = self.superblock(id);
        let cost = segments.iter().map(|it| 12 + 8 * (it.effects.len() + it.cells.len())).sum();
        let successors = self.successors[last.index()].iter().copied();
        Summary::new(cost, successors.filter(|&next| loop_exit.is_none() || next != id))
    }

    fn lower(&self, id: BasicBlock, e: &mut Emitter) {
        match self.flow.blocks.get(id.index()) {
            Some(_) => self.lower_superblock(id, e),
            None => self.unspecialised().lower(id, e),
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
        e.list_nonzero("memory", self.frame().array, self.cell_type());
    }

    fn resume(&self, from: usize, state: &dyn Any, context: &mut Context) -> Option<BasicBlock> {
        let &State { registers, mode, ref memory } = state.downcast_ref()?;
        let Instruction::Jump(condition) = self.program.code[from]? else { return None };
        let position = registers[Register::Position as usize];
        let index = usize::try_from(i64::from(position) - condition.shortfall(self.compat)).ok()?;

        // Where copying gave up, the run may have come a way that the blocks know nothing of.
        let specialised = [position, 0].into_iter().find_map(|known| {
            let id =
                self.flow.block_at(Place { index, version: Version { mode, position: known } })?;
            let Block { has_position, facts, .. } = &self.flow.blocks[id.index()].block;
            ((known == position || !has_position) && facts.hold_of(registers, memory)).then_some(id)
        });
        let block = specialised.or_else(|| Some(self.unspecialised.as_ref()?.block_at(index)))?;

        let frame = context.frame_bytes();
        let width = self.cell_type().bytes() as usize;
        for (bytes, cell) in frame.chunks_exact_mut(width).zip(memory) {
            bytes.copy_from_slice(&cell.to_le_bytes()[..width]);
        }
        for (register, value) in Register::ALL.into_iter().zip(registers) {
            slot(register).write(frame, value.into());
        }
        MODE.write(frame, -i128::from(mode == Mode::Position));
        TARGET.write(frame, index as i128);
        Some(block)
    }
}
