//! Finds the variables in which -0 can be told from 0.
//!
//! Programs copy a number by `let x 0 add x y`. That is `x = y` unless y is -0, and the difference shows only in the
//! sign of an infinity: as a divisor, or as the base of a power. Where it cannot show, the addition is dropped.

use super::syntax::{Command, Program};
use alphac_runtime::float::Operator;

/// For each variable, whether the sign of a zero in it can change what a program with 64-bit numbers does.
pub fn sign_of_zero_matters(program: &Program) -> Vec<bool> {
    let mut sources = vec![Vec::new(); program.names.len()];
    let mut found = Vec::new();
    for command in program.code.iter().map(|instruction| &instruction.command) {
        if let Some(assigned) = command.assigned() {
            sources[assigned.0].extend(command.operands().iter().filter_map(|operand| operand.variable()));
        }
        match command {
            Command::Calculate(Operator::Divide, [_, sensitive])
            | Command::Calculate(Operator::Power, [sensitive, _]) => {
                found.extend(sensitive.variable());
            }
            _ => {}
        }
    }
    let mut matters = vec![false; program.names.len()];
    while let Some(variable) = found.pop() {
        matters[variable.0] = true;
        found.append(&mut sources[variable.0]);
    }
    matters
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::alphacode::parse::parse;

    #[test]
    fn it_matters_in_what_flows_to_a_divisor_or_a_base() {
        let program = parse("let b a mul c b div d c pow e f add d e").unwrap();
        assert_eq!(sign_of_zero_matters(&program), [true, true, true, false, true, true]);
    }
}
