//! Finds the registers that can affect a jump or the output.
//!
//! Every instruction may load its first register, so programs name a spare one there. Those loads need no code.

use super::REGISTERS;
use super::constants::Flow;
use super::parse::{Action, Instruction, Program};

pub fn relevant_registers(program: &Program, flow: &Flow) -> [bool; REGISTERS] {
    let mut compared_with = vec![[false; REGISTERS]; REGISTERS];
    let mut found = Vec::new();
    for step in flow.blocks.iter().flat_map(|found| &found.block.steps) {
        let Instruction { a, b, action, .. } = program.code[step.index];
        compared_with[a.index()][b.index()] |= step.are_equal.is_none();
        match action {
            Action::Jump { .. } if step.are_equal.is_none() => found.extend([a.index(), b.index()]),
            Action::Write => found.push(a.index()),
            _ => {}
        }
    }
    let mut relevant = [false; REGISTERS];
    while let Some(register) = found.pop() {
        if !std::mem::replace(&mut relevant[register], true) {
            found.extend((0..REGISTERS).filter(|&other| compared_with[register][other]));
        }
    }
    relevant
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::iebel::{constants::propagate, parse::parse};

    #[test]
    fn only_what_feeds_a_jump_or_the_output_is_relevant() {
        let program = parse("9 1 -3\n9 2 -3\n9 3 -3\n1 2 -5\n1 1 -2\n3 0 0").unwrap();
        let relevant = relevant_registers(&program, &propagate(&program));
        assert_eq!((0..REGISTERS).filter(|&register| relevant[register]).collect::<Vec<_>>(), [0, 1, 2, 3]);
    }
}
