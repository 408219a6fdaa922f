//! The operations on machine words that processors lack.

use super::Expander;
use alphac_runtime::abi::Function;
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};
use target_lexicon::Architecture;

impl Expander<'_> {
    pub(super) fn words(&mut self, callee: Function, operands: &[Value]) -> Option<Vec<Value>> {
        match callee {
            Function::SaturatingMultiply => Some(vec![self.multiply(operands[0], operands[1])]),
            Function::WrappingPower => Some(vec![self.power(operands[0], operands[1])]),
            _ => None,
        }
    }

    /// The product of two words. It bails out unless that fits one.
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

    /// Exponentiation by squaring. `product × square^rest` is always the power.
    fn power(&mut self, base: Value, exponent: Value) -> Value {
        let done = self.new_block();
        let step = self.new_block();
        let one = self.word(1);
        self.at.ins().jump(step, &[one.into(), base.into(), exponent.into()]);

        self.at.goto_bottom(step);
        let [product, square, rest] =
            [I64; 3].map(|ty| self.at.func.dfg.append_block_param(step, ty));
        let is_odd = self.at.ins().band_imm_u(rest, 1);
        let factor = self.at.ins().select(is_odd, square, one);
        let product = self.at.ins().imul(product, factor);
        let square = self.at.ins().imul(square, square);
        let rest = self.at.ins().ushr_imm_u(rest, 1);
        self.at.ins().brif(rest, step, &[product.into(), square.into(), rest.into()], done, []);

        self.at.goto_bottom(done);
        product
    }
}
