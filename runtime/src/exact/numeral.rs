//! Exact integers from digits.

use super::heap::magnitude_bits;
use super::{Int, MAX_BITS, arithmetic};
use crate::{Context, Limit, Stop};
use alloc::boxed::Box;
use alloc::string::ToString;
use alloc::vec::Vec;
use dashu_int::{IBig, UBig};

/// The value of a numeral in a program, worked out before it runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Numeral {
    /// A value that is its own word.
    Small(Int),
    /// Two's complement bytes, least significant first, for [`Context::big_numeral`].
    Big(Box<[u8]>),
    /// A value past the size limit.
    TooBig,
}

impl Numeral {
    /// The value of ASCII `digits` in `radix`.
    pub fn new(negative: bool, digits: &[u8], radix: u32) -> Numeral {
        let Ok(value) = parse_digits(negative, digits, radix) else { return Numeral::TooBig };
        match i64::try_from(&value).ok().and_then(Int::small) {
            Some(small) => Numeral::Small(small),
            None => Numeral::Big(value.to_le_bytes()),
        }
    }

    /// The values of the digits in the radix `to` for the ASCII `digits` in the radix `from`, if
    /// within the size limit.
    pub fn convert(digits: &[u8], from: u32, to: u32) -> Option<Vec<u8>> {
        let converted = parse_digits(false, digits, from).ok()?.in_radix(to as u8).to_string();
        converted.chars().map(|digit| digit.to_digit(to).map(|value| value as u8)).collect()
    }
}

/// Drops the leading zeros of `digits`, and checks that their number alone does not break the size
/// limit.
pub(crate) fn significant_digits(digits: &[u8], radix: u32) -> Result<&[u8], Limit> {
    let significant = &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..];
    let least_bits = (significant.len() as f64 - 1.0) * libm::log2(radix.into());
    if least_bits > MAX_BITS as f64 { Err(Limit::IntegerSize) } else { Ok(significant) }
}

/// The value of `digits`, which the caller has checked to be digits of `radix`.
pub(crate) fn parse_digits(negative: bool, digits: &[u8], radix: u32) -> Result<IBig, Limit> {
    if radix == 10 && digits.len() <= 18 {
        let size = digits.iter().fold(0, |sum, digit| 10 * sum + i64::from(digit - b'0'));
        return Ok(IBig::from(if negative { -size } else { size }));
    }
    let digits = significant_digits(digits, radix)?;
    arithmetic::probe_for(digits.len() * 4)?;
    let magnitude =
        str::from_utf8(digits).ok().and_then(|digits| UBig::from_str_radix(digits, radix).ok());
    let magnitude = IBig::from(magnitude.unwrap_or_default());
    if magnitude_bits(&magnitude) > MAX_BITS {
        return Err(Limit::IntegerSize);
    }
    Ok(if negative { -magnitude } else { magnitude })
}

impl Context<'_> {
    /// The integer whose bytes a [`Numeral::Big`] holds.
    pub fn big_numeral(&mut self, bytes: &[u8]) -> Result<Int, Stop> {
        arithmetic::probe_for(bytes.len())?;
        self.intern(IBig::from_le_bytes(bytes))
    }

    /// The integer that `numeral` stands for.
    pub fn numeral(&mut self, numeral: &Numeral) -> Result<Int, Stop> {
        match numeral {
            Numeral::Small(value) => Ok(*value),
            Numeral::Big(bytes) => self.big_numeral(bytes),
            Numeral::TooBig => Err(Limit::IntegerSize.into()),
        }
    }
}
