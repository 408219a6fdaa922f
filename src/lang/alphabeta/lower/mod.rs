//! AlphaBeta as plain IR: the specialised blocks, then the general form if they need one behind
//! them.

mod data;
mod general;
mod segment;

use super::decode::{Decoder, Segment, Source, Term};
use super::interp::State;
use super::liveness::{Registers, live_after};
use super::parse::{Condition, Instruction, Mode, Program, Register};
use super::specialise::{self, Block, Flow, Landing, Place, Version, specialise};
use super::{BELOW_START, CELLS, counted_loops};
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
use general::General;
use segment::Terms;
use smallvec::{SmallVec, smallvec};
use std::any::Any;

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
    decoder: Decoder,
    /// Whether a counted loop may be cut to one iteration.
    closes_loops: bool,
    /// What is read after each specialised block.
    live: Vec<Registers>,
}

/// A specialised block, ready to emit.
struct Decoded {
    segments: SmallVec<[Segment; 1]>,
    live: Registers,
    /// Where it goes, if it stands for a whole loop.
    loop_exit: Option<Place>,
}

impl<'a> Plan<'a> {
    pub fn new(program: &'a Program, options: &Options, budgets: &Budgets) -> Self {
        let flow = specialise(program, options, budgets);
        let general = (!flow.is_complete)
            .then(|| General::new(program, options.compat, flow.blocks.len(), budgets));
        let has_byte_cells =
            flow.is_complete && flow.blocks.iter().all(|found| found.block.has_byte_cells);
        let mut plan = Plan {
            program,
            compat: options.compat,
            flow,
            cell_type: if has_byte_cells { I8 } else { I32 },
            general,
            decoder: Decoder { has_byte_cells, shows_state: options.show_state },
            closes_loops: options.fuel.is_none() && !options.show_state && !budgets.has_debug_info,
            live: Vec::new(),
        };
        let graph = plan.flow.blocks.iter().map(|Found { block, .. }| {
            (block.needs, block.successors().map(|place| plan.block_at(place)).collect())
        });
        plan.live = match (options.show_state, &plan.general) {
            (true, _) => vec![Registers::ALL; plan.flow.blocks.len()],
            (false, Some(_)) => live_after(&graph.collect::<Vec<_>>(), Registers::ALL),
            (false, None) => live_after(&graph.collect::<Vec<_>>(), Registers::NONE),
        };
        plan
    }

    fn block_at(&self, place: Place) -> BasicBlock {
        match (self.flow.block_at(place), &self.general) {
            (Some(specialised), _) => specialised,
            (None, Some(general)) => general.block_at(place.index),
            (None, None) => self.flow.block_or_end(None),
        }
    }

    /// The segments of specialised blocks that run one after another.
    fn segments(&self, chain: &[BasicBlock]) -> SmallVec<[Segment; 1]> {
        let blocks = chain.iter().map(|id| &self.flow.blocks[id.index()]);
        let runs = blocks
            .flat_map(|it| specialise::runs(self.program, it.start.index..it.end, self.compat));
        let first = &self.flow.blocks[chain[0].index()];
        self.decoder.decode(runs, first.start.version, first.block.facts)
    }

    fn decode(&self, id: BasicBlock) -> Decoded {
        self.counted_loop(id).unwrap_or_else(|| Decoded {
            segments: self.segments(&[id]),
            live: self.live[id.index()],
            loop_exit: None,
        })
    }

    /// The loop that starts at `id`, if it is a few blocks with one test, and a counted one.
    fn counted_loop(&self, id: BasicBlock) -> Option<Decoded> {
        let start = self.flow.blocks[id.index()].start;
        let mut chain: SmallVec<[_; 4]> = smallvec![id];
        let (condition, exit) = loop {
            let block = &self.flow.blocks[chain.last()?.index()].block;
            let jump = block.jump.filter(|jump| jump.landing != Landing::NotTaken);
            let only = match (jump, block.next) {
                (None, next) => next?,
                (Some(jump), None) => jump.landing.place()?,
                (Some(jump), Some(next)) => match (jump.condition, jump.landing.place()?) {
                    (Condition::NotEqual, taken) if taken == start => break (jump.condition, next),
                    (Condition::Equal | Condition::ResultIsZero, taken) if next == start => {
                        break (jump.condition, taken);
                    }
                    _ => return None,
                },
            };
            chain.push(self.flow.block_at(only).filter(|_| chain.len() < 4)?);
        };
        let mut segments = self.closes_loops.then(|| self.segments(&chain))?;
        let [body] = &mut segments[..] else { return None };
        if body.is_relative
            && body.get(Register::Pointer) != Term::of(Source::Register(Register::Pointer))
        {
            return None;
        }
        let [left, right] = body.compared(condition);
        let (test, limit) = right
            .as_constant()
            .map(|it| (left, it))
            .or(left.as_constant().map(|it| (right, it)))?;
        let live = self.live[chain.last()?.index()];
        counted_loops::close(body, test, limit, live, self.decoder.has_byte_cells)?;
        Some(Decoded { segments, live, loop_exit: Some(exit) })
    }

    fn lower_block(&self, id: BasicBlock, found: &Found<Version, Block>, e: &mut Emitter) {
        let Decoded { segments, live, loop_exit } = self.decode(id);
        let jump = found.block.jump.filter(|jump| jump.landing != Landing::NotTaken);
        let test = jump.filter(|_| found.block.next.is_some() && loop_exit.is_none());
        let mut holds = None;
        for (index, segment) in segments.iter().enumerate() {
            let is_last = index + 1 == segments.len();
            let mut terms = Terms::new(segment, self.cell_type);
            terms.emit_effects(e);
            if let Some(jump) = test.filter(|_| is_last) {
                e.begin(Span::at(found.end - 1));
                holds = Some(terms.test(jump.condition, e));
            }
            terms.emit_stores(if is_last { live } else { Registers::ALL }, e);
            if e.shows_state() && !is_last {
                store_version(segment.version, e);
            }
        }
        if let Some(exit) = loop_exit {
            return self.go(exit, e);
        }
        if found.block.jump.is_some() {
            e.begin(Span::at(found.end - 1));
        }

        // A block with no next one always takes its jump. Any other tests the condition first.
        let take = |e: &mut Emitter| match jump.map(|jump| jump.landing) {
            Some(Landing::At(place)) => self.go(place, e),
            _ => e.fault(BELOW_START),
        };
        let Some(next) = found.block.next else {
            e.spend_fuel(None);
            return take(e);
        };
        if let Some(holds) = holds {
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
        let Decoded { segments, loop_exit, .. } = self.decode(id);
        let cost = segments.iter().map(|it| 12 + 8 * (it.effects.len() + it.cells.len())).sum();
        match loop_exit {
            Some(exit) => Summary::new(cost, [self.block_at(exit)]),
            None => Summary::new(cost, found.block.successors().map(|place| self.block_at(place))),
        }
    }

    fn lower(&self, id: BasicBlock, e: &mut Emitter) {
        match self.flow.blocks.get(id.index()) {
            Some(found) => self.lower_block(id, found, e),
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
        let block = specialised.or_else(|| Some(self.general.as_ref()?.block_at(index)))?;

        let frame = context.frame_bytes();
        let width = self.cell_type.bytes() as usize;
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
