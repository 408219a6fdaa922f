//! Tests that need the crate's insides: random programs under every engine, each pass alone, and
//! random bytes through every parser. The fuzzer shares the parts that are not tests themselves.

mod any_input;
#[cfg(test)]
mod assembly;
pub mod case;
mod choices;
#[cfg(test)]
mod damaged;
#[cfg(test)]
mod differential;
#[cfg(test)]
pub mod exhaustive;
#[cfg(test)]
mod filetests;
#[cfg(fuzzing)]
pub mod fuzz;
mod generators;
#[cfg(test)]
mod passes;
#[cfg(test)]
mod seeded;

use choices::Choices;
#[cfg(test)]
pub use seeded::for_all;

/// The number in the environment variable `name`, or else `default`.
fn setting(name: &str, default: u64) -> u64 {
    match std::env::var(name) {
        Ok(value) => value.parse().unwrap_or_else(|_| panic!("{name} must be a number")),
        Err(_) => default,
    }
}
