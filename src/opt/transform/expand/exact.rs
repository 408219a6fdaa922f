//! Exact integers as machine words, while they are small. See [`Int`](alphac_runtime::exact::Int)
//! for why so few checks do.

use super::Expander;
use crate::clif::Slot;
use crate::opt::analysis::ranges::{Range, SMALL, exact_operator};
use alphac_runtime::abi::Function;
use alphac_runtime::exact::Operator;
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use target_lexicon::Architecture;

impl Expander<'_> {
    pub(super) fn exact(&mut self, callee: Function, operands: &[Value]) -> Option<Vec<Value>> {
        if callee == Function::Saturate {
            self.bail_if_handle(operands[0]);
            return Some(vec![operands[0]]);
        }
        Some(vec![self.calculate(exact_operator(callee)?, operands[0], operands[1])])
    }

    /// Applies `operator`, and bails out unless the operands and the result are small.
    pub(super) fn calculate(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        let [is_left_small, is_right_small] = self.ranges.map(|range| range.is_within(SMALL));
        let result = match operator {
            Operator::Add => self.at.ins().iadd(left, right),
            Operator::Subtract => {
                // Only the difference of two handles could pass for small.
                if !is_left_small && !is_right_small {
                    self.bail_if_handle(right);
                }
                self.at.ins().isub(left, right)
            }
            // A handle times anything but 0, for which the product is right, overflows or is not
            // small.
            Operator::Multiply => self.multiply(left, right),
            Operator::Divide => return self.floor_divide(left, right),
        };
        let is_natural = |range: Range| range.is_within(Range::new(0, SMALL.most));
        match operator {
            // A result that cannot have gone down needs only the upper check.
            Operator::Add if self.ranges.into_iter().any(is_natural) => self.bail_if_handle(result),
            _ => {
                let limit = self.get(Slot::SMALL_LIMIT);
                let count = self.get(Slot::SMALL_COUNT);
                let shifted = self.at.ins().iadd(result, limit);
                self.bail_if(IntCC::UnsignedGreaterThanOrEqual, shifted, count);
            }
        }
        result
    }

    fn bail_if_handle(&mut self, value: Value) {
        let limit = self.get(Slot::SMALL_LIMIT);
        self.bail_if(IntCC::SignedGreaterThanOrEqual, value, limit);
    }

    /// The product of two words, if it fits one.
    pub(super) fn multiply(&mut self, left: Value, right: Value) -> Value {
        let (product, overflowed) = match self.environment.isa.triple().architecture {
            // Cranelift has no `smul_overflow` there.
            Architecture::Riscv64(_) => {
                let low = self.at.ins().imul(left, right);
                let high = self.at.ins().smulhi(left, right);
                let sign = self.at.ins().sshr_imm_u(low, 63);
                (low, self.at.ins().icmp(IntCC::NotEqual, high, sign))
            }
            _ => self.at.ins().smul_overflow(left, right),
        };
        self.bail_if_true(overflowed);
        product
    }

    /// Divides by a positive divisor. A negative dividend x is handled as !(!x / d), which rounds
    /// down.
    fn floor_divide(&mut self, dividend: Value, divisor: Value) -> Value {
        let less_one = self.at.ins().iadd_imm_s(divisor, -1);
        let limit = self.get(Slot::SMALL_LIMIT);
        self.bail_if(IntCC::UnsignedGreaterThanOrEqual, less_one, limit);
        let negative = |expander: &mut Self| {
            expander.bail_if_handle(dividend);
            let flipped = expander.at.ins().bnot(dividend);
            let quotient = expander.at.ins().udiv(flipped, divisor);
            expander.at.ins().bnot(quotient)
        };
        self.by_sign(
            dividend,
            limit,
            |expander| expander.at.ins().udiv(dividend, divisor),
            negative,
        )
    }

    /// The word that `natural` makes if `value` lies in `0..limit`, and else that of `other`.
    pub(super) fn by_sign(
        &mut self,
        value: Value,
        limit: Value,
        natural: impl FnOnce(&mut Self) -> Value,
        other: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let done = self.new_block();
        let outside = self.new_block();
        let is_outside = self.at.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, value, limit);
        self.divert_if(is_outside, outside);
        let result = natural(self);
        self.at.ins().jump(done, &[result.into()]);
        self.at.goto_bottom(outside);
        let result = other(self);
        self.at.ins().jump(done, &[result.into()]);
        self.at.goto_bottom(done);
        self.at.func.dfg.append_block_param(done, I64)
    }
}
