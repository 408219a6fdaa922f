//! The x87's 80-bit numbers in software, so that `--compat` gives the same results on every
//! machine.

use super::format::{Digits, Formatted, PRECISION, general, quick_digits};
use super::quad::{convert, power, to_f64};
use super::{Number, Operator};
use crate::Stop;
use alloc::format;
use alloc::string::String;
use dashu_int::UBig;
use dashu_int::ops::DivRem;
use rustc_apfloat::ieee::{Double, X87DoubleExtended as X87};
use rustc_apfloat::{Float, Round};

/// The bits of an 80-bit number, low word first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Wide(pub [u64; 2]);

impl From<X87> for Wide {
    fn from(value: X87) -> Self {
        Wide([value.to_bits() as u64, (value.to_bits() >> 64) as u64])
    }
}

impl From<Wide> for X87 {
    fn from(Wide([low, high]): Wide) -> Self {
        X87::from_bits(u128::from(high) << 64 | u128::from(low))
    }
}

impl Wide {
    /// The 64-bit float of the same value, if there is one.
    pub fn as_f64(self) -> Option<f64> {
        let narrow = to_f64(convert(X87::from(self)));
        let wide: X87 = convert(Double::from_bits(narrow.to_bits().into()));
        (wide == X87::from(self)).then_some(narrow)
    }
}

impl Number for Wide {
    fn from_decimal(decimal: &str) -> Self {
        // Parsing is quadratic in the digits, and this many decide any rounding. The rest count as
        // zero or not.
        const DECIDING_DIGITS: usize = 12_000;
        let (mantissa, exponent) = decimal.split_once(['e', 'E']).unwrap_or((decimal, "0"));
        let fraction_digits = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let digits: String = mantissa
            .chars()
            .filter(char::is_ascii_digit)
            .skip_while(|&digit| digit == '0')
            .collect();
        let scale = f64::from_decimal(exponent) + digits.len() as f64 - fraction_digits as f64;
        let (deciding, rest) = digits.split_at(digits.len().min(DECIDING_DIGITS));
        let sticky = u8::from(rest.contains(|digit| digit != '0'));
        let normal = format!("0.{deciding}{sticky}e{}", scale.clamp(-6000.0, 6000.0) as i32);
        let magnitude = normal.parse().unwrap_or(X87::NAN);
        Wide::from(if decimal.starts_with('-') { -magnitude } else { magnitude })
    }

    fn from_double(value: f64) -> Wide {
        Wide::from(convert::<_, X87>(Double::from_bits(value.to_bits().into())))
    }

    fn to_double(self) -> f64 {
        to_f64(convert(X87::from(self)))
    }

    #[inline]
    fn apply(self, operator: Operator, right: Wide) -> Wide {
        if operator == Operator::Remainder {
            return remainder(self, right);
        }
        let left = X87::from(self);
        let right = X87::from(right);
        Wide::from(match operator {
            Operator::Add => (left + right).value,
            Operator::Subtract => (left - right).value,
            Operator::Multiply => (left * right).value,
            Operator::Divide => (left / right).value,
            // A square is rounded once, as compiled code has it.
            _ if right == X87::from_u128(2).value => (left * left).value,
            _ => convert(power(convert(left), convert(right))),
        })
    }

    /// Truncated to 32 bits as the x87 does it: what does not fit becomes the least integer.
    fn comparable(self) -> f64 {
        let value = X87::from(self);
        match i32::try_from(value.to_i128(64).value) {
            Ok(whole) if !value.is_nan() => whole.into(),
            _ => i32::MIN.into(),
        }
    }

    fn formatted(self) -> Formatted {
        let value = X87::from(self);
        if value.is_zero() {
            return Formatted::of(if value.is_negative() { "-0" } else { "0" });
        }
        let narrow = self.to_double();
        if !value.is_finite() {
            return narrow.formatted();
        }
        let digits = quick_digits(narrow.abs()).unwrap_or_else(|| significant_digits(value.abs()));
        general(value.is_negative(), digits)
    }

    fn exit_status(self) -> Result<u8, Stop> {
        let low = X87::from(remainder(self, Wide::from_double(256.0)));
        to_f64(convert(low.round_to_integral(Round::TowardZero).value)).exit_status()
    }
}

