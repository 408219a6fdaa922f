//! The instructions that work on data.

use super::slot;
use crate::clif::Location;
use crate::codegen::{Emitter, Site};
use crate::lang::alphabeta::parse::{Condition, Instruction, Mode, Operation, Register};
use crate::lang::alphabeta::{CELLS, DIVISION_BY_ZERO, NEGATIVE_EXPONENT, OUTSIDE_MEMORY};
use alphac_runtime::abi::Function;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

/// Emits an `instruction` that is no jump, halt, flip or addition, for the unspecialised version.
pub fn lower(instruction: Instruction, site: Site, e: &mut Emitter) {
    let (to, value) = match instruction {
        Instruction::Clear(target) => (target.register(Mode::Pointer), e.integer(I32, 0)),
        Instruction::Compute(operation) => {
            let operands = [Register::R1, Register::R2, Register::R3].map(|it| e.get(slot(it)));
            (Register::R3, compute(operation, operands, site, e))
        }
        Instruction::Copy { to, from } => (to, e.get(slot(from))),
        Instruction::Swap => {
            let r1 = e.get(slot(Register::R1));
            let r2 = e.get(slot(Register::R2));
            e.set(slot(Register::R1), r2);
            (Register::R2, r1)
        }
        Instruction::Load(to) => {
            let cell = cell(site, e);
            (to, e.load(cell))
        }
        Instruction::Store => {
            let cell = cell(site, e);
            let r3 = e.get(slot(Register::R3));
            return e.store(cell, r3);
        }
        Instruction::Read(to) => {
            let at_end = word(to, e);
            let read = e.call(Function::ReadByte, &[at_end]);
            (to, e.ins().ireduce(I32, read))
        }
        Instruction::WriteByte | Instruction::WriteNumber => {
            let r3 = word(Register::R3, e);
            let function = match instruction {
                Instruction::WriteByte => Function::WriteByte,
                _ => Function::WriteDecimal,
            };
            return e.run(function, &[r3]);
        }
        Instruction::Add(..) | Instruction::Jump(_) | Instruction::Flip | Instruction::Halt => {
            unreachable!("each form has its own way")
        }
    };
    e.set(slot(to), value);
}

pub fn add(register: Register, amount: Value, e: &mut Emitter) {
    let value = e.get(slot(register));
    let sum = e.ins().iadd(value, amount);
    e.set(slot(register), sum);
}

pub fn word(register: Register, e: &mut Emitter) -> Value {
    let value = e.get(slot(register));
    e.ins().sextend(I64, value)
}

pub fn comparison(condition: Condition) -> IntCC {
    match condition {
        Condition::Equal | Condition::ResultIsZero => IntCC::Equal,
        Condition::NotEqual => IntCC::NotEqual,
        Condition::AtLeast => IntCC::SignedGreaterThanOrEqual,
        Condition::AtMost => IntCC::SignedLessThanOrEqual,
    }
}

pub fn test(condition: Condition, e: &mut Emitter) -> Value {
    let [left, right] = match condition {
        Condition::ResultIsZero => [e.get(slot(Register::R3)), e.integer(I32, 0)],
        _ => [Register::R1, Register::R2].map(|it| e.get(slot(it))),
    };
    e.ins().icmp(comparison(condition), left, right)
}

/// Faults if `pointer` is outside the memory.
pub fn check(pointer: Value, site: Site, e: &mut Emitter) {
    let is_outside = e.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, pointer, CELLS as i64);
    e.fault_if(is_outside, site, OUTSIDE_MEMORY);
}

/// The cell at the pointer, after its check.
fn cell(site: Site, e: &mut Emitter) -> Location {
    let pointer = e.get(slot(Register::Pointer));
    check(pointer, site, e);
    let index = e.ins().sextend(I64, pointer);
    e.cell((e.frame(), 0), index, I32)
}

pub fn compute(
    operation: Operation,
    [r1, r2, r3]: [Value; 3],
    site: Site,
    e: &mut Emitter,
) -> Value {
    let mut fault_if_r2 = |comparison, message| {
        let is_wrong = e.ins().icmp_imm_s(comparison, r2, 0);
        e.fault_if(is_wrong, site, message);
    };
    match operation {
        Operation::Divide | Operation::Remainder => fault_if_r2(IntCC::Equal, DIVISION_BY_ZERO),
        Operation::Power => fault_if_r2(IntCC::SignedLessThan, NEGATIVE_EXPONENT),
        _ => {}
    }

    // Arithmetic returns from its arm. Logic gives a truth value, which is then widened.
    let truth = match operation {
        Operation::BitXor => return e.ins().bxor(r1, r2),
        Operation::BitAnd => return e.ins().band(r1, r2),
        Operation::BitOr => return e.ins().bor(r1, r2),
        // Cranelift takes a shift's count modulo the width, as the language does.
        Operation::ShiftLeft => return e.ins().ishl(r1, r2),
        Operation::ShiftRight => return e.ins().sshr(r1, r2),
        Operation::TestBit => {
            let shifted = e.ins().sshr(r1, r2);
            return e.ins().band_imm_u(shifted, 1);
        }
        Operation::BitNot | Operation::SetBit | Operation::ClearBit | Operation::FlipBit => {
            let one = e.integer(I32, 1);
            let bit = e.ins().ishl(one, r1);
            return match operation {
                Operation::SetBit => e.ins().bor(r3, bit),
                Operation::FlipBit => e.ins().bxor(r3, bit),
                Operation::ClearBit => {
                    let others = e.ins().bnot(bit);
                    e.ins().band(r3, others)
                }
                _ => e.ins().bnot(r3),
            };
        }
        Operation::Add => return e.ins().iadd(r1, r2),
        Operation::Subtract => return e.ins().isub(r1, r2),
        Operation::Multiply => return e.ins().imul(r1, r2),
        Operation::Remainder => return e.ins().srem(r1, r2),
        // The one quotient that overflows would trap. Cranelift's remainder allows for it already.
        Operation::Divide => {
            let is_minus_one = e.ins().icmp_imm_s(IntCC::Equal, r2, -1);
            return e.if_else(
                is_minus_one,
                |e| [e.rarely(|e| e.ins().ineg(r1))],
                |e| [e.ins().sdiv(r1, r2)],
            )[0];
        }
        Operation::Power => {
            let operands = [r1, r2].map(|operand| e.ins().sextend(I64, operand));
            let power = e.call(Function::WrappingPower, &operands);
            return e.ins().ireduce(I32, power);
        }
        Operation::NotFirst => e.ins().icmp_imm_s(IntCC::Equal, r1, 0),
        Operation::NotSecond => e.ins().icmp_imm_s(IntCC::Equal, r2, 0),
        Operation::And | Operation::Or | Operation::Xor => {
            let [first, second] =
                [r1, r2].map(|operand| e.ins().icmp_imm_s(IntCC::NotEqual, operand, 0));
            match operation {
                Operation::And => e.ins().band(first, second),
                Operation::Or => e.ins().bor(first, second),
                _ => e.ins().bxor(first, second),
            }
        }
    };
    e.ins().uextend(I32, truth)
}
