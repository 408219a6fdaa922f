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

const PLAIN_OPERANDS: [Operand; 3] = [Operand::Small(Int::ZERO), Operand::Popped, Operand::Pushed];

pub struct Token {
    /// None for a numeral.
    pub letter: Option<Letter>,
    pub span: Span,
    /// Where its operand is in the program's list. Tokens are many, and most have no numeral.
    operand: u32,
    /// How many of the tokens after it spell the operand.
    pub operand_tokens: u8,
    /// The origin that it would leave behind as a skip.
    pub origin_after_skip: Letter,
}

pub struct Program {
    /// Without a last numeral, since to land there is to end.
    pub tokens: Vec<Token>,
    /// [`PLAIN_OPERANDS`], and then one for each use of a numeral.
    operands: Vec<Operand>,
    /// For each index, the first token from there that does something when the letter before it
    /// ran.
    next_in_line: Vec<Option<(u32, Opcode)>>,
    /// The numeral that was left out.
    last_numeral: Option<Span>,
}

/// program = { lowercase | uppercase { uppercase } }, with all other characters removed first
///
/// The tokens have no operands yet.
fn spell(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    for (offset, byte) in text.bytes().enumerate().filter(|(_, byte)| byte.is_ascii_alphabetic()) {
        let letter = byte.is_ascii_lowercase().then(|| Letter(byte - b'a'));
        match tokens.last_mut() {
            Some(Token { letter: None, span, .. }) if letter.is_none() => {
                *span = span.through(Span::at(offset));
            }
            _ => tokens.push(Token {
                letter,
                span: Span::at(offset),
                operand: 0,
                operand_tokens: 0,
                origin_after_skip: Letter::A,
            }),
        }
    }
    tokens
}

/// The value of the numeral at `span`, whose capitals are digits in radix 26.
fn literal(is_negative: bool, text: &str, span: Span) -> Operand {
    let capitals = text[span.range()].bytes().filter(u8::is_ascii_uppercase);
    let digit = |capital: u8| b"0123456789abcdefghijklmnop"[usize::from(capital - b'A')];
    let digits: Vec<_> = capitals.map(digit).collect();
    match Numeral::new(is_negative, &digits, ALPHABET.into()) {
        Numeral::Small(value) => Operand::Small(value),
        numeral => Operand::Large { is_negative, numeral: Box::new(numeral) },
    }
}

/// The operand of `letter` from the tokens `ahead`, how many of them spell it, and the distance of
/// its mark.
fn operand(letter: Letter, ahead: &[Token], text: &str) -> (Operand, u8, u8) {
    let zero = Operand::Small(Int::ZERO);
    match ahead {
        [Token { letter: None, span, .. }, ..] => (literal(false, text, *span), 1, 0),
        [Token { letter: Some(next), .. }, rest @ ..] => match (next.after(letter), rest) {
            (POPPED_MARK, _) => (Operand::Popped, 1, POPPED_MARK),
            (PUSHED_MARK, _) => (Operand::Pushed, 1, PUSHED_MARK),
            (MINUS_MARK, [Token { letter: None, span, .. }, ..]) => {
                (literal(true, text, *span), 2, MINUS_MARK)
            }
            (MINUS_MARK, _) => (zero, 1, MINUS_MARK),
            _ => (zero, 0, 0),
        },
        [] => (zero, 0, 0),
    }
}

pub fn parse(text: &str) -> Program {
    let mut tokens = spell(text);
    let mut operands = PLAIN_OPERANDS.to_vec();
    for index in 0..tokens.len() {
        let Some(letter) = tokens[index].letter else { continue };
        let (operand, operand_tokens, mark) = operand(letter, &tokens[index + 1..], text);
        let operand =
            PLAIN_OPERANDS.iter().position(|plain| *plain == operand).unwrap_or_else(|| {
                operands.push(operand);
                operands.len() - 1
            }) as u32;
        let origin_after_skip = letter.plus(mark);
        tokens[index] = Token { operand, operand_tokens, origin_after_skip, ..tokens[index] };
    }
    let last_numeral = tokens.pop_if(|last| last.letter.is_none()).map(|last| last.span);

    let next_in_line = vec![None; tokens.len() + 1];
    let mut program = Program { tokens, operands, next_in_line, last_numeral };
    for index in (0..program.tokens.len()).rev() {
        let here = program
            .opcode(index, program.origin_in_line(index))
            .map(|opcode| (index as u32, opcode));
        program.next_in_line[index] = here.or(program.next_in_line[index + 1]);
    }
    program
}

impl Program {
    /// What `token` would push or skip by, which depends only on the tokens after it.
    pub fn operand(&self, token: &Token) -> &Operand {
        &self.operands[token.operand as usize]
    }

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
    pub fn instruction_from(&self, index: usize, origin: Letter) -> Option<(usize, Opcode)> {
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
