//! `riebel`: IEBEL with names. Each statement is one instruction, and its index is its address.

use super::explain::formula;
use super::parse::{Action, Register};
use crate::diagnostic::{Problem, quoted};
use crate::lang::Parsed;
use crate::lang::assembly::{Form, Line, Listing, Output, Place, Scanner, check_size};
use crate::options::Options;
use crate::source::SourceMap;

pub const FORM: Form = Form {
    name: "riebel",
    is_label: |name| !name.contains([',', '\'']),
    keywords: &KEYWORDS,
    assemble,
};

/// The controls from -5 up, and then the following instruction.
const KEYWORDS: [&str; 6] = ["inc", "dec", "read", "write", "end", "next"];

struct Statement<'a> {
    registers: [Register; 2],
    c: i32,
    /// How `c` was written.
    word: &'a str,
}

fn keyword(word: &str) -> Option<usize> {
    KEYWORDS.iter().position(|keyword| keyword.eq_ignore_ascii_case(word))
}

/// statement = value [ "," ] value [ "," ] ( value | label | keyword )
fn statement<'a>(
    listing: &mut Listing<'a>,
    line: &mut Scanner<'a>,
    Place(index): Place,
) -> Option<Statement<'a>> {
    let start = line.rest();
    let mut word = || {
        let word = line.word_before(",");
        line.eat(",");
        word
    };
    let [Some(a), Some(b), Some(word)] = [word(), word(), word()] else {
        let span = listing.span(start).through(listing.span(line.rest()));
        let problem = Problem::new(span, "this statement is incomplete");
        return listing.reject(problem.with_hint("it needs three values, `a b c`, on one line"));
    };
    let [a, b] = [a, b].map(|word| listing.bounded(word, "a register", [0, 255]));
    let c = match (keyword(word), listing.find_target(word)) {
        (Some(5), _) => index as i32 + 1,
        (Some(control), _) => control as i32 - 5,
        (_, Some(Place(target))) => target as i32,
        _ if listing.find_value(word).is_some() => {
            listing.bounded(word, "a control or an address", [-5, i32::MAX])?
        }
        _ => return listing.unknown(word, "a label, a control or a value", &KEYWORDS),
    };
    Some(Statement { registers: [a?, b?].map(|number| Register(number as u8)), c, word })
}

fn assemble(mut listing: Listing, _: &Options) -> Parsed<SourceMap> {
    for name in Vec::from_iter(listing.labels.iter().map(|label| label.name)) {
        if keyword(name).is_some() {
            listing
                .refuse::<()>(name, format!("{} is a keyword; choose another name", quoted(name)));
        } else if name.starts_with(|first: char| first.is_ascii_digit() || "+-".contains(first)) {
            let problem = listing.problem(name, "a label cannot start like a number");
            listing.reject::<()>(problem.with_hint("the assembler gives the addresses"));
        }
    }
    let lines = listing.parse(statement)?;
    let mut output = Output::default();
    for (address, Line { statement, written }) in lines.iter().enumerate() {
        let &Statement { registers: registers @ [Register(a), Register(b)], c, word } = statement;
        output.code += &format!("{}{address}:{a} {b} {c}", if address > 0 { "\n" } else { "" });
        check_size(output.code.len(), *written).map_err(|problem| vec![problem])?;
        let target = || listing.destination((Place(c as usize), word), &lines);
        let meaning = formula(registers, Action::new(c), target);
        output.end_statement(*written, meaning, address, address + 1);
    }
    Ok(output.finish(&listing))
}
