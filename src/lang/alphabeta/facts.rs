//! What is known of the machine's data before an instruction, throughout the program.
//!
//! AlphaBeta has no plain jump, so this decides where control can go. It also shows whether every
//! cell is a byte.

use super::CELLS;
use super::parse::{Condition, Instruction, Mode, Operation, Register};
use crate::opt::Range;
use cranelift_codegen::ir::{Opcode, types::I32};

const ANY: Range = Range::new(i32::MIN as i64, i32::MAX as i64);
pub const ADDRESSES: Range = Range::new(0, CELLS as i64 - 1);
pub const BYTES: Range = Range::new(0, 255);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facts {
    /// The values of r1, r2, r3 and the pointer. The position register is part of a block's version
    /// instead.
    registers: [Range; 4],
    /// The values of all cells.
    cells: Range,
    /// For each of r1, r2 and r3, whether the other two are equal.
    others_equal: [bool; 3],
    /// Whether r1 may be less than, equal to and greater than r2, for all that the last jumps have
    /// shown.
    orders: [bool; 3],
}

/// Whether `condition` holds when its left side is less than, equal to and greater than its right.
fn holds_for(condition: Condition) -> [bool; 3] {
    match condition {
        Condition::Equal | Condition::ResultIsZero => [false, true, false],
        Condition::NotEqual => [true, false, true],
        Condition::AtLeast => [false, true, true],
        Condition::AtMost => [true, true, false],
    }
}

impl Facts {
    pub const AT_START: Facts = Facts::all(Range::exactly(0));

    #[cfg(test)]
    pub const OF_BYTES: Facts = Facts { cells: BYTES, ..Facts::all(ANY) };

    const fn all(values: Range) -> Facts {
        Facts { registers: [values; 4], cells: values, others_equal: [false; 3], orders: [true; 3] }
    }

    pub fn of(&self, register: Register) -> Range {
        self.registers.get(register as usize).copied().unwrap_or(ANY)
    }

    pub fn cells(&self) -> Range {
        self.cells
    }

    /// Whether they hold of a machine with these registers and cells.
    pub fn hold_of(&self, registers: [i32; 5], cells: &[i32]) -> bool {
        let [r1, r2, r3, ..] = registers;
        self.registers.iter().zip(registers).all(|(range, value)| range.contains(value.into()))
            && cells.iter().all(|&cell| self.cells.contains(cell.into()))
            && self
                .others_equal
                .iter()
                .zip([r2 == r3, r1 == r3, r1 == r2])
                .all(|(&said, is)| is || !said)
            && self.orders[(r1.cmp(&r2) as i8 + 1) as usize]
    }

    fn assign(&mut self, register: Register, values: Range) {
        let index = register as usize;
        if let Some(known) = self.registers.get_mut(index) {
            *known = values;
        }
        if let Register::R1 | Register::R2 = register {
            self.orders = [true; 3];
        }
        if index < 3 {
            self.others_equal =
                std::array::from_fn(|other| other == index && self.others_equal[other]);
        }
    }

    pub fn result(&self, operation: Operation) -> Range {
        let r1 = self.of(Register::R1);
        let r2 = self.of(Register::R2);
        let r3 = if operation.reads_result() { self.of(Register::R3).constant() } else { Some(0) };
        if let (Some(r1), Some(r2), Some(r3)) = (r1.constant(), r2.constant(), r3) {
            return operation
                .apply([r1, r2, r3].map(|value| value as i32))
                .map_or(ANY, |r3| Range::exactly(r3.into()));
        }
        let opcode = match operation {
            Operation::Subtract | Operation::Xor | Operation::BitXor if self.others_equal[2] => {
                return Range::exactly(0);
            }
            Operation::Add => Opcode::Iadd,
            Operation::Subtract => Opcode::Isub,
            Operation::Multiply => Opcode::Imul,
            Operation::Divide => Opcode::Sdiv,
            Operation::Remainder => Opcode::Srem,
            Operation::BitXor => Opcode::Bxor,
            Operation::BitAnd => Opcode::Band,
            Operation::BitOr => Opcode::Bor,
            Operation::ShiftRight => Opcode::Sshr,
            Operation::NotFirst
            | Operation::NotSecond
            | Operation::And
            | Operation::Or
            | Operation::Xor
            | Operation::TestBit => return Range::TRUTH,
            _ => return ANY,
        };
        r1.apply(opcode, I32.into(), r2)
    }

