//! The form for a huge program, or a large one in which a skip can land anywhere.
//!
//! Any of 26 origins can give a letter another meaning where a skip lands, and code for them all
//! would be hundreds of bytes for each token. So the program is one loop, which chooses each
//! instruction from a table of letters and operands.

use super::queue::Queue;
use super::{FRAME, ORIGIN, STEP_COST, TOKEN, lower_state, skip_target};
use crate::clif::{Frame, Slot};
use crate::codegen::{BasicBlock, Emitter, Lowering, Site, Summary};
use crate::lang::alphalang::interp::State;
use crate::lang::alphalang::parse::{ALPHABET, Opcode, Operand, Program};
use alphac_runtime::Context;
use alphac_runtime::abi::Function;
use alphac_runtime::exact::Numeral;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};
use std::any::Any;

/// A token's row in the table is two words: the value of its operand, and these fields as their
/// first bit and width.
type Field = (i64, u32);
const LETTER: Field = (0, 5);
const ORIGIN_AFTER_SKIP: Field = (5, 5);
const FORM: Field = (10, 3);
const COLUMN: Field = (13, 25);
const LINE: Field = (38, 25);
const ROW_BYTES: usize = 16;

/// The letter of a numeral.
const NO_LETTER: u8 = ALPHABET;

/// What a row's value is.
#[derive(Clone, Copy)]
enum OperandForm {
    Small,
    Popped,
    Pushed,
    /// The length of a big numeral's bytes in its high half, and their offset in the table in its
    /// low half.
    Big,
    TooBig,
}

const STEP: BasicBlock = BasicBlock(0);
const END: BasicBlock = BasicBlock(1);

pub struct Unspecialised<'a>(pub &'a Program);

impl Unspecialised<'_> {
    /// A row for each token, then the bytes of the big numerals.
    fn table(&self, e: &Emitter) -> Vec<u8> {
        let mut table = vec![0; ROW_BYTES * self.0.tokens.len()];
        for (index, token) in self.0.tokens.iter().enumerate() {
            let (form, value) = match self.0.operand(token) {
                Operand::Small(value) => (OperandForm::Small, value.to_word() as u64),
                Operand::Popped => (OperandForm::Popped, 0),
                Operand::Pushed => (OperandForm::Pushed, 0),
                Operand::Large { numeral, .. } => match &**numeral {
                    Numeral::Big(bytes) => {
                        let offset = table.len();
                        table.extend(bytes);
                        (OperandForm::Big, (bytes.len() as u64) << 32 | offset as u64)
                    }
                    _ => (OperandForm::TooBig, 0),
                },
            };
            let position = e.position(token.span);
            let fields = [
                (LETTER, token.letter.map_or(NO_LETTER, |letter| letter.0).into()),
                (ORIGIN_AFTER_SKIP, token.origin_after_skip.0.into()),
                (FORM, form as u32),
                (COLUMN, position.column),
                (LINE, position.line),
            ];
            let mut packed = 0;
            for ((first, _), field) in fields {
                packed |= u64::from(field) << first;
            }
            let row = [value, packed].map(u64::to_le_bytes);
            table[ROW_BYTES * index..][..ROW_BYTES].copy_from_slice(row.as_flattened());
        }
        table
    }
}

/// A row of the table, at run time.
struct Row {
    table: Value,
    value: Value,
    fields: Value,
}

impl Row {
    fn get(&self, (first, width): Field, e: &mut Emitter) -> Value {
        let shifted = e.ins().ushr_imm_u(self.fields, first);
        e.ins().band_imm_u(shifted, (1 << width) - 1)
    }

    fn site(&self, e: &mut Emitter) -> Site {
        Site::Computed { line: self.get(LINE, e), column: self.get(COLUMN, e) }
    }

