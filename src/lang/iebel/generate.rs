//! Random IEBEL programs, on so few registers that comparisons go both ways.

use crate::testing::{Choices, Sample};

pub fn sample(choices: &mut Choices) -> Sample {
    let registers = &[0, 1, 2, 3, 9, 255, 65][..2 + choices.below(6)];
    let length = 1 + choices.below(24);
    let instruction = |choices: &mut Choices| {
        let c = if choices.one_in(3) {
            choices.below(length + 1) as i32
        } else {
            choices.pick(&[-2, -5, -4, -3, -2, -5, -4, -3, -2, -1])
        };
        format!("{} {} {c}\n", choices.pick(registers), choices.pick(registers))
    };
    Sample { text: (0..length).map(|_| instruction(choices)).collect(), input: choices.bytes() }
}
