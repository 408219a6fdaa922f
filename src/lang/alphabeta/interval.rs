//! The range of values that a register or a cell can have.

use super::parse::Operation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub least: i32,
    pub most: i32,
}

/// Where a growing bound stops: at a sign, a byte, an address and a half word.
const LOWER_STOPS: [i32; 3] = [0, -1, i32::MIN];
const UPPER_STOPS: [i32; 4] = [255, 1023, 65535, i32::MAX];

impl Interval {
    pub const ANY: Interval = Interval::new(i32::MIN, i32::MAX);

    pub const fn new(least: i32, most: i32) -> Interval {
        Interval { least, most }
    }

    pub const fn exactly(value: i32) -> Interval {
        Interval::new(value, value)
    }

    /// The interval from `least` to `most`, or any value if the arithmetic that gave them wraps.
    fn wrapping(least: i64, most: i64) -> Interval {
        least
            .try_into()
            .ok()
            .zip(most.try_into().ok())
            .map_or(Interval::ANY, |(least, most)| Interval::new(least, most))
    }

    pub fn constant(self) -> Option<i32> {
        (self.least == self.most).then_some(self.least)
    }

    pub fn contains(self, value: i32) -> bool {
        (self.least..=self.most).contains(&value)
    }

    pub fn is_within(self, other: Interval) -> bool {
        self.hull(other) == other
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval::new(self.least.min(other.least), self.most.max(other.most))
    }

    pub fn intersection(self, other: Interval) -> Option<Interval> {
        Some(Interval::new(self.least.max(other.least), self.most.min(other.most)))
            .filter(|both| both.least <= both.most)
    }

    /// Like the hull, but a bound that moves goes on to the next stop, so that loops settle.
    pub fn widen(self, other: Interval) -> Interval {
        let lower = LOWER_STOPS.into_iter().find(|&stop| other.least < self.least && stop <= other.least);
        let upper = UPPER_STOPS.into_iter().find(|&stop| other.most > self.most && stop >= other.most);
        Interval::new(lower.unwrap_or(self.least), upper.unwrap_or(self.most))
    }

    pub fn plus(self, amount: i32) -> Interval {
        self.apply(Operation::Add, Interval::exactly(amount))
    }

    /// The results that `operation` can give without a fault.
    pub fn apply(self, operation: Operation, right: Interval) -> Interval {
        if let (Some(left), Some(right)) = (self.constant(), right.constant()) {
            return operation.apply(left, right).map_or(Interval::ANY, Interval::exactly);
        }
        let [a, b, c, d] = [self.least, self.most, right.least, right.most].map(i64::from);
        let spanning = |corners: [i64; 4]| {
            Interval::wrapping(
                corners.into_iter().fold(i64::MAX, i64::min),
                corners.into_iter().fold(i64::MIN, i64::max),
            )
        };
        match operation {
            Operation::NotFirst | Operation::NotSecond | Operation::And | Operation::Or | Operation::Xor => {
                Interval::new(0, 1)
            }
            Operation::Add => Interval::wrapping(a + c, b + d),
            Operation::Subtract => Interval::wrapping(a - d, b - c),
            Operation::Multiply => spanning([a * c, a * d, b * c, b * d]),
            Operation::Divide if c > 0 => spanning([a / c, a / d, b / c, b / d]),
            Operation::Remainder => {
                let largest = (c.abs().max(d.abs()) - 1).max(0);
                Interval::wrapping(if a < 0 { -largest } else { 0 }, if b > 0 { largest } else { 0 })
            }
            Operation::BitXor | Operation::Divide | Operation::Power => Interval::ANY,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Operation::*;

    #[test]
    fn every_result_lies_in_its_interval() {
        let values = [i32::MIN, -256, -3, -1, 0, 1, 2, 255, 65536, i32::MAX];
        let pairs = || values.into_iter().flat_map(|first| values.map(|second| (first, second)));
        let intervals =
            || pairs().filter(|(least, most)| least <= most).map(|(least, most)| Interval::new(least, most));
        for operation in [NotFirst, NotSecond, And, Or, Xor, BitXor, Add, Subtract, Multiply, Divide, Remainder, Power]
        {
            for (left, right) in intervals().flat_map(|left| intervals().map(move |right| (left, right))) {
                let inside = pairs().filter(|&(r1, r2)| left.contains(r1) && right.contains(r2));
                for result in inside.filter_map(|(r1, r2)| operation.apply(r1, r2).ok()) {
                    assert!(left.apply(operation, right).contains(result), "{left:?} {operation:?} {right:?}");
                }
            }
        }
    }

    #[test]
    fn widening_moves_only_the_bound_that_grew() {
        assert_eq!(Interval::new(3, 5).widen(Interval::new(3, 6)), Interval::new(3, 255));
        assert_eq!(Interval::new(3, 5).widen(Interval::new(2, 5)), Interval::new(0, 5));
    }
}
