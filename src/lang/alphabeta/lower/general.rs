//! The form that needs no specialising: a block for each letter, and a table from position to
//! block.
//!
//! That is some sixty bytes of code a letter, so a huge program is instead one loop over a table of
//! its letters.

use super::{MODE, TARGET, cost, data, slot};
use crate::budgets::Budgets;
use crate::clif::Tier;
use crate::codegen::{BasicBlock, Emitter, Site, Summary};
use crate::diagnostic::Span;
use crate::lang::alphabeta::BELOW_START;
use crate::lang::alphabeta::parse::{Condition, Instruction, Mode, Program, Register, Target};
use crate::lang::alphabeta::specialise::instructions;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};

/// An offset's row in the table is one word: which instruction it has, and then its column and its
/// line.
const KIND_BITS: i64 = 8;
const COLUMN_BITS: i64 = 25;

/// Its blocks follow the specialised ones: one for each letter, and last the one that jumps go
/// through.
pub struct General<'a> {
    program: &'a Program,
    compat: bool,
    first_block: usize,
    /// None if the last block is the only one, and takes each letter from the table.
    letters: Option<Vec<(usize, Instruction)>>,
    highest_tier: Tier,
}

impl<'a> General<'a> {
    pub fn new(program: &'a Program, compat: bool, first_block: usize, budgets: &Budgets) -> Self {
        let letters = || instructions(program, 0..program.code.len(), compat);
        let count = letters().count();
        let letters = (count <= 64 * budgets.specialisation).then(|| letters().collect());
        let is_small = letters.is_none() || count <= budgets.specialisation;
        let highest_tier = if is_small { Tier::Optimised } else { Tier::Baseline };
        General { program, compat, first_block, letters, highest_tier }
    }

    pub fn block_count(&self) -> usize {
        self.letters.as_ref().map_or(0, Vec::len) + 1
    }

    fn dispatch(&self) -> BasicBlock {
        BasicBlock::new(self.first_block + self.block_count() - 1)
    }

    fn end(&self) -> BasicBlock {
        BasicBlock::new(self.first_block + self.block_count())
    }

    /// The block that runs the first letter at or after `offset`, given that offset in [`TARGET`].
    pub fn block_at(&self, offset: usize) -> BasicBlock {
        let Some(letters) = &self.letters else { return self.dispatch() };
        let letter = letters.partition_point(|&(other, _)| other < offset);
        if letter < letters.len() { BasicBlock::new(self.first_block + letter) } else { self.end() }
    }

