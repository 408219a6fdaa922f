//! Finds the registers that can affect a jump or the output anywhere in the program.
//!
//! Every instruction may load its first register, so programs name a spare one there. Those loads
//! need no code, which the optimiser cannot tell, since another region might read them.

use super::REGISTERS;
use super::jumps::Flow;
use super::parse::{Action, Instruction, Program};

pub fn live_registers(program: &Program, flow: &Flow) -> [bool; REGISTERS] {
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

    // A comparison decides what its first register holds, so its second is live if that one is.
    let mut live = [false; REGISTERS];
    while let Some(register) = found.pop() {
        if !live[register] {
            live[register] = true;
            found.extend((0..REGISTERS).filter(|&other| compared_with[register][other]));
        }
    }
    live
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::iebel::{jumps::find_jumps, parse::parse};

    #[test]
    fn only_what_feeds_a_jump_or_the_output_is_live() {
        let program = parse("9 1 -3\n9 2 -3\n9 3 -3\n1 2 -5\n1 1 -2\n3 0 0").unwrap();
        let live = live_registers(&program, &find_jumps(&program));
        assert_eq!(
            (0..REGISTERS).filter(|&register| live[register]).collect::<Vec<_>>(),
            [0, 1, 2, 3]
        );
    }
}
