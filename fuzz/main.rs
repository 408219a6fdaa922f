//! Gives libFuzzer's inputs to the target that `ALPHAC_FUZZ` names.

#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<String> =
    LazyLock::new(|| std::env::var("ALPHAC_FUZZ").expect("ALPHAC_FUZZ names a target"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| alphac::fuzz(&TARGET, bytes));
