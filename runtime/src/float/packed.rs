//! A 64-bit float in the form in which compiled code keeps one that is nearly always whole.

use super::{Number, Operator};

/// A whole number up to [`Packed::MOST`] in size is itself. Any other float is its bits, moved away
/// from 0.
///
/// They are moved so far that adding a small number to one never gives a small result. So where one
/// operand is known to be small, compiled code checks only the result. The sign of a zero is lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Packed(pub i64);

impl Packed {
    /// The largest number that is stored as itself.
    pub const MOST: i64 = (1 << 51) - 2;
    /// As much as leaves room for infinity and one NaN.
    const OFFSET: i64 = i64::MAX - (f64::INFINITY.to_bits() as i64 + 1);

    /// `value` in this form.
    pub fn new(value: f64) -> Packed {
        match value as i64 {
            whole if whole as f64 == value && whole.unsigned_abs() <= Packed::MOST as u64 => {
                Packed(whole)
            }
            _ if value.is_nan() => Packed(i64::MAX),
            _ => Packed(
                (value.abs().to_bits() as i64 + Packed::OFFSET) * if value < 0.0 { -1 } else { 1 },
            ),
        }
    }

    /// The float that it stands for.
    pub fn unpack(self) -> f64 {
        match self.0.abs() {
            ..=Packed::MOST => self.0 as f64,
            moved => f64::from_bits((moved - Packed::OFFSET) as u64).copysign(self.0 as f64),
        }
    }

    #[inline(always)]
    pub(crate) fn apply(self, operator: Operator, right: Packed) -> Packed {
        Packed::new(self.unpack().apply(operator, right.unpack()))
    }

    /// `(self - self mod divisor) / divisor`, which is how programs divide whole numbers.
    pub(crate) fn quotient(self, divisor: Packed) -> Packed {
        self.apply(Operator::Subtract, self.apply(Operator::Remainder, divisor))
            .apply(Operator::Divide, divisor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_float_comes_back_and_only_whole_ones_are_small() {
        let most = Packed::MOST as f64;
        for size in [5e-324, 0.5, 1.0, most, most + 0.5, most + 1.0, 1e300, f64::INFINITY] {
            for value in [size, -size] {
                let packed = Packed::new(value);
                assert_eq!(packed.unpack(), value);
                assert_eq!(packed.0.abs() <= 2 * Packed::MOST, size == 1.0 || size == most);
            }
        }
        assert!(Packed::new(f64::NAN).unpack().is_nan());
    }
}
