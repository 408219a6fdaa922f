//! Which of r1, r2 and r3 are read after each block: strong liveness, by backward dataflow.
//!
//! A register that only feeds dead ones is dead too. In `G a y I`, with r1 and r3 dead afterwards,
//! only the store keeps anything live: the r2 that `y` reads.

use super::parse::{Condition, Instruction, Mode, Register};
use crate::codegen::BasicBlock;
use smallvec::SmallVec;

/// A set of r1, r2 and r3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Registers(u8);

impl Registers {
    pub const NONE: Registers = Registers(0);
    pub const ALL: Registers = Registers(0b111);

    pub fn contains(self, register: Register) -> bool {
        self.0 >> register as u8 & 1 == 1
    }
}

impl std::ops::BitOr for Registers {
    type Output = Registers;

    fn bitor(self, other: Registers) -> Registers {
        Registers(self.0 | other.0)
    }
}

/// A block's transfer function: which registers at its start each of its outcomes depends on.
#[derive(Clone, Copy, Debug)]
pub struct Needs {
    /// Its output, stores, faults and jump.
    effects: Registers,
    registers: [Registers; 3],
}

impl Needs {
    pub const EMPTY_BLOCK: Needs =
        Needs { effects: Registers::NONE, registers: [Registers(1), Registers(2), Registers(4)] };

    /// Adds `instruction` to the block's end.
    pub fn step(&mut self, instruction: Instruction, mode: Mode) {
        let [r1, r2, r3] = self.registers;
        let mut set = |register: Register, needs| {
            if let Some(own) = self.registers.get_mut(register as usize) {
                *own = needs;
            }
        };
        let observed = match instruction {
            Instruction::Compute(operation) => {
                set(Register::R3, if operation.reads_result() { r1 | r2 | r3 } else { r1 | r2 });
                if instruction.may_stop() { r1 | r2 } else { return }
            }
            Instruction::Store | Instruction::WriteByte | Instruction::WriteNumber => r3,
            Instruction::Jump(Condition::ResultIsZero) => r3,
            Instruction::Jump(_) => r1 | r2,
            Instruction::Clear(target) => return set(target.register(mode), Registers::NONE),
            Instruction::Load(to) => return set(to, Registers::NONE),
            Instruction::Copy { to, from } => return set(to, [r1, r2, r3][from as usize]),
            Instruction::Swap => return self.registers.swap(0, 1),
            // A read leaves its register alone at the end of the input.
            Instruction::Read(_) | Instruction::Add(..) | Instruction::Flip | Instruction::Halt => {
                return;
            }
        };
        self.effects = self.effects | observed;
    }

    fn live_before(&self, after: Registers) -> Registers {
        let wanted =
            Register::ALL.into_iter().zip(self.registers).filter(|it| after.contains(it.0));
        wanted.fold(self.effects, |live, (_, needs)| live | needs)
    }
}

/// What is live after each of `blocks`. In a successor that is none of them, `beyond` is.
pub fn live_after(
    blocks: &[Needs],
    successors: &[SmallVec<[BasicBlock; 2]>],
    beyond: Registers,
) -> Vec<Registers> {
    let mut live = vec![Registers::NONE; blocks.len()];
    // A sweep follows one jump back. A tangle that needs more than these gets the safe answer.
    for _ in 0..32 {
        let mut is_settled = true;
        for (index, successors) in successors.iter().enumerate().rev() {
            let before = |next: &BasicBlock| {
                blocks.get(next.index()).map_or(beyond, |it| it.live_before(live[next.index()]))
            };
            let after = successors.iter().map(before).fold(Registers::NONE, |all, it| all | it);
            is_settled &= std::mem::replace(&mut live[index], after) == after;
        }
        if is_settled {
            return live;
        }
    }
    vec![Registers::ALL; blocks.len()]
}
