//! 113-bit arithmetic, for the one operation that the soft-float library lacks.

use rustc_apfloat::ieee::{Double, Quad};
use rustc_apfloat::{Float, FloatConvert, Round};

pub fn convert<From: FloatConvert<To>, To: Float>(value: From) -> To {
    value.convert(&mut false).value
}

pub fn to_f64(value: Quad) -> f64 {
    f64::from_bits(convert::<Quad, Double>(value).to_bits() as u64)
}

fn from_f64(value: f64) -> Quad {
    convert(Double::from_bits(value.to_bits().into()))
}

/// C's `pow` in 113 bits: the exponent's whole part by squaring, and its fraction through the
/// 64-bit `pow`.
pub fn power(base: Quad, exponent: Quad) -> Quad {
    let one = from_f64(1.0);
    let whole = exponent.round_to_integral(Round::TowardZero).value;
    let fraction = (exponent - whole).value;
    // Past 2^100 every exponent is even, and takes any base but ±1 out of range.
    let count = whole.abs().to_u128(128).value.min(1 << 100);
    if !base.is_finite_non_zero()
        || !exponent.is_finite()
        || base.is_negative() && !fraction.is_zero()
    {
        // C's special cases depend only on signs, on parity, and on which side of 1 the base lies.
        let like_base = match base.abs() {
            size if !size.is_finite_non_zero() || size == one => to_f64(base),
            size => to_f64(from_f64(if size < one { 0.5 } else { 2.0 }).copy_sign(base)),
        };
        let like_exponent = if !exponent.is_finite_non_zero() {
            exponent
        } else if !fraction.is_zero() {
            from_f64(0.5)
        } else {
            from_f64(2.0 + (count % 2) as f64)
        };
        return from_f64(libm::pow(like_base, to_f64(like_exponent.copy_sign(exponent))));
    }

    // Invert last, which rounds once, unless the positive power has overflowed.
    let whole_power = match by_squaring(base, count) {
        positive if !exponent.is_negative() => positive,
        positive if positive.is_infinite() => by_squaring((one / base).value, count),
        positive => (one / positive).value,
    };
    if fraction.is_zero() {
        whole_power
    } else {
        (whole_power * fractional_power(base, fraction)).value
    }
}

fn by_squaring(mut base: Quad, mut count: u128) -> Quad {
    let mut result = from_f64(1.0);
    while count != 0 {
        if count % 2 == 1 {
            result = (result * base).value;
        }
        base = (base * base).value;
        count /= 2;
    }
    result
}

/// (m × 2^e)^f = m^f × 2^(e f), which keeps both 64-bit calls in range.
fn fractional_power(base: Quad, fraction: Quad) -> Quad {
    let mut binary_exponent = 0;
    let mantissa = base.frexp(&mut binary_exponent);
    let scale = (from_f64(binary_exponent.into()) * fraction).value;
    let whole_scale = scale.round_to_integral(Round::TowardZero).value;
    let rest = libm::pow(to_f64(mantissa), to_f64(fraction))
        * libm::exp2(to_f64((scale - whole_scale).value));
    from_f64(rest).scalbn(to_f64(whole_scale) as i32)
}
