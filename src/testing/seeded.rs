//! Runs a check on cases that a seed decides.

use super::{Choices, setting};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::RefCell;
use std::fmt::Debug;

/// Far more than most cases take, so that few run out.
const MAX_CHOICES: usize = 2000;

/// Gives `check` what `make` makes of `cases` seeded lists of choices. A failure is shrunk, and
/// then shown.
pub fn for_all<T: Debug>(cases: u64, make: impl Fn(&mut Choices) -> T, check: impl Fn(T)) {
    let mut runner = TestRunner::new(Config {
        cases: cases as u32,
        rng_seed: RngSeed::Fixed(setting("ALPHAC_TEST_SEED", 1)),
        failure_persistence: None,
        max_shrink_iters: 20_000,
        ..Config::default()
    });
    let made = prop::collection::vec(any::<u8>(), 0..MAX_CHOICES)
        .prop_map(|bytes| make(&mut Choices::new(&bytes)));
    // Most steps of shrinking change only bytes that the failing case does not use.
    let last_failure = RefCell::new(String::new());
    let checked = runner.run(&made, |case| {
        let shown = format!("{case:?}");
        prop_assert!(shown != *last_failure.borrow(), "the last panic above says why");
        let earlier = last_failure.replace(shown);
        check(case);
        last_failure.replace(earlier);
        Ok(())
    });
    if let Err(failure) = checked {
        panic!("{failure}\n{runner}");
    }
}
