//! Random brainfuck, and its translation to AlphaBeta, which is where most large programs come
//! from.

use super::alphabeta::move_by;
use crate::testing::Choices;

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
            6 => {
                return choices
                    .word("> < [>] [<] [>>>] [->>] [>[->+<]>] [>+>+>] [-<+<] [->+>->] [>+>>] [<-<+<] [>>+>] .")
                    .into();
            }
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
    // A move's length shifts the targets, so the room for each only grows until all fit.
    let mut widths = vec![0; 2 * code.matches(['[', ']']).count()];
    loop {
        let (mut text, mut aims, mut openers) = (String::new(), Vec::new(), Vec::new());
        for command in code.chars() {
            text += match command {
                '[' | ']' => {
                    let [before, after] =
                        [0, 1].map(|index| " ".repeat(widths[aims.len() + index]));
                    let (start, test) = (text.len(), if command == '[' { "GyN" } else { "GyO" });
                    text += &format!("{before}{test}{after}");
                    aims.extend([(start, 0), (text.len() - after.len(), text.len())]);
                    if command == '[' {
                        openers.push(aims.len() - 2);
                    } else {
                        let (opener, closer) =
                            (openers.pop().expect("brackets match"), aims.len() - 2);
                        (aims[opener].1, aims[closer].1) = (aims[closer + 1].1, aims[opener + 1].1);
                    }
                    continue;
                }
                '+' => "GaykkiiiiiggggggvI",
                '-' => "GeecccccaaaaaykkiiiiiggggggvI",
                _ => ["S", "T", "GCL", "xJCI"]["><.,".find(command).expect("a command")],
            };
        }
        let (mut position, mut all_fit) = (0, true);
        for ((offset, target), width) in aims.into_iter().zip(&mut widths) {
            let letters = format!(
                "Z{}Z",
                move_by(target as isize - std::mem::replace(&mut position, target) as isize)
            );
            if letters.len() <= *width {
                text.replace_range(offset..offset + letters.len(), &letters);
            } else {
                (*width, all_fit) = (letters.len(), false);
            }
        }
        if all_fit {
            return text;
        }
    }
}
