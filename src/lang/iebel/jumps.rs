//! Finds the comparisons that always go one way, which decides where control can go.
//!
//! IEBEL has no plain load or jump. `8 8 0` is the one and then `8 0 5` the other, if R0 is still
//! 0.

use super::REGISTERS;
use super::parse::{Action, Instruction, Program, Register};
use crate::lang::flow::{self, Budget, Point, Traced, Tracer};

/// After this many changes a block gives up on every register that any instruction can change.
const PATIENCE: u32 = 8;

/// An instruction with what is known before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub index: usize,
    pub are_equal: Option<bool>,
}

/// Only its last step can jump or halt.
pub struct Block {
    /// The registers that some jump tests, if their values are known at its start.
    pub known: Vec<(Register, u8)>,
    pub steps: Vec<Step>,
    /// The indices that it can go to. The program's length stands for its end.
    pub successors: Vec<usize>,
}

pub type Flow = flow::Flow<(), Block>;

/// The value of each register up to the highest in use, where it is known.
type Values = Box<[Option<u8>]>;

struct Propagator<'a> {
    program: &'a Program,
    /// The values that hold everywhere.
    unchanging: Values,
    is_tested: [bool; REGISTERS],
}

pub fn find_jumps(program: &Program) -> Flow {
    let highest = program
        .code
        .iter()
        .map(|instruction| instruction.a.index().max(instruction.b.index()))
        .max();
    let zeros: Values = vec![Some(0); highest.map_or(0, |highest| highest + 1)].into();
    let mut unchanging = zeros.clone();
    let mut is_tested = [false; REGISTERS];
    for &Instruction { a, b, action, .. } in &program.code {
        if matches!(action, Action::Jump { .. }) && a != b {
            is_tested[a.index()] = true;
            is_tested[b.index()] = true;
        }
        // Every register starts as 0, so a load of 0 changes nothing.
        if b != Register(0) {
            unchanging[a.index()] = None;
        }
        if matches!(action, Action::Increment | Action::Decrement | Action::Read) {
            unchanging[b.index()] = None;
        }
    }
    let start = highest.map(|_| (Point::at(0), zeros));
    flow::explore(&Propagator { program, unchanging, is_tested }, start, Budget::ENDLESS)
}

impl Tracer for Propagator<'_> {
    type Version = ();
    type Facts = Values;
    type Block = Block;

    fn trace(&self, start: Point, mut values: Values, stop: usize) -> Traced<Self> {
        let code = &self.program.code;
        let at_start = values.clone();
        let mut steps = Vec::new();
        let mut edges = Vec::new();
        let mut end = start.index;
        let mut next = Some(start.index);
        while next == Some(end) && edges.is_empty() && end < stop.min(code.len()) {
            let Instruction { a, b, action, .. } = code[end];
            let left = values[a.index()];
            let right = values[b.index()];
            let are_equal = match (left, right) {
                _ if a == b => Some(true),
                (Some(left), Some(right)) => Some(left == right),
                _ => None,
            };
            steps.push(Step { index: end, are_equal });
            end += 1;
            next = Some(end);

            // The load, which happens if they are equal. A jump's edge leaves before it.
            values[a.index()] = match (action, are_equal) {
                (_, Some(true)) => Some(b.0),
                (Action::Jump { index, .. }, _) => {
                    edges.push((index, values.clone()));
                    if are_equal == Some(false) {
                        next = None;
                    }
                    Some(b.0)
                }
                (_, None) => left.filter(|&left| left == b.0),
                (_, Some(false)) => left,
            };

            let controlled = &mut values[b.index()];
            match action {
                Action::Increment => *controlled = controlled.map(|value| value.wrapping_add(1)),
                Action::Decrement => *controlled = controlled.map(|value| value.wrapping_sub(1)),
                Action::Read => *controlled = None,
                Action::Halt => next = Some(code.len()),
                Action::Jump { .. } | Action::Write => {}
            }
        }
        edges.extend(next.map(|next| (next, values)));

        // Only what a jump tests is worth telling the optimiser.
        let known = (0..=u8::MAX)
            .zip(at_start)
            .filter_map(|(register, value)| Some((Register(register), value?)));
        let block = Block {
            known: known.filter(|(register, _)| self.is_tested[register.index()]).collect(),
            steps,
            successors: edges.iter().map(|(index, _)| *index).collect(),
        };
        let edges = edges.into_iter().filter(|(index, _)| *index < code.len());
        Traced {
            block,
            end,
            edges: edges.map(|(index, values)| (Point::at(index), values)).collect(),
        }
    }

    fn join(&self, known: &mut Values, new: &Values, changes: u32) -> bool {
        let mut is_changed = false;
        for (known, new) in known.iter_mut().zip(new) {
            if known.is_some() && known != new {
                *known = None;
                is_changed = true;
            }
        }
        if is_changed && changes >= PATIENCE {
            known.clone_from(&self.unchanging);
        }
        is_changed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::iebel::parse::parse;

    #[test]
    fn a_load_and_a_comparison_make_a_plain_jump() {
        let flow = find_jumps(&parse("9 1 -3\n1 0 -2\n8 8 0\n8 0 0\n1 1 -2").unwrap());
        let [only] = &flow.blocks[..] else { panic!("the loop is one block") };
        assert_eq!(
            only.block.steps.iter().map(|step| step.are_equal).collect::<Vec<_>>(),
            [None, None, Some(true), Some(false)]
        );
        assert_eq!(only.block.successors, [0]);
    }
}
