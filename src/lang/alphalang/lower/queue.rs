//! The instructions on the queue. Where its depth is known its values are SSA values, and a rotation costs nothing.

use crate::codegen::{Emitter, Site, Slot, SlowPath, exact};
use crate::lang::alphalang::parse::Opcode;
use crate::lang::alphalang::values::MOST_HELD;
use alphac_runtime::abi::{Function, offset};
use alphac_runtime::exact::Operator;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};
use std::collections::VecDeque;

pub const POPPED: Slot = Slot::context(offset::POPPED);
pub const PUSHED: Slot = Slot::context(offset::PUSHED);
const HEAD: Slot = Slot::shared(offset::CELLS_HEAD);
const TAIL: Slot = Slot::shared(offset::CELLS_TAIL);

fn held_slot(index: usize) -> Slot {
    Slot::frame(8 * index, I64)
}

#[derive(Clone)]
pub enum Queue {
    Held(VecDeque<Value>),
    InMemory,
}

impl Queue {
    /// The queue at the start of a block, given each value that is known there if the depth is.
    pub fn on_entry(held: Option<&[Option<i64>]>, e: &mut Emitter) -> Queue {
        let value = |(index, known): (usize, &Option<i64>)| match *known {
            Some(known) => e.word(known),
            None => e.get(held_slot(index)),
        };
        held.map_or(Queue::InMemory, |held| Queue::Held(held.iter().enumerate().map(value).collect()))
    }

    pub fn put_in_slots(&self, e: &mut Emitter) {
        let Queue::Held(held) = self else { unreachable!("a queue in memory stays there") };
        held.iter().enumerate().for_each(|(index, &value)| e.set(held_slot(index), value));
    }

    pub fn put_in_memory(&mut self, e: &mut Emitter) {
        if let Queue::Held(held) = std::mem::replace(self, Queue::InMemory) {
            held.iter().for_each(|&value| push_in_memory(value, e));
            // A push that took its slow path has changed `pushed`, which is to be the back of the queue.
            if let Some(&back) = held.back() {
                e.set(PUSHED, back);
            }
        }
    }

    /// Shows the collector every live integer that is not in memory. `pushed` is about to be replaced.
    fn protect(&self, e: &mut Emitter) {
        e.spill(POPPED);
        if let Queue::Held(held) = self {
            e.keep_alive(&Vec::from(held.clone()));
        }
    }

    /// The integer for the address and length of a big numeral's bytes.
    pub fn big_numeral(&self, bytes: [Value; 2], e: &mut Emitter) -> Value {
        self.protect(e);
        e.spill(PUSHED);
        e.call::<1>(Function::BigNumeral, &bytes)[0]
    }

    fn push(&mut self, value: Value, e: &mut Emitter) {
        match self {
            Queue::Held(held) if held.len() < MOST_HELD => held.push_back(value),
            _ => {
                self.put_in_memory(e);
                push_in_memory(value, e);
            }
        }
        e.set(PUSHED, value);
    }

    /// Emits any instruction but a skip.
    pub fn lower(
        &mut self,
        opcode: Opcode,
        site: Site,
        operand: impl FnOnce(&Queue, &mut Emitter) -> Value,
        e: &mut Emitter,
    ) {
        let pushed = match (opcode, &mut *self) {
            (Opcode::Push, _) => operand(self, e),
            (Opcode::Input, Queue::Held(_)) => e.read_character(),
            (_, Queue::InMemory) => return lower_in_memory(opcode, site, e),
            (Opcode::Output, Queue::Held(held)) => {
                return held.front().into_iter().for_each(|&front| e.write_character(front, site));
            }
            (Opcode::Pop, Queue::Held(held)) => {
                pop_held(held, e);
                return;
            }
            (Opcode::Not, Queue::Held(held)) => match pop_held(held, e) {
                Some(front) => is_zero(front, e),
                None => e.word(1),
            },
            (_, Queue::Held(held)) if held.len() < 2 => e.word(0),
            (_, Queue::Held(held)) => {
                let operands = [(); 2].map(|()| pop_held(held, e).expect("there are two"));
                let operator = opcode.operator().expect("the rest is arithmetic");
                exact::calculate(e, operator, operands, site, |e| self.protect(e))
            }
        };
        self.push(pushed, e);
    }
}

