//! The form that needs no specialising: a block for each letter, and a table from position to
//! block.
//!
//! That is too much code to optimise for a large program, which is instead one loop over a table of
//! its steps.

use super::{MODE, TARGET, data, slot};
use crate::budgets::Budgets;
use crate::codegen::{BasicBlock, Emitter, Site, Summary};
use crate::diagnostic::Span;
use crate::lang::alphabeta::BELOW_START;
use crate::lang::alphabeta::parse::{Condition, Instruction, Program, Register, Target};
use crate::lang::alphabeta::specialise::instructions;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};

/// An offset's row in the table is one word. A byte says which instruction it has, and the next
/// bits how far on the following step is. The rest is the amount of an addition, or else the
/// instruction's column and line.
const KIND_BITS: i64 = 8;
const LENGTH_BITS: i64 = 6;
const COLUMN_BITS: i64 = 25;

/// What the loop does at an offset: an instruction, with any additions that run into it and any
/// blanks after it.
#[derive(Clone, Copy)]
struct Step {
    /// An addition has 0 for its amount here, so that all those to one register share their code.
    instruction: Option<Instruction>,
    amount: i64,
    length: i64,
}

/// Roughly the instructions of plain IR for `instruction`, besides those that every letter has.
fn cost(instruction: Instruction) -> usize {
    match instruction {
        Instruction::Add(..) | Instruction::Flip => 0,
        Instruction::Clear(_) | Instruction::Copy { .. } => 2,
        _ => 12,
    }
}

/// Its blocks follow the specialised ones: one for each letter, and last the one that jumps go
/// through.
pub struct Unspecialised<'a> {
    program: &'a Program,
    compat: bool,
    first_block: usize,
    /// None if the last block is the only one, and takes each letter from the table.
    letters: Option<Vec<(usize, Instruction)>>,
}

impl<'a> Unspecialised<'a> {
    pub fn new(program: &'a Program, compat: bool, first_block: usize, budgets: &Budgets) -> Self {
        let letters = || instructions(program, 0..program.code.len(), compat);
        let is_small = letters().nth(budgets.specialisation).is_none();
        Unspecialised {
            program,
            compat,
            first_block,
            letters: is_small.then(|| letters().collect()),
        }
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
        match self.letter(id) {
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
        }
    }

    pub fn lower(&self, id: BasicBlock, e: &mut Emitter) {
        match self.letter(id) {
            Some((offset, instruction)) => {
                e.begin(Span::at(offset));
                let own = e.integer(types::I32, offset as i64);
                let amount = e.integer(types::I32, instruction.amount());
                let next = self.block_at(offset + 1);
                self.lower_letter(instruction, [own, amount], Site::Here, next, e);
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

    /// The instructions that occur, and a row for each offset.
    fn rows(&self, e: &Emitter) -> (Vec<Option<Instruction>>, Vec<u8>) {
        let length = self.program.code.len();
        let mut kinds = Vec::new();
        let mut table = vec![0; 8 * length];
        let mut after = Step { instruction: None, amount: 0, length: 0 };
        for offset in (0..length).rev() {
            let letter = instructions(self.program, offset..offset + 1, self.compat).next();
            let mut step = match letter {
                Some((_, Instruction::Add(target, amount))) => {
                    let instruction = Some(Instruction::Add(target, 0));
                    Step { instruction, amount: amount.into(), length: 1 }
                }
                _ => Step { instruction: letter.map(|(_, other)| other), amount: 0, length: 1 },
            };

            // Going backwards, a step can take in the whole of the one after it.
            let adds_on = matches!(step.instruction, Some(Instruction::Add(..)))
                && after.instruction == step.instruction;
            if (adds_on || after.instruction.is_none()) && after.length + 1 < 1 << LENGTH_BITS {
                step.amount += after.amount;
                step.length += after.length;
            }
            after = step;

            let known = kinds.iter().position(|&kind| kind == step.instruction);
            let kind = known.unwrap_or(kinds.len());
            kinds.extend(known.is_none().then_some(step.instruction));
            let rest = if step.instruction.is_some_and(Instruction::may_stop) {
                let position = e.position(Span::at(offset));
                i64::from(position.line) << COLUMN_BITS | i64::from(position.column)
            } else {
                step.amount
            };
            let row = (rest << LENGTH_BITS | step.length) << KIND_BITS | kind as i64;
            table[8 * offset..][..8].copy_from_slice(&row.to_le_bytes());
        }
        (kinds, table)
    }

    /// Emits the body of the loop over the table, which runs the step at [`TARGET`].
    fn lower_step(&self, e: &mut Emitter) {
        // Fetch the row. The target advances first, so that a jump can overwrite it.
        let length = self.program.code.len();
        let (kinds, table) = self.rows(e);
        let table = e.table(table);
        let own = e.get(TARGET);
        let is_past = e.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, own, length as i64);
        e.goto_if(is_past, self.end());
        let index = e.ins().uextend(types::I64, own);
        let offset = e.ins().imul_imm_u(index, 8);
        let address = e.ins().iadd(table, offset);
        let row = e.load_constant(types::I64, address, 0);
        let step = e.ins().ushr_imm_u(row, KIND_BITS);
        let step = e.ins().ireduce(types::I32, step);
        let step = e.ins().band_imm_u(step, (1 << LENGTH_BITS) - 1);
        let next = e.ins().iadd(own, step);
        e.set(TARGET, next);

        // Only the kinds that occur get code.
        let kind = e.ins().band_imm_u(row, (1 << KIND_BITS) - 1);
        let cases: Vec<_> = (0..kinds.len() as i64).collect();
        e.switch(kind, &cases, |e, kind| {
            let Some(instruction) = kinds[kind as usize] else { return e.goto(self.dispatch()) };
            let position = e.ins().ushr_imm_u(row, KIND_BITS + LENGTH_BITS);
            let amount = e.ins().ireduce(types::I32, position);
            let line = e.ins().ushr_imm_u(position, COLUMN_BITS);
            let column = e.ins().band_imm_u(position, (1 << COLUMN_BITS) - 1);
            let site = Site::Computed { line, column };
            self.lower_letter(instruction, [own, amount], site, self.dispatch(), e);
        });
    }

    /// Emits the `instruction` at the offset `own`, and goes on to `next`. An addition adds
    /// `amount`.
    fn lower_letter(
        &self,
        instruction: Instruction,
        [own, amount]: [Value; 2],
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
            Instruction::Add(Target::Selected, _) => change_selected(Some(amount), e),
            Instruction::Clear(Target::Selected) => change_selected(None, e),
            Instruction::Add(Target::Register(register), _) => data::add(register, amount, e),
            _ => data::lower(instruction, site, e),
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
fn change_selected(amount: Option<Value>, e: &mut Emitter) {
    let position_mask = e.get(MODE);
    let pointer_mask = e.ins().bnot(position_mask);
    for (register, selected, other) in [
        (Register::Pointer, pointer_mask, position_mask),
        (Register::Position, position_mask, pointer_mask),
    ] {
        let value = e.get(slot(register));
        let changed = match amount {
            Some(amount) => {
                let masked = e.ins().band(selected, amount);
                e.ins().iadd(value, masked)
            }
            None => e.ins().band(value, other),
        };
        e.set(slot(register), changed);
    }
}
