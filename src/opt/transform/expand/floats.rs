//! The operations on floats that processors lack.

use super::Expander;
use crate::clif::Inspect;
use alphac_runtime::abi::Function;
use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

/// The exponent of an 80-bit float that is 1, and its sign.
const WIDE_BIAS: i64 = 16383;
const WIDE_SIGN: i64 = 0x8000;

impl Expander<'_> {
    pub(super) fn floats(&mut self, callee: Function, operands: &[Value]) -> Option<Vec<Value>> {
        Some(vec![match callee {
            Function::Remainder => self.remainder(operands[0], operands[1])?,
            Function::Digit => self.digit(operands[0]),
            Function::WideComparable => self.truncate_wide(operands[0]),
            Function::WideFromInteger => self.widen(operands[0]),
            _ => return None,
        }])
    }

    fn digit(&mut self, value: Value) -> Value {
        let whole = self.at.ins().fcvt_to_sint_sat(I64, value);
        let back = self.at.ins().fcvt_from_sint(F64, whole);
        let is_whole = self.at.ins().fcmp(FloatCC::Equal, back, value);
        let none = self.word(10);
        let digit = self.at.ins().umin(whole, none);
        self.at.ins().select(is_whole, digit, none)
    }

    /// C's `fmod` for a whole divisor: the remainder of the dividend's whole part, plus its
    /// fraction. A remainder is always a float, so neither step rounds.
    fn remainder(&mut self, dividend: Value, divisor: Value) -> Option<Value> {
        let whole_divisor = match self.at.func.float_constant(divisor) {
            Some(constant @ 1.0..1e18) if constant.fract() == 0.0 => self.word(constant as i64),
            Some(_) => return None,
            None => {
                let whole = self.at.ins().fcvt_to_sint_sat(I64, divisor);
                let back = self.at.ins().fcvt_from_sint(F64, whole);
                self.bail_unless(FloatCC::Equal, back, divisor);
                let zero = self.word(0);
                self.bail_if(IntCC::SignedLessThanOrEqual, whole, zero);
                whole
            }
        };
        let size = self.at.ins().fabs(dividend);
        let limit = self.at.ins().f64const(2f64.powi(63));
        self.bail_unless(FloatCC::LessThan, size, limit);
        let whole = self.at.ins().fcvt_to_sint_sat(I64, size);
        let back = self.at.ins().fcvt_from_sint(F64, whole);
        let mut result = self.at.ins().fsub(size, back);
        if self.at.func.constant(whole_divisor) != Some(1) {
            let rest = self.at.ins().urem(whole, whole_divisor);
            let rest = self.at.ins().fcvt_from_sint(F64, rest);
            result = self.at.ins().fadd(rest, result);
        }
        Some(self.at.ins().fcopysign(result, dividend))
    }

    /// The whole part of an 80-bit float is the top bits of its mantissa, as many as the exponent
    /// says.
    fn truncate_wide(&mut self, value: Value) -> Value {
        let [point, zero, min] = [WIDE_BIAS + 63, 0, i32::MIN.into()].map(|word| self.word(word));
        let at = &mut self.at;
        let (mantissa, top) = at.ins().isplit(value);
        let exponent = at.ins().band_imm_u(top, WIDE_SIGN - 1);
        let fraction_bits = at.ins().isub(point, exponent);
        let size = at.ins().ushr(mantissa, fraction_bits);
        let is_negative = at.ins().band_imm_u(top, WIDE_SIGN);
        let negated = at.ins().ineg(size);
        let whole = at.ins().select(is_negative, negated, size);

        // The shift means nothing below 1, and from 2^31 up the x87 gives the least integer.
        let is_fraction = at.ins().icmp_imm_s(IntCC::SignedLessThan, exponent, WIDE_BIAS);
        let whole = at.ins().select(is_fraction, zero, whole);
        let is_too_large = at.ins().icmp_imm_s(IntCC::SignedGreaterThan, exponent, WIDE_BIAS + 30);
        at.ins().select(is_too_large, min, whole)
    }

    /// An integer as an 80-bit float, by way of the bits of a 64-bit one.
    fn widen(&mut self, value: Value) -> Value {
        let at = &mut self.at;
        let narrow = at.ins().fcvt_from_sint(F64, value);
        let bits = at.ins().bitcast(I64, MemFlagsData::new(), narrow);
        let fraction = at.ins().ishl_imm_u(bits, 11);
        let mantissa = at.ins().bor_imm_s(fraction, i64::MIN);
        // A sign moves from bit 11 to bit 15.
        let signed_exponent = at.ins().sshr_imm_u(bits, 52);
        let top = at.ins().band_imm_u(signed_exponent, WIDE_SIGN | 0x7ff);
        let top = at.ins().iadd_imm_s(top, WIDE_BIAS - 1023);
        let [low, high] = [mantissa, top].map(|word| at.ins().select(value, word, value));
        at.ins().iconcat(low, high)
    }

    fn bail_unless(&mut self, comparison: FloatCC, left: Value, right: Value) {
        let fails = self.at.ins().fcmp(comparison.complement(), left, right);
        self.bail_if_true(fails);
    }
}
