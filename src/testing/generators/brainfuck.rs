//! Random brainfuck, and its translation to AlphaBeta, which is where most large programs come
//! from.

use super::positions::{Aiming, Listing};
use crate::testing::Choices;

const SCANS: &str =
    "> < [>] [<] [>>>] [->>] [>[->+<]>] [>+>+>] [-<+<] [->+>->] [>+>>] [<-<+<] [>>+>] .";

/// `code`, run `offset` cells from the current one.
fn at(offset: isize, code: &str) -> String {
    let [there, back] = if offset < 0 { ["<", ">"] } else { [">", "<"] }
        .map(|step| step.repeat(offset.unsigned_abs()));
    format!("{there}{code}{back}")
}

/// Clears, moves, copies, tests and scans, within loops up to `depth` deep. Most leave the pointer
/// where it was.
fn statements(depth: usize, choices: &mut Choices) -> String {
    let statement = |choices: &mut Choices| {
        let (here, there) = (choices.pick(&[1, 2, 3, 0, -1, -2]), choices.pick(&[1, 2, -1, 3]));
        let code = match choices.below(if depth > 0 { 12 } else { 7 }) {
            0 | 1 => choices.word("+ - +++ , . [-] [-]+ . ++").into(),
            2 | 3 => format!(
                "[{}{}]",
                choices.word("- - - + --- --"),
                at(there, choices.word("+ ++ - [-] [-]+"))
            ),
            4 | 5 => format!("[-{}{}]{}", at(there, "+"), at(4, "+"), at(4, "[-<<<<+>>>>]")),
            6 => return choices.word(SCANS).into(),
            7 => format!("[{}[-]]", statements(depth - 1, choices)),
            8 => format!("[{}]", statements(depth - 1, choices)),
            _ => format!(
                "{}[-{}]",
                choices.word("+++ [-]++ [-]+++++ + [-]--- "),
                at(there, &statements(depth - 1, choices))
            ),
        };
        at(here, &code)
    };
    choices.some(2 + depth, statement).concat()
}

pub fn program(choices: &mut Choices) -> String {
    // After a scan the pointer is known only when the program runs.
    let start = choices.word(">>>>,>,>,< >,>,>,>,[<]>> ,>+>++>,[>] >>>>>>,>>+++<");
    format!("{start}{}{}.>.>.>.", statements(3, choices), statements(2, choices))
}

/// Translates `code`. The position register is moved by differences, and names the same place
/// wherever paths meet.
pub fn to_alphabeta(code: &str) -> String {
    let mut listing = Listing::default();
    let mut open = Vec::new();
    for command in code.chars() {
        match command {
            '[' | ']' => {
                // Each bracket either jumps to just after the other, or falls through.
                let (test, [there, here]) = if command == '[' {
                    let [body, end] = [listing.label(), listing.label()];
                    open.push([body, end]);
                    ("GyN", [end, body])
                } else {
                    ("GyO", open.pop().expect("brackets match"))
                };
                listing.aim(there);
                listing.write(test);
                listing.aim(here);
                listing.place(here);
            }
            '+' => listing.write("GaykkiiiiiggggggvI"),
            '-' => listing.write("GeecccccaaaaaykkiiiiiggggggvI"),
            '>' => listing.write("S"),
            '<' => listing.write("T"),
            '.' => listing.write("GCL"),
            ',' => listing.write("xJCI"),
            _ => panic!("{command} is no command"),
        }
    }
    listing.finish(Aiming::FromLast)
}