    /// Moves past `instruction`, which adds `amount`, supposing that it does not fault.
    pub fn step(&mut self, instruction: Instruction, amount: i64, mode: Mode) {
        match instruction {
            Instruction::Add(target, _) => {
                let register = target.register(mode);
                self.assign(register, self.of(register).plus(I32.into(), amount));
            }
            Instruction::Clear(target) => {
                self.assign(target.register(mode), Range::exactly(amount))
            }
            Instruction::Compute(operation) => self.assign(Register::R3, self.result(operation)),
            Instruction::Copy { to, from } => {
                let third = 3 - to as usize - from as usize;
                self.assign(to, self.of(from));
                self.others_equal[third] = true;
                self.others_equal[from as usize] = self.others_equal[to as usize];
            }
            Instruction::Load(to) => self.assign(to, self.cells),
            Instruction::Store => self.cells = self.cells.hull(self.of(Register::R3)),
            Instruction::Read(to) => self.assign(to, self.of(to).hull(BYTES)),
            Instruction::Swap => {
                self.registers.swap(0, 1);
                self.others_equal.swap(0, 1);
                self.orders.reverse();
            }
            Instruction::WriteByte
            | Instruction::WriteNumber
            | Instruction::Jump(_)
            | Instruction::Flip
            | Instruction::Halt => {}
        }
        if let Instruction::Load(_) | Instruction::Store = instruction {
            // The access did not fault, so the pointer is in bounds.
            let pointer = self.of(Register::Pointer).intersection(ADDRESSES);
            self.assign(Register::Pointer, pointer.unwrap_or(ADDRESSES));
        }
    }

    /// Whether the left side of `condition` may be less than, equal to and greater than the right.
    fn possible_orders(&self, condition: Condition) -> [bool; 3] {
        let (left, right, shown) = match condition {
            Condition::ResultIsZero => (self.of(Register::R3), Range::exactly(0), [true; 3]),
            _ if self.others_equal[2] => return [false, true, false],
            _ => (self.of(Register::R1), self.of(Register::R2), self.orders),
        };
        let by_values =
            [left.min < right.max, left.intersection(right).is_some(), left.max > right.min];
        std::array::from_fn(|order| by_values[order] && shown[order])
    }

    /// Whether `condition` holds, if that is known. Facts that contradict each other are those of
    /// no run, and then it holds, so that `N` and `O` still never fall through.
    pub fn decide(&self, condition: Condition) -> Option<bool> {
        let orders = self.possible_orders(condition).into_iter().zip(holds_for(condition));
        let may_be = |outcome: bool| {
            orders.clone().any(|(is_possible, holds)| is_possible && holds == outcome)
        };
        (!may_be(true) || !may_be(false)).then_some(!may_be(false))
    }

    /// What holds once `condition` has come out as `outcome`. By this `N` and then `O` always jump.
    pub fn given(mut self, condition: Condition, outcome: bool) -> Facts {
        if condition != Condition::ResultIsZero {
            self.orders = std::array::from_fn(|order| {
                self.orders[order] && holds_for(condition)[order] == outcome
            });
        }
        self
    }

    /// What holds in either case. If it `widens`, a range that grows goes on to a size that is
    /// likely to last.
    pub fn joined(&self, other: &Facts, widens: bool) -> Facts {
        let merge = |known: Range, new: Range| {
            if widens {
                known.widened(new, &[-1, 0, BYTES.max], I32.into())
            } else {
                known.hull(new)
            }
        };
        Facts {
            registers: std::array::from_fn(|index| {
                merge(self.registers[index], other.registers[index])
            }),
            cells: merge(self.cells, other.cells),
            others_equal: std::array::from_fn(|index| {
                self.others_equal[index] && other.others_equal[index]
            }),
            orders: std::array::from_fn(|order| self.orders[order] || other.orders[order]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::alphabeta::parse::parse;

    fn after(letters: &str) -> Facts {
        let mut facts = Facts::all(ANY);
        let program = parse(letters.as_bytes(), &Default::default());
        for instruction in program.code.into_iter().flatten() {
            facts.step(instruction, instruction.amount(), Mode::Pointer);
        }
        facts
    }

    #[test]
    fn copies_decide_comparisons_until_a_register_changes() {
        let decided = ["A", "CF", "DE", "Aa", "CaF", "J"]
            .map(|letters| after(letters).decide(Condition::Equal));
        assert_eq!(decided, [Some(true), Some(true), Some(true), None, None, None]);
    }

    #[test]
    fn an_access_bounds_the_pointer() {
        assert_eq!(after("GSSG").of(Register::Pointer), Range::new(2, 1023));
    }
}
