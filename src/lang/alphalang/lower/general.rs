//! The form for a large program in which a skip can land anywhere.
//!
//! Each token is compiled once, with the meaning that it has in line. Any of 26 origins can give it another where a
//! skip lands, and so that one instruction is chosen at run time, from a table of letters and operands.

use super::queue::Queue;
use super::{FRAME, STEP_COST, TOKEN, lower_state, operand, skip_target};
use crate::clif::{Frame, Slot, Tier};
use crate::codegen::{BasicBlock, Emitter, Lowering, Site, Summary};
use crate::lang::alphalang::parse::{ALPHABET, Opcode, Operand, Program};
use alphac_runtime::abi::Function;
use alphac_runtime::exact::Numeral;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Type, Value, types};

/// The fields of a token's row in the table, as offset and type. A numeral has the row of the letter after it.
mod row {
    use super::{Type, types};

    pub type Field = (usize, Type);
    pub const BYTES: usize = 24;
    pub const VALUE: Field = (0, types::I64);
    pub const SITE: Field = (8, types::I64);
    pub const INDEX: Field = (16, types::I32);
    pub const LETTER: Field = (20, types::I8);
    pub const ORIGIN_AFTER_SKIP: Field = (21, types::I8);
    pub const FORM: Field = (22, types::I8);
}

/// What a row's value is.
#[derive(Clone, Copy)]
enum OperandForm {
    Small,
    Popped,
    Pushed,
    /// The length of a big numeral's bytes in its high half, and their offset in the table in its low half.
    Big,
    TooBig,
}

#[derive(Clone, Copy)]
enum Role {
    /// A token that does something in line.
    Token(usize, Opcode),
    /// Takes the skip at `TOKEN`, and runs the letter on which it lands.
    Skip,
    /// Goes on in line after `TOKEN`.
    Onward,
}

pub struct General<'a> {
    program: &'a Program,
    in_line: Vec<(usize, Opcode)>,
}

impl<'a> General<'a> {
    /// `program` has something to run in line, or its blocks would be complete.
    pub fn new(program: &'a Program) -> Self {
        General { program, in_line: program.in_line().collect() }
    }

    fn role(&self, id: BasicBlock) -> Role {
        match id.index().checked_sub(self.in_line.len()) {
            None => Role::Token(self.in_line[id.index()].0, self.in_line[id.index()].1),
            Some(past) => [Role::Skip, Role::Onward][past],
        }
    }

    /// The blocks `Skip` and `Onward`, and the end.
    fn shared_blocks(&self) -> [BasicBlock; 3] {
        std::array::from_fn(|past| BasicBlock::new(self.in_line.len() + past))
    }

    fn block_after(&self, token: usize) -> BasicBlock {
        let next = self.in_line.partition_point(|&(index, _)| index <= token);
        BasicBlock::new(if next < self.in_line.len() { next } else { self.block_count() })
    }

    fn block_after_each_token(&self) -> Vec<BasicBlock> {
        (0..self.program.tokens.len()).map(|token| self.block_after(token)).collect()
    }

    /// A row for each token, then the bytes of the big numerals.
    fn table(&self, e: &Emitter) -> Vec<u8> {
        let tokens = &self.program.tokens;
        let mut table = vec![0; row::BYTES * tokens.len()];
        for (start, index) in (0..tokens.len()).map(|index| (row::BYTES * index, self.program.letter_from(index))) {
            let token = &tokens[index];
            let (form, value) = match &token.operand {
                Operand::Small(value) => (OperandForm::Small, value.to_word() as u64),
                Operand::Popped => (OperandForm::Popped, 0),
                Operand::Pushed => (OperandForm::Pushed, 0),
                Operand::Large { numeral, .. } => match &**numeral {
                    Numeral::Big(bytes) => {
                        table.extend(bytes);
                        (OperandForm::Big, (bytes.len() << 32 | (table.len() - bytes.len())) as u64)
                    }
                    _ => (OperandForm::TooBig, 0),
                },
            };
            for ((offset, ty), value) in [
                (row::VALUE, value),
                (row::SITE, e.position_word(token.span)),
                (row::INDEX, index as u64),
                (row::LETTER, token.letter.map_or(0, |letter| letter.0.into())),
                (row::ORIGIN_AFTER_SKIP, token.origin_after_skip.0.into()),
                (row::FORM, form as u64),
            ] {
                let length = ty.bytes() as usize;
                table[start + offset..][..length].copy_from_slice(&value.to_le_bytes()[..length]);
            }
        }
        table
    }

