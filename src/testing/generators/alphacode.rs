//! Random alphaCode programs, with variables that change tag and numbers at the edges of the fast
//! paths.

use crate::testing::{Choices, Sample};

const VARIABLES: &str = "a b c a b c d s";
const NUMBERS: &str = "1 0 2 3 -1 -7 10 0.5 -2.25 -2.5 -0 256 1e15 1125899906842623 4503599627370497 9007199254740993 9223372036854775808 \
    -9223372036854775808 4294967296 1e300 1e-300 1e999";
const STRINGS: &str = "'x' '' \"ab\" '\\n' '12345678' 'é-and-more'";

fn number(choices: &mut Choices) -> &'static str {
    let words = choices.pick(&[NUMBERS, VARIABLES]);
    choices.word(words)
}

fn value(choices: &mut Choices) -> &'static str {
    if choices.one_in(5) { choices.word(STRINGS) } else { number(choices) }
}

/// One of the later commands. `fappend` is left to the tests that have a folder to write in.
fn later_command(markers: usize, choices: &mut Choices) -> String {
    let variable = choices.word(VARIABLES);
    match choices.below(10) {
        0 | 1 => format!(
            "skipif{} {} {} more n",
            choices.word("is isnt gtr lss"),
            value(choices),
            value(choices)
        ),
        2 => format!(
            "more n gotoif{} m{}",
            choices.pick(&["lss n 9", "gtr 9 n"]),
            choices.below(markers)
        ),
        3 => format!("str s cat s {}", value(choices)),
        4 => format!(
            "str {variable} cat {variable} {} num {variable}",
            choices.word("'5' 'e1' '.5x' ''")
        ),
        5 => format!("{} {variable}", choices.word("num num str rand")),
        6 => format!("cat {variable} {}", value(choices)),
        _ => format!(
            "{} {variable} print {variable}",
            choices.word("sqrt sqrt round round sin cos tan")
        ),
    }
}

fn command(markers: usize, choices: &mut Choices) -> String {
    let (variable, marker) = (choices.word(VARIABLES), choices.below(markers));
    match choices.below(20) {
        0..=3 => format!("print {} print ' '", value(choices)),
        4..=8 => format!(
            "{} {variable} {}",
            choices.word("add sub mul div mod mod pow"),
            number(choices)
        ),
        9 => format!("{} {variable}", choices.word("more less")),
        10 => format!("let {variable} {}", value(choices)),
        11 | 12 => format!("let {variable} 0 add {variable} {}", choices.word(VARIABLES)),
        13 | 14 => format!("more n gotoifislss n 9 m{marker}"),
        15..=17 => {
            format!(
                "gotoif{} {} {} m{marker}",
                choices.word("is isnt isgtr islss"),
                value(choices),
                value(choices)
            )
        }
        18 => format!("get {}", choices.word("s s d")),
        _ => [format!("goto m{marker}"), "debug".into(), format!("exit {}", number(choices))]
            [choices.below(3)]
        .clone(),
    }
}

/// A loop of arithmetic on whole numbers, some of which outgrow what a float holds exactly or turn
/// out fractions.
fn whole_arithmetic(choices: &mut Choices) -> String {
    const STARTS: &str =
        "1 7 0 -5 1000003 12345 -1 2251799813685245 -2251799813685246 1125899906842624 94906267";
    const OPERANDS: &str = "2 3 10 7 -3 0 1 256 1103515245 a b c a b c n";
    let mut markers = 0..;
    let step = |choices: &mut Choices| {
        let (variable, other, operand) =
            (choices.word("a b c"), choices.word("a b c"), choices.word(OPERANDS));
        match choices.below(15) {
            0..=3 => format!("{} {variable} {operand}", choices.word("add sub mul mul mod mod")),
            4 => format!(
                "let t {variable} mod t {operand} sub {variable} t div {variable} {operand}"
            ),
            5 => format!(
                "let t {variable} mod t {operand} gotoifisnt t 0 next div {variable} {operand}"
            ),
            6 => format!("let t {variable} mod t 3 add {other} t div {variable} 3"),
            7 => format!("gotoif{} {variable} {operand} next", choices.word("is isnt isgtr islss")),
            8 | 9 => format!(
                "gotoifisnt {variable} {operand} on{0} goto out :on{0}",
                markers.next().unwrap()
            ),
            _ => format!("let {variable} 0 add {variable} {other} print {variable}"),
        }
    };
    let starts = ["a", "b", "c"]
        .map(|variable| format!("let {variable} {}", choices.word(STARTS)))
        .join(" ");
    let (body, last) = (choices.some(6, step).join("\n"), choices.word("3 9 40 200"));
    format!(
        "{starts} let n 0\n:again {body}\n:next more n gotoifislss n {last} again\n:out print a print ' ' print b print ' ' print c"
    )
}

