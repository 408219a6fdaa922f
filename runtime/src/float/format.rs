//! Numbers as text: whole ones in full, others as C's `%g`.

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
    pub(super) fn of(arguments: fmt::Arguments) -> Self {
        let mut text = Formatted::default();
        text.write_fmt(arguments).expect("no number is longer than the buffer");
        text
    }
}

impl Write for Formatted {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let end = self.length + text.len();
        self.bytes.get_mut(self.length..end).ok_or(fmt::Error)?.copy_from_slice(text.as_bytes());
        self.length = end;
        Ok(())
    }
}

impl Deref for Formatted {
    type Target = str;

    fn deref(&self) -> &str {
        str::from_utf8(&self.bytes[..self.length]).unwrap_or_default()
    }
}

/// `value` as an integer, if it prints as one.
#[inline]
pub(super) fn as_whole(value: f64) -> Option<i64> {
    let whole = value as i64;
    (whole as f64 == value && whole.unsigned_abs() < 1 << f64::MANTISSA_DIGITS).then_some(whole)
}

/// `value` as a program prints it.
pub fn format(value: f64) -> Formatted {
    if let Some(whole) = as_whole(value) {
        return Formatted::of(format_args!("{whole}"));
    }
    if value.is_nan() {
        return Formatted::of(format_args!("nan"));
    }
    let sign = if value < 0.0 { "-" } else { "" };
    let scientific = Formatted::of(format_args!("{:.*e}", PRECISION - 1, value.abs()));
    let Some((mantissa, exponent)) = scientific.split_once('e') else {
        return Formatted::of(format_args!("{sign}inf"));
    };
    let digits = Formatted::of(format_args!("{}{}", &mantissa[..1], &mantissa[2..]));
    general(sign, &digits, exponent.parse().unwrap_or(0))
}

/// Lays out `d.ddddd` × 10^`exponent` as `%g` does (C17 7.21.6.1).
pub(super) fn general(sign: &str, digits: &str, exponent: i32) -> Formatted {
    let split = |whole_digits: usize| {
        let (whole, fraction) = digits.split_at(whole_digits);
        let fraction = fraction.trim_end_matches('0');
        (whole, if fraction.is_empty() { "" } else { "." }, fraction)
    };
    match exponent {
        -4..0 => Formatted::of(format_args!(
            "{sign}0.{}{}",
            &"000"[..(-1 - exponent) as usize],
            split(0).2
        )),
        0..6 => {
            let (whole, point, fraction) = split(exponent as usize + 1);
            Formatted::of(format_args!("{sign}{whole}{point}{fraction}"))
        }
        _ => {
            let (whole, point, fraction) = split(1);
            Formatted::of(format_args!("{sign}{whole}{point}{fraction}e{exponent:+03}"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
