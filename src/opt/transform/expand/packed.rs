//! Packed floats as machine words, while they are small and whole. See [`Packed`] for why so few
//! checks do.

use super::Expander;
use crate::clif::Expr;
use crate::opt::analysis::ranges::{PACKED, Range};
use alphac_runtime::abi::Function;
use alphac_runtime::float::Packed;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Opcode, Value, types::F64, types::I64};

impl Expander<'_> {
    pub(super) fn packed(&mut self, callee: Function, operands: &[Value]) -> Option<Vec<Value>> {
        if callee == Function::Unpack {
            self.bail_unless_whole(operands[0]);
            return Some(vec![self.at.ins().fcvt_from_sint(F64, operands[0])]);
        }
        let (&[left, right], [left_range, right_range]) = (operands, self.ranges) else {
            return None;
        };
        let [is_left_small, is_right_small] = self.ranges.map(|range| range.is_within(PACKED));
        let mut check = |checks_left: bool, checks_right: bool| {
            let unsure =
                [(left, checks_left && !is_left_small), (right, checks_right && !is_right_small)];
            unsure
                .into_iter()
                .filter(|&(_, is_unsure)| is_unsure)
                .for_each(|(operand, _)| self.bail_unless_whole(operand));
        };
        let result = match callee {
            Function::PackedAdd | Function::PackedSubtract => {
                check(false, !is_left_small);
                let result = if callee == Function::PackedAdd {
                    self.at.ins().iadd(left, right)
                } else {
                    self.at.ins().isub(left, right)
                };
                self.bail_unless_whole(result);
                result
            }
            // Any other float times a small number is not small, unless that is 0.
            Function::PackedMultiply => {
                let cannot_overflow = [left_range, right_range]
                    .iter()
                    .any(|range| range.is_within(Range::new(-1 << 11, 1 << 11)));
                check(
                    cannot_overflow || right_range.contains(0),
                    cannot_overflow || left_range.contains(0),
                );
                let product = if cannot_overflow {
                    self.at.ins().imul(left, right)
                } else {
                    self.multiply(left, right)
                };
                self.bail_unless_whole(product);
                product
            }
            Function::PackedOrder | Function::PackedDiffers => {
                check(callee == Function::PackedOrder, true);
                self.at.ins().isub(left, right)
            }
            Function::PackedRemainder | Function::PackedQuotient | Function::PackedDivide => {
                if !right_range.is_within(Range::new(1, Packed::MOST)) {
                    let less_one = self.at.ins().iadd_imm_s(right, -1);
                    let most = self.word(Packed::MOST);
                    self.bail_if(IntCC::UnsignedGreaterThanOrEqual, less_one, most);
                }
                let [natural, signed] = if callee == Function::PackedRemainder {
                    [Opcode::Urem, Opcode::Srem]
                } else {
                    [Opcode::Udiv, Opcode::Sdiv]
                };
                let most = self.word(Packed::MOST);
                let result = self.by_sign(
                    left,
                    most,
                    |expander| Expr::Binary(natural, left, right).insert(I64, &mut expander.at),
                    |expander| {
                        expander.bail_unless_whole(left);
                        Expr::Binary(signed, left, right).insert(I64, &mut expander.at)
                    },
                );
                if callee == Function::PackedDivide {
                    let covered = self.at.ins().imul(result, right);
                    self.bail_if(IntCC::NotEqual, covered, left);
                }
                result
            }
            _ => return None,
        };
        Some(vec![result])
    }

    fn bail_unless_whole(&mut self, word: Value) {
        let shifted = self.at.ins().iadd_imm_s(word, Packed::MOST);
        let width = self.word(2 * Packed::MOST);
        self.bail_if(IntCC::UnsignedGreaterThan, shifted, width);
    }
}
