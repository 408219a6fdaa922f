//! Strings in compiled code. The last few bytes of each are a [`Tail`], which is two integers that
//! the passes can keep in registers. Any bytes before those are its *head*, in the context.
//!
//! ```text
//! let s "ab"     tail 0x6162, 16 bits
//! cat s "c"      tail << 8 | 0x63, 24 bits
//! cat s "defghi" no room: "abc" moves to the head, and the tail is "defghi"
//! ```
//!
//! So a short string needs no call, and a long one that grows needs one for every 8 bytes. A string
//! without a head has just one form, and two such are equal if their tails are.

use super::settled::Settled;
use crate::clif::Slot;
use crate::codegen::Emitter;
use alphac_runtime::abi::Function;
use alphac_runtime::strings::{HAS_HEAD, Tail, Variable, VariableId};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use std::mem::offset_of;

/// The bytes and the size of a [`Tail`].
type Words = [Value; 2];

pub fn slots(variable: VariableId) -> [Slot; 2] {
    let start = variable.0 * size_of::<Variable>() + offset_of!(Variable, tail);
    [offset_of!(Tail, bytes), offset_of!(Tail, size)].map(|it| Slot::variable(start + it, I64))
}

pub fn id(variable: VariableId, e: &mut Emitter) -> Value {
    e.word(variable.0 as i64)
}

fn get(variable: VariableId, e: &mut Emitter) -> Words {
    slots(variable).map(|slot| e.get(slot))
}

fn set(variable: VariableId, tail: Words, e: &mut Emitter) {
    slots(variable).into_iter().zip(tail).for_each(|(slot, word)| e.set(slot, word));
}

/// The tail of a string that is all head.
fn empty(e: &mut Emitter) -> Words {
    [e.word(0), e.word(HAS_HEAD)]
}

fn has_head(size: Value, e: &mut Emitter) -> Value {
    e.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, size, HAS_HEAD)
}

fn literal(text: &str, e: &mut Emitter) -> Option<Words> {
    let bytes = text.bytes().fold(0, |bytes, next| bytes << 8 | i64::from(next));
    (text.len() <= 8).then(|| [e.word(bytes), e.word(8 * text.len() as i64)])
}

/// Whether `number` is a digit, and if so its tail.
fn digit(number: Value, e: &mut Emitter) -> (Value, Words) {
    let digit = e.call(Function::Digit, &[number]);
    let is_digit = e.ins().icmp_imm_u(IntCC::UnsignedLessThan, digit, 10);
    (is_digit, [e.ins().iadd_imm_u(digit, i64::from(b'0')), e.word(8)])
}

/// Has the runtime's `function` give `variable` all its string, from these `arguments`.
pub fn set_by(function: Function, variable: VariableId, arguments: &[Value], e: &mut Emitter) {
    let arguments = [&[id(variable, e)], arguments].concat();
    e.run(function, &arguments);
    let tail = empty(e);
    set(variable, tail, e);
}

/// Moves the tail of `variable` to its head, where the runtime's functions look.
pub fn flush(variable: VariableId, e: &mut Emitter) -> Value {
    let tail @ [_, size] = get(variable, e);
    let has_tail = e.ins().icmp_imm_u(IntCC::NotEqual, size, HAS_HEAD);
    e.either(has_tail, |e| set_by(Function::FlushTail, variable, &tail, e), |_| {});
    id(variable, e)
}

/// Makes `tail` all of a string. The memory of any head is given back.
fn set_short(variable: VariableId, tail: Words, e: &mut Emitter) {
    let size = e.get(slots(variable)[1]);
    let had_head = has_head(size, e);
    let clear = |e: &mut Emitter| {
        let arguments = [id(variable, e), e.word(0), e.word(0)];
        e.run(Function::FlushTail, &arguments);
    };
    e.either(had_head, |e| e.rarely(clear), |_| {});
    set(variable, tail, e);
}

/// Adds a `tail` without a head to the string of `to`.
fn append_short(to: VariableId, [more, added]: Words, e: &mut Emitter) {
    let old @ [bytes, size] = get(to, e);
    let sum = e.ins().iadd(size, added);
    // The low byte leaves out `HAS_HEAD`.
    let bits = e.ins().ireduce(I8, sum);
    let fits = e.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, bits, 64);
    // A shift by 64 is none, but then the old tail is empty.
    let join = |e: &mut Emitter| {
        let shifted = e.ins().ishl(bytes, added);
        [e.ins().bor(shifted, more), sum]
    };
    let tail = e.if_else(fits, join, |e| {
        let arguments = [id(to, e), old[0], old[1]];
        e.rarely(|e| e.run(Function::FlushTail, &arguments));
        [more, e.ins().iadd_imm_u(added, HAS_HEAD)]
    });
    set(to, tail, e);
}

