//! Gives libFuzzer's inputs to the reader that `ALPHAC_FUZZ` names: `decoder`, `assembler` or a
//! language.

#![no_main]

use alphac::{Language, any_input};
use std::sync::LazyLock;

static READER: LazyLock<String> =
    LazyLock::new(|| std::env::var("ALPHAC_FUZZ").expect("ALPHAC_FUZZ names a reader"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match READER.as_str() {
    "decoder" => any_input::decodes(bytes),
    "assembler" => any_input::assembles(bytes),
    name =>
        any_input::parses(Language::from_name(name).expect("ALPHAC_FUZZ names a reader"), bytes),
});
