//! Tests that need the crate's insides: random programs under every engine, each pass alone, and
//! random bytes through every parser.

mod differential;
mod filetests;
mod fuzz;
pub mod generators;
mod passes;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// A random program and its input.
#[derive(Clone, Debug)]
pub struct Sample {
    pub text: String,
    pub input: Vec<u8>,
}

/// The random numbers from which a sample is made. Once they run out every choice is the first, so
/// a failing sample shrinks as its numbers do.
pub struct Choices(std::vec::IntoIter<u16>);

impl Choices {
    pub fn below(&mut self, bound: usize) -> usize {
        (usize::from(self.0.next().unwrap_or(0)) * bound) >> u16::BITS
    }

    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// One of the words of `words`.
    pub fn word(&mut self, words: &'static str) -> &'static str {
        self.pick(&Vec::from_iter(words.split(' ')))
    }

    /// Up to `most` items.
    pub fn some<T>(&mut self, most: usize, mut item: impl FnMut(&mut Choices) -> T) -> Vec<T> {
        (0..self.below(most + 1)).map(|_| item(self)).collect()
    }

    pub fn bytes(&mut self) -> Vec<u8> {
        self.some(12, |choices| {
            choices.pick(&[1, 2, 3, 0, 5, b'\n', b'a', 0x7f, 0x82, 0xac, 0xc3, 0xe2, 0xff])
        })
    }
}

/// The number in the environment variable `name`, or else `default`.
fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| {
        value.parse().unwrap_or_else(|_| panic!("{name} must be a number"))
    })
}

/// Gives `check` what `make` makes of `cases` seeded lists of choices. A failure is shrunk, and
/// then shown.
pub fn for_all<T: std::fmt::Debug>(
    cases: u64,
    make: impl Fn(&mut Choices) -> T,
    check: impl Fn(T),
) {
    let rng_seed = RngSeed::Fixed(setting("ALPHAC_TEST_SEED", 1));
    let config = Config {
        cases: cases as u32,
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 20_000,
        ..Config::default()
    };
    let made = prop::collection::vec(any::<u16>(), 0..600)
        .prop_map(|numbers| make(&mut Choices(numbers.into_iter())));
    let checked = TestRunner::new(config).run(&made, |case| {
        check(case);
        Ok(())
    });
    checked.unwrap_or_else(|failure| panic!("{failure}"));
}

/// How many of 300 samples from `generate` have `property`. This shows that tests reach what they
/// are for.
pub fn count_samples<T: std::fmt::Debug>(
    generate: impl Fn(&mut Choices) -> T,
    property: impl Fn(&T) -> bool,
) -> usize {
    let count = std::cell::Cell::new(0);
    for_all(300, generate, |sample| count.set(count.get() + usize::from(property(&sample))));
    count.get()
}
