//! Damaged programs and random bytes through the decoder, the parsers and all that reads their
//! results.

use super::{Choices, for_all, setting};
use crate::Language;
use crate::any_input::{assembles, decodes, parses};

const SPLINTERS: [&[u8]; 30] = [
    b"\"",
    b"'",
    b"\\",
    b":",
    b"#",
    b";",
    b",",
    b"-",
    b" ",
    b"\n",
    b"\r",
    b"\t",
    b"\0",
    b"\x1b",
    b"\xff\xfe",
    b"\xfe\xff",
    b"\xef\xbb\xbf",
    b"\xc3",
    b"\xd8",
    b"\xc2\xa0",
    b"\xe2\x80\x9c",
    b"\xf0\x9f\x98\x80",
    b"LCL:",
    b"O",
    b"C",
    b"goto ",
    b"1e999",
    b"99999999999999999999",
    b"JUMPZ a",
    b"a:",
];

fn damaged(mut bytes: Vec<u8>, choices: &mut Choices) -> Vec<u8> {
    for _ in 0..choices.below(6) {
        let start = choices.below(bytes.len() + 1);
        let end = bytes.len().min(start + choices.pick(&[0, 0, 1, 3, 40]));
        let splinter = if choices.one_in(4) {
            vec![choices.below(256) as u8]
        } else {
            choices.pick(&SPLINTERS).into()
        };
        bytes.splice(start..end, splinter);
    }
    bytes
}

fn cases() -> u64 {
    setting("ALPHAC_TEST_INPUTS", 500)
}

#[test]
fn any_bytes_decode_or_are_refused() {
    let make = |choices: &mut Choices| {
        damaged(
            [choices.pick(&SPLINTERS[13..17]).into(), choices.bytes(), choices.bytes()].concat(),
            choices,
        )
    };
    for_all(4 * cases(), make, |bytes| decodes(&bytes));
}

#[test]
fn any_text_is_explained_or_refused() {
    for language in Language::all() {
        let make = |choices: &mut Choices| {
            damaged(super::generators::generate(language, choices).text.into(), choices)
        };
        for_all(cases(), make, |bytes| parses(language, &bytes));
    }
}

#[test]
fn any_mnemonics_assemble_or_are_refused() {
    let lines = [
        "PUSH 72",
        "push -3",
        "PUSH '#'",
        "PUSH '\\n'",
        "POP",
        "add",
        "NOT",
        "a:",
        "b: OUTPUT",
        "JUMP b",
        "JUMPZ a",
        "SKIP 2",
        "SKIP LASTP",
    ];
    let make = |choices: &mut Choices| {
        damaged(choices.some(12, |choices| choices.pick(&lines)).join("\n").into(), choices)
    };
    for_all(cases(), make, |bytes| assembles(&bytes));
}
