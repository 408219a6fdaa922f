//! Random alphaCode programs, with variables that change tag and numbers at the edges of the fast paths.

use crate::testing::{Choices, Sample};

const VARIABLES: &str = "a b c a b c d s";
const NUMBERS: &str = "1 0 2 3 -1 -7 10 0.5 -2.25 -0 256 1e15 1125899906842623 4503599627370497 9007199254740993 9223372036854775808 \
    -9223372036854775808 4294967296 1e300 1e-300 1e999";
const STRINGS: &str = "'x' '' \"ab\" '\\n' '12345678' 'é-and-more'";

fn number(choices: &mut Choices) -> &'static str {
    let words = choices.pick(&[NUMBERS, VARIABLES]);
    choices.word(words)
}

fn value(choices: &mut Choices) -> &'static str {
    if choices.one_in(5) { choices.word(STRINGS) } else { number(choices) }
}

fn command(markers: usize, choices: &mut Choices) -> String {
    let (variable, marker) = (choices.word(VARIABLES), choices.below(markers));
    match choices.below(20) {
        0..=3 => format!("print {} print ' '", value(choices)),
        4..=8 => format!("{} {variable} {}", choices.word("add sub mul div mod mod pow"), number(choices)),
        9 => format!("{} {variable}", choices.word("more less")),
        10 | 11 => format!("let {variable} {}", value(choices)),
        12 => format!("let {variable} 0 add {variable} {}", choices.word(VARIABLES)),
        13 | 14 => format!("more n gotoifislss n 9 m{marker}"),
        15..=17 => {
            format!("gotoif{} {} {} m{marker}", choices.word("is isnt isgtr islss"), value(choices), value(choices))
        }
        18 => format!("get {}", choices.word("s s d")),
        _ => [format!("goto m{marker}"), "debug".into(), format!("exit {}", number(choices))][choices.below(3)].clone(),
    }
}

pub fn sample(choices: &mut Choices) -> Sample {
    let mut text = String::from("let n 0\n");
    for variable in ["a", "b", "c", "d", "s"] {
        if !choices.one_in(12) {
            text += &format!("let {variable} {}\n", choices.word(NUMBERS));
        }
    }
    let markers = 1 + choices.below(5);
    for marker in 0..markers {
        text += &format!(":m{marker}\n{}\n", choices.some(7, |choices| command(markers, choices)).join("\n"));
    }
    Sample {
        text,
        input: choices.some(5, |choices| choices.pick(&["x\n", "ab\r\n", "\n", "a b", "\u{b}é"])).concat().into(),
    }
}
