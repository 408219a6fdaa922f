//! AlphaLang as plain IR. A program with too many ways through it takes the unspecialised version.

mod queue;
mod unspecialised;

use super::BELOW_START;
use super::control_flow::{Block, Exit, Flow, Place, ProgramCopy, Version, find_blocks, target};
use super::interp::State;
use super::parse::{Opcode, Operand, Program};
use super::skip_targets::Run;
use super::values::{self, MAX_HELD};
use crate::budgets::Budgets;
use crate::clif::{Frame, Slot};
use crate::codegen::{BasicBlock, Emitter, Lowering, Site, Summary};
use alphac_runtime::Context;
use alphac_runtime::abi::Function;
use alphac_runtime::exact::Numeral;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};
use queue::{End, Queue, held_slot};
use std::any::Any;
use unspecialised::Unspecialised;

/// The frame holds the slots of a queue whose depth is known, the token that a skip is going to,
/// the origin in the unspecialised version, and how many of those slots hold the queue if the run
/// stops.
const TOKEN: Slot = Slot::variable(8 * MAX_HELD, I64);
const ORIGIN: Slot = Slot::variable(8 * (MAX_HELD + 1), I64);
const HELD: Slot = Slot::variable(8 * (MAX_HELD + 2), I64);
const FRAME: Frame = Frame { bytes: 8 * (MAX_HELD + 3), array: 0..0, margin: 0 };

/// Roughly the instructions of plain IR for one instruction. A push or a pop of a queue whose
/// depth is known has none.
const STEP_COST: usize = 8;

pub fn plan<'a>(program: &'a Program, budgets: &Budgets) -> Box<dyn Lowering + 'a> {
    // Code for millions of tokens would take gigabytes to compile.
    if program.tokens.len() <= 64 * budgets.specialisation {
        let flow = find_blocks(program, budgets);
        if flow.is_complete {
            return Box::new(Plan { program, flow, region_cost: budgets.region_cost });
        }
    }
    Box::new(Unspecialised(program))
}

struct Plan<'a> {
    program: &'a Program,
    flow: Flow,
    region_cost: usize,
}

impl Plan<'_> {
    /// Puts the queue where the block for `place` expects it, and goes there.
    fn go(&self, place: Option<Place>, mut queue: Queue, e: &mut Emitter) {
        let id = self.flow.block_or_end(place);
        match self.flow.blocks.get(id.index()) {
            Some(found) if found.block.facts.depth().is_some() => queue.put_in_slots(e),
            None if !e.shows_state() => {}
            _ => queue.put_in_memory(e),
        }
        e.goto(id);
    }

    fn lower_block(&self, block: &Block, e: &mut Emitter) {
        let mut queue = Queue::on_entry(block.facts.depth(), e);
        for step in &block.steps {
            e.begin(self.program.span_with_operand(step.index));
            if step.opcode != Opcode::Skip {
                let token = &self.program.tokens[step.index];
                queue.lower(
                    step.opcode,
                    Site::Here,
                    |queue, e| operand(self.program.operand(token), queue, e),
                    e,
                );
            }
        }

        let skip = block.steps.last().map(|step| (step.index, &self.program.tokens[step.index]));
        match (&block.exit, skip) {
            (Exit::Onward(next), _) => self.go(*next, queue, e),
            // Each offset that the skip can have gets its own edge, so the queue can stay held.
            (Exit::Skip(offsets), Some((index, token))) => {
                let offset = operand(self.program.operand(token), &queue, e);
                queue.prepare_for_stop(e);
                e.spend_fuel(None);
                e.switch(offset, offsets, |e, offset| match target(index, offset) {
                    Some(index) => {
                        let destination =
                            self.program.instruction_from(index, token.origin_after_skip);
                        self.go(
                            destination.map(|destination| block.copy.place(destination)),
                            queue.clone(),
                            e,
                        );
                    }
                    None => e.fault(BELOW_START),
                });
            }
            (Exit::SkipAnywhere { runs, otherwise }, Some((index, token))) => {
                let offset = operand(self.program.operand(token), &queue, e);
                let own = e.word(index as i64);
                queue.prepare_for_stop(e);
                e.spend_fuel(None);
                let target = e.ins().iadd_imm_u(offset, index as i64 + 1);
                self.dispatch(target, runs, &queue, e);

                queue.put_in_memory(e);
                let end = self.flow.block_or_end(None);
                let target = skip_target(self.program, [own, offset], Site::Here, end, e);
                e.set(TOKEN, target);
                e.goto(self.flow.block_or_end(Some(*otherwise)));
            }
            (Exit::Table { runs, gate }, _) => {
                let target = e.get(TOKEN);
                self.dispatch(target, runs, &queue, e);
                e.goto(self.flow.block_or_end(Some(*gate)));
            }
            _ => {
                let target = e.get(TOKEN);
                let table: Vec<_> =
                    block.successors.iter().map(|&place| self.flow.block_or_end(place)).collect();
                e.goto_indexed(target, &table);
            }
        }
    }

    /// Goes to the target of the run that has the token `target`, if any has.
    fn dispatch(&self, target: Value, runs: &[Run], queue: &Queue, e: &mut Emitter) {
        let ranges: Vec<_> = runs.iter().map(|run| run.tokens.clone()).collect();
        e.leave_by_range(target, &ranges, |e, index| {
            self.go(ProgramCopy::target_of(&runs[index]), queue.clone(), e)
        });
    }
}

