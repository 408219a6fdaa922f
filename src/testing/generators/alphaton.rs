//! Random Alphaton programs, whose numbers lie near the edges of a word and whose loops lie near
//! the tape's ends.

use crate::testing::{Choices, Sample};

const COMMANDS: &str = "A S AAA SS s l M D E L R L R Z X P p p e I I I sRML sLDR RRRRRRRRRRRRRR RAL LSR RRpLL XL RZ RlAL r m i c d";

const NUMBERS: &str = "3 2 1 5 0 -1 -7 15 60 75 2305843009213693950 2305843009213693952 -2305843009213693951 4611686018427387904 \
    -9223372036854775808 1518500250 3037000500 100000000000000000000000000000 -100000000000000000000000000001";

pub fn sample(choices: &mut Choices) -> Sample {
    let commands =
        |choices: &mut Choices, most| choices.some(most, |choices| choices.word(COMMANDS)).concat();
    let is_labelled = choices.one_in(4);
    let (mut main, mut bodies) = (String::new(), String::new());
    for _ in 0..=choices.below(4) {
        main += &(commands(choices, 5) + choices.word("IO AAAO IsAO O"));
        // Going there and back makes a loop stationary, and many steps make it more than one basic
        // block.
        let (there, back) = choices.pick(&[("", ""), ("R", "L"), ("L", "R"), ("RRR", "LLL")]);
        let padding = if choices.one_in(20) { "AS".repeat(80) } else { String::new() };
        let work = choices
            .some(3, |choices| choices.word("A S M D s l p p P sM AAAM RXLL LAR A AAA SS RAL E"))
            .concat();
        let body = format!(
            "{}{there}{work}{back}{padding}{}",
            commands(choices, 1),
            choices.word("SC SC SC SC SSC CS AC SCS")
        );
        match is_labelled {
            true => bodies += &format!("\nLCL: {body}{padding}{}", choices.word("p  RCL A")),
            false => main += &body,
        }
    }
    let text = main + &commands(choices, 4) + &bodies;
    // A delay is read only where it cannot make the test wait.
    let (text, start) =
        if text.contains('d') { (format!("d{}", text.replace('d', "")), "0 ") } else { (text, "") };
    // Small answers suit every question and keep loops short, so that the program is likely to
    // reach its end.
    let answers = choices.pick(&[NUMBERS, NUMBERS, "3 3 5 15"]);
    let numbers: String = (0..choices.pick(&[20, 20, 20, 2]))
        .map(|_| format!("{} ", choices.word(answers)))
        .collect();
    Sample { text, input: format!("{start}{numbers}{}", choices.word(" x")).into() }
}
