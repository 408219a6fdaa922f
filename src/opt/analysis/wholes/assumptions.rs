//! Guesses which floats a program takes for whole. A wrong guess costs only time, at its guard.

use super::{Wholes, whole_constant};
use crate::clif::{Expr, Inspect};
use alphac_runtime::{abi::Function as Callee, float::Operator};
use cranelift_codegen::{entity::EntitySet, ir::Value};
use rustc_hash::FxHashSet;

impl Wholes<'_> {
    /// What a whole variable is compared with, or raised to, is likely to be whole too. Says
    /// whether there is any such.
    pub(super) fn assume_limits(&mut self, floats: &[Value], comparisons: &[[Value; 2]]) -> bool {
        let powers = floats.iter().filter_map(|&value| self.operands(value, Operator::Power));
        let pairs = comparisons.iter().flat_map(|&[a, b]| [(a, b), (b, a)]).chain(powers);
        let is_whole = |value| self.made.contains_key(&value);
        let limits: Vec<_> =
            pairs.filter(|&(a, b)| is_whole(a) && !is_whole(b)).map(|(_, b)| b).collect();
        let has_any = !limits.is_empty();
        self.assume(limits, &FxHashSet::default());
        has_any
    }

    /// A program divides with a remainder, or rounds a quotient, only what it takes for whole.
    pub(super) fn assume_divided(&mut self, floats: &[Value], compared: &[Value]) {
        // A quotient is taken for exact if its remainder is tested, or it is kept or divided by.
        // It is not if it is rounded.
        let tested: FxHashSet<_> = compared
            .iter()
            .filter_map(|&value| self.operands(value, Operator::Remainder))
            .collect();
        let mut exact = FxHashSet::default();
        let mut rounded = Vec::new();
        let mut operands = Vec::new();
        for &value in floats {
            if let Some((dividend, divisor)) = self.operands(value, Operator::Remainder) {
                if whole_constant(self.function, divisor) == Some(1) {
                    rounded.push(dividend);
                } else {
                    operands.extend([dividend, divisor]);
                    exact.insert(divisor);
                }
            } else if let Expr::Apply(Callee::Round, float) = self.function.expr(value) {
                rounded.push(float);
            } else if self.function.definition(value).is_none() {
                exact.extend(self.incoming.arguments(self.function, value));
            } else if self
                .operands(value, Operator::Divide)
                .is_some_and(|pair| tested.contains(&pair))
            {
                exact.insert(value);
                operands.push(value);
            }
        }
        for quotient in rounded {
            exact.remove(&quotient);
            operands.extend(
                self.operands(quotient, Operator::Divide).into_iter().flat_map(<[_; 2]>::from),
            );
        }

        // The assumption goes back through parameters too.
        let mut seen = EntitySet::new();
        while !operands.is_empty() {
            for parameter in self.assume(std::mem::take(&mut operands), &exact) {
                if seen.insert(parameter) {
                    operands.extend(self.incoming.arguments(self.function, parameter));
                }
            }
        }
    }

    /// Assumes each of `values` and what it is computed from. Returns the parameters among those.
    fn assume(&mut self, mut values: Vec<Value>, exact: &FxHashSet<Value>) -> Vec<Value> {
        let mut parameters = Vec::new();
        while let Some(value) = values.pop() {
            let arithmetic = self.function.expr(value).float_arithmetic();
            let is_inexact =
                matches!(arithmetic, Some((Operator::Divide, ..))) && !exact.contains(&value);
            if is_inexact || self.truncated(value).is_some() || !self.assumed.insert(value) {
                continue;
            }
            match arithmetic {
                Some((Operator::Remainder | Operator::Power, ..)) => {}
                Some((_, left, right)) => values.extend([left, right]),
                None if self.function.definition(value).is_none() => parameters.push(value),
                None => {}
            }
        }
        parameters
    }
}
