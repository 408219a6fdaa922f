//! Floating-point numbers: 64-bit ones, and the x87's 80-bit ones for `--compat`.

mod format;
mod packed;
mod quad;
mod wide;

pub use format::{Formatted, format};
pub use packed::Packed;
pub use wide::Wide;

use crate::{Context, Stop};

/// An operation on two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u64)]
pub enum Operator {
    /// The sum.
    Add,
    /// The difference.
    Subtract,
    /// The product.
    Multiply,
    /// The quotient.
    Divide,
    /// C's `fmod`.
    Remainder,
    /// C's `pow`.
    Power,
}

/// What the two widths of number have in common.
pub trait Number: Copy {
    /// The number nearest to `decimal`, which satisfies [`is_decimal`].
    fn from_decimal(decimal: &str) -> Self;
    /// The result of `operator`.
    fn apply(self, operator: Operator, right: Self) -> Self;
    /// The number as a comparison sees it.
    fn comparable(self) -> f64;
    /// The number as a program prints it.
    fn formatted(self) -> Formatted;
    /// The number truncated, modulo 256.
    fn exit_status(self) -> Result<u8, Stop>;
}

impl Number for f64 {
    fn from_decimal(decimal: &str) -> Self {
        decimal.parse().unwrap_or(f64::NAN)
    }

    #[inline]
    fn apply(self, operator: Operator, right: f64) -> f64 {
        match operator {
            Operator::Add => self + right,
            Operator::Subtract => self - right,
            Operator::Multiply => self * right,
            Operator::Divide => self / right,
            Operator::Remainder => remainder(self, right),
            Operator::Power => libm::pow(self, right),
        }
    }

    fn comparable(self) -> f64 {
        self
    }

    fn formatted(self) -> Formatted {
        format(self)
    }

    fn exit_status(self) -> Result<u8, Stop> {
        if !self.is_finite() {
            return Err(Stop::fault("the exit status is not a finite number"));
        }
        Ok(libm::fmod(self, 256.0) as i32 as u8)
    }
}

/// C's `fmod`, by one division where both numbers are whole.
fn remainder(left: f64, right: f64) -> f64 {
    let whole = format::as_whole(left).zip(format::as_whole(right)).and_then(|(left, right)| left.checked_rem(right));
    whole.map_or_else(|| libm::fmod(left, right), |whole| (whole as f64).copysign(left))
}

/// Whether `text` is `[+-]?(digits[.[digits]] | .digits)([eE][+-]?digits)?`.
pub fn is_decimal(text: &str) -> bool {
    parse(text.as_bytes()).is_some()
}

pub(crate) fn parse(word: &[u8]) -> Option<f64> {
    // Rust's own grammar is this one and the words `inf`, `infinity` and `nan`.
    let has_digit = word.iter().any(u8::is_ascii_digit);
    str::from_utf8(word).ok().filter(|_| has_digit)?.parse().ok()
}

impl Context<'_> {
    /// Writes `value` as a program prints it.
    #[inline]
    pub fn write_float(&mut self, value: f64) -> Result<(), Stop> {
        match format::as_whole(value) {
            Some(whole) => self.write_decimal(whole),
            None => self.write(format(value).as_bytes()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_follow_the_grammar() {
        assert_eq!(["1", "-1.", "+.5", "1e5", "1.5E-3"].map(is_decimal), [true; 5]);
        assert_eq!(["", ".", "e5", "1e", "1_0", "inf", "-nan", "0x1", "--1"].map(is_decimal), [false; 9]);
    }

    #[test]
    fn exit_statuses_truncate_and_wrap() {
        assert_eq!([-1.0, 259.9, -0.5, 1e300].map(|value| value.exit_status().unwrap()), [255, 3, 0, 0]);
    }
}