fn operand(operand: &Operand, queue: &Queue, e: &mut Emitter) -> Value {
    match operand {
        Operand::Small(value) => e.word(value.to_word()),
        Operand::Popped => queue.last(End::Popped, e),
        Operand::Pushed => queue.last(End::Pushed, e),
        Operand::Large { numeral, .. } => {
            let Numeral::Big(bytes) = &**numeral else { return e.call(Function::TooBig, &[]) };
            let bytes = e.constant_bytes(bytes);
            e.call(Function::BigNumeral, &bytes)
        }
    }
}

/// The target of a skip from token `own` by `offset`. If that is no token, the program ends or
/// faults.
fn skip_target(
    program: &Program,
    [own, offset]: [Value; 2],
    site: Site,
    end: BasicBlock,
    e: &mut Emitter,
) -> Value {
    let next = e.ins().iadd_imm_u(own, 1);
    let target = e.ins().iadd(next, offset);
    let is_outside =
        e.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, target, program.tokens.len() as i64);
    e.leave_if(is_outside, |e| {
        let offset = e.call(Function::Saturate, &[offset]);
        let is_backwards = e.ins().icmp_imm_s(IntCC::SignedLessThan, offset, 0);
        e.fault_if(is_backwards, site, BELOW_START);
        e.goto(end);
    });
    target
}

fn lower_state(e: &mut Emitter) {
    e.write_constant("queue = ");
    e.run(Function::WriteCells, &[]);
    for (label, slot) in [("\npopped = ", Slot::POPPED), ("\npushed = ", Slot::PUSHED)] {
        let value = e.get(slot);
        e.write_constant(label);
        e.run(Function::WriteExact, &[value]);
    }
    e.write_constant("\n");
}

impl Lowering for Plan<'_> {
    fn block_count(&self) -> usize {
        self.flow.blocks.len()
    }

    fn frame(&self) -> Frame {
        FRAME
    }

    fn summary(&self, id: BasicBlock) -> Summary {
        let found = &self.flow.blocks[id.index()];
        let Block { facts, steps, successors, .. } = &found.block;
        // The loads and stores of the slots go in the first passes, so they count for less.
        let mut cost = (1 + successors.len()) * (1 + facts.depth().unwrap_or(0) / 4);
        for step in steps {
            let is_move = step.depth.is_some() && matches!(step.opcode, Opcode::Push | Opcode::Pop);
            cost += if is_move { 0 } else { STEP_COST };
        }
        // A gate fills a region, so that the unspecialised copy shares none with the first.
        if let Version::Gate(_) = found.start.version {
            cost = self.region_cost;
        }
        Summary::new(cost, successors.iter().map(|&place| self.flow.block_or_end(place)))
    }

    fn lower(&self, id: BasicBlock, e: &mut Emitter) {
        self.lower_block(&self.flow.blocks[id.index()].block, e);
    }

    fn lower_state(&self, e: &mut Emitter) {
        let steps = self.flow.blocks.iter().flat_map(|found| &found.block.steps);
        Queue::recover(steps.filter_map(|step| step.depth).max().unwrap_or(0), e);
        lower_state(e);
    }

    fn resume(&self, _: usize, state: &dyn Any, context: &mut Context) -> Option<BasicBlock> {
        let &State { next, origin } = state.downcast_ref()?;
        let destination = self.program.instruction_from(next, origin)?;
        // The run may have taken a skip that leads to the unspecialised copy.
        let facts = |block: BasicBlock| &self.flow.blocks[block.index()].block.facts;
        let block = [ProgramCopy::FIRST, ProgramCopy::unspecialised(self.program)]
            .into_iter()
            .filter_map(|copy| self.flow.block_at(copy.place(destination)))
            .find(|&block| facts(block).hold_of(context))?;
        if let Some(depth) = facts(block).depth() {
            for index in 0..depth {
                let value = context.cells()[index].to_word();
                held_slot(index).write(context.frame_bytes(), value.into());
            }
            context.forget_cells();
        }
        Some(block)
    }

    fn constants_at(&self, id: BasicBlock) -> Vec<(Slot, i64)> {
        let values::Queue::Held(held) = &self.flow.blocks[id.index()].block.facts.queue else {
            return Vec::new();
        };
        (0..).zip(held).filter_map(|(index, it)| Some((held_slot(index), it.constant()?))).collect()
    }
}
