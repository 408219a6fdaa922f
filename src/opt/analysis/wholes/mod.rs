//! Finds the floats that are whole numbers, from how they are made.
//!
//! Sums, products and remainders of wholes are whole, and so is anything that is rounded or has its
//! fraction taken off. Like constant propagation this is optimistic: every float is whole until it
//! is found not to be, so a counter is whole although it is made from itself.
//!
//! What comes from outside, and a quotient, is whole only by [`assumptions`].
//! Nothing here needs to be sure of that, or of sizes: each [`Whole`] says what must be checked.

mod assumptions;

use super::incoming_edges::IncomingEdges;
use super::use_counts;
use crate::clif::{Expr, Inspect};
use crate::opt::Graph;
use alphac_runtime::abi::Function as Callee;
use alphac_runtime::float::Operator;
use cranelift_codegen::entity::EntitySet;
use cranelift_codegen::ir::{Function, Opcode, Value};
use rustc_hash::FxHashMap;

/// Up to this size, arithmetic on whole floats is exact.
pub const MAX_WHOLE: i64 = (1 << f64::MANTISSA_DIGITS) - 1;

/// How a whole float is made. Operands are whole too, unless they are called floats.
#[derive(Clone, Copy, PartialEq)]
pub enum Whole {
    Parameter,
    /// The sum, difference, product, remainder or power, if the result is not too large.
    Arithmetic(Operator, Value, Value),
    /// The quotient less its fraction. The float quotient is never rounded up to a whole number:
    /// it is at least 1/b short of one, which is more than half a unit of its last place.
    Quotient(Value, Value),
    /// The quotient, if there is no remainder.
    ExactQuotient(Value, Value),
    /// A float less its fraction.
    Truncated(Value),
    /// C's `round` of a float.
    Rounded(Value),
    /// Whatever it is, if it turns out whole.
    Assumed,
}

struct Wholes<'a> {
    function: &'a Function,
    incoming: &'a IncomingEdges,
    assumed: EntitySet<Value>,
    made: FxHashMap<Value, Whole>,
}

/// The integer that `value` is, if it is a whole constant. No integer stands for -0.
pub fn whole_constant(function: &Function, value: Value) -> Option<i64> {
    let constant = function.float_constant(value)?;
    let whole = constant as i64;
    let is_same = (whole as f64).to_bits() == constant.to_bits();
    (is_same && whole.unsigned_abs() <= MAX_WHOLE as u64).then_some(whole)
}

/// How each whole float but the constants is made.
pub fn find_wholes(
    function: &Function,
    graph: &Graph,
    incoming: &IncomingEdges,
) -> FxHashMap<Value, Whole> {
    let mut floats = Vec::new();
    let mut comparisons = Vec::new();
    for &block in &graph.order {
        floats.extend(function.dfg.block_params(block));
        for result in function.layout.block_insts(block).filter_map(|inst| function.result(inst)) {
            match function.expr(result) {
                Expr::CompareFloats(_, left, right) => comparisons.push([left, right]),
                Expr::Apply(Callee::WideComparable, float) => comparisons.push([float; 2]),
                expr if !expr.is_constant() => floats.push(result),
                _ => {}
            }
        }
    }
    floats.retain(|&value| function.is_float(value));
    if floats.is_empty() {
        return FxHashMap::default();
    }

    let mut wholes =
        Wholes { function, incoming, assumed: EntitySet::new(), made: FxHashMap::default() };
    wholes.assume_divided(&floats, comparisons.as_flattened());
    wholes.infer(&floats);
    if wholes.assume_limits(&floats, &comparisons) {
        wholes.infer(&floats);
    }

    // A quotient needs no shadow for the remainder that was taken off first, unless more uses it.
    let uses = use_counts(function, graph);
    let mut dividends = EntitySet::new();
    for whole in wholes.made.values() {
        if let Whole::Quotient(dividend, _) = *whole {
            dividends.insert(dividend);
        }
    }
    for value in floats {
        if let Some(Whole::Quotient(..)) = wholes.made.get(&value)
            && let Some((multiple, _)) = wholes.operands(value, Operator::Divide)
            && let Some((_, rest)) = wholes.operands(multiple, Operator::Subtract)
            && uses[multiple] == 1
            && !dividends.contains(multiple)
        {
            wholes.made.remove(&multiple);
            if uses[rest] == 1 {
                wholes.made.remove(&rest);
            }
        }
    }
    wholes.made
}

