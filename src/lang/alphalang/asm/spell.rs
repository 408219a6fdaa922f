//! From statements to letters.
//!
//! Every jump leaves the origin at `a`, and every label is the letter `a`. So the letter on which a
//! jump lands does nothing, whatever the route, and the letters after it have one meaning.

use super::{Argument, Label, Listing, Statement};
use crate::lang::alphalang::parse::{
    ALPHABET, Letter, MINUS_MARK, Opcode, POPPED_MARK, PUSHED_MARK,
};

struct Speller {
    letters: String,
    tokens: usize,
    origin: Letter,
    /// The token of each label: from the pass before for those that are still to come.
    places: Vec<usize>,
    is_placed: Vec<bool>,
}

/// The program, and the first token of each statement.
pub fn spell(listing: &Listing) -> (String, Vec<usize>) {
    let pass = |places| {
        let mut speller = Speller {
            letters: String::new(),
            tokens: 0,
            origin: Letter::A,
            places,
            is_placed: vec![false; listing.label_count],
        };
        let mut first_tokens = Vec::new();
        for (statement, _) in &listing.statements {
            first_tokens.push(speller.tokens);
            speller.statement(statement);
        }
        (speller, first_tokens)
    };
    // A numeral is one token whatever its value, so the first pass places every label for good.
    let (first_pass, _) = pass(vec![0; listing.label_count]);
    let (speller, first_tokens) = pass(first_pass.places);
    (speller.letters, first_tokens)
}

impl Speller {
    fn letter(&mut self, distance: u8) {
        self.origin = self.origin.plus(distance);
        self.letters.push(self.origin.as_char());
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
        self.places[label] = self.tokens - 1;
        self.is_placed[label] = true;
    }

    /// Writes the letter of a skip such that its operand's `mark` is `a`.
    fn skip_before_a(&mut self, mark: u8) {
        self.shift_to(Letter::A.plus(ALPHABET - mark).plus(ALPHABET - Opcode::Skip as u8));
        self.letter(Opcode::Skip as u8);
    }

    fn numeral(&mut self, is_negative: bool, digits: &str) {
        if is_negative {
            self.letter(MINUS_MARK);
        }
        self.letters += digits;
        self.tokens += 1;
    }

    fn amount(&mut self, is_negative: bool, magnitude: usize) {
        let number = Argument::number(is_negative, &magnitude.to_string());
        self.argument(&number.expect("a word is within the size limit"));
    }

    fn argument(&mut self, argument: &Argument) {
        match *argument {
            Argument::Number { is_negative, ref digits } => self.numeral(is_negative, digits),
            Argument::Popped => self.letter(POPPED_MARK),
            Argument::Pushed => self.letter(PUSHED_MARK),
            Argument::Distance { from, to } => {
                self.amount(false, self.places[to.0].abs_diff(self.places[from.0] + 1))
            }
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Idle(distance) => self.letter(*distance),
            Statement::Plain(opcode) => self.letter(*opcode as u8),
            Statement::Push(argument) => {
                self.letter(Opcode::Push as u8);
                self.argument(argument);
            }
            Statement::Skip(argument) => {
                self.letter(Opcode::Skip as u8);
                self.argument(argument);
            }
            Statement::Label(label) => {
                self.shift_to(Letter::A);
                self.place(*label);
            }
            Statement::Jump(Label(label)) => {
                let is_backwards = self.is_placed[*label];
                self.skip_before_a(if is_backwards { MINUS_MARK } else { 0 });
                self.amount(is_backwards, self.places[*label].abs_diff(self.tokens));
            }
            Statement::Branch(label) => {
                self.skip_before_a(POPPED_MARK);
                self.place(*label);
                self.argument(&Argument::Popped);
            }
            Statement::JumpIfZero(_) => unreachable!("conditional jumps are expanded first"),
        }
    }
}
