//! IEBEL as nodes: one for each block.

use super::REGISTERS;
use super::constants::{Flow, Step, propagate};
use super::parse::{Action, Instruction, Program, Register};
use super::relevance::relevant_registers;
use crate::codegen::{Emitter, Lowering, NodeId, Outline, Slot};
use crate::lang::flow::Point;
use crate::options::Options;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I8};

pub struct Plan<'a> {
    program: &'a Program,
    flow: Flow,
    relevant: [bool; REGISTERS],
}

fn slot(register: Register) -> Slot {
    Slot::frame(register.index(), I8)
}

fn value_of(register: Register, known: Option<u8>, e: &mut Emitter) -> Value {
    match known {
        Some(value) => e.integer(I8, value.into()),
        None => e.get(slot(register)),
    }
}

impl<'a> Plan<'a> {
    pub fn new(program: &'a Program, options: &Options) -> Self {
        let flow = propagate(program);
        let relevant = if options.show_state { [true; REGISTERS] } else { relevant_registers(program, &flow) };
        Plan { program, flow, relevant }
    }

    fn node(&self, index: usize) -> NodeId {
        self.flow.node_or_end(Some(Point::at(index)))
    }

    fn set(&self, register: Register, e: &mut Emitter, value: impl FnOnce(&mut Emitter) -> Value) {
        if self.relevant[register.index()] {
            let value = value(e);
            e.set(slot(register), value);
        }
    }

    fn lower_branch(&self, step: &Step, target: NodeId, e: &mut Emitter) {
        let Instruction { a, b, .. } = self.program.code[step.index];
        let (left, right) = (value_of(a, step.a, e), value_of(b, step.b, e));
        let differ = e.ins().icmp(IntCC::NotEqual, left, right);
        e.jump_if(differ, target);
        e.set_constant(slot(a), b.0.into());
    }

    /// Emits a step that does not jump: its load, then its control.
    fn lower_straight(&self, step: &Step, e: &mut Emitter) {
        let Instruction { a, b, action, .. } = self.program.code[step.index];
        let known_a = match step.are_equal {
            Some(true) => {
                self.set(a, e, |e| e.integer(I8, b.0.into()));
                Some(b.0)
            }
            // The load changes nothing if R[a] is the number b already, or must be for the load to happen.
            None if step.a != Some(b.0) && step.b != Some(b.0) => {
                self.set(a, e, |e| {
                    let (left, right, number) =
                        (value_of(a, step.a, e), value_of(b, step.b, e), e.integer(I8, b.0.into()));
                    let are_equal = e.ins().icmp(IntCC::Equal, left, right);
                    e.ins().select(are_equal, number, left)
                });
                None
            }
            _ => step.a,
        };
        match action {
            Action::Increment | Action::Decrement => self.set(b, e, |e| {
                let value = value_of(b, if a == b { known_a } else { step.b }, e);
                e.ins().iadd_imm_s(value, if action == Action::Increment { 1 } else { -1 })
            }),
            Action::Read => {
                let at_end = e.integer(I8, 0);
                let byte = e.read_byte(at_end);
                self.set(b, e, |_| byte);
            }
            Action::Write => {
                let byte = value_of(a, known_a, e);
                e.write_byte(byte);
            }
            Action::Jump { .. } | Action::Halt => {}
        }
    }
}

impl Lowering for Plan<'_> {
    fn node_count(&self) -> usize {
        self.flow.blocks.len()
    }

    fn frame_bytes(&self) -> usize {
        REGISTERS
    }

    fn outline(&self, node: NodeId) -> Outline {
        let found = &self.flow.blocks[node.index()];
        let cost = |step: &Step| {
            if matches!(self.program.code[step.index].action, Action::Read | Action::Write) { 22 } else { 8 }
        };
        Outline::new(
            found.block.steps.iter().map(cost).sum(),
            found.block.successors.iter().map(|&index| self.node(index)),
        )
    }

    fn lower(&self, node: NodeId, e: &mut Emitter) {
        let block = &self.flow.blocks[node.index()].block;
        for step in &block.steps {
            match (self.program.code[step.index].action, step.are_equal) {
                (Action::Jump { .. }, Some(false)) => e.spend_fuel(),
                (Action::Jump { index, .. }, None) => self.lower_branch(step, self.node(index), e),
                _ => self.lower_straight(step, e),
            }
        }
        e.goto(self.node(*block.successors.last().expect("a block goes somewhere")));
    }

    fn lower_state(&self, e: &mut Emitter) {
        e.list_nonzero("r", I8, REGISTERS);
    }
}
