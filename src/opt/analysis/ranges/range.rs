//! The range of values that an integer can have, and what instructions make of ranges.

use crate::opt::analysis::fold::{Width, compare, fold};
use cranelift_codegen::ir::Opcode;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};

/// The values from `min` to `max`, read with a sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub min: i64,
    pub max: i64,
}

impl Range {
    pub const TRUTH: Range = Range::new(0, 1);

    pub const fn new(min: i64, max: i64) -> Range {
        Range { min, max }
    }

    /// From `-max` to `max`.
    pub const fn within(max: i64) -> Range {
        Range::new(-max, max)
    }

    pub const fn exactly(value: i64) -> Range {
        Range::new(value, value)
    }

    /// Every value of `width`.
    pub fn full(width: Width) -> Range {
        let max = i64::MAX >> (64 - width.0);
        Range::new(!max, max)
    }

    /// What is left in `width` of the numbers from `min` to `max`. It is every value unless they
    /// all wrap alike.
    pub fn wrapping(width: Width, min: i128, max: i128) -> Range {
        let wrapped = Range::new(width.wrap(min as i64), width.wrap(max as i64));
        if max.checked_sub(min) == Some(i128::from(wrapped.max) - i128::from(wrapped.min)) {
            wrapped
        } else {
            Range::full(width)
        }
    }

    pub fn constant(self) -> Option<i64> {
        (self.min == self.max).then_some(self.min)
    }

    pub fn contains(self, value: i64) -> bool {
        (self.min..=self.max).contains(&value)
    }

    pub fn is_within(self, other: Range) -> bool {
        self.hull(other) == other
    }

    pub fn hull(self, other: Range) -> Range {
        Range::new(self.min.min(other.min), self.max.max(other.max))
    }

    pub fn intersection(self, other: Range) -> Option<Range> {
        Some(Range::new(self.min.max(other.min), self.max.min(other.max)))
            .filter(|both| both.min <= both.max)
    }

    /// Like the hull, but a bound that moves goes on to the next of `stops` or to the end of
    /// `width`, so that loops settle.
    pub fn widened(self, other: Range, stops: &[i64], width: Width) -> Range {
        let full = Range::full(width);
        let stops = stops.iter().copied();
        let min = stops.clone().filter(|&stop| stop <= other.min).fold(full.min, i64::max);
        let max = stops.filter(|&stop| stop >= other.max).fold(full.max, i64::min);
        Range::new(
            if other.min < self.min { min } else { self.min },
            if other.max > self.max { max } else { self.max },
        )
    }

    pub fn plus(self, width: Width, amount: i64) -> Range {
        let [min, max, amount] = [self.min, self.max, amount].map(i128::from);
        Range::wrapping(width, min + amount, max + amount)
    }

    /// The values of a `from` after `opcode` has made it a `to`.
    pub fn converted(self, opcode: Opcode, from: Width, to: Width) -> Range {
        match opcode {
            Opcode::Uextend if self.max < 0 => self.plus(to, 1 << from.0),
            Opcode::Uextend if self.min < 0 => Range::new(0, (1 << from.0) - 1),
            Opcode::Uextend | Opcode::Sextend | Opcode::Ireduce => self.plus(to, 0),
            _ => Range::full(to),
        }
    }

    /// The least and the greatest result of a signed `opcode` if nothing wraps and nothing is
    /// divided by 0.
    pub fn unbounded(self, opcode: Opcode, right: Range) -> Option<(i128, i128)> {
        let [a, b, c, d] = [self.min, self.max, right.min, right.max].map(i128::from);
        let spanning = |corners: [i128; 4]| {
            (
                corners.into_iter().fold(i128::MAX, i128::min),
                corners.into_iter().fold(i128::MIN, i128::max),
            )
        };
        Some(match opcode {
            Opcode::Iadd => (a + c, b + d),
            Opcode::Isub => (a - d, b - c),
            Opcode::Imul => spanning([a * c, a * d, b * c, b * d]),
            Opcode::Sdiv if c >= 0 && d > 0 => spanning([a / c.max(1), a / d, b / c.max(1), b / d]),
            Opcode::Srem => {
                let largest = (c.abs().max(d.abs()) - 1).max(0);
                (a.clamp(-largest, 0), b.clamp(0, largest))
            }
            Opcode::Smin => (a.min(c), b.min(d)),
            Opcode::Smax => (a.max(c), b.max(d)),
            _ => return None,
        })
    }

