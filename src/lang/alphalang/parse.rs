//! AlphaLang's tokens and the meaning of a letter. Every text is a program.

use crate::diagnostic::Span;
use alphac_runtime::exact::{Int, Numeral, Operator};

pub const ALPHABET: u8 = 26;

/// A lowercase letter, from 0 for `a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Letter(pub u8);

impl Letter {
    pub const A: Letter = Letter(0);

    /// How far this letter is after `origin`, round the alphabet.
    pub fn after(self, origin: Letter) -> u8 {
        (self.0 + ALPHABET - origin.0) % ALPHABET
    }

    pub fn plus(self, distance: u8) -> Letter {
        Letter((self.0 + distance) % ALPHABET)
    }

    pub fn as_char(self) -> char {
        (b'a' + self.0).into()
    }
}

/// The distances after an instruction's letter that make the next letter a part of its operand.
pub const POPPED_MARK: u8 = 1;
pub const PUSHED_MARK: u8 = 2;
pub const MINUS_MARK: u8 = 12;

/// An instruction that does something. Its number is its letter's distance after the origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Opcode {
    Push = 3,
    Pop,
    Input,
    Output,
    Add,
    Subtract,
    Multiply,
    Not,
    Skip,
}

impl Opcode {
    pub fn from_distance(distance: u8) -> Option<Opcode> {
        use Opcode::*;
        [Push, Pop, Input, Output, Add, Subtract, Multiply, Not, Skip]
            .get(usize::from(distance.checked_sub(3)?))
            .copied()
    }

