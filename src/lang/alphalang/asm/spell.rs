//! From statements to letters.
//!
//! Every jump leaves the origin at `a`, and every label is the letter `a`. So the letter on which a
//! jump lands does nothing, whatever the route, and the letters after it have one meaning.

use super::{Argument, Label, Statement, Step, When, expand};
use crate::diagnostic::{Problem, Span, shorten};
use crate::lang::alphalang::explain::name;
use crate::lang::alphalang::parse::{
    ALPHABET, Letter, MINUS_MARK, Opcode, POPPED_MARK, PUSHED_MARK,
};
use crate::lang::assembly::{Line, Listing, Output, Value, check_size};
use crate::source::SourceMap;
use alphac_runtime::exact::Numeral;
use rustc_hash::FxHashMap;

struct Speller {
    output: Output,
    tokens: usize,
    origin: Letter,
    /// The token of each label that has been placed, in this pass or else in the one before.
    places: Vec<Option<usize>>,
    /// The statement that is being spelt.
    written: Span,
}

pub fn spell(
    listing: &Listing,
    lines: &[Line<Statement>],
    depths: &[usize],
) -> Result<SourceMap, Problem> {
    let labels: FxHashMap<_, _> =
        listing.labels.iter().enumerate().map(|(index, it)| (it.name, Label(index))).collect();
    let pass = |places| {
        let mut speller = Speller {
            output: Output::default(),
            tokens: 0,
            origin: Letter::A,
            places,
            written: Span::at(0),
        };
        let mut unplaced = listing.labels.iter().enumerate().peekable();
        let mut added = (listing.labels.len()..).map(Label);
        for index in 0..=lines.len() {
            // A label's letters count as part of the statement after it.
            let (mut entry, mut last_label) = (speller.tokens, None);
            while let Some((number, label)) = unplaced.next_if(|(_, it)| it.place.0 == index) {
                speller.written = listing.span(label.name);
                speller.step(&Step::Label(Label(number)))?;
                (entry, last_label) = (speller.tokens - 1, Some(speller.written));
            }
            let (written, meaning) = match (lines.get(index), last_label) {
                (Some(Line { statement, written }), _) => {
                    speller.written = *written;
                    let meaning = match statement {
                        Statement::Step(step) => speller.step(step).map(|()| meaning(step))?,
                        Statement::Print(text) => {
                            match text.is_empty() {
                                true => speller.step(&Step::Idle(0)),
                                false => speller.steps(expand::print(text, depths[index])),
                            }?;
                            format!("write \"{}\"", shorten(text, 40))
                        }
                        &Statement::Jump(when, target @ (_, name)) => {
                            let own = std::array::from_fn(|_| added.next().expect("it is endless"));
                            speller.steps(match when {
                                When::Always => vec![Step::Jump(labels[name])],
                                _ => {
                                    expand::conditional_jump(when, labels[name], depths[index], own)
                                }
                            })?;
                            let test = ["", "pop; if popped == 0 ", "pop; if popped != 0 "];
                            format!(
                                "{}goto {}",
                                test[when as usize],
                                listing.destination(target, lines)
                            )
                        }
                    };
                    (*written, meaning)
                }
                (None, Some(label)) => (label, "nothing".into()),
                (None, None) => break,
            };
            speller.output.end_statement(written, meaning, entry, speller.tokens);
        }
        Ok(speller)
    };
    // A numeral is one token whatever its value, so the first pass places every label for good.
    let mut speller = pass(Vec::new())?;
    if lines.iter().any(|line| matches!(line.statement, Statement::Jump(..))) {
        speller = pass(speller.places)?;
    }
    Ok(speller.output.finish(listing))
}

fn meaning(step: &Step) -> String {
    let operand = |argument: &Argument| match argument {
        Argument::Number(value) => value.to_string(),
        Argument::Popped => "popped".into(),
        _ => "pushed".into(),
    };
    match step {
        Step::Plain(opcode) => name(*opcode),
        Step::Push(argument) => format!("push {}", operand(argument)),
        Step::Skip(argument) => format!("skip {}", operand(argument)),
        Step::Rotate(_) => "pop; push popped".into(),
        _ => "nothing".into(),
    }
}

