//! The form that needs no specialising: a node for each letter, and a table from position to node.

use super::data::Data;
use super::{MODE, TARGET, cost, slot, test};
use crate::budgets::Budgets;
use crate::codegen::{Effort, Emitter, NodeId, Outline};
use crate::diagnostic::Span;
use crate::lang::alphabeta::BELOW_START;
use crate::lang::alphabeta::facts::Facts;
use crate::lang::alphabeta::parse::{Condition, Instruction, Mode, Program, Register, Target};
use crate::lang::alphabeta::specialise::instructions;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, types};

/// Its nodes follow the specialised ones: one for each letter, and last the one that jumps go through.
pub struct General<'a> {
    program: &'a Program,
    compat: bool,
    first_node: usize,
    letters: Vec<(usize, Instruction)>,
    most_effort: Effort,
}

impl<'a> General<'a> {
    pub fn new(program: &'a Program, compat: bool, first_node: usize, budgets: &Budgets) -> Self {
        let letters: Vec<_> = instructions(program, 0..program.code.len(), compat).collect();
        let most_effort = if letters.len() <= budgets.specialisation { Effort::Tuned } else { Effort::Compact };
        General { program, compat, first_node, letters, most_effort }
    }

    pub fn node_count(&self) -> usize {
        self.letters.len() + 1
    }

    fn dispatch(&self) -> NodeId {
        NodeId::new(self.first_node + self.letters.len())
    }

    /// The node of the first letter at or after `offset`, or else the end.
    pub fn node(&self, offset: usize) -> NodeId {
        let letter = self.letters.partition_point(|&(other, _)| other < offset);
        NodeId::new(self.first_node + if letter < self.letters.len() { letter } else { self.node_count() })
    }

    fn letter(&self, node: NodeId) -> Option<(usize, Instruction)> {
        self.letters.get(node.index() - self.first_node).copied()
    }

    /// The node for each offset, the program's length included.
    fn table(&self) -> Vec<NodeId> {
        (0..=self.program.code.len()).map(|offset| self.node(offset)).collect()
    }

    pub fn outline(&self, node: NodeId) -> Outline {
        let outline = match self.letter(node) {
            Some((offset, jump @ Instruction::Jump(_))) => {
                Outline::new(8 + cost(jump), [self.node(offset + 1), self.dispatch()])
            }
            Some((offset, instruction)) => Outline::new(6 + cost(instruction), [self.node(offset + 1)]),
            None => Outline::new(8, self.table()),
        };
        Outline { most_effort: self.most_effort, ..outline }
    }

    pub fn lower(&self, node: NodeId, e: &mut Emitter) {
        let Some((offset, instruction)) = self.letter(node) else {
            let (target, length) = (e.get(TARGET), e.integer(types::I32, self.program.code.len() as i64));
            let index = e.ins().umin(target, length);
            let index = e.widen(index);
            return e.goto_indexed(index, &self.table());
        };
        match instruction {
            Instruction::Jump(condition) => self.lower_jump(offset, condition, e),
            Instruction::Flip => {
                let mode = e.get(MODE);
                let flipped = e.ins().bnot(mode);
                e.set(MODE, flipped);
            }
            Instruction::Add(Target::Selected, amount) => change_selected(Some(amount), e),
            Instruction::Clear(Target::Selected) => change_selected(None, e),
            _ => {
                let mut data = Data::new(Facts::NONE);
                data.lower(instruction, Mode::Pointer, Span::at(offset), e);
                data.write_back(e);
            }
        }
        e.goto(self.node(offset + 1));
    }

    fn lower_jump(&self, offset: usize, condition: Condition, e: &mut Emitter) {
        let shortfall = condition.shortfall(self.compat);
        let (mut is_taken, position) =
            (test(condition, &mut Data::new(Facts::NONE), e), e.get(slot(Register::Position)));
        if self.compat {
            let goes_elsewhere = e.ins().icmp_imm_s(IntCC::NotEqual, position, offset as i64 + shortfall);
            is_taken = e.ins().band(is_taken, goes_elsewhere);
        }
        e.leave_if(is_taken, |e| {
            e.spend_fuel();
            let is_below = e.ins().icmp_imm_s(IntCC::SignedLessThan, position, shortfall);
            e.fault_if(is_below, Span::at(offset), BELOW_START);
            let target = e.ins().iadd_imm_s(position, -shortfall);
            e.set(TARGET, target);
            e.goto(self.dispatch());
        });
    }
}

/// Adds `amount` to the selected register, or clears it, by masks rather than by a branch.
fn change_selected(amount: Option<i8>, e: &mut Emitter) {
    let position_mask = e.get(MODE);
    let pointer_mask = e.ins().bnot(position_mask);
    for (register, selected, other) in
        [(Register::Pointer, pointer_mask, position_mask), (Register::Position, position_mask, pointer_mask)]
    {
        let value = e.get(slot(register));
        let changed = match amount {
            Some(amount) => {
                let masked = e.ins().band_imm_s(selected, i64::from(amount));
                e.ins().iadd(value, masked)
            }
            None => e.ins().band(value, other),
        };
        e.set(slot(register), changed);
    }
}
