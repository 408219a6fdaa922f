//! Proves that a rounded quotient of floats is a quotient of integers.

use super::{Wholes, whole_constant};
use crate::clif::Inspect;
use alphac_runtime::float::Operator;
use cranelift_codegen::ir::Value;

/// `round(dividend / divisor + c)`, which is `(dividend + bias) / divisor` less its fraction if
/// that sum is in `min..=max`.
#[derive(Clone, Copy, PartialEq)]
pub struct RoundedQuotient {
    pub dividend: Value,
    pub divisor: i64,
    pub bias: i64,
    pub min: i64,
    pub max: i64,
}

impl Wholes<'_> {
    /// `float` as another plus a constant, which may be 0.
    pub(super) fn less_constant(&self, float: Value) -> (Value, f64) {
        let constant = |value| self.function.float_constant(value);
        match self.function.expr(float).float_arithmetic() {
            Some((Operator::Add, other, c)) if let Some(c) = constant(c) => (other, c),
            Some((Operator::Add, c, other)) if let Some(c) = constant(c) => (other, c),
            Some((Operator::Subtract, other, c)) if let Some(c) = constant(c) => (other, -c),
            _ => (float, 0.0),
        }
    }

    /// Above -1/2, `round(a/b + c)` is the floor of `(a + y) / b` for `y = b (c + 1/2)`, and so
    /// that of `(a + floor y) / b`. With b = 10 and c = -0.45, y is 0.5 and it is `a / 10`.
    ///
    /// The floats err by under `(a + 4 b) / (b 2^52)`, which must not carry the sum past a half.
    /// That is `1/b` times as far away as y is from a whole number. If c is a multiple of 1/2 the
    /// sum is exact at each half, and `1/(2 b)` away at any other a. The limits on b, c and the
    /// margin m keep `5.5 b` under `3 m 2^50`, so a sum of up to `m 2^50` errs by less than m.
    pub(super) fn rounded_quotient(&self, float: Value) -> Option<RoundedQuotient> {
        let (quotient, offset) = self.less_constant(float);
        let (dividend, divisor) = self.whole_operands(quotient, Operator::Divide)?;
        let divisor =
            whole_constant(self.function, divisor).filter(|b| (1..1 << 30).contains(b))?;
        let y = divisor as f64 * (offset + 0.5);
        let has_ties = (2.0 * offset).fract() == 0.0;
        let margin = if has_ties { 0.5 } else { (y - y.round()).abs() };
        (offset.abs() <= 1.0 && margin > 1e-4).then(|| RoundedQuotient {
            dividend,
            divisor,
            bias: y.floor() as i64,
            // At exactly -1/2, `round` goes down.
            min: i64::from(y.fract() == 0.0),
            max: (margin * 2f64.powi(50)) as i64,
        })
    }
}
