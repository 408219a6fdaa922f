//! Powers. A small whole exponent is done by squaring, with 11 bits to spare.

use super::as_whole;

/// With a larger exponent the error could fill the spare bits.
const MAX_EXPONENT: u64 = 400;
const SPARE_BITS: u32 = u64::BITS - f64::MANTISSA_DIGITS;
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const BIAS: i64 = 1023;

/// `mantissa` × 2^(`exponent` - 63), with the top bit of the mantissa set.
#[derive(Clone, Copy)]
struct Extended {
    mantissa: u64,
    exponent: i64,
}

impl Extended {
    /// The top 64 bits of a `mantissa` of 127 or 128. They are under 2^-63 of it too small.
    fn truncated(mantissa: u128, exponent: i64) -> Extended {
        let carry = (mantissa >> 127) as u32;
        let mantissa = (mantissa << (1 - carry) >> 64) as u64;
        Extended { mantissa, exponent: exponent + i64::from(carry) }
    }

    fn times(self, other: Extended) -> Extended {
        let product = u128::from(self.mantissa) * u128::from(other.mantissa);
        Extended::truncated(product, self.exponent + other.exponent)
    }
}

/// C's `pow`.
pub(super) fn power(base: f64, exponent: f64) -> f64 {
    of_wholes(base, exponent)
        .or_else(|| by_squaring(base, exponent))
        .unwrap_or_else(|| libm::pow(base, exponent))
}

/// A power of small whole numbers that fits a word, whose conversion is its only rounding.
fn of_wholes(base: f64, exponent: f64) -> Option<f64> {
    let [whole, count] = [as_whole(base)?, as_whole(exponent)?];
    let bits = i64::from(whole.unsigned_abs().checked_ilog2()? + 1);
    (count >= 0 && bits * count < 64).then(|| whole.wrapping_pow(count as u32) as f64)
}

/// The correctly rounded power, unless the error leaves that in doubt (Ziv's test).
///
/// Each step only loses, and the n-th power has lost under 2 n steps' worth, which is under 4 n
/// units of the last place. A power that a float can hold loses nothing.
fn by_squaring(base: f64, exponent: f64) -> Option<f64> {
    let whole = exponent as i64;
    let count = whole.unsigned_abs();
    if whole as f64 != exponent || count > MAX_EXPONENT || !base.is_normal() {
        return None;
    }
    let bits = base.abs().to_bits();
    let mut factor = Extended {
        mantissa: bits << SPARE_BITS | 1 << 63,
        exponent: (bits >> FRACTION_BITS) as i64 - BIAS,
    };
    if whole < 0 {
        let reciprocal = (1 << 127) / u128::from(factor.mantissa);
        factor = Extended::truncated(reciprocal << 63, -1 - factor.exponent);
    }

    let Some(top) = count.checked_ilog2() else { return Some(1.0) };
    let mut result = factor;
    for bit in (0..top).rev() {
        result = result.times(result);
        if count >> bit & 1 == 1 {
            result = result.times(factor);
        }
    }

    // Both ends of the error must round the same way, to a normal number.
    let half = 1 << (SPARE_BITS - 1);
    let spare = result.mantissa % (2 * half);
    let is_clear = spare + 4 * count < if spare > half { 3 * half } else { half };
    if !is_clear || result.exponent.abs() >= BIAS {
        return None;
    }
    // The mantissa's top bit adds 1 to the exponent, and rounding up may carry into it.
    let rounded = (result.mantissa >> SPARE_BITS) + u64::from(spare > half);
    let size = f64::from_bits((((result.exponent + BIAS - 1) as u64) << FRACTION_BITS) + rounded);
    Some(if base < 0.0 && count % 2 == 1 { -size } else { size })
}

#[cfg(test)]
mod tests {
    use super::*;
    use dashu_int::UBig;

    #[test]
    fn whole_powers_are_correctly_rounded() {
        let mut decided = 0;
        for base in 1..60u8 {
            for count in 0..150 {
                let exact = UBig::from(base).pow(count).to_f64().value();
                let found = by_squaring(-f64::from(base), count as f64);
                assert!(
                    found.is_none_or(|found| found == if count % 2 == 1 { -exact } else { exact })
                );
                assert!(found.is_some() || exact > 9e15, "{base} to the {count}");
                decided += usize::from(found.is_some());
            }
        }
        assert!(decided > 7000, "{decided}");
    }

    #[test]
    fn powers_that_fit_a_word_are_rounded_once() {
        assert_eq!(of_wholes(-3.0, 31.0), Some(-617_673_396_283_947.0));
        // 15^15 is 437,893,890,380,859,375, and floats are 64 apart there.
        assert_eq!(of_wholes(15.0, 15.0), Some(437_893_890_380_859_392.0));
        for (base, exponent) in [(15.0, 16.0), (0.0, 2.0), (-0.0, 1.0), (2.0, -1.0), (2.5, 2.0)] {
            assert_eq!(of_wholes(base, exponent), None, "{base} to the {exponent}");
        }
    }

    #[test]
    fn negative_powers_are_those_of_decimal_notation() {
        for count in 1..300 {
            let exact: f64 = alloc::format!("1e-{count}").parse().unwrap();
            assert!(by_squaring(10.0, -f64::from(count)).is_none_or(|found| found == exact));
        }
        assert_eq!(by_squaring(10.0, -3.0), Some(0.001));
        assert_eq!(by_squaring(2.0, -5.0), Some(0.03125));
    }

    #[test]
    fn the_edges_are_those_of_c() {
        let edges = [0.0, -0.0, 1.0, -1.0, 0.5, 2.0, -3.0, 400.0, 5e-324, 1e308, f64::INFINITY];
        for base in edges.into_iter().chain([f64::NAN, 1024.0, 1.0 / 1024.0]) {
            for exponent in [0.0, 1.0, -1.0, 2.0, 0.5, 102.0, -103.0, 107.0, 1e300, f64::NAN] {
                let [found, wanted] = [power(base, exponent), libm::pow(base, exponent)];
                assert!(
                    found.to_bits().abs_diff(wanted.to_bits()) <= 1,
                    "{base} to the {exponent}"
                );
            }
        }
    }
}
