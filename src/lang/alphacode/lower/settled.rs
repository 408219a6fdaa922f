//! Copying, converting, printing and comparing values whose types are known.

use super::numbers::Emitted;
use crate::codegen::{Emitter, Site};
use crate::lang::alphacode::syntax::Comparison;
use alphac_runtime::abi::Function;
use alphac_runtime::strings::{Tag, VariableId};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, Value, types::I8};
use std::cmp::Ordering;

pub fn id(variable: VariableId, e: &mut Emitter) -> Value {
    e.word(variable.0 as i64)
}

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
        Settled::Literal(text) => {
            let to = id(variable, e);
            let [address, length] = e.constant_bytes(text.as_bytes());
            e.run(Function::SetString, &[to, address, length]);
        }
        Settled::String(from) => {
            let ids = [id(variable, e), id(from, e)];
            e.run(Function::CopyString, &ids);
        }
    }
    []
}

/// Adds what `print` would write to the string of `to`. A number must have 64 bits.
pub fn append(to: VariableId, value: Settled, e: &mut Emitter) -> [Value; 0] {
    let (function, more) = match value {
        Settled::Number(number) => (Function::AppendFloat, vec![number]),
        Settled::Literal(text) => (Function::AppendBytes, e.constant_bytes(text.as_bytes()).into()),
        Settled::String(from) => (Function::AppendString, vec![id(from, e)]),
    };
    let arguments = [vec![id(to, e)], more].concat();
    e.call_at(Site::Here, function, &arguments)
}

/// Makes the `value` of `variable` what `tag` names, but leaves its tag. A number must have 64
/// bits.
pub fn convert(variable: VariableId, value: Settled, tag: Tag, e: &mut Emitter) -> [Value; 0] {
    match (&value, tag) {
        (Settled::String(_), Tag::Number) => {
            let string = id(variable, e);
            copy::<f64>(variable, Settled::Number(e.call(Function::LeadingNumber, &[string])), e)
        }
        (&Settled::Number(number), Tag::Text) => {
            let string = id(variable, e);
            e.call_at(Site::Here, Function::SetFloat, &[string, number])
        }
        _ => [],
    }
}

pub fn print<N: Emitted>(value: Settled, e: &mut Emitter) -> [Value; 0] {
    match value {
        Settled::Number(number) => e.run(N::WRITE, &[number]),
        Settled::Literal(text) => e.write_constant(text),
        Settled::String(variable) => {
            let variable = id(variable, e);
            e.run(Function::WriteString, &[variable]);
        }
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
    let order_with_literal = |variable, text: &str, e: &mut Emitter| {
        let variable = id(variable, e);
        let [address, length] = e.constant_bytes(text.as_bytes());
        e.call(Function::OrderLiteral, &[variable, address, length])
    };

    // Two strings compare as their order does with 0, and every number is below every string.
    let (left, right) = match (left, right) {
        (Settled::Number(left), Settled::Number(right)) => {
            (N::emit_comparable(left, e), N::emit_comparable(right, e))
        }
        (Settled::Number(_), _) => return decided(Ordering::Less, e),
        (_, Settled::Number(_)) => return decided(Ordering::Greater, e),
        (Settled::Literal(left), Settled::Literal(right)) => return decided(left.cmp(right), e),
        (Settled::String(left), Settled::Literal(right)) => {
            (order_with_literal(left, right, e), e.word(0))
        }
        (Settled::Literal(left), Settled::String(right)) => {
            (e.word(0), order_with_literal(right, left, e))
        }
        (Settled::String(left), Settled::String(right)) => {
            let ids = [id(left, e), id(right, e)];
            (e.call(Function::OrderStrings, &ids), e.word(0))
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
