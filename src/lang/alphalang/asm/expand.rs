//! The statements that are several steps. Each leaves `popped` and `pushed` as if it were one.

use super::{Argument, Label, Step, When};
use crate::lang::alphalang::parse::Opcode;
use crate::lang::assembly::Value;

const POP: Step = Step::Plain(Opcode::Pop);
const PUSH_POPPED: Step = Step::Push(Argument::Popped);

/// Pops the first of `depth` values, and jumps to `target` when it says so.
pub fn conditional_jump(
    when: When,
    target: Label,
    depth: usize,
    [branch, if_zero, if_not]: [Label; 3],
) -> Vec<Step<'static>> {
    let distance = Step::Push(Argument::Distance { from: branch, to: if_zero });
    let test: [&[Step]; 7] = [
        &[POP, PUSH_POPPED, PUSH_POPPED],      // rest, x, x
        &[Step::Rotate(depth - 1)],            // x, x, rest
        &[Step::Plain(Opcode::Not), distance], // x, rest, not x, distance
        &[Step::Rotate(depth)],                // not x, distance, x, rest
        &[Step::Plain(Opcode::Multiply)],      // x, rest, amount
        &[Step::Rotate(depth)],                // amount, x, rest
        &[POP, Step::Branch(branch)],
    ];
    let (zero, jump) = (Step::Label(if_zero), Step::Jump(target));
    let arms = match when {
        When::Zero => vec![Step::Jump(if_not), zero, POP, jump, Step::Label(if_not), POP],
        _ => vec![POP, jump, zero, POP],
    };
    [test.concat(), arms].concat()
}

/// Writes `text`, and leaves a queue of `depth` values as it was.
pub fn print(text: &str, depth: usize) -> impl Iterator<Item = Step<'static>> {
    let push = |character: char| {
        let digits = u32::from(character).to_string().into();
        Step::Push(Argument::Number(Value { is_negative: false, digits, radix: 10 }))
    };
    let writes = text.chars().flat_map(|_| [Step::Plain(Opcode::Output), POP]);
    // `popped` waits behind the text, and is popped last.
    text.chars().map(push).chain([PUSH_POPPED, Step::Rotate(depth)]).chain(writes).chain([POP])
}
