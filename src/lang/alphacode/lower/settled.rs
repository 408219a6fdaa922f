//! Copying, converting, printing and comparing values whose types are known.

use super::numbers::Emitted;
use super::strings;
use crate::codegen::Emitter;
use crate::lang::alphacode::syntax::Comparison;
use alphac_runtime::abi::Function;
use alphac_runtime::strings::{Tag, VariableId};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, Value, types::I8};
use std::cmp::Ordering;

/// An operand whose tag is settled, on one path.
#[derive(Clone, Copy)]
pub enum Settled<'a> {
    Number(Value),
    Literal(&'a str),
    String(VariableId),
}

/// Gives `variable` the number or the string, but not its tag.
pub fn copy<N: Emitted>(variable: VariableId, value: Settled, e: &mut Emitter) -> [Value; 0] {
    match value {
        Settled::Number(number) => e.set(N::slot(variable), number),
        string => strings::assign(variable, string, e),
    }
    []
}

/// Makes the `value` of `variable` what `tag` names, but leaves its tag. A number must have 64
/// bits.
pub fn convert(variable: VariableId, value: Settled, tag: Tag, e: &mut Emitter) -> [Value; 0] {
    match (&value, tag) {
        (Settled::String(_), Tag::Number) => {
            let string = strings::flush(variable, e);
            let number = e.call(Function::LeadingNumber, &[string]);
            e.set(f64::slot(variable), number);
        }
        (Settled::Number(_), Tag::Text) => strings::assign(variable, value, e),
        _ => {}
    }
    []
}

pub fn print<N: Emitted>(value: Settled, e: &mut Emitter) -> [Value; 0] {
    match value {
        Settled::Number(number) => e.run(N::WRITE, &[number]),
        Settled::Literal(text) => e.write_constant(text),
        Settled::String(variable) => strings::write(variable, e),
    }
    []
}

pub fn compare<N: Emitted>(
    comparison: Comparison,
    left: Settled,
    right: Settled,
    e: &mut Emitter,
) -> Value {
    let decided =
        |order: Ordering, e: &mut Emitter| e.integer(I8, comparison.holds(Some(order)).into());
    let is_for_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);

    // Two strings compare as their order does with 0, and every number is below every string.
    let (left, right) = match (left, right) {
        (Settled::Number(left), Settled::Number(right)) => {
            (N::emit_comparable(left, e), N::emit_comparable(right, e))
        }
        (Settled::Number(_), _) => return decided(Ordering::Less, e),
        (_, Settled::Number(_)) => return decided(Ordering::Greater, e),
        (Settled::Literal(left), Settled::Literal(right)) => return decided(left.cmp(right), e),
        (Settled::String(left), right) => {
            (strings::order(left, right, is_for_equality, e), e.word(0))
        }
        (left, Settled::String(right)) => {
            (e.word(0), strings::order(right, left, is_for_equality, e))
        }
    };

    let (for_floats, for_integers) = match comparison {
        Comparison::Equal => (FloatCC::Equal, IntCC::Equal),
        Comparison::NotEqual => (FloatCC::NotEqual, IntCC::NotEqual),
        Comparison::Greater => (FloatCC::GreaterThan, IntCC::SignedGreaterThan),
        Comparison::Less => (FloatCC::LessThan, IntCC::SignedLessThan),
    };
    if e.type_of(left).is_float() {
        e.ins().fcmp(for_floats, left, right)
    } else {
        e.ins().icmp(for_integers, left, right)
    }
}