    fn letter(&self, id: BasicBlock) -> Option<(usize, Instruction)> {
        self.letters.as_ref()?.get(id.index() - self.first_block).copied()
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
            Some((_, Instruction::Halt)) => Summary::new(1, [self.end()]),
            Some((offset, instruction)) => {
                Summary::new(12 + cost(instruction), [self.block_at(offset + 1)])
            }
            None if self.letters.is_some() => Summary::new(8, self.table()),
            // Making the table is most of the work of compiling, so the JIT should be slow to do it
            // again.
            None => Summary::new(1000 + self.program.code.len() / 4, [self.dispatch(), self.end()]),
        };
        Summary { highest_tier: self.highest_tier, ..summary }
    }

    pub fn lower(&self, id: BasicBlock, e: &mut Emitter) {
        match self.letter(id) {
            Some((offset, instruction)) => {
                e.begin(Span::at(offset));
                let own = e.integer(types::I32, offset as i64);
                self.lower_letter(instruction, own, Site::Here, self.block_at(offset + 1), e);
            }
            None if self.letters.is_none() => self.lower_step(e),
            None => {
                let target = e.get(TARGET);
                let length = e.integer(types::I32, self.program.code.len() as i64);
                let index = e.ins().umin(target, length);
                let index = e.ins().uextend(types::I64, index);
                e.goto_indexed(index, &self.table());
            }
        }
    }

    /// Emits the body of the loop over the table, which runs the letter at [`TARGET`].
    fn lower_step(&self, e: &mut Emitter) {
        // Number the instructions that occur. Kind 0 is an offset with no letter.
        let length = self.program.code.len();
        let mut kinds = vec![None];
        let mut table = vec![0; 8 * length];
        for (offset, instruction) in instructions(self.program, 0..length, self.compat) {
            let kind =
                kinds.iter().position(|&kind| kind == Some(instruction)).unwrap_or(kinds.len());
            if kind == kinds.len() {
                kinds.push(Some(instruction));
            }
            let position = e.position(Span::at(offset));
            let position = u64::from(position.line) << COLUMN_BITS | u64::from(position.column);
            let row = position << KIND_BITS | kind as u64;
            table[8 * offset..][..8].copy_from_slice(&row.to_le_bytes());
        }

        // Fetch the row. The target advances first, so that a jump can overwrite it.
        let [table, _] = e.constant_bytes(&table);
        let own = e.get(TARGET);
        let is_past = e.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, own, length as i64);
        e.goto_if(is_past, self.end());
        let index = e.ins().uextend(types::I64, own);
        let next = e.ins().iadd_imm_u(own, 1);
        e.set(TARGET, next);
        let offset = e.ins().imul_imm_u(index, 8);
        let address = e.ins().iadd(table, offset);
        let row = e.load_constant(types::I64, address, 0);

        // Only the kinds that occur get code.
        let kind = e.ins().band_imm_u(row, (1 << KIND_BITS) - 1);
        let cases: Vec<_> = (0..kinds.len() as i64).collect();
        e.switch(kind, &cases, |e, kind| {
            let Some(instruction) = kinds[kind as usize] else { return e.goto(self.dispatch()) };
            let position = e.ins().ushr_imm_u(row, KIND_BITS);
            let line = e.ins().ushr_imm_u(position, COLUMN_BITS);
            let column = e.ins().band_imm_u(position, (1 << COLUMN_BITS) - 1);
            let site = Site::Computed { line, column };
            self.lower_letter(instruction, own, site, self.dispatch(), e);
        });
    }

    /// Emits the `instruction` at the offset `own`, and goes on to `next`.
    fn lower_letter(
        &self,
        instruction: Instruction,
        own: Value,
        site: Site,
        next: BasicBlock,
        e: &mut Emitter,
    ) {
        match instruction {
            Instruction::Jump(condition) => self.lower_jump(condition, own, site, e),
            Instruction::Halt => return e.goto(self.end()),
            Instruction::Flip => {
                let mode = e.get(MODE);
                let flipped = e.ins().bnot(mode);
                e.set(MODE, flipped);
            }
            Instruction::Add(Target::Selected, amount) => change_selected(Some(amount), e),
            Instruction::Clear(Target::Selected) => change_selected(None, e),
            Instruction::Add(Target::Register(register), amount) => {
                data::add(register, amount.into(), e)
            }
            _ => data::lower(instruction, Mode::Pointer, types::I32, site, e),
        }
        e.goto(next);
    }

    fn lower_jump(&self, condition: Condition, own: Value, site: Site, e: &mut Emitter) {
        let shortfall = condition.shortfall(self.compat);
        let mut is_taken = data::test(condition, e);
        let position = e.get(slot(Register::Position));
        if self.compat {
            // A jump to its own letter counts as not taken.
            let staying = e.ins().iadd_imm_s(own, shortfall);
            let goes_elsewhere = e.ins().icmp(IntCC::NotEqual, position, staying);
            is_taken = e.ins().band(is_taken, goes_elsewhere);
        }
        e.leave_if(is_taken, |e| {
            e.spend_fuel(None);
            let is_below = e.ins().icmp_imm_s(IntCC::SignedLessThan, position, shortfall);
            e.fault_if(is_below, site, BELOW_START);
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
    for (register, selected, other) in [
        (Register::Pointer, pointer_mask, position_mask),
        (Register::Position, position_mask, pointer_mask),
    ] {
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