impl Speller {
    fn letter(&mut self, distance: u8) {
        self.origin = self.origin.plus(distance);
        self.output.code.push(self.origin.as_char());
        self.tokens += 1;
    }

    /// Moves the origin to `letter` by letters that do nothing.
    fn shift_to(&mut self, letter: Letter) {
        if Opcode::from_distance(letter.after(self.origin)).is_some() {
            self.letter(ALPHABET / 2);
        }
        self.letter(letter.after(self.origin));
    }

    fn place(&mut self, Label(label): Label) {
        self.places.resize(self.places.len().max(label + 1), None);
        self.places[label] = Some(self.tokens - 1);
    }

    fn place_of(&self, Label(label): Label) -> Option<usize> {
        self.places.get(label).copied().flatten()
    }

    /// Writes the letter of a skip such that its operand's `mark` is `a`.
    fn skip_before_a(&mut self, mark: u8) {
        self.shift_to(Letter::A.plus(ALPHABET - mark).plus(ALPHABET - Opcode::Skip as u8));
        self.letter(Opcode::Skip as u8);
    }

    fn numeral(&mut self, Value { is_negative, digits, radix }: &Value) -> Result<(), Problem> {
        let digits = Numeral::convert(digits.as_bytes(), *radix, ALPHABET.into())
            .ok_or_else(|| Problem::new(self.written, "this number has more than 2^24 bits"))?;
        if *is_negative {
            self.letter(MINUS_MARK);
        }
        self.output.code.extend(digits.into_iter().map(|digit| char::from(b'A' + digit)));
        self.tokens += 1;
        Ok(())
    }

    fn amount(&mut self, is_negative: bool, magnitude: usize) -> Result<(), Problem> {
        self.numeral(&Value { is_negative, digits: magnitude.to_string().into(), radix: 10 })
    }

    fn instruction(&mut self, opcode: Opcode, argument: &Argument) -> Result<(), Problem> {
        self.letter(opcode as u8);
        match *argument {
            Argument::Number(ref value) => self.numeral(value)?,
            Argument::Popped => self.letter(POPPED_MARK),
            Argument::Pushed => self.letter(PUSHED_MARK),
            Argument::Distance { from, to } => {
                let both = self.place_of(from).zip(self.place_of(to));
                self.amount(false, both.map_or(0, |(from, to)| to - from - 1))?
            }
        }
        Ok(())
    }

    fn steps<'a>(&mut self, steps: impl IntoIterator<Item = Step<'a>>) -> Result<(), Problem> {
        steps.into_iter().try_for_each(|step| self.step(&step))
    }

    fn step(&mut self, step: &Step) -> Result<(), Problem> {
        match *step {
            Step::Idle(distance) => self.letter(distance),
            Step::Plain(opcode) => self.letter(opcode as u8),
            Step::Push(ref argument) => self.instruction(Opcode::Push, argument)?,
            Step::Skip(ref argument) => self.instruction(Opcode::Skip, argument)?,
            Step::Rotate(times) => {
                for _ in 0..times {
                    self.steps([Step::Plain(Opcode::Pop), Step::Push(Argument::Popped)])?;
                }
            }
            Step::Label(label) => {
                self.shift_to(Letter::A);
                self.place(label);
            }
            Step::Jump(label) => {
                let target = self.place_of(label);
                let is_backwards = target.is_some_and(|target| target < self.tokens);
                self.skip_before_a(if is_backwards { MINUS_MARK } else { 0 });
                self.amount(is_backwards, target.map_or(0, |it| it.abs_diff(self.tokens)))?;
            }
            Step::Branch(label) => {
                self.skip_before_a(POPPED_MARK);
                self.place(label);
                self.letter(POPPED_MARK);
            }
        }
        check_size(self.output.code.len(), self.written)
    }
}