fn pop_held(held: &mut VecDeque<Value>, e: &mut Emitter) -> Option<Value> {
    held.pop_front().inspect(|&front| e.set(POPPED, front))
}

fn is_zero(value: Value, e: &mut Emitter) -> Value {
    if let Some(known) = e.known(value) {
        return e.word((known == 0).into());
    }
    let is_zero = e.ins().icmp_imm_s(IntCC::Equal, value, 0);
    e.choice(is_zero, [1, 0])
}

/// The first `N` values in memory, without popping them.
fn front<const N: usize>(slow: SlowPath, e: &mut Emitter) -> [Value; N] {
    let (head, tail) = (e.get(HEAD), e.get(TAIL));
    let last = if N == 1 { head } else { e.ins().iadd_imm_u(head, 8 * (N as i64 - 1)) };
    let is_short = e.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, last, tail);
    e.bail_if(is_short, slow);
    std::array::from_fn(|index| e.load(I64, head, 8 * index as i32))
}

fn bail_if_full(slow: SlowPath, e: &mut Emitter) {
    let (tail, end) = (e.get(TAIL), e.context_word(offset::CELLS_END));
    let is_full = e.ins().icmp(IntCC::Equal, tail, end);
    e.bail_if(is_full, slow);
}

fn append(value: Value, e: &mut Emitter) {
    let tail = e.get(TAIL);
    e.store(value, tail, 0);
    e.advance(TAIL, 8);
}

fn push_in_memory(value: Value, e: &mut Emitter) {
    let fast = |e: &mut Emitter, slow| {
        bail_if_full(slow, e);
        append(value, e);
        []
    };
    e.with_slow_path(fast, |e| e.call(Function::Push, &[value]));
}

/// Pops `N` values and pushes what `result` makes of them.
fn replace_front<const N: usize>(
    slow: SlowPath,
    e: &mut Emitter,
    result: impl FnOnce([Value; N], &mut Emitter) -> Value,
) {
    bail_if_full(slow, e);
    let operands = front::<N>(slow, e);
    let result = result(operands, e);
    e.advance(HEAD, 8 * N as i64);
    operands.last().into_iter().for_each(|&last| e.set(POPPED, last));
    append(result, e);
    e.set(PUSHED, result);
}

/// Emits an instruction that has no operand. Its slow path is the runtime's own function for it.
fn lower_in_memory(opcode: Opcode, site: Site, e: &mut Emitter) {
    let fast = |e: &mut Emitter, slow| {
        match (opcode, opcode.operator()) {
            (_, Some(operator)) => {
                replace_front(slow, e, |operands, e| exact::calculate_small(e, operator, operands, slow))
            }
            (Opcode::Not, _) => replace_front(slow, e, |[front], e| is_zero(front, e)),
            (Opcode::Input, _) => replace_front(slow, e, |[], e| e.read_character_or_bail(slow)),
            (Opcode::Output, _) => {
                let [front] = front(slow, e);
                e.write_character_or_bail(front, slow);
            }
            _ => {
                let [front] = front(slow, e);
                e.advance(HEAD, 8);
                e.set(POPPED, front);
            }
        }
        []
    };
    let (function, pops, pushes) = match (opcode, opcode.operator()) {
        (_, Some(Operator::Add)) => (Function::AddFront, true, true),
        (_, Some(Operator::Subtract)) => (Function::SubtractFront, true, true),
        (_, Some(_)) => (Function::MultiplyFront, true, true),
        (Opcode::Not, _) => (Function::NegateFront, true, true),
        (Opcode::Input, _) => (Function::PushInput, false, true),
        (Opcode::Output, _) => (Function::WriteFront, false, false),
        _ => (Function::Pop, true, false),
    };
    e.with_slow_path(fast, |e| {
        pops.then(|| e.spill(POPPED));
        let [] = e.call_at(if opcode == Opcode::Output { site } else { Site::Nowhere }, function, &[]);
        pops.then(|| e.reload(POPPED));
        pushes.then(|| e.reload(PUSHED));
        []
    });
}