impl Wholes<'_> {
    /// The operands of `value`, if it is made by `wanted`.
    fn operands(&self, value: Value, wanted: Operator) -> Option<(Value, Value)> {
        let (operator, left, right) = self.function.expr(value).float_arithmetic()?;
        (operator == wanted).then_some((left, right))
    }

    /// x and m, if `value` is `x - x mod m`.
    fn less_remainder(&self, value: Value) -> Option<(Value, Value)> {
        let (all, rest) = self.operands(value, Operator::Subtract)?;
        self.operands(rest, Operator::Remainder).filter(|&(dividend, _)| dividend == all)
    }

    /// x, if `value` is x less its fraction.
    fn truncated(&self, value: Value) -> Option<Value> {
        let (float, divisor) = self.less_remainder(value)?;
        (whole_constant(self.function, divisor) == Some(1)).then_some(float)
    }

    /// Starts with all `floats` whole, and strikes out those that are not until none is left.
    fn infer(&mut self, floats: &[Value]) {
        self.made = floats.iter().map(|&value| (value, Whole::Assumed)).collect();
        loop {
            let count = self.made.len();
            for &value in floats {
                if self.made.contains_key(&value) {
                    match self.how_made(value) {
                        Some(whole) => self.made.insert(value, whole),
                        None => self.made.remove(&value),
                    };
                }
            }
            if self.made.len() == count {
                return;
            }
        }
    }

    fn is_whole(&self, value: Value) -> bool {
        self.made.contains_key(&value) || whole_constant(self.function, value).is_some()
    }

    fn whole_operands(&self, value: Value, operator: Operator) -> Option<(Value, Value)> {
        let (left, right) = self.operands(value, operator)?;
        (self.is_whole(left) && self.is_whole(right)).then_some((left, right))
    }

    fn how_made(&self, value: Value) -> Option<Whole> {
        let function = self.function;
        let Some(inst) = function.definition(value) else {
            let mut incoming = self.incoming.arguments(function, value);
            return incoming.all(|passed| self.is_whole(passed)).then_some(Whole::Parameter);
        };
        if let Some(float) = self.truncated(value) {
            return Some(match self.whole_operands(float, Operator::Divide) {
                Some((dividend, divisor)) => Whole::Quotient(dividend, divisor),
                None => Whole::Truncated(float),
            });
        }
        if let Expr::Apply(Callee::Round, float) = function.expr(value) {
            return Some(Whole::Rounded(float));
        }

        let is_assumed = self.assumed.contains(value);
        let Some((operator, ..)) = function.expr(value).float_arithmetic() else {
            let is_from_outside = function.opcode(inst) == Opcode::Load
                || function.runtime_call(inst) == Some(Callee::LeadingNumber);
            return (is_from_outside && is_assumed).then_some(Whole::Assumed);
        };
        let has_exponent = |(_, exponent)| whole_constant(function, exponent).unwrap_or(0) >= 0;
        if operator == Operator::Power
            && !self.whole_operands(value, operator).is_some_and(has_exponent)
        {
            return is_assumed.then_some(Whole::Assumed);
        }
        let (left, right) = self.whole_operands(value, operator)?;
        if operator != Operator::Divide {
            return Some(Whole::Arithmetic(operator, left, right));
        }
        match self.less_remainder(left) {
            Some((dividend, divisor)) if divisor == right && self.is_whole(dividend) => {
                Some(Whole::Quotient(dividend, divisor))
            }
            _ => is_assumed.then_some(Whole::ExactQuotient(left, right)),
        }
    }
}