/// Emits `short` for when `piece` is a tail alone, and else `long` with the one of `functions` that
/// takes it and with its arguments. The head of a string is all that those take of it.
fn by_length(
    piece: Settled,
    [for_number, for_literal, for_string]: [Function; 3],
    e: &mut Emitter,
    short: impl FnOnce(Words, &mut Emitter),
    long: impl FnOnce(Function, &[Value], &mut Emitter),
) {
    let (is_short, tail, function, argument) = match piece {
        Settled::Literal(text) => {
            let Some(tail) = literal(text, e) else {
                return long(for_literal, &e.constant_bytes(text.as_bytes()), e);
            };
            return short(tail, e);
        }
        Settled::Number(number) => {
            let (is_digit, tail) = digit(number, e);
            (is_digit, tail, for_number, number)
        }
        Settled::String(from) => {
            let tail = get(from, e);
            let is_short = e.ins().icmp_imm_u(IntCC::UnsignedLessThan, tail[1], HAS_HEAD);
            (is_short, tail, for_string, id(from, e))
        }
    };
    e.either(is_short, |e| short(tail, e), |e| e.rarely(|e| long(function, &[argument], e)));
}

pub fn assign(to: VariableId, piece: Settled, e: &mut Emitter) {
    let functions = [Function::SetFloat, Function::SetString, Function::CopyString];
    by_length(
        piece,
        functions,
        e,
        |tail, e| set_short(to, tail, e),
        |function, arguments, e| finish(function, to, piece, arguments, e),
    );
}

pub fn append(to: VariableId, piece: Settled, e: &mut Emitter) {
    let functions = [Function::AppendFloat, Function::AppendBytes, Function::AppendString];
    by_length(
        piece,
        functions,
        e,
        |tail, e| append_short(to, tail, e),
        |function, arguments, e| {
            flush(to, e);
            finish(function, to, piece, arguments, e)
        },
    );
}

/// Has `function` put the head of `piece` in that of `to`, which then takes its tail.
fn finish(
    function: Function,
    to: VariableId,
    piece: Settled,
    arguments: &[Value],
    e: &mut Emitter,
) {
    let tail = if let Settled::String(from) = piece { Some(get(from, e)) } else { None };
    set_by(function, to, arguments, e);
    tail.into_iter().for_each(|tail| set(to, tail, e));
}

pub fn write(variable: VariableId, e: &mut Emitter) {
    let [bytes, size] = get(variable, e);
    let variable = id(variable, e);
    e.run(Function::WriteString, &[variable, bytes, size]);
}

/// A word that is below, at or above 0 as the string of `left` is to `right`. If `is_for_equality`,
/// it only says whether they differ.
pub fn order(left: VariableId, right: Settled, is_for_equality: bool, e: &mut Emitter) -> Value {
    let by_runtime = |e: &mut Emitter| {
        let left = flush(left, e);
        let (function, right) = match right {
            Settled::String(right) => (Function::OrderStrings, vec![flush(right, e)]),
            Settled::Literal(text) => {
                (Function::OrderLiteral, e.constant_bytes(text.as_bytes()).into())
            }
            Settled::Number(_) => unreachable!("a number is below every string"),
        };
        [e.call(function, &[&[left], &right[..]].concat())]
    };
    let theirs = match right {
        Settled::String(right) if is_for_equality => Some(get(right, e)),
        Settled::Literal(text) if is_for_equality => literal(text, e),
        _ => None,
    };
    let Some(theirs) = theirs else { return by_runtime(e)[0] };
    let ours = get(left, e);
    let sizes = e.ins().bor(ours[1], theirs[1]);
    let is_long = has_head(sizes, e);
    e.if_else(
        is_long,
        |e| e.rarely(by_runtime),
        |e| {
            let [bytes, size] = [0, 1].map(|part| e.ins().bxor(ours[part], theirs[part]));
            [e.ins().bor(bytes, size)]
        },
    )[0]
}