    fn lower_skip(&self, e: &mut Emitter) {
        let [skip, onward, end] = self.shared_blocks();
        let table = self.table(e);
        let ([table, _], own) = (e.constant_bytes(&table), e.get(TOKEN));
        let from = Row::new(table, own, e);
        let (offset, site) = (from.operand(e), from.site(e));
        e.spend_fuel(None);
        let target = skip_target(self.program, [own, offset], site, end, e);

        let landed = Row::new(table, target, e);
        let [index, letter] = [row::INDEX, row::LETTER].map(|field| landed.get(field, e));
        let origin = from.get(row::ORIGIN_AFTER_SKIP, e);
        e.set(TOKEN, index);
        let difference = e.ins().isub(letter, origin);
        let positive = e.ins().iadd_imm_u(difference, i64::from(ALPHABET));
        let distance = e.ins().urem_imm_u(positive, i64::from(ALPHABET));
        e.switch(distance, &Vec::from_iter(0..ALPHABET.into()), |e, distance| {
            match Opcode::from_distance(distance as u8) {
                Some(Opcode::Skip) => e.goto(skip),
                Some(opcode) => {
                    Queue::InMemory.lower(opcode, landed.site(e), |e| landed.operand(e), e);
                    e.goto(onward);
                }
                None => e.goto(onward),
            }
        });
    }
}

/// A row of the table, at run time.
struct Row {
    table: Value,
    address: Value,
}

impl Row {
    fn new(table: Value, index: Value, e: &mut Emitter) -> Row {
        let offset = e.ins().imul_imm_u(index, row::BYTES as i64);
        Row { table, address: e.ins().iadd(table, offset) }
    }

    fn get(&self, (offset, ty): row::Field, e: &mut Emitter) -> Value {
        e.load_constant(ty, self.address, offset)
    }

    fn site(&self, e: &mut Emitter) -> Site {
        Site::Computed(self.get(row::SITE, e))
    }

    fn operand(&self, e: &mut Emitter) -> Value {
        let (form, mut value) = (self.get(row::FORM, e), self.get(row::VALUE, e));
        let is = |wanted: OperandForm, e: &mut Emitter| e.ins().icmp_imm_u(IntCC::Equal, form, wanted as i64);
        for (reference, slot) in [(OperandForm::Popped, Slot::POPPED), (OperandForm::Pushed, Slot::PUSHED)] {
            let (is_reference, referent) = (is(reference, e), e.get(slot));
            value = e.ins().select(is_reference, referent, value);
        }
        let (is_big, is_too_big) = (is(OperandForm::Big, e), is(OperandForm::TooBig, e));
        let [value] = e.if_else(is_too_big, |e| [e.call(Function::TooBig, &[])], |_| [value]);
        let big = |e: &mut Emitter| {
            let (offset, length) = (e.ins().band_imm_u(value, i64::from(u32::MAX)), e.ins().ushr_imm_u(value, 32));
            let address = e.ins().iadd(self.table, offset);
            [e.call(Function::BigNumeral, &[address, length])]
        };
        e.if_else(is_big, big, |_| [value])[0]
    }
}

impl Lowering for General<'_> {
    fn block_count(&self) -> usize {
        self.in_line.len() + 2
    }

    fn frame(&self) -> Frame {
        FRAME
    }

    fn summary(&self, id: BasicBlock) -> Summary {
        let [skip, ..] = self.shared_blocks();
        let summary = match self.role(id) {
            Role::Token(_, Opcode::Skip) => Summary::new(STEP_COST, [skip]),
            Role::Token(index, _) => Summary::new(STEP_COST, [self.block_after(index)]),
            Role::Skip => Summary::new(20 * STEP_COST, self.shared_blocks()),
            Role::Onward => Summary::new(STEP_COST, self.block_after_each_token()),
        };
        Summary { highest_tier: Tier::Baseline, ..summary }
    }

    fn lower(&self, id: BasicBlock, e: &mut Emitter) {
        match self.role(id) {
            Role::Token(index, Opcode::Skip) => {
                let [skip, ..] = self.shared_blocks();
                e.set_constant(TOKEN, index as i64);
                e.goto(skip);
            }
            Role::Token(index, opcode) => {
                let token = &self.program.tokens[index];
                e.begin(token.span);
                Queue::InMemory.lower(opcode, Site::Here, |e| operand(&token.operand, e), e);
                e.goto(self.block_after(index));
            }
            Role::Skip => self.lower_skip(e),
            Role::Onward => {
                let index = e.get(TOKEN);
                e.goto_indexed(index, &self.block_after_each_token());
            }
        }
    }

    fn lower_state(&self, e: &mut Emitter) {
        lower_state(e);
    }
}
