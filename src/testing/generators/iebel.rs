//! Random IEBEL programs, on so few registers that comparisons go both ways.

use crate::testing::{Choices, Sample};

/// Appends loops up to `depth` deep that count one register down or up to 0, as IEBEL does its
/// arithmetic.
fn counted(depth: usize, lines: &mut Vec<String>, choices: &mut Choices) {
    for _ in 0..=choices.below(3) {
        let register = 2 + choices.below(5);
        if depth == 0 || choices.one_in(2) {
            lines.push(format!("9 {register} {}", choices.word("-5 -5 -4 -5 -4 -3")));
            lines.extend(choices.one_in(6).then(|| format!("{register} 0 -2")));
            continue;
        }
        // R1 is 1, so `1 0` jumps to the test at the bottom.
        let entry = lines.len();
        lines.extend([String::new(), format!("9 {register} {}", choices.word("-4 -4 -5"))]);
        counted(depth - 1, lines, choices);
        lines[entry] = format!("1 0 {}", lines.len() - choices.pick(&[0, 0, 1]));
        lines.push(format!("{register} 0 {}", entry + 1));
    }
}

pub fn sample(choices: &mut Choices) -> Sample {
    if choices.one_in(3) {
        let mut lines = Vec::from(["1 1 0", "9 2 -3", "9 3 -3", "9 4 -3"].map(String::from));
        counted(3, &mut lines, choices);
        lines.extend((2..7).map(|register| format!("{register} 0 -2")));
        return Sample { text: lines.join("\n"), input: choices.bytes() };
    }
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
