//! The form that needs no specialising: a block for each letter, and a table from position to block.

use super::{MODE, TARGET, cost, data, slot};
use crate::budgets::Budgets;
use crate::clif::Tier;
use crate::codegen::{BasicBlock, Emitter, Site, Summary};
use crate::diagnostic::Span;
use crate::lang::alphabeta::BELOW_START;
use crate::lang::alphabeta::parse::{Condition, Instruction, Mode, Program, Register, Target};
use crate::lang::alphabeta::specialise::instructions;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, types};

/// Its blocks follow the specialised ones: one for each letter, and last the one that jumps go through.
pub struct General<'a> {
    program: &'a Program,
    compat: bool,
    first_block: usize,
    letters: Vec<(usize, Instruction)>,
    highest_tier: Tier,
}

impl<'a> General<'a> {
    pub fn new(program: &'a Program, compat: bool, first_block: usize, budgets: &Budgets) -> Self {
        let letters: Vec<_> = instructions(program, 0..program.code.len(), compat).collect();
        let highest_tier = if letters.len() <= budgets.specialisation { Tier::Optimised } else { Tier::Baseline };
        General { program, compat, first_block, letters, highest_tier }
    }

    pub fn block_count(&self) -> usize {
        self.letters.len() + 1
    }

    fn dispatch(&self) -> BasicBlock {
        BasicBlock::new(self.first_block + self.letters.len())
    }

    /// The block of the first letter at or after `offset`, or else the end.
    pub fn block_at(&self, offset: usize) -> BasicBlock {
        let letter = self.letters.partition_point(|&(other, _)| other < offset);
        BasicBlock::new(self.first_block + if letter < self.letters.len() { letter } else { self.block_count() })
    }

    fn letter(&self, id: BasicBlock) -> Option<(usize, Instruction)> {
        self.letters.get(id.index() - self.first_block).copied()
    }

    /// The block for each offset, the program's length included.
    fn table(&self) -> Vec<BasicBlock> {
        (0..=self.program.code.len()).map(|offset| self.block_at(offset)).collect()
    }

    pub fn summary(&self, id: BasicBlock) -> Summary {
        let summary = match self.letter(id) {
            Some((offset, jump @ Instruction::Jump(_))) => {
                Summary::new(8 + cost(jump), [self.block_at(offset + 1), self.dispatch()])
            }
            Some((_, Instruction::Halt)) => Summary::new(1, [self.block_at(self.program.code.len())]),
            Some((offset, instruction)) => Summary::new(12 + cost(instruction), [self.block_at(offset + 1)]),
            None => Summary::new(8, self.table()),
        };
        Summary { highest_tier: self.highest_tier, ..summary }
    }

    pub fn lower(&self, id: BasicBlock, e: &mut Emitter) {
        let Some((offset, instruction)) = self.letter(id) else {
            let (target, length) = (e.get(TARGET), e.integer(types::I32, self.program.code.len() as i64));
            let index = e.ins().umin(target, length);
            let index = e.ins().uextend(types::I64, index);
            return e.goto_indexed(index, &self.table());
        };
        e.begin(Span::at(offset));
        match instruction {
            Instruction::Jump(condition) => self.lower_jump(offset, condition, e),
            Instruction::Halt => return e.goto(self.block_at(self.program.code.len())),
            Instruction::Flip => {
                let mode = e.get(MODE);
                let flipped = e.ins().bnot(mode);
                e.set(MODE, flipped);
            }
            Instruction::Add(Target::Selected, amount) => change_selected(Some(amount), e),
            Instruction::Clear(Target::Selected) => change_selected(None, e),
            Instruction::Add(Target::Register(register), amount) => data::add(register, amount.into(), e),
            _ => data::lower(instruction, Mode::Pointer, types::I32, e),
        }
        e.goto(self.block_at(offset + 1));
    }

    fn lower_jump(&self, offset: usize, condition: Condition, e: &mut Emitter) {
        let shortfall = condition.shortfall(self.compat);
        let (mut is_taken, position) = (data::test(condition, e), e.get(slot(Register::Position)));
        if self.compat {
            let goes_elsewhere = e.ins().icmp_imm_s(IntCC::NotEqual, position, offset as i64 + shortfall);
            is_taken = e.ins().band(is_taken, goes_elsewhere);
        }
        e.leave_if(is_taken, |e| {
            e.spend_fuel(None);
            let is_below = e.ins().icmp_imm_s(IntCC::SignedLessThan, position, shortfall);
            e.fault_if(is_below, Site::Here, BELOW_START);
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