/// C's `fmod`. The library's takes a step for each bit of the quotient, and that can have 32,000.
/// This is `(m × 2^n) mod d` of the mantissas, with the power by squaring.
fn remainder(left: Wide, right: Wide) -> Wide {
    const SIGN: u64 = 0x8000;
    // A subnormal number has the same last place as those with the exponent 1.
    let [high, low] = [left, right].map(|Wide([_, top])| (top % SIGN).max(1));
    let [dividend, divisor] = [left.0[0], right.0[0]];
    if high.max(low) == SIGN - 1 || divisor == 0 {
        return X87::from(left).c_fmod(right.into()).value.into();
    }
    let Some(twos) = high.checked_sub(low) else { return left };
    let reduced = |value: u128| (value % u128::from(divisor)) as u64;
    let times = |a: u64, b: u64| reduced(u128::from(a) * u128::from(b));
    let mut rest = reduced(u128::from(dividend) << (twos % 64));
    let (mut count, mut square) = (twos / 64, None);
    while count > 0 {
        let power = square.map_or_else(|| reduced(1 << 64), |last| times(last, last));
        rest = if count % 2 == 1 { times(rest, power) } else { rest };
        (count, square) = (count / 2, Some(power));
    }
    let shift = u64::from(rest.leading_zeros()).min(low - 1).min(63);
    let mantissa = rest << shift;
    Wide([mantissa, left.0[1] & SIGN | ((low - shift) * (mantissa >> 63))])
}

/// The digits of a positive `value`, rounded half to even.
fn significant_digits(value: X87) -> Digits {
    let binary_exponent = value.ilogb() - 63;
    let mantissa = UBig::from(value.scalbn(-binary_exponent).to_u128(64).value);
    let scaled = |number: UBig, twos: i32, tens: i32| {
        (number << twos.max(0) as usize) * UBig::from(10u8).pow(tens.max(0) as usize)
    };
    // Start at or below the exponent, and go up until six digits are left.
    let mut exponent = (f64::from(value.ilogb()) * core::f64::consts::LOG10_2) as i32 - 1;
    loop {
        let tens = PRECISION as i32 - 1 - exponent;
        let denominator = scaled(UBig::ONE, -binary_exponent, -tens);
        let (quotient, remainder) =
            scaled(mantissa.clone(), binary_exponent, tens).div_rem(&denominator);
        let digits = u32::try_from(quotient).unwrap_or(u32::MAX - 1);
        let digits = digits + u32::from((remainder << 1) + digits % 2 > denominator);
        if digits < 10u32.pow(PRECISION as u32) {
            return Digits { digits, exponent };
        }
        exponent += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_print_as_percent_g() {
        let cases = [
            ("1000000", "1e+06"),
            ("-0", "-0"),
            ("123456.5", "123456"),
            ("999999.5", "1e+06"),
            ("0.000123456789", "0.000123457"),
            ("1e4932", "1e+4932"),
            ("4e-4951", "3.6452e-4951"),
            ("-1e99999999999999999999", "-inf"),
            ("0e99999", "0"),
        ];
        for (decimal, text) in cases {
            assert_eq!(&*Wide::from_decimal(decimal).formatted(), text);
        }
    }

    #[test]
    fn powers_match_c() {
        let cases = [
            ("7", "1000", "1.25326e+845"),
            ("2", "-16445", "3.6452e-4951"),
            ("1e4000", "0.5", "1e+2000"),
            ("10", "-2.5", "0.00316228"),
            ("-2", "3", "-8"),
            ("-2", "0.5", "nan"),
            ("-1", "1e4000", "1"),
            ("-0", "-3", "-inf"),
            ("0", "0", "1"),
            ("1e-4000", "1e9999", "0"),
        ];
        for (base, exponent, text) in cases {
            let result =
                Wide::from_decimal(base).apply(Operator::Power, Wide::from_decimal(exponent));
            assert_eq!(&*result.formatted(), text, "{base} to the {exponent}");
        }
    }

    #[test]
    fn remainders_are_those_of_the_library() {
        let numbers = "0 -0 1 -7 0.1 256 1e30 -3e300 1e4900 7e-4900 4e-4932 1e-4940 7e-4945 1e9999";
        let numbers = numbers.split(' ').map(|text| X87::from(Wide::from_decimal(text)));
        for left in numbers.clone() {
            for right in numbers.clone() {
                let found = remainder(left.into(), right.into());
                assert_eq!(found, left.c_fmod(right).value.into(), "{left} {right}");
            }
        }
    }

    #[test]
    fn comparisons_see_32_bits() {
        let seen = ["-1.9", "2147483647.5", "2147483648", "1e9999"]
            .map(|text| Wide::from_decimal(text).comparable());
        assert_eq!(seen, [-1.0, 2147483647.0, -2147483648.0, -2147483648.0]);
    }
}
