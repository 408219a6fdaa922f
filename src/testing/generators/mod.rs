//! Random programs that loop, read, fault and overflow.

mod alphabeta;
mod alphacode;
mod alphalang;
mod alphaton;
pub mod brainfuck;
mod iebel;

use super::{Choices, Sample};
use crate::Language;

pub fn generate(language: Language, choices: &mut Choices) -> Sample {
    match language.name() {
        "alphabeta" => alphabeta::sample(choices),
        "alphalang" => alphalang::sample(choices),
        "alphaton" => alphaton::sample(choices),
        "alphacode" => alphacode::sample(choices),
        "iebel" => iebel::sample(choices),
        name => panic!("{name} has no generator"),
    }
}
