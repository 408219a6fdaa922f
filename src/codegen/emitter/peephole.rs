//! Looking at how a value was made, to fold what Cranelift does not.

use super::Emitter;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, InstructionData, Opcode, Value};

impl Emitter<'_> {
    fn definition(&self, value: Value) -> Option<InstructionData> {
        let dfg = &self.builder.func.dfg;
        dfg.value_def(dfg.resolve_aliases(value)).inst().map(|inst| dfg.insts[inst])
    }

    /// The bits of `value`, if it is a constant.
    pub fn known(&self, value: Value) -> Option<i64> {
        match self.definition(value)? {
            InstructionData::UnaryImm { opcode: Opcode::Iconst, imm } => Some(imm.bits()),
            InstructionData::UnaryIeee64 { imm, .. } => Some(imm.bits() as i64),
            _ => None,
        }
    }

    /// The word `then` if `condition` is not 0, else `otherwise`. A switch on it becomes a branch on `condition`.
    pub fn choice(&mut self, condition: Value, words: [i64; 2]) -> Value {
        let [then, otherwise] = words.map(|word| self.word(word));
        self.ins().select(condition, then, otherwise)
    }

    /// What `value` was made of, if it is a [`Emitter::choice`].
    pub fn known_choice(&self, value: Value) -> Option<(Value, [i64; 2])> {
        let InstructionData::Ternary { opcode: Opcode::Select, args: [condition, then, otherwise] } =
            self.definition(value)?
        else {
            return None;
        };
        Some((condition, [self.known(then)?, self.known(otherwise)?]))
    }

    /// Compares two integers. Whether a power of two divides a signed number is told by its low bits alone.
    pub fn compare(&mut self, comparison: IntCC, left: Value, right: Value) -> Value {
        let left = match self.definition(left) {
            Some(InstructionData::Binary { opcode: Opcode::Srem, args: [dividend, divisor] })
                if matches!(comparison, IntCC::Equal | IntCC::NotEqual) && self.known(right) == Some(0) =>
            {
                let mask = self.known(divisor).filter(|divisor| divisor.count_ones() == 1).map(|divisor| divisor - 1);
                mask.map_or(left, |mask| self.ins().band_imm_u(dividend, mask))
            }
            _ => left,
        };
        self.ins().icmp(comparison, left, right)
    }
}
