//! Exact integers as machine words, while they are small. See [`Int`](alphac_runtime::exact::Int)
//! for why so few checks do.

use super::Expander;
use crate::clif::{Inspect, Slot};
use crate::opt::analysis::ranges::exact_operator;
use alphac_runtime::abi::Function;
use alphac_runtime::exact::Operator;
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};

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
        let constants = [left, right].map(|operand| self.at.func.constant(operand));
        let result = match operator {
            Operator::Add => self.at.ins().iadd(left, right),
            Operator::Subtract => {
                // Only the difference of two handles could pass for small, and no constant is one.
                if constants == [None; 2] {
                    self.bail_if_handle(right);
                }
                self.at.ins().isub(left, right)
            }
            // A handle times anything but 0, for which the product is right, overflows or is not
            // small.
            Operator::Multiply => self.multiply(left, right),
            Operator::Divide => return self.floor_divide(left, right),
        };
        // A result that cannot have gone down needs only the upper check.
        if operator == Operator::Add && constants[1] >= Some(0) {
            self.bail_if_handle(result);
        } else {
            let limit = self.get(Slot::SMALL_LIMIT);
            let count = self.get(Slot::SMALL_COUNT);
            let shifted = self.at.ins().iadd(result, limit);
            self.bail_if(IntCC::UnsignedGreaterThanOrEqual, shifted, count);
        }
        result
    }

    fn bail_if_handle(&mut self, value: Value) {
        let limit = self.get(Slot::SMALL_LIMIT);
        self.bail_if(IntCC::SignedGreaterThanOrEqual, value, limit);
    }

    /// Divides by a positive divisor. A negative dividend x is handled as !(!x / d), which rounds
    /// down.
    fn floor_divide(&mut self, dividend: Value, divisor: Value) -> Value {
        let less_one = self.at.ins().iadd_imm_s(divisor, -1);
        let limit = self.get(Slot::SMALL_LIMIT);
        self.bail_if(IntCC::UnsignedGreaterThanOrEqual, less_one, limit);

        let done = self.new_block();
        let other = self.new_block();
        let is_other = self.at.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, dividend, limit);
        self.divert_if(is_other, other);
        let quotient = self.at.ins().udiv(dividend, divisor);
        self.at.ins().jump(done, &[quotient.into()]);

        self.at.goto_bottom(other);
        self.bail_if_handle(dividend);
        let flipped = self.at.ins().bnot(dividend);
        let quotient = self.at.ins().udiv(flipped, divisor);
        let quotient = self.at.ins().bnot(quotient);
        self.at.ins().jump(done, &[quotient.into()]);

        self.at.goto_bottom(done);
        self.at.func.dfg.append_block_param(done, I64)
    }
}