    pub fn operator(self) -> Option<Operator> {
        match self {
            Opcode::Add => Some(Operator::Add),
            Opcode::Subtract => Some(Operator::Subtract),
            Opcode::Multiply => Some(Operator::Multiply),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operand {
    Small(Int),
    Large { is_negative: bool, numeral: Box<Numeral> },
    Popped,
    Pushed,
}

pub struct Token {
    /// None for a numeral.
    pub letter: Option<Letter>,
    pub span: Span,
    /// What it would push or skip by, which depends only on the tokens after it.
    pub operand: Operand,
    /// How many of those spell the operand.
    pub operand_tokens: u8,
    /// The origin that it would leave behind as a skip.
    pub origin_after_skip: Letter,
}

pub struct Program {
    /// Without a last numeral, since to land there is to end.
    pub tokens: Vec<Token>,
    /// For each index, the first token from there that does something when the letter before it
    /// ran.
    next_in_line: Vec<Option<(u32, Opcode)>>,
    /// The numeral that was left out.
    last_numeral: Option<Span>,
}

/// A token as it is spelt: a letter, or a numeral's digits as ASCII in radix 26.
enum Spelling {
    Letter(Letter),
    Digits(Vec<u8>),
}

/// program = { lowercase | uppercase { uppercase } }, with all other characters removed first
fn spell(text: &str) -> Vec<(Spelling, Span)> {
    let mut tokens: Vec<(Spelling, Span)> = Vec::new();
    for (offset, byte) in text.bytes().enumerate().filter(|(_, byte)| byte.is_ascii_alphabetic()) {
        let digit = || b"0123456789abcdefghijklmnop"[usize::from(byte - b'A')];
        match tokens.last_mut() {
            _ if byte.is_ascii_lowercase() => {
                tokens.push((Spelling::Letter(Letter(byte - b'a')), Span::at(offset)))
            }
            Some((Spelling::Digits(digits), span)) => {
                digits.push(digit());
                *span = span.through(Span::at(offset));
            }
            _ => tokens.push((Spelling::Digits(vec![digit()]), Span::at(offset))),
        }
    }
    tokens
}

fn literal(is_negative: bool, digits: &[u8]) -> Operand {
    match Numeral::new(is_negative, digits, ALPHABET.into()) {
        Numeral::Small(value) => Operand::Small(value),
        numeral => Operand::Large { is_negative, numeral: Box::new(numeral) },
    }
}

/// The operand of `letter` from the tokens `ahead`, how many of them spell it, and the distance of
/// its mark.
fn operand(letter: Letter, ahead: &[(Spelling, Span)]) -> (Operand, u8, u8) {
    let zero = Operand::Small(Int::ZERO);
    match ahead {
        [(Spelling::Digits(digits), _), ..] => (literal(false, digits), 1, 0),
        [(Spelling::Letter(next), _), rest @ ..] => match (next.after(letter), rest) {
            (POPPED_MARK, _) => (Operand::Popped, 1, POPPED_MARK),
            (PUSHED_MARK, _) => (Operand::Pushed, 1, PUSHED_MARK),
            (MINUS_MARK, [(Spelling::Digits(digits), _), ..]) => {
                (literal(true, digits), 2, MINUS_MARK)
            }
            (MINUS_MARK, _) => (zero, 1, MINUS_MARK),
            _ => (zero, 0, 0),
        },
        [] => (zero, 0, 0),
    }
}

pub fn parse(text: &str) -> Program {
    let spelt = spell(text);
    let token = |(index, (spelling, span)): (usize, &(Spelling, Span))| {
        let letter = if let Spelling::Letter(letter) = spelling { Some(*letter) } else { None };
        let own = letter.unwrap_or(Letter::A);
        let (operand, operand_tokens, mark) =
            operand(own, if letter.is_some() { &spelt[index + 1..] } else { &[] });
        Token { letter, span: *span, operand, operand_tokens, origin_after_skip: own.plus(mark) }
    };
    let mut tokens: Vec<_> = spelt.iter().enumerate().map(token).collect();
    let last_numeral = tokens.pop_if(|last| last.letter.is_none()).map(|last| last.span);

    let mut program = Program { next_in_line: vec![None; tokens.len() + 1], tokens, last_numeral };
    for index in (0..program.tokens.len()).rev() {
        let here = program
            .opcode(index, program.origin_in_line(index))
            .map(|opcode| (index as u32, opcode));
        program.next_in_line[index] = here.or(program.next_in_line[index + 1]);
    }
    program
}

impl Program {
    /// The origin at `index` when no skip led there: the letter before.
    pub fn origin_in_line(&self, index: usize) -> Letter {
        self.tokens[..index].iter().rev().find_map(|token| token.letter).unwrap_or(Letter::A)
    }

    pub fn opcode(&self, index: usize, origin: Letter) -> Option<Opcode> {
        Opcode::from_distance(self.tokens[index].letter?.after(origin))
    }

    /// `index`, or the index after it if that is a numeral. No two numerals are neighbours.
    pub fn letter_from(&self, index: usize) -> usize {
        index + usize::from(self.tokens.get(index).is_some_and(|token| token.letter.is_none()))
    }

    /// The first instruction that does something from `index` on, when no skip led there.
    pub fn in_line_from(&self, index: usize) -> Option<(usize, Opcode)> {
        self.next_in_line[index].map(|(index, opcode)| (index as usize, opcode))
    }

    /// Whether the token at `index` is a skip when no skip led to it.
    pub fn is_skip_in_line(&self, index: usize) -> bool {
        self.in_line_from(index) == Some((index, Opcode::Skip))
    }

    /// The first instruction that does something after a skip lands on `index` with `origin`.
    pub fn landing(&self, index: usize, origin: Letter) -> Option<(usize, Opcode)> {
        let index = Some(self.letter_from(index)).filter(|&index| index < self.tokens.len())?;
        self.opcode(index, origin)
            .map(|opcode| (index, opcode))
            .or_else(|| self.in_line_from(index + 1))
    }

    /// The token at `index` with the tokens of its operand.
    pub fn span_with_operand(&self, index: usize) -> Span {
        let token = &self.tokens[index];
        let last = self.tokens.get(index + usize::from(token.operand_tokens)).map(|last| last.span);
        token.span.through(last.or(self.last_numeral).unwrap_or(token.span))
    }
}
