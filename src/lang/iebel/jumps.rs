//! Finds the comparisons that always go one way, which decides where control can go.
//!
//! IEBEL has no plain load or jump. `8 8 0` is the one and then `8 0 5` the other, if R0 is still
//! 0.

use super::REGISTERS;
use super::parse::{Action, Instruction, Program, Register};
use crate::lang::flow::{self, Budget, Point, Traced, Tracer};
use smallvec::{SmallVec, smallvec};

/// After some changes a block gives up on every register that any instruction can change. Each may
/// have the whole program traced again, so a short program is allowed more of them.
const WIDENING_DELAY: usize = 8;
const SPARE_STEPS: usize = 1 << 16;

/// An instruction with what is known before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub index: usize,
    pub are_equal: Option<bool>,
    /// The values of its two registers.
    pub values: [Option<u8>; 2],
}

/// Only its last step can jump or halt.
pub struct Block {
    /// The registers that some jump tests, if their values are known at its start.
    pub known: SmallVec<[(Register, u8); 8]>,
    pub steps: SmallVec<[Step; 2]>,
    /// The indices that it can go to. The program's length stands for its end.
    pub successors: SmallVec<[usize; 2]>,
}

pub type Flow = flow::Flow<(), Block>;

/// The value of each register that the program names, where it is known.
type Values = SmallVec<[Option<u8>; 16]>;

struct Propagator<'a> {
    program: &'a Program,
    /// Where each register is in [`Values`].
    places: [usize; REGISTERS],
    /// The values that hold everywhere.
    unchanging: Values,
    /// The registers that some jump tests.
    tested: Vec<Register>,
}

pub fn find_jumps(program: &Program) -> Flow {
    let mut is_named = [false; REGISTERS];
    let mut is_tested = [false; REGISTERS];
    let mut changes = [false; REGISTERS];
    for &Instruction { a, b, action, .. } in &program.code {
        for register in [a, b] {
            is_named[register.index()] = true;
            is_tested[register.index()] |= matches!(action, Action::Jump { .. }) && a != b;
        }
        // Every register starts as 0, so a load of 0 changes nothing.
        changes[a.index()] |= b != Register(0);
        changes[b.index()] |=
            matches!(action, Action::Increment | Action::Decrement | Action::Read);
    }
    let among =
        |set: [bool; REGISTERS]| (0..=u8::MAX).map(Register).filter(move |it| set[it.index()]);
    let mut places = [0; REGISTERS];
    among(is_named).enumerate().for_each(|(place, register)| places[register.index()] = place);
    let unchanging: Values =
        among(is_named).map(|it| (!changes[it.index()]).then_some(0)).collect();
    let start = program.code.first().map(|_| (Point::at(0), smallvec![Some(0); unchanging.len()]));
    let tested = among(is_tested).collect();
    flow::explore(&Propagator { program, places, unchanging, tested }, start, Budget::ENDLESS)
}

impl Tracer for Propagator<'_> {
    type Version = ();
    type Facts = Values;
    type Block = Block;

    fn trace(&self, start: Point, mut values: Values, stop: usize) -> Traced<Self> {
        let code = &self.program.code;
        let place = |register: Register| self.places[register.index()];
        // Only what a jump tests is worth telling the optimiser.
        let known = self.tested.iter().filter_map(|&it| Some((it, values[place(it)]?))).collect();
        let mut steps = SmallVec::new();
        let mut edges = Vec::new();
        let mut end = start.index;
        let mut next = Some(start.index);
        while next == Some(end) && edges.is_empty() && end < stop.min(code.len()) {
            let Instruction { a, b, action, .. } = code[end];
            let left = values[place(a)];
            let right = values[place(b)];
            let are_equal = match (left, right) {
                _ if a == b => Some(true),
                (Some(left), Some(right)) => Some(left == right),
                _ => None,
            };
            steps.push(Step { index: end, are_equal, values: [left, right] });
            end += 1;
            next = Some(end);

            // The load, which happens if they are equal. A jump's edge leaves before it.
            values[place(a)] = match (action, are_equal) {
                (_, Some(true)) => Some(b.0),
                (Action::Jump { index, .. }, _) => {
                    edges.push((Point::at(index), values.clone()));
                    if are_equal == Some(false) {
                        next = None;
                    }
                    Some(b.0)
                }
                (_, None) => left.filter(|&left| left == b.0),
                (_, Some(false)) => left,
            };

            let controlled = &mut values[place(b)];
            match action {
                Action::Increment => *controlled = controlled.map(|value| value.wrapping_add(1)),
                Action::Decrement => *controlled = controlled.map(|value| value.wrapping_sub(1)),
                Action::Read => *controlled = None,
                Action::Halt => next = Some(code.len()),
                Action::Jump { .. } | Action::Write => {}
            }
        }
        edges.extend(next.map(|next| (Point::at(next), values)));

        let block = Block { known, steps, successors: edges.iter().map(|it| it.0.index).collect() };
        edges.retain(|(point, _)| point.index < code.len());
        Traced { block, end, edges }
    }

    fn join(&self, known: &mut Values, new: &Values, changes: u32) -> bool {
        let mut is_changed = false;
        for (known, new) in known.iter_mut().zip(new) {
            if known.is_some() && known != new {
                *known = None;
                is_changed = true;
            }
        }
        if is_changed && changes as usize >= WIDENING_DELAY + SPARE_STEPS / self.program.code.len()
        {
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
        assert_eq!(only.block.successors[..], [0]);
    }

    #[test]
    fn a_constant_outlasts_many_registers_that_change_one_by_one() {
        // The loop sets each flag only once the one before is set.
        let flag = |k| format!("{k} 0 {}\n7 0 1\n9 {} -5\n", 3 * (k - 20) + 4, k + 1);
        let flags: String = (20..40).map(flag).collect();
        let program = parse(&format!("7 7 0\n9 20 -3\n{flags}7 0 1")).unwrap();
        let flow = find_jumps(&program);
        let mut steps = flow.blocks.iter().flat_map(|found| &found.block.steps);
        assert_eq!(steps.find(|step| step.index == 62).unwrap().values, [Some(7), Some(0)]);
    }
}
