//! What is known of the queue: its depth, and the few values that each place in it can hold.
//!
//! A skip is the only branch, and its operand is usually `not` times a constant. Tracking sets
//! finds its two targets.

use super::parse::{Opcode, Operand};
use alphac_runtime::Context;
use alphac_runtime::exact::{Int, Operator};
use std::collections::VecDeque;

/// The deepest queue whose values are held one by one.
pub const MAX_HELD: usize = 256;
/// The largest set that joins can build, such as the places that a subroutine returns to.
const MAX_JOINED: usize = 256;
/// The largest set that arithmetic works on. It is small so that a counter soon becomes unknown.
const MAX_CALCULATED: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Values {
    /// One of these small integers, in ascending order.
    Few(Vec<i64>),
    Any,
}

impl Values {
    pub fn one(value: i64) -> Values {
        Values::Few(vec![value])
    }

    fn of(mut values: Vec<i64>) -> Values {
        values.sort_unstable();
        values.dedup();
        if values.len() <= MAX_JOINED { Values::Few(values) } else { Values::Any }
    }

    pub fn constant(&self) -> Option<i64> {
        if let Values::Few(values) = self
            && let [value] = values[..]
        {
            return Some(value);
        }
        None
    }

    fn admits(&self, value: Int) -> bool {
        match self {
            Values::Few(values) => values.binary_search(&value.to_word()).is_ok(),
            Values::Any => true,
        }
    }

    fn union(&self, other: &Values) -> Values {
        match (self, other) {
            (Values::Few(first), Values::Few(second)) => Values::of([&first[..], second].concat()),
            _ => Values::Any,
        }
    }

    fn calculate(&self, operator: Operator, right: &Values) -> Values {
        let (Values::Few(left), Values::Few(right)) = (self, right) else { return Values::Any };
        if left.len() * right.len() > MAX_CALCULATED {
            return Values::Any;
        }
        let mut results = Vec::new();
        for &left in left {
            for &right in right {
                match operator.on_words(left, right).and_then(Int::small) {
                    Some(result) => results.push(result.to_word()),
                    None => return Values::Any,
                }
            }
        }
        Values::of(results)
    }

    fn negated(&self) -> Values {
        match self {
            Values::Few(values) => {
                Values::of(values.iter().map(|&value| (value == 0).into()).collect())
            }
            Values::Any => Values::Few(vec![0, 1]),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Queue {
    /// The depth is known, so compiled code holds each value in a slot.
    Held(VecDeque<Values>),
    /// The depth is unknown, so the queue is in memory. These are the values in it.
    InMemory(Values),
}

impl Queue {
    fn contents(&self) -> Values {
        match self {
            Queue::Held(held) => {
                held.iter().fold(Values::Few(Vec::new()), |all, values| all.union(values))
            }
            Queue::InMemory(values) => values.clone(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Facts {
    pub queue: Queue,
    pub popped: Values,
    pub pushed: Values,
}

impl Facts {
    pub fn at_start() -> Facts {
        Facts {
            queue: Queue::Held(VecDeque::new()),
            popped: Values::one(0),
            pushed: Values::one(0),
        }
    }

    pub fn unknown() -> Facts {
        Facts { queue: Queue::InMemory(Values::Any), popped: Values::Any, pushed: Values::Any }
    }

    /// Whether they hold of the machine in `context`.
    pub fn hold_of(&self, context: &Context) -> bool {
        let cells = context.cells();
        let holds_of_queue = match &self.queue {
            Queue::Held(held) => {
                held.len() == cells.len()
                    && held.iter().zip(cells).all(|(it, &cell)| it.admits(cell))
            }
            Queue::InMemory(values) => cells.iter().all(|&cell| values.admits(cell)),
        };
        holds_of_queue
            && self.popped.admits(context.popped())
            && self.pushed.admits(context.pushed())
    }

    /// The queue's depth, if it is known.
    pub fn depth(&self) -> Option<usize> {
        if let Queue::Held(held) = &self.queue { Some(held.len()) } else { None }
    }

    pub fn operand(&self, operand: &Operand) -> Values {
        match operand {
            Operand::Small(value) => Values::one(value.to_word()),
            Operand::Large { .. } => Values::Any,
            Operand::Popped => self.popped.clone(),
            Operand::Pushed => self.pushed.clone(),
        }
    }

    fn push(&mut self, values: Values) {
        match &mut self.queue {
            Queue::Held(held) if held.len() < MAX_HELD => held.push_back(values.clone()),
            queue => *queue = Queue::InMemory(queue.contents().union(&values)),
        }
        self.pushed = values;
    }

    /// Pops, and returns what may come off, with 0 for an empty queue.
    fn pop(&mut self) -> Values {
        match &mut self.queue {
            Queue::Held(held) => {
                let Some(front) = held.pop_front() else { return Values::one(0) };
                self.popped = front.clone();
                front
            }
            Queue::InMemory(values) => {
                self.popped = self.popped.union(values);
                values.union(&Values::one(0))
            }
        }
    }

    pub fn step(&mut self, opcode: Opcode, operand: &Operand) {
        let pushed = match (opcode, opcode.operator()) {
            (_, Some(_)) if matches!(&self.queue, Queue::Held(held) if held.len() < 2) => {
                Values::one(0)
            }
            (_, Some(operator)) => self.pop().calculate(operator, &self.pop()),
            (Opcode::Push, _) => self.operand(operand),
            (Opcode::Input, _) => Values::Any,
            (Opcode::Not, _) => self.pop().negated(),
            (Opcode::Pop, _) => {
                self.pop();
                return;
            }
            _ => return,
        };
        self.push(pushed);
    }

    /// Whether they hold wherever `other` does, and at the same depth.
    pub fn covers(&self, other: &Facts) -> bool {
        self.depth() == other.depth() && self.joined(other, false) == *self
    }

    /// What holds in either case. If `widens`, a set that would grow becomes unknown.
    pub fn joined(&self, other: &Facts, widens: bool) -> Facts {
        let merge = |known: &Values, new: &Values| match known.union(new) {
            both if widens && both != *known => Values::Any,
            both => both,
        };
        let queue = match (&self.queue, &other.queue) {
            (Queue::Held(known), Queue::Held(new)) if known.len() == new.len() => {
                Queue::Held(known.iter().zip(new).map(|(known, new)| merge(known, new)).collect())
            }
            (known, new) => Queue::InMemory(merge(&known.contents(), &new.contents())),
        };
        Facts {
            queue,
            popped: merge(&self.popped, &other.popped),
            pushed: merge(&self.pushed, &other.pushed),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn not_times_a_constant_has_two_values() {
        let mut facts = Facts::at_start();
        for opcode in [Opcode::Input, Opcode::Not, Opcode::Push, Opcode::Multiply, Opcode::Pop] {
            facts.step(opcode, &Operand::Small(Int::from(-7)));
        }
        assert_eq!(
            (facts.popped, facts.queue),
            (Values::Few(vec![-7, 0]), Queue::Held(VecDeque::new()))
        );
    }

    #[test]
    fn two_depths_join_into_a_queue_in_memory() {
        let mut deeper = Facts::at_start();
        deeper.step(Opcode::Push, &Operand::Small(Int::from(5)));
        assert_eq!(Facts::at_start().joined(&deeper, false).queue, Queue::InMemory(Values::one(5)));
    }
}
