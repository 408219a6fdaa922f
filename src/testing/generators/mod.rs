//! Random programs that aim at the optimiser, after YARPGen.
//!
//! Most are nests of loops that end by themselves, on a few variables that are used again and
//! again. Their values are small, lie at a boundary, or come from the input, and their statements
//! are the idioms that passes look for, with near misses. The rest are wild: they jump anywhere.

mod alphabeta;
mod alphacode;
mod alphalang;
mod alphaton;
pub mod brainfuck;
mod iebel;
mod positions;

use super::Choices;
use crate::{Language, Options};

/// A program and its input.
pub struct Sample {
    pub text: String,
    pub input: Vec<u8>,
}

/// A valid program for `options`, which it may change to suit the program.
pub fn generate(language: Language, options: &mut Options, choices: &mut Choices) -> Sample {
    match language.name() {
        "alphabeta" => alphabeta::sample(options, choices),
        "alphalang" => alphalang::sample(options, choices),
        "alphaton" => alphaton::sample(options, choices),
        "alphacode" => alphacode::sample(options, choices),
        "iebel" => iebel::sample(choices),
        name => panic!("{name} has no generator"),
    }
}