    fn operand(&self, e: &mut Emitter) -> Value {
        let form = self.get(FORM, e);
        let mut value = self.value;
        let is = |wanted: OperandForm, e: &mut Emitter| {
            e.ins().icmp_imm_u(IntCC::Equal, form, wanted as i64)
        };
        for (reference, slot) in
            [(OperandForm::Popped, Slot::POPPED), (OperandForm::Pushed, Slot::PUSHED)]
        {
            let is_reference = is(reference, e);
            let referent = e.get(slot);
            value = e.ins().select(is_reference, referent, value);
        }

        // A big numeral takes a call, so it needs a branch rather than a select.
        let is_big = is(OperandForm::Big, e);
        let is_too_big = is(OperandForm::TooBig, e);
        let [value] = e.if_else(is_too_big, |e| [e.call(Function::TooBig, &[])], |_| [value]);
        let big = |e: &mut Emitter| {
            let offset = e.ins().band_imm_u(value, i64::from(u32::MAX));
            let length = e.ins().ushr_imm_u(value, 32);
            let address = e.ins().iadd(self.table, offset);
            [e.call(Function::BigNumeral, &[address, length])]
        };
        e.if_else(is_big, big, |_| [value])[0]
    }
}

impl Lowering for Unspecialised<'_> {
    fn block_count(&self) -> usize {
        END.index()
    }

    fn frame(&self) -> Frame {
        FRAME
    }

    fn summary(&self, _: BasicBlock) -> Summary {
        // Making the table is most of the work of compiling, so the JIT should be slow to do it
        // again.
        Summary::new(20 * STEP_COST + self.0.tokens.len() / 4, [STEP, END])
    }

    fn lower(&self, _: BasicBlock, e: &mut Emitter) {
        // Fetch the token's row.
        let table = self.table(e);
        let own = e.get(TOKEN);
        let table = e.table(table);
        let is_past = e.ins().icmp_imm_u(IntCC::Equal, own, self.0.tokens.len() as i64);
        e.goto_if(is_past, END);
        let offset = e.ins().imul_imm_u(own, ROW_BYTES as i64);
        let next = e.ins().iadd_imm_u(own, 1);
        let address = e.ins().iadd(table, offset);
        let row = Row {
            table,
            value: e.load_constant(I64, address, 0),
            fields: e.load_constant(I64, address, 8),
        };
        e.set(TOKEN, next);

        // The instruction is the letter's distance from the origin, around the alphabet. A negative
        // difference is huge when unsigned, so the minimum is the one in range.
        let letter = row.get(LETTER, e);
        let origin = e.get(ORIGIN);
        let is_numeral = e.ins().icmp_imm_u(IntCC::Equal, letter, i64::from(NO_LETTER));
        e.goto_if(is_numeral, STEP);
        e.set(ORIGIN, letter);
        let difference = e.ins().isub(letter, origin);
        let wrapped = e.ins().iadd_imm_u(difference, i64::from(ALPHABET));
        let distance = e.ins().umin(difference, wrapped);
        let distances: Vec<i64> = (0..ALPHABET.into()).collect();
        e.switch(distance, &distances, |e, distance| {
            match Opcode::from_distance(distance as u8) {
                Some(Opcode::Skip) => {
                    let offset = row.operand(e);
                    let site = row.site(e);
                    let origin = row.get(ORIGIN_AFTER_SKIP, e);
                    e.spend_fuel(None);
                    let target = skip_target(self.0, [own, offset], site, END, e);
                    e.set(TOKEN, target);
                    e.set(ORIGIN, origin);
                }
                Some(opcode) => {
                    Queue::InMemory.lower(opcode, row.site(e), |_, e| row.operand(e), e)
                }
                None => {}
            }
            e.goto(STEP);
        });
    }

    fn resume(&self, _: usize, state: &dyn Any, context: &mut Context) -> Option<BasicBlock> {
        let &State { next, origin } = state.downcast_ref()?;
        TOKEN.write(context.frame_bytes(), next as i128);
        ORIGIN.write(context.frame_bytes(), origin.0.into());
        Some(STEP)
    }

    fn lower_state(&self, e: &mut Emitter) {
        lower_state(e);
    }
}