    /// The results that a binary `opcode` can give without a trap.
    pub fn apply(self, opcode: Opcode, width: Width, right: Range) -> Range {
        if let (Some(left), Some(right)) = (self.constant(), right.constant()) {
            return fold(opcode, width, left, right).map_or(Range::full(width), Range::exactly);
        }
        match (opcode, self.min >= 0, right.min >= 0) {
            (Opcode::Udiv, true, true) => self.apply(Opcode::Sdiv, width, right),
            (Opcode::Urem, true, true) => self.apply(Opcode::Srem, width, right),
            (Opcode::Band | Opcode::Umin, true, true) => Range::new(0, self.max.min(right.max)),
            (Opcode::Band | Opcode::Umin | Opcode::Ushr | Opcode::Sshr, true, _) => {
                Range::new(0, self.max)
            }
            (Opcode::Band | Opcode::Umin | Opcode::Urem, _, true) => Range::new(0, right.max),
            (Opcode::Ishl, true, true) if right.max < width.0.into() => {
                let [min, max] = [self.min, self.max].map(i128::from);
                Range::wrapping(width, min << right.min, max << right.max)
            }
            (Opcode::Bor | Opcode::Bxor, true, true) => {
                Range::new(0, i64::MAX >> ((self.max | right.max | 1).leading_zeros() - 1))
            }
            _ => self
                .unbounded(opcode, right)
                .map_or(Range::full(width), |(min, max)| Range::wrapping(width, min, max)),
        }
    }

    /// The values of `self` that can stand in `condition` to one of `right`, or at least those.
    /// None if there are none.
    pub fn given(self, condition: IntCC, right: Range) -> Option<Range> {
        let allowed = match condition {
            IntCC::Equal => right,
            IntCC::NotEqual => {
                let is_out = |end| i64::from(right.constant() == Some(end));
                Range::new(
                    self.min.checked_add(is_out(self.min))?,
                    self.max.checked_sub(is_out(self.max))?,
                )
            }
            IntCC::SignedLessThan => Range::new(i64::MIN, right.max.checked_sub(1)?),
            IntCC::SignedLessThanOrEqual => Range::new(i64::MIN, right.max),
            IntCC::SignedGreaterThan => Range::new(right.min.checked_add(1)?, i64::MAX),
            IntCC::SignedGreaterThanOrEqual => Range::new(right.min, i64::MAX),
            // Without a sign, a negative number is greater than all the others.
            _ if right.min < 0 => self,
            IntCC::UnsignedLessThan => Range::new(0, right.max - 1),
            IntCC::UnsignedLessThanOrEqual => Range::new(0, right.max),
            _ if self.min < 0 => self,
            IntCC::UnsignedGreaterThan => Range::new(right.min.checked_add(1)?, i64::MAX),
            IntCC::UnsignedGreaterThanOrEqual => Range::new(right.min, i64::MAX),
        };
        self.intersection(allowed)
    }

