//! Parts of the state by name, and the tests on them that a breakpoint can have.

use crate::diagnostic::quoted;
use crate::lang::machine::Machine;
use crate::lang::values;
use alphac_runtime::float::is_decimal;
use alphac_runtime::{Context, Escaped};
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::fmt;

/// The value of a part of the state.
#[derive(PartialEq, Eq)]
pub struct Reading {
    shown: String,
    /// Its bits if it is a float, which is shown rounded.
    float: Option<u64>,
}

impl Reading {
    pub fn of(name: &str, machine: &dyn Machine, context: &Context) -> Result<Reading, String> {
        match machine.inspect(name, context) {
            Some(shown) => Ok(Reading { shown, float: machine.float(name).map(f64::to_bits) }),
            None => Err(format!("the state has no {}", quoted(name))),
        }
    }

    /// Whether it is a list or a word such as `pointer`. Such a part is never anything else.
    fn is_symbolic(&self) -> bool {
        self.shown.starts_with('[')
            || self.float.is_none() && self.shown.chars().all(char::is_alphabetic)
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Escaped(&self.shown.replace('\\', "\\\\")).fmt(f)
    }
}

/// Each operator, and the orders for which it holds. None is that of values of two kinds, or of a
/// NaN. A sign comes before any that it starts with.
const OPERATORS: [(&str, &[Option<Ordering>]); 6] = [
    ("==", &[Some(Equal)]),
    ("!=", &[Some(Less), Some(Greater), None]),
    ("<=", &[Some(Less), Some(Equal)]),
    (">=", &[Some(Greater), Some(Equal)]),
    ("<", &[Some(Less)]),
    (">", &[Some(Greater)]),
];

enum Value {
    Number,
    /// Without its quotes and escapes.
    Text(String),
    /// A list or a word.
    Symbol,
}

/// `NAME OP VALUE`.
pub struct Condition {
    name: String,
    operator: (&'static str, &'static [Option<Ordering>]),
    value: Value,
    written: String,
}

impl Condition {
    pub fn parse(text: &str, machine: &dyn Machine, context: &Context) -> Result<Self, String> {
        // A variable's name may have a sign in it, so a space ends the name where it can.
        let split = |at: usize| {
            let (name, rest) = text.split_at(at);
            let rest = rest.trim_start();
            let operator = OPERATORS.into_iter().find(|(sign, _)| rest.starts_with(sign))?;
            let value = rest[operator.0.len()..].trim();
            (!name.is_empty() && !value.is_empty()).then_some((name, operator, value))
        };
        let ends = [text.find(char::is_whitespace), text.find(['=', '!', '<', '>'])];
        let (name, operator, written) = (ends.into_iter().flatten().find_map(split))
            .ok_or("write `if NAME OP VALUE`, where OP is ==, !=, <, <=, > or >=")?;

        let value = match values::string(written) {
            Some(text) => Value::Text(text),
            _ if is_decimal(written) => Value::Number,
            _ => Value::Symbol,
        };
        // A test that could never change its answer is a slip.
        let is_symbolic = Reading::of(name, machine, context)?.is_symbolic();
        let is_symbol = matches!(value, Value::Symbol);
        if is_symbolic && !(is_symbol && matches!(operator.0, "==" | "!=")) {
            return Err(format!("compare {} by == or != with what `print` shows", quoted(name)));
        }
        if is_symbol && !is_symbolic {
            return Err(format!("{} is neither a number nor text in quotes", quoted(written)));
        }
        Ok(Condition { name: name.into(), operator, value, written: written.into() })
    }

    pub fn holds(&self, machine: &dyn Machine, context: &Context) -> bool {
        let Ok(Reading { shown, float }) = Reading::of(&self.name, machine, context) else {
            return false;
        };
        let written = &self.written;
        let order = match (&self.value, float) {
            (Value::Number, Some(bits)) => {
                written.parse().ok().and_then(|number| f64::from_bits(bits).partial_cmp(&number))
            }
            (Value::Number, None) => order_numerals(&shown, written),
            (Value::Text(text), _) => {
                let held = shown.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
                held.map(|held| held.cmp(text))
            }
            (Value::Symbol, _) => {
                (shown.replace(' ', "") == written.replace(' ', "")).then_some(Equal)
            }
        };
        self.operator.1.contains(&order)
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {} {}", self.name, self.operator.0, self.written)
    }
}

/// The order of two numerals, which is exact for integers of any size.
fn order_numerals(left: &str, right: &str) -> Option<Ordering> {
    /// Whether it is below zero, and what orders its magnitude.
    fn integer(numeral: &str) -> Option<(bool, (usize, &str))> {
        let digits = numeral.trim_start_matches(['+', '-']).trim_start_matches('0');
        let is_negative = numeral.starts_with('-') && !digits.is_empty();
        let is_integer = digits.bytes().all(|digit| digit.is_ascii_digit());
        is_integer.then_some((is_negative, (digits.len(), digits)))
    }
    match (integer(left), integer(right)) {
        (Some((false, left)), Some((false, right))) => Some(left.cmp(&right)),
        (Some((true, left)), Some((true, right))) => Some(right.cmp(&left)),
        (Some((is_negative, _)), Some(_)) => Some(if is_negative { Less } else { Greater }),
        _ => left.parse::<f64>().ok()?.partial_cmp(&right.parse().ok()?),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_of_any_size_are_ordered_exactly() {
        let rising = [
            "-100000000000000000001",
            "-100000000000000000000",
            "-9",
            "0",
            "2.5",
            "10",
            "100000000000000000000",
            "100000000000000000001",
        ];
        for (i, left) in rising.iter().enumerate() {
            for (j, right) in rising.iter().enumerate() {
                assert_eq!(order_numerals(left, right), Some(i.cmp(&j)), "{left} {right}");
            }
        }
        assert_eq!(
            [("0", "-0"), ("7", "+007")].map(|(a, b)| order_numerals(a, b)),
            [Some(Equal); 2]
        );
        assert_eq!(order_numerals("not set", "0"), None);
    }
}
