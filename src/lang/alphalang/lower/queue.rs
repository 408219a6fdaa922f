//! The instructions on the queue. Where its depth is known each place in it is a variable, and a
//! rotation costs nothing.

use super::HELD;
use crate::clif::Slot;
use crate::codegen::{Emitter, Site};
use crate::lang::alphalang::parse::Opcode;
use crate::lang::alphalang::values::MAX_HELD;
use alphac_runtime::abi::Function;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};
use std::collections::VecDeque;

/// The variable for the value at `index` of a held queue, between basic blocks.
pub fn held_slot(index: usize) -> Slot {
    Slot::variable(8 * index, I64)
}

#[derive(Clone, Copy)]
pub enum End {
    Popped,
    Pushed,
}

const LASTS: [Slot; 2] = [Slot::POPPED, Slot::PUSHED];

#[derive(Clone)]
pub enum Queue {
    /// Its values, and the last popped and pushed unless their slots have those.
    Held(VecDeque<Value>, [Option<Value>; 2]),
    /// In the runtime, which keeps `popped` and `pushed` up to date.
    InMemory,
}

impl Queue {
    /// The queue at the start of a block, given its depth there if that is known.
    pub fn on_entry(depth: Option<usize>, e: &mut Emitter) -> Queue {
        match depth {
            Some(depth) => {
                Queue::Held((0..depth).map(|it| e.get(held_slot(it))).collect(), [None; 2])
            }
            None => Queue::InMemory,
        }
    }

    /// The last value popped or pushed.
    pub fn last(&self, end: End, e: &mut Emitter) -> Value {
        match self {
            Queue::Held(_, lasts) if let Some(last) = lasts[end as usize] => last,
            _ => e.get(LASTS[end as usize]),
        }
    }

    fn put_lasts(&self, e: &mut Emitter) {
        if let Queue::Held(_, lasts) = self {
            lasts
                .iter()
                .zip(LASTS)
                .for_each(|(last, slot)| last.iter().for_each(|&it| e.set(slot, it)));
        }
    }

    pub fn put_in_slots(&self, e: &mut Emitter) {
        let Queue::Held(held, _) = self else { unreachable!("a queue in memory stays there") };
        self.put_lasts(e);
        for (index, &value) in held.iter().enumerate() {
            e.set(held_slot(index), value);
        }
    }

    /// This leaves `pushed` as it was, since that is the back of the queue.
    pub fn put_in_memory(&mut self, e: &mut Emitter) {
        self.put_lasts(e);
        if let Queue::Held(held, _) = std::mem::replace(self, Queue::InMemory) {
            for value in held {
                e.run(Function::Push, &[value]);
            }
            if e.shows_state() {
                e.set_constant(HELD, 0);
            }
        }
    }

    /// Leaves a held queue where [`Queue::recover`] finds it, if the state is shown.
    pub fn prepare_for_stop(&self, e: &mut Emitter) {
        if let Queue::Held(held, _) = self
            && e.shows_state()
        {
            self.put_in_slots(e);
            e.set_constant(HELD, held.len() as i64);
        }
    }

    /// Puts in memory the queue that was held when the run stopped, if one was. None is deeper
    /// than `max_depth`.
    pub fn recover(max_depth: usize, e: &mut Emitter) {
        let count = e.get(HELD);
        for index in 0..max_depth {
            let is_held = e.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, count, index as i64);
            let push = |e: &mut Emitter| {
                let value = e.get(held_slot(index));
                e.call_at(Site::Here, Function::Push, &[value])
            };
            [] = e.if_else(is_held, push, |_| []);
        }
    }

    /// Emits any instruction but a skip.
    pub fn lower(
        &mut self,
        opcode: Opcode,
        site: Site,
        operand: impl FnOnce(&Queue, &mut Emitter) -> Value,
        e: &mut Emitter,
    ) {
        let pop = |held: &mut VecDeque<Value>, popped: &mut Option<Value>| {
            held.pop_front().inspect(|&front| *popped = Some(front))
        };
        let (on_values, on_queue) = match opcode {
            Opcode::Add => (Function::Add, Function::AddFront),
            Opcode::Subtract => (Function::Subtract, Function::SubtractFront),
            _ => (Function::Multiply, Function::MultiplyFront),
        };

        // A write can fault, and the state that is then shown includes the queue.
        if opcode == Opcode::Output {
            self.prepare_for_stop(e);
        }

        // An instruction that leaves nothing for us to push returns from its arm.
        let pushed = match (opcode, &mut *self) {
            (Opcode::Push, _) => operand(self, e),
            (Opcode::Input, _) => e.call(Function::ReadCharacter, &[]),
            (Opcode::Output, Queue::InMemory) => {
                [] = e.call_at(site, Function::WriteFront, &[]);
                return;
            }
            (Opcode::Pop, Queue::InMemory) => return e.run(Function::Pop, &[]),
            (Opcode::Not, Queue::InMemory) => return e.run(Function::NegateFront, &[]),
            (_, Queue::InMemory) => return e.run(on_queue, &[]),
            (Opcode::Output, Queue::Held(held, _)) => {
                if let Some(&front) = held.front() {
                    [] = e.call_at(site, Function::WriteCharacter, &[front]);
                }
                return;
            }
            (Opcode::Pop, Queue::Held(held, [popped, _])) => {
                pop(held, popped);
                return;
            }
            (Opcode::Not, Queue::Held(held, [popped, _])) => {
                let front = pop(held, popped).unwrap_or_else(|| e.word(0));
                let is_zero = e.ins().icmp_imm_s(IntCC::Equal, front, 0);
                e.ins().uextend(I64, is_zero)
            }
            (_, Queue::Held(held, _)) if held.len() < 2 => e.word(0),
            (_, Queue::Held(held, [popped, _])) => {
                let left = pop(held, popped).expect("there are two");
                let right = pop(held, popped).expect("there are two");
                e.call(on_values, &[left, right])
            }
        };

        // A queue that outgrows its slots moves to memory.
        match self {
            Queue::Held(held, [_, last]) if held.len() < MAX_HELD => {
                held.push_back(pushed);
                *last = Some(pushed);
            }
            _ => {
                self.put_in_memory(e);
                e.run(Function::Push, &[pushed]);
            }
        }
    }
}
