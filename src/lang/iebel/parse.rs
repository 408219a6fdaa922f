//! IEBEL's syntax.

use crate::diagnostic::{Problem, Problems, Span, quoted};
use crate::lang::Parsed;
use crate::source::is_space;
use std::ops::RangeInclusive;

const LAST_ADDRESS: i64 = i32::MAX as i64;

/// A register's number, which the instruction also uses as a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Register(pub u8);

impl Register {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// What the third number asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// If the registers differ, go to the instruction at `index`: the first whose address is at
    /// least `address`.
    Jump {
        address: u32,
        index: usize,
    },
    Increment,
    Decrement,
    Read,
    Write,
    Halt,
}

impl Action {
    /// That of `c`, which is at least -5. A jump has no index yet.
    pub fn new(c: i32) -> Action {
        use Action::*;
        match c {
            0.. => Jump { address: c as u32, index: 0 },
            _ => [Increment, Decrement, Read, Write, Halt][(c + 5) as usize],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub a: Register,
    pub b: Register,
    pub action: Action,
    pub span: Span,
}

pub struct Program {
    pub code: Vec<Instruction>,
    pub addresses: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    span: Span,
}

#[derive(Default)]
struct Parser {
    code: Vec<Instruction>,
    addresses: Vec<i64>,
    problems: Problems,
}

/// program = { { instruction } [ ("#" | ";") comment ] newline }
pub fn parse(text: &str) -> Parsed<Program> {
    let mut parser = Parser::default();
    for line in text.lines() {
        let code = line.split(['#', ';']).next().unwrap_or_default();
        let words = code.split(|character: char| is_space(character) || character == ',');
        let mut words = words
            .flat_map(|word| word.split_inclusive(':'))
            .map(|word| Word { text: word, span: Span::of(word, text) })
            .peekable();
        while let Some(first) = words.next() {
            let address = first.text.ends_with(':').then_some(first);
            let numbers = std::iter::from_fn(|| words.next_if(|word| !word.text.ends_with(':')));
            let numbers: Vec<_> =
                address.is_none().then_some(first).into_iter().chain(numbers).take(3).collect();
            parser.instruction(
                first.span.through(numbers.last().unwrap_or(&first).span),
                address,
                &numbers,
            );
        }
    }
    let Parser { mut code, addresses, problems } = parser;
    for instruction in &mut code {
        if let Action::Jump { address, index } = &mut instruction.action {
            *index = addresses.partition_point(|&other| other < i64::from(*address));
        }
    }
    let addresses = addresses.into_iter().map(|address| address as u32).collect();
    problems.unless_any(Program { code, addresses })
}

impl Parser {
    /// instruction = [ address ":" ] a b c
    fn instruction(&mut self, span: Span, address: Option<Word>, numbers: &[Word]) {
        self.address(span, address);
        let ranges = [
            ("a register", 0..=255),
            ("a register", 0..=255),
            ("a control or an address", -5..=LAST_ADDRESS),
        ];
        let mut values = Vec::new();
        for (&word, (what, range)) in numbers.iter().zip(ranges) {
            match integer(word, what, range) {
                Ok(value) => values.push(value),
                Err(problem) => return self.problems.add(problem),
            }
        }
        let [a, b, c] = values[..] else {
            return self.problems.add(
                Problem::new(span, "this instruction is incomplete")
                    .with_hint("it needs three numbers on one line"),
            );
        };
        let action = Action::new(c as i32);
        self.code.push(Instruction { a: Register(a as u8), b: Register(b as u8), action, span });
    }

    fn address(&mut self, instruction: Span, given: Option<Word>) {
        let next = self.addresses.last().map_or(0, |previous| previous + 1);
        let address = match given {
            None if next > LAST_ADDRESS => Err(Problem::new(
                instruction,
                format!("this instruction's address is above {LAST_ADDRESS}"),
            )),
            None => Ok(next),
            Some(word) => integer(
                Word { text: &word.text[..word.text.len() - 1], ..word },
                "an address",
                0..=LAST_ADDRESS,
            )
            .and_then(|address| {
                let disorder = || {
                    Problem::new(
                        word.span,
                        format!("addresses must increase, and the one before is {}", next - 1),
                    )
                };
                if address < next { Err(disorder()) } else { Ok(address) }
            }),
        };
        self.addresses.push(*address.as_ref().unwrap_or(&next));
        address.map_or_else(|problem| self.problems.add(problem), drop);
    }
}

/// integer = [ "+" | "-" ] digit { digit }
fn integer(word: Word, what: &str, range: RangeInclusive<i64>) -> Result<i64, Problem> {
    let digits = word.text.strip_prefix(['+', '-']).unwrap_or(word.text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        let hint = if word.text.starts_with(['−', '–', '—']) {
            "write a minus as the ASCII `-`"
        } else {
            "a comment starts with `#` or `;`"
        };
        return Err(Problem::new(
            word.span,
            format!("expected {what}, found {}", quoted(word.text)),
        )
        .with_hint(hint));
    }
    let outside = || {
        Problem::new(word.span, format!("{what} must be from {} to {}", range.start(), range.end()))
    };
    word.text.parse().ok().filter(|value| range.contains(value)).ok_or_else(outside)
}