    /// The values of a comparison with `right`.
    pub fn compared(self, condition: IntCC, right: Range) -> Range {
        if let (Some(left), Some(right)) = (self.constant(), right.constant()) {
            return Range::exactly(compare(condition, left, right).into());
        }
        let [may_fail, may_hold] = [condition.complement(), condition]
            .map(|condition| self.given(condition, right).is_some());
        Range::new((may_hold && !may_fail).into(), may_hold.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::exhaustive::evaluator::{binary, holds, signed, unsigned};
    use Opcode::*;

    /// Every value of 4 bits, and the edges of 64, where the arithmetic itself could overflow.
    fn domains() -> [(Width, Vec<i64>); 2] {
        let edges = vec![i64::MIN, i64::MIN + 1, -3, -1, 0, 1, 1 << 32, i64::MAX - 1, i64::MAX];
        [(Width(4), (-8..8).collect()), (Width(64), edges)]
    }

    /// Each range between two of the ascending `values`, with those that it holds.
    fn ranges(values: &[i64]) -> Vec<(Range, &[i64])> {
        let mut all = Vec::new();
        for last in 0..values.len() {
            for first in 0..=last {
                all.push((Range::new(values[first], values[last]), &values[first..=last]));
            }
        }
        all
    }

    /// Gives `check` each pair of ranges, with each pair of values that lies in them.
    fn for_all(check: impl Fn(Width, [Range; 2], &[(i64, i64)])) {
        for (width, values) in domains() {
            let ranges = ranges(&values);
            for &(left, lefts) in &ranges {
                for &(right, rights) in &ranges {
                    let with_rights = |&a: &i64| rights.iter().map(move |&b| (a, b));
                    let pairs: Vec<_> = lefts.iter().flat_map(with_rights).collect();
                    check(width, [left, right], &pairs);
                }
            }
        }
    }

    #[test]
    fn every_result_lies_in_its_range() {
        let opcodes = [
            Iadd, Isub, Imul, Sdiv, Srem, Udiv, Urem, Band, Bor, Bxor, Smin, Smax, Umin, Ishl,
            Ushr, Sshr,
        ];
        for_all(|width, [left, right], pairs| {
            for opcode in opcodes {
                let range = left.apply(opcode, width, right);
                let unbounded = left.unbounded(opcode, right).filter(|_| width == Width(4));
                assert!(range.is_within(Range::full(width)), "{left:?} {opcode} {right:?}");
                for &(a, b) in pairs {
                    let Some(result) = binary(opcode, width.0, a, b) else { continue };
                    assert!(range.contains(result), "{left:?} {opcode} {right:?}");
                    if let Some((min, max)) = unbounded {
                        let exact = binary(opcode, 64, a, b).unwrap().into();
                        assert!((min..=max).contains(&exact), "{left:?} {opcode} {right:?}");
                    }
                }
                // Constants are folded.
                if let ([(a, b)], Width(4)) = (pairs, width)
                    && let Some(result) = binary(opcode, width.0, *a, *b)
                {
                    assert_eq!(range.constant(), Some(result), "{a} {opcode} {b}");
                }
            }
        });
    }

    #[test]
    fn a_comparison_rules_out_no_value_that_passes_it() {
        for_all(|width, [left, right], pairs| {
            for &condition in IntCC::all() {
                let outcomes = left.compared(condition, right);
                let passing = left.given(condition, right);
                for &(a, b) in pairs {
                    let passes = holds(condition, width.0, a, b);
                    let is_kept = passing.is_some_and(|range| range.contains(a));
                    assert!(outcomes.contains(passes.into()), "{left:?} {condition} {right:?}");
                    assert!(is_kept || !passes, "{left:?} {condition} {right:?}");
                }
            }
        });
    }

    #[test]
    fn ranges_combine_as_sets_do() {
        for_all(|width, [left, right], pairs| {
            let hull = left.hull(right);
            let both = left.intersection(right);
            assert_eq!(both.is_some(), pairs.iter().any(|(a, b)| a == b));
            assert_eq!(left.is_within(right), pairs.iter().all(|&(a, _)| right.contains(a)));
            for &(a, b) in pairs {
                assert!(hull.contains(a) && hull.contains(b));
                assert_eq!(both.is_some_and(|both| both.contains(a)), right.contains(a));
            }
            for stops in [&[][..], &[0], &[5, -100, -3, 100]] {
                let widened = left.widened(right, stops, width);
                assert!(hull.is_within(widened) && widened.is_within(Range::full(width)));
            }
        });
    }

    #[test]
    fn a_range_is_shifted_and_converted_with_its_values() {
        for (width, values) in domains() {
            for (range, held) in ranges(&values) {
                for &value in held {
                    for &amount in &values {
                        let sum = binary(Iadd, width.0, value, amount).unwrap();
                        assert!(range.plus(width, amount).contains(sum), "{range:?} + {amount}");
                    }
                    let word = i128::from(value);
                    let mut conversions = vec![(Ireduce, 2, word)];
                    if width.0 < 64 {
                        conversions.push((Sextend, 8, word));
                        conversions.push((Uextend, 8, unsigned(width.0, value)));
                    }
                    for (opcode, bits, exact) in conversions {
                        let converted = range.converted(opcode, width, Width(bits));
                        assert!(converted.contains(signed(bits, exact)), "{opcode} {range:?}");
                    }
                }
            }
        }
    }
}
