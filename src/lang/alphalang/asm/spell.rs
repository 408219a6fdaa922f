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

struct Speller<'a> {
    listing: &'a Listing<'a>,
    lines: &'a [Line<Statement<'a>>],
    labels: &'a FxHashMap<&'a str, Label>,
    output: Output,
    tokens: usize,
    origin: Letter,
    /// The token of each label that has been placed, in this pass or else in the one before.
    places: Vec<Option<usize>>,
    label_count: usize,
    /// The statement that is being spelt.
    written: Span,
}

pub fn spell(
    listing: &Listing,
    lines: &[Line<Statement>],
    depths: &[usize],
) -> Result<SourceMap, Problem> {
    let labels: &FxHashMap<_, _> =
        &listing.labels.iter().enumerate().map(|(index, it)| (it.name, Label(index))).collect();
    let pass = |places| {
        let mut speller = Speller {
            listing,
            lines,
            labels,
            output: Output::default(),
            tokens: 0,
            origin: Letter::A,
            places,
            label_count: listing.labels.len(),
            written: Span::at(0),
        };
        // A label's letters count as part of the statement after it, or at the end as one.
        let mut unplaced = listing.labels.iter().peekable();
        for (index, line) in lines.iter().zip(depths).map(Some).chain([None]).enumerate() {
            let (first, mut entry) = (speller.tokens, speller.tokens);
            while let Some(label) = unplaced.next_if(|label| label.place.0 == index) {
                speller.written = listing.span(label.name);
                speller.step(&Step::Label(labels[label.name]))?;
                entry = speller.tokens - 1;
            }
            let meaning = match line {
                Some((line, &depth)) => speller.statement(line, depth)?,
                None if speller.tokens > first => "nothing".into(),
                None => break,
            };
            speller.output.end_statement(speller.written, meaning, entry, speller.tokens);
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

impl Speller<'_> {
    /// Spells a statement for a queue of `depth` values, and returns its meaning.
    fn statement(&mut self, line: &Line<Statement>, depth: usize) -> Result<String, Problem> {
        self.written = line.written;
        match &line.statement {
            Statement::Step(step) => self.step(step).map(|()| meaning(step)),
            Statement::Print(text) if text.is_empty() => {
                self.step(&Step::Idle(0)).map(|()| "nothing".into())
            }
            Statement::Print(text) => {
                self.steps(expand::print(text, depth))?;
                Ok(format!("write \"{}\"", shorten(text, 40)))
            }
            &Statement::Jump(when, target @ (_, name)) => {
                let own = std::array::from_fn(|new| Label(self.label_count + new));
                self.label_count += own.len();
                self.steps(match when {
                    When::Always => vec![Step::Jump(self.labels[name])],
                    _ => expand::conditional_jump(when, self.labels[name], depth, own),
                })?;
                let test = ["", "pop; if popped == 0 ", "pop; if popped != 0 "][when as usize];
                Ok(format!("{test}goto {}", self.listing.destination(target, self.lines)))
            }
        }
    }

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
