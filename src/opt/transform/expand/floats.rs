//! The operations on floats that processors lack.

use super::Expander;
use crate::clif::Inspect;
use alphac_runtime::abi::Function;
use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value, types::I64};

impl Expander<'_> {
    pub(super) fn floats(&mut self, callee: Function, operands: &[Value]) -> Option<Vec<Value>> {
        match callee {
            Function::Remainder => Some(vec![self.remainder(operands[0], operands[1])]),
            Function::Round => Some(vec![self.round_half_away(operands[0])]),
            _ => None,
        }
    }

    /// C's `round`, which differs from rounding to even only where that takes a half off the size.
    fn round_half_away(&mut self, value: Value) -> Value {
        let size = self.at.ins().fabs(value);
        let limit = self.at.ins().f64const((1u64 << 51) as f64);
        self.bail_unless(FloatCC::LessThan, size, limit);
        let nearest = self.round(size);
        let lost = self.at.ins().fsub(size, nearest);
        let half = self.at.ins().f64const(0.5);
        self.bail_unless(FloatCC::LessThan, lost, half);
        self.at.ins().fcopysign(nearest, value)
    }

    /// C's `fmod`, as a - q b for a guess q, which is then checked.
    ///
    /// If b and q are whole and 0 <= a < 2^53, then a product that is not above a is exact. So is
    /// the difference, and if that lies in 0..b it is the remainder.
    fn remainder(&mut self, dividend: Value, divisor: Value) -> Value {
        const FIRST_INEXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        /// A little under a half, so that rounding a whole quotient less this gives it back.
        const ALMOST_HALF: f64 = 0.5 - 1.0 / 4096.0;
        let bits = self.at.ins().bitcast(I64, MemFlagsData::new(), dividend);
        let first_inexact = self.word(FIRST_INEXACT.to_bits() as i64);
        self.bail_if(IntCC::UnsignedGreaterThanOrEqual, bits, first_inexact);
        if !self.at.func.float_constant(divisor).is_some_and(|divisor| divisor.fract() == 0.0) {
            let whole = self.round(divisor);
            self.bail_unless(FloatCC::UnorderedOrEqual, whole, divisor);
        }
        let quotient = self.at.ins().fdiv(dividend, divisor);
        let almost_half = self.at.ins().f64const(ALMOST_HALF);
        let zero = self.at.ins().f64const(0.0);
        let lowered = self.at.ins().fsub(quotient, almost_half);
        let guess = self.round(lowered);
        let product = self.at.ins().fmul(guess, divisor);
        let result = self.at.ins().fsub(dividend, product);
        self.bail_unless(FloatCC::GreaterThanOrEqual, result, zero);
        self.bail_unless(FloatCC::LessThan, result, divisor);
        result
    }

    fn bail_unless(&mut self, comparison: FloatCC, left: Value, right: Value) {
        let fails = self.at.ins().fcmp(comparison.complement(), left, right);
        self.bail_if_true(fails);
    }

    /// A whole number, the nearest to a `value` below 2^51 in size. Adding 1.5 × 2^52 pushes out
    /// the fraction, and needs no instruction that the first x86-64 processors lack.
    fn round(&mut self, value: Value) -> Value {
        let shift = self.at.ins().f64const(1.5 * (1u64 << 52) as f64);
        let shifted = self.at.ins().fadd(value, shift);
        self.at.ins().fsub(shifted, shift)
    }
}
