//! Floating-point numbers: 64-bit ones, and the x87's 80-bit ones for `--compat`.

mod format;
mod power;
mod quad;
mod wide;

pub(crate) use format::as_whole;
pub use format::{Formatted, format};
pub use wide::Wide;

use crate::{Context, Stop};

/// An operation on two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

/// A function of one number. These are software's, or exact, so that every machine gives the same
/// bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    /// The square root.
    SquareRoot,
    /// The sine of an angle in radians.
    Sine,
    /// The cosine.
    Cosine,
    /// The tangent.
    Tangent,
    /// The nearest whole number, with halves away from zero.
    Round,
}

impl Unary {
    /// Its result for `value`.
    #[inline]
    pub fn apply(self, value: f64) -> f64 {
        match self {
            Unary::SquareRoot => libm::sqrt(value),
            Unary::Sine => libm::sin(value),
            Unary::Cosine => libm::cos(value),
            Unary::Tangent => libm::tan(value),
            Unary::Round => libm::round(value),
        }
    }
}

/// What the two widths of number have in common.
pub trait Number: Copy + 'static {
    /// The number nearest to `decimal`, which satisfies [`is_decimal`].
    fn from_decimal(decimal: &str) -> Self;
    /// The 64-bit `value` in this width.
    fn from_double(value: f64) -> Self;
    /// The nearest 64-bit number.
    fn to_double(self) -> f64;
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

    fn from_double(value: f64) -> f64 {
        value
    }

    fn to_double(self) -> f64 {
        self
    }

    #[inline]
    fn apply(self, operator: Operator, right: f64) -> f64 {
        match operator {
            Operator::Add => self + right,
            Operator::Subtract => self - right,
            Operator::Multiply => self * right,
            Operator::Divide => self / right,
            Operator::Remainder => remainder(self, right),
            Operator::Power => power::power(self, right),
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
    let whole = format::as_whole(left)
        .zip(format::as_whole(right))
        .and_then(|(left, right)| left.checked_rem(right));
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

/// The number that the longest prefix of `text` spells.
pub(crate) fn parse_prefix(text: &[u8]) -> Option<f64> {
    // So few digits are exact.
    if (1..16).contains(&text.len()) && text.iter().all(u8::is_ascii_digit) {
        return Some(text.iter().fold(0, |sum, digit| 10 * sum + i64::from(digit - b'0')) as f64);
    }
    let past = |at: usize, wanted: &[u8]| {
        at + usize::from(text.get(at).is_some_and(|byte| wanted.contains(byte)))
    };
    let past_digits =
        |at: usize| at + text[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mantissa = past_digits(past(past_digits(past(0, b"+-")), b"."));
    let exponent = past_digits(past(past(mantissa, b"eE"), b"+-"));
    parse(&text[..exponent]).or_else(|| parse(&text[..mantissa]))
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
        assert_eq!(
            ["", ".", "e5", "1e", "1_0", "inf", "-nan", "0x1", "--1"].map(is_decimal),
            [false; 9]
        );
    }

    #[test]
    fn the_longest_prefix_is_the_number() {
        let prefixes = ["12e", "1e+", "1.5.2", "-.5e1x", "7-3", "3.e2", "0x1"]
            .map(|text| parse_prefix(text.as_bytes()));
        assert_eq!(prefixes, [12.0, 1.0, 1.5, -5.0, 7.0, 300.0, 0.0].map(Some));
        assert_eq!(
            ["", ".", "-", "e5", "inf", "+-1"].map(|text| parse_prefix(text.as_bytes())),
            [None; 6]
        );
    }

    #[test]
    fn exit_statuses_truncate_and_wrap() {
        assert_eq!(
            [-1.0, 259.9, -0.5, 1e300].map(|value| value.exit_status().unwrap()),
            [255, 3, 0, 0]
        );
    }
}
