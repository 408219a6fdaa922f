//! Arithmetic that meets the size limit before it spends the time.

use super::heap::magnitude_bits;
use super::{Int, MAX_BITS};
use crate::{Context, Limit, Stop, memory};
use dashu_int::ops::{DivRem, EstimatedLog2, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, Sign};

/// An operation on two exact integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// The sum.
    Add,
    /// The difference.
    Subtract,
    /// The product.
    Multiply,
    /// The quotient, rounded down.
    Divide,
}

impl Operator {
    /// The result for two words, if there is one and it fits a word.
    #[inline]
    pub fn on_words(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => {
                let quotient = left.checked_div(right)?;
                Some(quotient - i64::from(quotient * right != left && (left < 0) != (right < 0)))
            }
        }
    }
}

/// Checks that the system has the scratch space that multiplying or printing numbers of `bits`
/// takes.
pub(super) fn probe_for(bits: usize) -> Result<(), Limit> {
    if bits > 1 << 18 { memory::probe(bits * 4) } else { Ok(()) }
}

fn floor_divide(left: &IBig, right: &IBig) -> Result<IBig, Stop> {
    if right.is_zero() {
        return Err(Stop::fault("division by zero"));
    }
    let (quotient, remainder) = left.div_rem(right);
    Ok(if remainder.is_zero() || left.sign() == right.sign() {
        quotient
    } else {
        quotient - IBig::ONE
    })
}

impl Context<'_> {
    /// Applies `operator`. Inlined, so that a built program links the code of its own operators
    /// only.
    #[inline(always)]
    pub fn calculate(&mut self, operator: Operator, left: Int, right: Int) -> Result<Int, Stop> {
        if let (Some(left), Some(right)) = (left.as_small(), right.as_small())
            && let Some(result) = operator.on_words(left, right).and_then(Int::small)
        {
            return Ok(result);
        }
        let on_big: fn(&IBig, &IBig) -> Result<IBig, Stop> = match operator {
            Operator::Add => |left, right| Ok(left + right),
            Operator::Subtract => |left, right| Ok(left - right),
            Operator::Multiply => |left, right| {
                if magnitude_bits(left) + magnitude_bits(right) > MAX_BITS + 1 {
                    return Err(Limit::IntegerSize.into());
                }
                Ok(left * right)
            },
            Operator::Divide => floor_divide,
        };
        self.calculate_big(on_big, left, right)
    }

    /// Like [`Context::calculate`], for compiled code, which leaves every integer that it still
    /// needs in a root. A big `left` that no root holds gives its memory to the result.
    #[inline(always)]
    pub(crate) fn calculate_in_place(
        &mut self,
        operator: Operator,
        left: Int,
        right: Int,
    ) -> Result<Int, Stop> {
        let small = match right.as_small() {
            Some(small) if small > 0 || operator != Operator::Divide => small,
            _ => return self.calculate(operator, left, right),
        };
        let Some(mut big) = self.take_if_dead(left) else {
            return self.calculate(operator, left, right);
        };
        probe_for(magnitude_bits(&big))?;
        match operator {
            Operator::Add => big += small,
            Operator::Subtract => big -= small,
            Operator::Multiply => big *= small,
            // Division truncates, so a negative dividend is first moved down.
            Operator::Divide if big.sign() == Sign::Negative => big = (big - (small - 1)) / small,
            Operator::Divide => big /= small,
        }
        self.intern(big)
    }

    #[inline(never)]
    fn calculate_big(
        &mut self,
        operation: fn(&IBig, &IBig) -> Result<IBig, Stop>,
        left: Int,
        right: Int,
    ) -> Result<Int, Stop> {
        let left = self.heap.value(left);
        let right = self.heap.value(right);
        probe_for((magnitude_bits(&left) + magnitude_bits(&right)).min(MAX_BITS))?;
        let result = operation(&left, &right)?;
        self.intern(result)
    }

    pub(crate) fn is_negative(&self, value: Int) -> bool {
        self.heap.value(value).sign() == Sign::Negative
    }

    pub(crate) fn power(&mut self, base: Int, exponent: Int) -> Result<Int, Stop> {
        if let (Some(base), Some(exponent @ 0..64)) = (base.as_small(), exponent.as_small())
            && let Some(result) = base.checked_pow(exponent as u32).and_then(Int::small)
        {
            return Ok(result);
        }
        if self.is_negative(exponent) {
            return Err(Stop::fault("negative exponent"));
        }
        if exponent == Int::ZERO {
            return Ok(Int(1));
        }
        // These bases stay small under any exponent, however big.
        if let Some(-1..=1) = base.as_small() {
            let is_odd = &*self.heap.value(exponent) % 2u8 == 1;
            return Ok(if is_odd { base } else { Int(base.0.abs()) });
        }

        // A lower bound on the size refuses a huge power before it is worked out.
        let base = self.heap.value(base);
        let exponent = self.saturate(exponent);
        let least_bits = f64::from(base.log2_bounds().0) * exponent as f64;
        if least_bits > MAX_BITS as f64 {
            return Err(Limit::IntegerSize.into());
        }
        probe_for(least_bits as usize)?;
        let result = base.pow(exponent as usize);
        self.intern(result)
    }

    pub(crate) fn square_root(&mut self, value: Int) -> Result<Int, Stop> {
        if let Some(small @ 0..) = value.as_small() {
            return Ok(Int(small.isqrt()));
        }
        if self.is_negative(value) {
            return Err(Stop::fault("square root of a negative number"));
        }
        probe_for(self.heap.bits(value))?;
        let root = (&*self.heap.value(value)).unsigned_abs().sqrt();
        self.intern(root.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_host::with_context;

    #[test]
    fn division_rounds_down_for_every_sign() {
        for (left, right, quotient) in
            [(7, 2, 3), (-7, 2, -4), (7, -2, -4), (-7, -2, 3), (-6, 2, -3), (0, -2, 0)]
        {
            assert_eq!(Operator::Divide.on_words(left, right), Some(quotient));
            assert_eq!(
                floor_divide(&(IBig::from(left) << 70), &(IBig::from(right) << 70)),
                Ok(quotient.into())
            );
        }
    }

    #[test]
    fn the_size_limit_is_exact() {
        with_context(b"", |context| {
            let limit = MAX_BITS as i64;
            let too_big = Err(Stop::Limit(Limit::IntegerSize));
            assert_eq!(context.power(Int(2), Int(limit)), too_big);
            let largest_power = context.power(Int(-2), Int(limit - 1)).unwrap();
            context.push(largest_power).unwrap();
            assert_eq!(context.heap.bits(largest_power), MAX_BITS);
            assert!(context.calculate(Operator::Multiply, largest_power, Int(-1)).is_ok());
            assert_eq!(context.calculate(Operator::Multiply, largest_power, Int(2)), too_big);
            assert_eq!(context.calculate(Operator::Add, largest_power, largest_power), too_big);
            assert_eq!(
                context.power(Int(-1), largest_power),
                Err(Stop::fault("negative exponent"))
            );
        });
    }
}
