//! The instructions that work on data, with the checks that the facts leave necessary.

use super::slot;
use crate::codegen::{Emitter, Slot};
use crate::diagnostic::Span;
use crate::lang::alphabeta::facts::{ADDRESSES, Facts};
use crate::lang::alphabeta::interval::Interval;
use crate::lang::alphabeta::parse::{Instruction, Mode, Operation, Register};
use crate::lang::alphabeta::{CELLS, DIVISION_BY_ZERO, NEGATIVE_EXPONENT, OUTSIDE_MEMORY};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I32, types::I64};

/// A register within a node. Nothing is emitted for it until its value is needed, so `aaacb` is one addition.
#[derive(Clone, Copy)]
struct Pending {
    base: Base,
    offset: i32,
    is_changed: bool,
}

#[derive(Clone, Copy)]
enum Base {
    Slot,
    Zero,
    Value(Value),
}

/// Where a value is.
pub enum Cell {
    Slot(Slot),
    At(Value),
}

impl Cell {
    /// The cell at `address`, which is one of the valid `addresses`. If there is only one, it can be an SSA value.
    pub fn at(addresses: Interval, e: &mut Emitter, address: impl FnOnce(&mut Emitter) -> Value) -> Cell {
        if let Some(known) = addresses.constant() {
            return Cell::Slot(Slot::array(4 * known as usize, I32));
        }
        let address = address(e);
        let index = e.ins().uextend(I64, address);
        Cell::At(e.array_address(index, I32))
    }

    pub fn get(&self, e: &mut Emitter) -> Value {
        match *self {
            Cell::Slot(slot) => e.get(slot),
            Cell::At(address) => e.load(I32, address, 0),
        }
    }

    pub fn set(&self, value: Value, e: &mut Emitter) {
        match *self {
            Cell::Slot(slot) => e.set(slot, value),
            Cell::At(address) => e.store(value, address, 0),
        }
    }
}

/// r1, r2, r3 and the pointer, part of the way through a node.
pub struct Data {
    /// What holds before the next instruction. The caller moves it along.
    pub facts: Facts,
    registers: [Pending; 4],
}

impl Data {
    pub fn new(facts: Facts) -> Data {
        Data { facts, registers: [Pending { base: Base::Slot, offset: 0, is_changed: false }; 4] }
    }

    pub fn get(&mut self, register: Register, e: &mut Emitter) -> Value {
        if let Some(constant) = self.facts.of(register).constant() {
            return e.integer(I32, constant.into());
        }
        let pending = &mut self.registers[register as usize];
        let base = match pending.base {
            Base::Slot => e.get(slot(register)),
            Base::Zero => e.integer(I32, 0),
            Base::Value(value) => value,
        };
        pending.base = Base::Value(base);
        if pending.offset == 0 { base } else { e.ins().iadd_imm_s(base, i64::from(pending.offset)) }
    }

    fn set(&mut self, register: Register, base: Base) {
        self.registers[register as usize] = Pending { base, offset: 0, is_changed: true };
    }

    /// Puts the changed registers in their slots.
    pub fn write_back(mut self, e: &mut Emitter) {
        for (register, pending) in Register::ALL.into_iter().zip(self.registers) {
            if pending.is_changed {
                let value = self.get(register, e);
                e.set(slot(register), value);
            }
        }
    }

    /// Emits `instruction`, unless it is about jumps, the position register or the mode.
    pub fn lower(&mut self, instruction: Instruction, mode: Mode, span: Span, e: &mut Emitter) {
        let (to, value) = match instruction {
            Instruction::Add(target, _) | Instruction::Clear(target) if target.register(mode) == Register::Position => {
                return;
            }
            Instruction::Jump(_) | Instruction::Flip => return,
            Instruction::Add(target, amount) => {
                let pending = &mut self.registers[target.register(mode) as usize];
                (pending.offset, pending.is_changed) = (pending.offset + i32::from(amount), true);
                return;
            }
            Instruction::Clear(target) => return self.set(target.register(mode), Base::Zero),
            Instruction::Compute(operation) => (Register::R3, self.compute(operation, span, e)),
            Instruction::Copy { to, from } => (to, self.get(from, e)),
            Instruction::Load(to) => (to, self.cell(span, e).get(e)),
            Instruction::Read(to) => {
                let at_end = self.get(to, e);
                (to, e.read_byte(at_end))
            }
            Instruction::Store | Instruction::WriteByte | Instruction::WriteNumber => {
                return self.emit_r3(instruction, span, e);
            }
        };
        self.set(to, Base::Value(value));
    }

