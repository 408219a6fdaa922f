//! IEBEL as plain IR. The frame is the registers.

use super::REGISTERS;
use super::interp::State;
use super::jumps::{Flow, find_jumps};
use super::liveness::live_registers;
use super::parse::{Action, Instruction, Program, Register};
use crate::clif::{Frame, Slot};
use crate::codegen::{BasicBlock, Emitter, Lowering, Summary};
use crate::lang::flow::Point;
use crate::options::Options;
use alphac_runtime::Context;
use alphac_runtime::abi::Function;
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use std::any::Any;

pub struct Plan<'a> {
    program: &'a Program,
    flow: Flow,
    is_live: [bool; REGISTERS],
}

fn slot(register: Register) -> Slot {
    Slot::variable(register.index(), I8)
}

impl<'a> Plan<'a> {
    pub fn new(program: &'a Program, options: &Options) -> Self {
        let flow = find_jumps(program);
        let is_live =
            if options.show_state { [true; REGISTERS] } else { live_registers(program, &flow) };
        Plan { program, flow, is_live }
    }

    fn block_at(&self, index: usize) -> BasicBlock {
        self.flow.block_or_end(Some(Point::at(index)))
    }
}

impl Lowering for Plan<'_> {
    fn block_count(&self) -> usize {
        self.flow.blocks.len()
    }

    fn frame(&self) -> Frame {
        Frame { bytes: REGISTERS, ..Frame::default() }
    }

    fn summary(&self, id: BasicBlock) -> Summary {
        let block = &self.flow.blocks[id.index()].block;
        Summary::new(
            8 * block.steps.len(),
            block.successors.iter().map(|&index| self.block_at(index)),
        )
    }

    fn lower(&self, id: BasicBlock, e: &mut Emitter) {
        let block = &self.flow.blocks[id.index()].block;
        for step in &block.steps {
            let Instruction { a, b, action, span } = self.program.code[step.index];
            e.begin(span);
            let operands = |e: &mut Emitter| {
                [(a, step.values[0]), (b, step.values[1])].map(|(register, value)| match value {
                    Some(value) => e.integer(I8, value.into()),
                    None => e.get(slot(register)),
                })
            };

            // The test of the two registers, left out where its outcome is known or is never read.
            match (action, step.are_equal) {
                (Action::Jump { .. }, Some(false)) => e.spend_fuel(None),
                (Action::Jump { index, .. }, None) => {
                    let [left, right] = operands(e);
                    let differ = e.ins().icmp(IntCC::NotEqual, left, right);
                    e.jump_if(differ, self.block_at(index));
                    e.set_constant(slot(a), b.0.into());
                }
                (_, Some(true)) if step.values[0] != Some(b.0) => {
                    e.set_constant(slot(a), b.0.into())
                }
                (_, None) if self.is_live[a.index()] => {
                    let [left, right] = operands(e);
                    let number = e.integer(I8, b.0.into());
                    let are_equal = e.ins().icmp(IntCC::Equal, left, right);
                    let loaded = e.ins().select(are_equal, number, left);
                    e.set(slot(a), loaded);
                }
                _ => {}
            }

            match action {
                Action::Increment | Action::Decrement => {
                    let value = e.get(slot(b));
                    let amount = if action == Action::Increment { 1 } else { -1 };
                    let changed = e.ins().iadd_imm_s(value, amount);
                    e.set(slot(b), changed);
                }
                Action::Read => {
                    let at_end = e.word(0);
                    let word = e.call(Function::ReadByte, &[at_end]);
                    let byte = e.ins().ireduce(I8, word);
                    e.set(slot(b), byte);
                }
                Action::Write => {
                    let byte = match step.are_equal {
                        Some(true) => e.integer(I8, b.0.into()),
                        _ => e.get(slot(a)),
                    };
                    let word = e.ins().uextend(I64, byte);
                    e.run(Function::WriteByte, &[word]);
                }
                Action::Jump { .. } | Action::Halt => {}
            }
        }
        e.goto(self.block_at(*block.successors.last().expect("a block goes somewhere")));
    }

    fn lower_state(&self, e: &mut Emitter) {
        e.list_nonzero("r", 0..REGISTERS, I8);
    }

    fn resume(&self, _: usize, state: &dyn Any, context: &mut Context) -> Option<BasicBlock> {
        let State { next, registers } = state.downcast_ref()?;
        let block = self.flow.block_at(Point::at(*next))?;
        context.frame_bytes().copy_from_slice(registers);
        Some(block)
    }

    fn constants_at(&self, id: BasicBlock) -> Vec<(Slot, i64)> {
        let known = &self.flow.blocks[id.index()].block.known;
        known.iter().map(|&(register, value)| (slot(register), value.into())).collect()
    }
}
