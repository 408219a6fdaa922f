//! Powers of 64-bit floats.

use super::as_whole;

/// C's `pow`, to within 0.501 of the last place. A power that a float can hold is thus exact.
pub(super) fn power(base: f64, exponent: f64) -> f64 {
    // These are rounded just once, and compiled code relies on that for a square.
    match exponent {
        2.0 => base * base,
        -1.0 => 1.0 / base,
        0.5 if base > 0.0 => libm::sqrt(base),
        _ => of_wholes(base, exponent).unwrap_or_else(|| fpmath::pow(base, exponent)),
    }
}

/// A power of small whole numbers that fits a word, whose conversion is its only rounding.
fn of_wholes(base: f64, exponent: f64) -> Option<f64> {
    let [count, whole] = [as_whole(exponent)?, as_whole(base)?];
    let bits = i64::from(whole.unsigned_abs().checked_ilog2()? + 1);
    (count >= 0 && bits * count < 64).then(|| whole.wrapping_pow(count as u32) as f64)
}

#[cfg(test)]
mod tests {
    use super::*;
    use dashu_int::UBig;

    #[test]
    fn whole_powers_are_correctly_rounded() {
        for base in 1..60u8 {
            for count in 0..150 {
                let size = UBig::from(base).pow(count).to_f64().value();
                let wanted = if count % 2 == 1 { -size } else { size };
                assert_eq!(power(-f64::from(base), count as f64), wanted, "{base} to the {count}");
            }
        }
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
    fn powers_of_ten_are_those_of_decimal_notation() {
        for count in -323..=308 {
            let wanted: f64 = alloc::format!("1e{count}").parse().unwrap();
            assert_eq!(power(10.0, count.into()), wanted);
        }
        assert_eq!(power(2.0, -5.0), 0.03125);
    }

    #[test]
    fn a_root_of_a_whole_power_is_exact() {
        for root in (1..500).map(f64::from) {
            let fourth = root * root * root * root;
            assert_eq!([0.25, 1.25].map(|it| power(fourth, it)), [root, fourth * root]);
        }
    }

    #[test]
    fn the_edges_are_those_of_c() {
        let edges = [0.0, 1.0, 0.5, 2.0, 3.0, 102.0, 107.0, 5e-324, 1e308, f64::INFINITY, f64::NAN];
        let more = [103.0, 400.0, 1024.0, 1.0 / 1024.0, 1e300];
        let edges = || edges.into_iter().chain(more).flat_map(|edge| [edge, -edge]);
        for (base, exponent) in edges().flat_map(|base| edges().map(move |it| (base, it))) {
            let [found, wanted] = [power(base, exponent), libm::pow(base, exponent)];
            let slack = u64::from(wanted.is_normal());
            assert!(
                found.to_bits().abs_diff(wanted.to_bits()) <= slack
                    || found.is_nan() && wanted.is_nan(),
                "{base} to the {exponent}"
            );
        }
    }
}
