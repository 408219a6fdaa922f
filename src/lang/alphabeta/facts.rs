//! What is known of the machine's data before an instruction.

use super::CELLS;
use super::interval::Interval;
use super::parse::{Condition, Instruction, Mode, Operation, Register};

pub const ADDRESSES: Interval = Interval::new(0, CELLS as i32 - 1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facts {
    /// The values of r1, r2, r3 and the pointer. The position register is part of a block's version instead.
    registers: [Interval; 4],
    /// The values of all cells.
    cells: Interval,
    /// For each of r1, r2 and r3, whether the other two are equal.
    others_equal: [bool; 3],
}

impl Facts {
    pub const AT_START: Facts = Facts::all(Interval::exactly(0));
    pub const NONE: Facts = Facts::all(Interval::ANY);

    const fn all(values: Interval) -> Facts {
        Facts { registers: [values; 4], cells: values, others_equal: [false; 3] }
    }

    pub fn of(&self, register: Register) -> Interval {
        self.registers.get(register as usize).copied().unwrap_or(Interval::ANY)
    }

    pub fn cells(&self) -> Interval {
        self.cells
    }

    fn assign(&mut self, register: Register, values: Interval) {
        let index = register as usize;
        if let Some(known) = self.registers.get_mut(index) {
            *known = values;
        }
        if index < 3 {
            self.others_equal = std::array::from_fn(|other| other == index && self.others_equal[other]);
        }
    }

    pub fn result(&self, operation: Operation) -> Interval {
        match operation {
            Operation::Subtract | Operation::Xor | Operation::BitXor if self.others_equal[2] => Interval::exactly(0),
            _ => self.of(Register::R1).apply(operation, self.of(Register::R2)),
        }
    }

    /// Moves past `instruction`, supposing that it does not fault.
    pub fn step(&mut self, instruction: Instruction, mode: Mode) {
        match instruction {
            Instruction::Add(target, amount) => {
                let register = target.register(mode);
                self.assign(register, self.of(register).plus(amount.into()));
            }
            Instruction::Clear(target) => self.assign(target.register(mode), Interval::exactly(0)),
            Instruction::Compute(operation) => self.assign(Register::R3, self.result(operation)),
            Instruction::Copy { to, from } => {
                let third = 3 - to as usize - from as usize;
                self.assign(to, self.of(from));
                self.others_equal[third] = true;
                self.others_equal[from as usize] = self.others_equal[to as usize];
            }
            Instruction::Load(to) => self.assign(to, self.cells),
            Instruction::Store => self.cells = self.cells.hull(self.of(Register::R3)),
            Instruction::Read(to) => self.assign(to, self.of(to).hull(Interval::new(0, 255))),
            Instruction::WriteByte | Instruction::WriteNumber | Instruction::Jump(_) | Instruction::Flip => {}
        }
        if let Instruction::Load(_) | Instruction::Store = instruction {
            self.assign(Register::Pointer, self.of(Register::Pointer).intersection(ADDRESSES).unwrap_or(ADDRESSES));
        }
    }

    /// Whether `condition` holds, if that is known.
    pub fn decide(&self, condition: Condition) -> Option<bool> {
        let zero = Interval::exactly(0);
        let (left, right) = match condition {
            Condition::ResultIsZero => (self.of(Register::R3), zero),
            _ if self.others_equal[2] => (zero, zero),
            _ => (self.of(Register::R1), self.of(Register::R2)),
        };
        let (may_be_less, may_be_greater) = (left.least < right.most, left.most > right.least);
        let (may_be_equal, may_differ) = (left.intersection(right).is_some(), may_be_less || may_be_greater);
        let (may_hold, may_fail) = match condition {
            Condition::Equal | Condition::ResultIsZero => (may_be_equal, may_differ),
            Condition::NotEqual => (may_differ, may_be_equal),
            Condition::AtLeast => (may_be_greater || may_be_equal, may_be_less),
            Condition::AtMost => (may_be_less || may_be_equal, may_be_greater),
        };
        (may_hold != may_fail).then_some(may_hold)
    }

    /// What holds in either case, with `merge` for the intervals.
    pub fn joined(&self, other: &Facts, merge: fn(Interval, Interval) -> Interval) -> Facts {
        Facts {
            registers: std::array::from_fn(|index| merge(self.registers[index], other.registers[index])),
            cells: merge(self.cells, other.cells),
            others_equal: std::array::from_fn(|index| self.others_equal[index] && other.others_equal[index]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::alphabeta::parse::parse;

    fn after(letters: &str) -> Facts {
        let mut facts = Facts::NONE;
        parse(letters).code.into_iter().flatten().for_each(|instruction| facts.step(instruction, Mode::Pointer));
        facts
    }

    #[test]
    fn copies_decide_comparisons_until_a_register_changes() {
        let decided = ["A", "CF", "DE", "Aa", "CaF", "J"].map(|letters| after(letters).decide(Condition::Equal));
        assert_eq!(decided, [Some(true), Some(true), Some(true), None, None, None]);
    }

    #[test]
    fn an_access_bounds_the_pointer() {
        assert_eq!(after("GSSG").of(Register::Pointer), Interval::new(2, 1023));
    }
}