    fn emit_r3(&mut self, instruction: Instruction, span: Span, e: &mut Emitter) {
        let r3 = self.get(Register::R3, e);
        match (instruction, self.facts.of(Register::R3).constant()) {
            (Instruction::WriteByte, _) => e.write_byte(r3),
            (Instruction::WriteNumber, Some(constant)) => e.write_constant(constant.to_string().as_bytes()),
            (Instruction::WriteNumber, None) => e.write_decimal(r3),
            _ => self.cell(span, e).set(r3, e),
        }
    }

    fn cell(&mut self, span: Span, e: &mut Emitter) -> Cell {
        let (pointers, pointer) = (self.facts.of(Register::Pointer), self.get(Register::Pointer, e));
        if !pointers.is_within(ADDRESSES) {
            let is_outside = e.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, pointer, CELLS as i64);
            e.fault_if(is_outside, span, OUTSIDE_MEMORY);
        }
        Cell::at(pointers.intersection(ADDRESSES).unwrap_or(Interval::exactly(0)), e, |_| pointer)
    }

    fn compute(&mut self, operation: Operation, span: Span, e: &mut Emitter) -> Value {
        let (r1, r2) = (self.get(Register::R1, e), self.get(Register::R2, e));
        let (left, right) = (self.facts.of(Register::R1), self.facts.of(Register::R2));
        let mut fault_if_r2 = |comparison, message| {
            let is_wrong = e.ins().icmp_imm_s(comparison, r2, 0);
            e.fault_if(is_wrong, span, message);
        };
        match operation {
            Operation::Divide | Operation::Remainder if right.contains(0) => {
                fault_if_r2(IntCC::Equal, DIVISION_BY_ZERO)
            }
            Operation::Power if right.least < 0 => fault_if_r2(IntCC::SignedLessThan, NEGATIVE_EXPONENT),
            _ => {}
        }
        if let Some(constant) = self.facts.result(operation).constant() {
            return e.integer(I32, constant.into());
        }
        match operation {
            Operation::BitXor => e.ins().bxor(r1, r2),
            Operation::Add => e.ins().iadd(r1, r2),
            Operation::Subtract => e.ins().isub(r1, r2),
            Operation::Multiply => e.ins().imul(r1, r2),
            Operation::Divide if left.least >= 0 && right.least >= 0 => e.ins().udiv(r1, r2),
            Operation::Remainder if left.least >= 0 && right.least >= 0 => e.ins().urem(r1, r2),
            // The one quotient that overflows would trap. Cranelift's remainder allows for it already.
            Operation::Divide if left.contains(i32::MIN) && right.contains(-1) => {
                let is_minus_one = e.ins().icmp_imm_s(IntCC::Equal, r2, -1);
                e.if_else(is_minus_one, |e| [e.ins().ineg(r1)], |e| [e.ins().sdiv(r1, r2)])[0]
            }
            Operation::Divide => e.ins().sdiv(r1, r2),
            Operation::Remainder => e.ins().srem(r1, r2),
            Operation::Power => power(r1, r2, e),
            _ => logic(operation, r1, r2, e),
        }
    }
}

fn logic(operation: Operation, r1: Value, r2: Value, e: &mut Emitter) -> Value {
    let [first, second] = [r1, r2].map(|register| e.ins().icmp_imm_s(IntCC::NotEqual, register, 0));
    let truth = match operation {
        Operation::NotFirst => e.ins().icmp_imm_s(IntCC::Equal, r1, 0),
        Operation::NotSecond => e.ins().icmp_imm_s(IntCC::Equal, r2, 0),
        Operation::And => e.ins().band(first, second),
        Operation::Or => e.ins().bor(first, second),
        _ => e.ins().bxor(first, second),
    };
    e.ins().uextend(I32, truth)
}

/// Exponentiation by squaring, for an exponent that is not negative.
fn power(base: Value, exponent: Value, e: &mut Emitter) -> Value {
    let one = e.integer(I32, 1);
    let locals = [one, base, exponent].map(|value| e.declare_local(value));
    let pass = |e: &mut Emitter| {
        let [result, base, exponent] = locals.map(|local| e.get_local(local));
        let is_odd = e.ins().band_imm_u(exponent, 1);
        let factor = e.ins().select(is_odd, base, one);
        let next = [e.ins().imul(result, factor), e.ins().imul(base, base), e.ins().ushr_imm_u(exponent, 1)];
        locals.into_iter().zip(next).for_each(|(local, value)| e.set_local(local, value));
        e.ins().icmp_imm_u(IntCC::Equal, next[2], 0)
    };
    e.repeat_until(pass, |_| {});
    e.get_local(locals[0])
}
