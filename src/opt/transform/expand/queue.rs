//! The runtime's queue, as moves of its two ends.

use super::Expander;
use crate::clif::Slot;
use alphac_runtime::abi::{Function, offset};
use alphac_runtime::exact::Operator;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};

impl Expander<'_> {
    pub(super) fn queue(&mut self, callee: Function, operands: &[Value]) -> Option<Vec<Value>> {
        let mut combine = |operator| {
            self.replace_front(|expander, [left, right]| expander.calculate(operator, left, right))
        };
        match callee {
            Function::AddFront => combine(Operator::Add),
            Function::SubtractFront => combine(Operator::Subtract),
            Function::MultiplyFront => combine(Operator::Multiply),
            Function::NegateFront => self.replace_front(|expander, [front]| {
                let is_zero = expander.at.ins().icmp_imm_s(IntCC::Equal, front, 0);
                expander.at.ins().uextend(I64, is_zero)
            }),
            Function::Push => self.replace_front(|_, []| operands[0]),
            Function::Pop => {
                let [front] = self.front();
                self.advance(Slot::HEAD, 8);
                self.set(Slot::POPPED, front);
            }
            Function::WriteFront => {
                let [front] = self.front();
                self.write_ascii(front);
            }
            _ => return None,
        }
        Some(Vec::new())
    }

    /// The first `N` values, without popping them.
    fn front<const N: usize>(&mut self) -> [Value; N] {
        let head = self.get(Slot::HEAD);
        let tail = self.get(Slot::TAIL);
        if N > 0 {
            let last = self.at.ins().iadd_imm_u(head, 8 * (N as i64 - 1));
            self.bail_if(IntCC::UnsignedGreaterThanOrEqual, last, tail);
        }
        std::array::from_fn(|index| self.load(I64, head, 8 * index))
    }

    /// Pops `N` values and pushes what `result` makes of them.
    fn replace_front<const N: usize>(
        &mut self,
        result: impl FnOnce(&mut Self, [Value; N]) -> Value,
    ) {
        let tail = self.get(Slot::TAIL);
        let end = self.load(I64, self.context, offset::CELLS_END);
        self.bail_if(IntCC::Equal, tail, end);
        let operands = self.front::<N>();
        let result = result(self, operands);
        if let Some(&last) = operands.last() {
            self.advance(Slot::HEAD, 8 * N as i64);
            self.set(Slot::POPPED, last);
        }
        self.store(result, tail, 0);
        self.advance(Slot::TAIL, 8);
        self.set(Slot::PUSHED, result);
    }
}
