//! Numbers as text: whole ones in full, others as C's `%g`.

use crate::memory::copy_bytes;
use core::fmt::{self, Write};
use core::ops::Deref;

/// The significant digits of `%g`.
pub(super) const PRECISION: usize = 6;

/// The text of a number.
#[derive(Default)]
pub struct Formatted {
    bytes: [u8; 24],
    length: usize,
}

impl Formatted {
    pub(super) fn of(text: &str) -> Self {
        let mut formatted = Formatted::default();
        formatted.push(text.as_bytes());
        formatted
    }

    fn push(&mut self, bytes: &[u8]) {
        copy_bytes(bytes, &mut self.bytes[self.length..][..bytes.len()]);
        self.length += bytes.len();
    }

    /// The same, without looking at whether it is UTF-8.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

impl Write for Formatted {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text.as_bytes());
        Ok(())
    }
}

impl Deref for Formatted {
    type Target = str;

    fn deref(&self) -> &str {
        str::from_utf8(self.as_bytes()).unwrap_or_default()
    }
}

/// The first six digits of a number, and the decimal exponent of the first.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Digits {
    pub digits: u32,
    pub exponent: i32,
}

/// `value` as an integer, if it prints as one.
#[inline]
pub(crate) fn as_whole(value: f64) -> Option<i64> {
    if value.abs() < (1u64 << f64::MANTISSA_DIGITS) as f64 {
        // SAFETY: it is a number, and in range.
        let whole = unsafe { value.to_int_unchecked() };
        return (whole as f64 == value).then_some(whole);
    }
    None
}

/// `value` as a program prints it.
pub fn format(value: f64) -> Formatted {
    match as_whole(value) {
        Some(whole) => Formatted::of(itoa::Buffer::new().format(whole)),
        None if value.is_nan() => Formatted::of("nan"),
        None if value.is_infinite() => Formatted::of(if value < 0.0 { "-inf" } else { "inf" }),
        None => {
            let size = value.abs();
            general(value < 0.0, quick_digits(size).unwrap_or_else(|| exact_digits(size)))
        }
    }
}

/// The digits of a positive `size` by one multiplication or division, unless its error could change
/// how they round. They also hold for any number within a few units of the last place.
pub(super) fn quick_digits(size: f64) -> Option<Digits> {
    /// The powers of ten that a float holds exactly.
    const TENS: [f64; 23] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
        1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];
    // 1233 / 4096 is log10(2), so this is the exponent or one less.
    let least = (((size.to_bits() >> 52) as i32 - 1023) * 1233) >> 12;
    for exponent in least..=least + 1 {
        let tens = PRECISION as i32 - 1 - exponent;
        let factor = TENS.get(tens.unsigned_abs() as usize)?;
        let scaled = if tens < 0 { size / factor } else { size * factor };
        let digits = (scaled + 0.5) as u32;
        if (scaled - f64::from(digits)).abs() > 0.499_999 {
            return None;
        }
        if digits < 10u32.pow(PRECISION as u32) {
            return Some(Digits { digits, exponent });
        }
    }
    None
}

#[cold]
fn exact_digits(size: f64) -> Digits {
    let mut text = Formatted::default();
    write!(text, "{size:.0$e}", PRECISION - 1).expect("the buffer takes any text");
    let (mantissa, exponent) = text.split_once('e').expect("the number is finite");
    let digits = mantissa.bytes().filter(u8::is_ascii_digit);
    Digits {
        digits: digits.fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0')),
        exponent: exponent.parse().unwrap_or(0),
    }
}

/// Lays a number out as `%g` does (C17 7.21.6.1).
pub(super) fn general(is_negative: bool, Digits { digits, exponent }: Digits) -> Formatted {
    let mut buffer = itoa::Buffer::new();
    let digits = buffer.format(digits).as_bytes();
    let is_scientific = !(-4..PRECISION as i32).contains(&exponent);
    let whole_digits = if is_scientific { 1 } else { (exponent + 1).max(0) as usize };
    let (whole, mut fraction) = digits.split_at(whole_digits);
    while let [rest @ .., b'0'] = fraction {
        fraction = rest;
    }

    let mut text = Formatted::of(if is_negative { "-" } else { "" });
    text.push(whole);
    if whole.is_empty() {
        text.push(&b"0.000"[..(1 - exponent) as usize]);
    } else if !fraction.is_empty() {
        text.push(b".");
    }
    text.push(fraction);
    if is_scientific {
        text.push(if exponent < 0 { b"e-" } else { b"e+" });
        text.push(if exponent.abs() < 10 { b"0" } else { b"" });
        text.push(itoa::Buffer::new().format(exponent.abs()).as_bytes());
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_digits_are_the_exact_ones() {
        let mut decided = 0;
        for exponent in -20..30 {
            for mantissa in [1.0, 1.000005, 1.234565, 2.0, 5.12, 9.999994, 9.999995, 9.999996] {
                let middle = mantissa * libm::pow(10.0, exponent.into());
                for nudge in [-1 << 24, -1, 0, 1, 1 << 24] {
                    let size = f64::from_bits(middle.to_bits().wrapping_add_signed(nudge));
                    if let Some(quick) = quick_digits(size) {
                        assert_eq!(quick, exact_digits(size), "{size}");
                        decided += 1;
                    }
                }
            }
        }
        assert!(decided > 1200, "{decided}");
    }

    #[test]
    fn numbers_print_whole_or_as_percent_g() {
        let cases = [
            (-0.0, "0"),
            (9007199254740991.0, "9007199254740991"),
            (-9007199254740992.0, "-9.0072e+15"),
            (0.0001, "0.0001"),
            (0.00001, "1e-05"),
            (123456.5, "123456"),
            (123457.5, "123458"),
            (999999.5, "1e+06"),
            (100000.4, "100000"),
            (-1.0 / 3.0, "-0.333333"),
            (5e-324, "4.94066e-324"),
            (f64::NEG_INFINITY, "-inf"),
            (-f64::NAN, "nan"),
        ];
        for (value, text) in cases {
            assert_eq!(&*format(value), text);
        }
    }
}