/// Nested loops that only calculate and compare, on more variables than the x87 has registers for.
fn iteration(choices: &mut Choices) -> String {
    const NAMES: &str = "a b c d e f t t";
    let mut markers = 0..;
    let step = |choices: &mut Choices| {
        let (variable, operand) =
            (choices.word(NAMES), choices.word("a b c d e f t n 2 3 0.5 -7 0.1 1000"));
        match choices.below(12) {
            0..=5 => {
                format!("{} {variable} {operand}", choices.word("add add sub sub mul mul div mod"))
            }
            6 | 7 => {
                format!(
                    "let {variable} {operand} {} {variable} {}",
                    choices.word("add mul sub"),
                    choices.word(NAMES)
                )
            }
            8 => format!(
                "let {variable} {}{operand}",
                choices.pick(&["", &format!("0 add {variable} ")])
            ),
            9 => format!("pow {variable} 2"),
            10 => format!(
                "gotoifis{} {variable} {operand} {}",
                choices.word("gtr lss"),
                choices.word("out next")
            ),
            _ => format!(
                "gotoifisgtr {variable} {operand} on{0} sub {variable} 0.25 :on{0}",
                markers.next().unwrap()
            ),
        }
    };
    let starts = ["a", "b", "c", "d", "e", "f", "t"]
        .map(|name| format!("let {name} {}", choices.word("1 0.5 -2.25 3 0.1 0")));
    let (body, shown) =
        (choices.some(16, step).join("\n"), choices.some(5, |choices| choices.word(NAMES)));
    format!(
        "{} let m 0\n:outer let n 0\n:inner {body}\n:next more n gotoifislss n {} inner\n:out {}\nmore m gotoifislss m {} outer",
        starts.join(" "),
        choices.word("2 5 30 300"),
        String::from_iter(shown.iter().map(|name| format!("print {name} print ' ' "))),
        choices.word("1 3 20"),
    )
}

pub fn sample(choices: &mut Choices) -> Sample {
    match choices.below(8) {
        0..=3 => return Sample { text: whole_arithmetic(choices), input: Vec::new() },
        4 => return Sample { text: iteration(choices), input: Vec::new() },
        _ => {}
    }
    let mut text = String::from("let n 0\n");
    for variable in ["a", "b", "c", "d", "s"] {
        if !choices.one_in(12) {
            text += &format!("let {variable} {}\n", choices.word(NUMBERS));
        }
    }
    let (markers, has_later_commands) = (1 + choices.below(5), choices.one_in(2));
    let command = |choices: &mut Choices| match has_later_commands && choices.one_in(3) {
        true => later_command(markers, choices),
        false => command(markers, choices),
    };
    for marker in 0..markers {
        text += &format!(":m{marker}\n{}\n", choices.some(7, command).join("\n"));
    }
    Sample {
        text,
        input: choices
            .some(5, |choices| choices.pick(&["x\n", "ab\r\n", "\n", "a b", " -1e1x\n", "\u{b}é"]))
            .concat()
            .into(),
    }
}
