//! The values that a debugger's user gives to parts of a machine.

use super::alphacode;
use super::assembly::Value;
use crate::diagnostic::quoted;
use alphac_runtime::exact::{Int, Numeral};
use alphac_runtime::{Context, Stop};
use std::fmt::Display;
use std::ops::RangeInclusive;

/// An integer or a character, as the assembly forms write them, within `range`.
pub fn integer<T>(text: &str, range: RangeInclusive<T>) -> Result<T, String>
where
    T: TryFrom<i64> + PartialOrd + Display,
{
    let value = Value::literal(text).and_then(|value| value.narrow());
    value.filter(|value| range.contains(value)).ok_or_else(|| {
        format!("{} is no integer from {} to {}", quoted(text), range.start(), range.end())
    })
}

/// An integer of any size. Making it may collect any that no root holds.
pub fn exact(text: &str, context: &mut Context) -> Result<Int, String> {
    let value = Value::literal(text).ok_or_else(|| format!("{} is no integer", quoted(text)))?;
    let numeral = Numeral::new(value.is_negative, value.digits.as_bytes(), value.radix);
    context.numeral(&numeral).map_err(limit)
}

/// The items of `[3, -2, 0]`.
pub fn list(text: &str) -> Result<Vec<&str>, String> {
    let inside = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    match inside.ok_or("write a list in brackets, as in `[3, -2, 0]`")?.trim() {
        "" => Ok(Vec::new()),
        items => Ok(items.split(',').map(str::trim).collect()),
    }
}

/// Text in quotes, with alphaCode's escapes.
pub fn string(text: &str) -> Option<String> {
    let quote = text.chars().next().filter(|first| "\"'".contains(*first))?;
    let (value, length) = alphacode::string(text, quote);
    (length == Some(text.len())).then_some(value)
}

/// Why a value does not fit.
pub fn limit(stop: Stop) -> String {
    if let Stop::Limit(limit) = stop { limit.to_string() } else { "it cannot be set".into() }
}
