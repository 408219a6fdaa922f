//! The statements of `ral`.

use super::{Argument, Statement, Step, When};
use crate::diagnostic::quoted;
use crate::lang::alphalang::parse::{Opcode, POPPED_MARK, PUSHED_MARK};
use crate::lang::assembly::{Listing, Scanner};

const WITHOUT_ARGUMENT: [(&str, Step); 11] = [
    ("PASS", Step::Idle(0)),
    ("LASTP", Step::Idle(POPPED_MARK)),
    ("QUEUEB", Step::Idle(PUSHED_MARK)),
    ("POP", Step::Plain(Opcode::Pop)),
    ("INPUT", Step::Plain(Opcode::Input)),
    ("OUTPUT", Step::Plain(Opcode::Output)),
    ("ADD", Step::Plain(Opcode::Add)),
    ("SUB", Step::Plain(Opcode::Subtract)),
    ("MUL", Step::Plain(Opcode::Multiply)),
    ("NOT", Step::Plain(Opcode::Not)),
    ("ROT", Step::Rotate(1)),
];
const WITH_ARGUMENT: [&str; 6] = ["PUSH", "SKIP", "JUMP", "JUMPZ", "JUMPNZ", "PRINT"];

/// statement = mnemonic [ argument | label | string ]
pub fn statement<'a>(listing: &mut Listing<'a>, line: &mut Scanner<'a>) -> Option<Statement<'a>> {
    let mnemonic = line.word_before("\"")?;
    let name = mnemonic.to_ascii_uppercase();
    if let Some((_, step)) = WITHOUT_ARGUMENT.iter().find(|(known, _)| *known == name) {
        return Some(Statement::Step(step.clone()));
    }
    Some(match name.as_str() {
        name if !WITH_ARGUMENT.contains(&name) => {
            let problem =
                listing.problem(mnemonic, format!("unknown mnemonic {}", quoted(mnemonic)));
            let names = WITHOUT_ARGUMENT.iter().map(|(name, _)| *name).chain(WITH_ARGUMENT);
            let problem = problem.with_hint(match name {
                "JZ" | "JNZ" | "JMP" => "the jumps are `JUMP`, `JUMPZ` and `JUMPNZ`",
                _ => "`alphac help ral` lists them; a plain program needs no assembling",
            });
            return listing.misspelt(problem, mnemonic, names.chain(["const"]));
        }
        _ if line.rest().is_empty() => {
            return listing.refuse(mnemonic, format!("{name} needs an argument"));
        }
        "PUSH" => Statement::Step(Step::Push(argument(listing, line.word()?)?)),
        "SKIP" => Statement::Step(Step::Skip(argument(listing, line.word()?)?)),
        "JUMP" => Statement::Jump(When::Always, listing.target(line)?),
        "JUMPZ" => Statement::Jump(When::Zero, listing.target(line)?),
        "JUMPNZ" => Statement::Jump(When::NotZero, listing.target(line)?),
        _ => Statement::Print(listing.string(line)?),
    })
}

/// argument = value | "LASTP" | "QUEUEB"
fn argument<'a>(listing: &mut Listing<'a>, word: &'a str) -> Option<Argument<'a>> {
    match word.to_ascii_uppercase().as_str() {
        "LASTP" => Some(Argument::Popped),
        "QUEUEB" => Some(Argument::Pushed),
        _ => (listing.find_value(word).map(Argument::Number))
            .or_else(|| listing.unknown(word, "a value, LASTP or QUEUEB", super::FORM.keywords)),
    }
}
