//! Random AlphaLang programs: loops of known depth by way of labels, and skips that land where they
//! may.

use crate::lang::alphalang::asm::assemble;
use crate::testing::{Choices, Sample};

const OPERANDS: &str = "1 0 2 65 -1 -3 7 233 55296 LASTP LASTP QUEUEB QUEUEB 1518500250 2305843009213693951 -2305843009213693952 \
    4611686018427387904 -100000000000000000000000";

/// Any instruction. Its skips pay no heed to the alphabet.
fn wild(choices: &mut Choices) -> String {
    match choices.below(12) {
        0..=3 => format!("PUSH {}", choices.word(OPERANDS)),
        4 => format!(
            "SKIP {}",
            choices.word(
                "LASTP QUEUEB 0 1 2 3 5 -2 -4 -7 -12 -20 99999999999999999999 -99999999999999999999"
            )
        ),
        5 => choices
            .pick(&["INPUT\nSKIP QUEUEB", "NOT\nPUSH -9\nMUL\nSKIP QUEUEB", "POP\nSKIP LASTP"])
            .into(),
        _ => choices.word("OUTPUT POP INPUT ADD SUB MUL NOT OUTPUT PASS").into(),
    }
}

/// Instructions that leave a queue of two or more as deep as it was.
fn balanced(labels: usize, choices: &mut Choices) -> String {
    match choices.below(10) {
        0..=3 => {
            format!("{}\nPUSH {}", choices.word("ADD SUB MUL POP POP"), choices.word(OPERANDS))
        }
        4 | 5 => "POP\nPUSH LASTP".into(),
        6 => choices.pick(&["NOT", "POP\nINPUT"]).into(),
        7 => "OUTPUT".into(),
        _ => format!("JUMPZ l{}\nPUSH LASTP", choices.below(labels)),
    }
}

/// A loop on a queue of a counter and a total.
fn counted(choices: &mut Choices) -> String {
    let (start, down) = (
        choices.word("INPUT INPUT PUSH_7 PUSH_12 PUSH_-4").replace('_', " "),
        choices.word("1 1 1 2 3 -1"),
    );
    let rotate = "POP\nPUSH LASTP";
    // The constant must come to stand just behind the value that it is added to.
    let add_to_front =
        |amount: &str, verb: &str| format!("{rotate}\nPUSH {amount}\n{rotate}\n{verb}");
    let (count, total) = (
        add_to_front(down, "SUB"),
        add_to_front(choices.word(OPERANDS), choices.word("ADD ADD SUB MUL")),
    );
    format!(
        "{start}\nPUSH {}\nagain: {count}\n{total}\nJUMPZ done\nPUSH LASTP\n{rotate}\nJUMP again\ndone: OUTPUT",
        choices.word(OPERANDS)
    )
}

pub fn sample(choices: &mut Choices) -> Sample {
    let mut lines = Vec::new();
    let labels = 1 + choices.below(3);
    if choices.one_in(6) {
        lines.push(counted(choices));
    } else if choices.one_in(2) {
        lines = choices.some(30, wild);
    } else {
        // Too deep a queue is not held, and neither is one that grows.
        let growth = if choices.one_in(4) { "\nPUSH QUEUEB" } else { "" };
        lines.extend(
            (0..choices.pick(&[1, 2, 3, 5, 31]))
                .map(|_| format!("PUSH {}", choices.word(OPERANDS))),
        );
        for label in 0..labels {
            lines.push(format!("l{label}: INPUT"));
            lines.extend(
                choices
                    .some(6, |choices| balanced(labels, choices))
                    .into_iter()
                    .filter(|line| growth.is_empty() || !line.starts_with('J')),
            );
            lines.push("POP".into());
        }
        lines.push(
            choices
                .pick(&["", "JUMP l0", "INPUT\nJUMPZ l0"])
                .replace("JUMPZ l0", if growth.is_empty() { "JUMPZ l0" } else { "JUMP l0" }),
        );
        lines.insert(lines.len() - 1, growth.into());
    }
    Sample { text: assemble(&lines.join("\n")).unwrap(), input: choices.bytes() }
}
