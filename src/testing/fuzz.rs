//! Damaged programs and random bytes through the decoder, the parsers and all that reads their results.

use super::{Choices, for_all, setting};
use crate::diagnostic::{Problem, Severity};
use crate::lang::alphalang::asm::assemble;
use crate::{Error, Language, Options, Source};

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
        let splinter = if choices.one_in(4) { vec![choices.below(256) as u8] } else { choices.pick(&SPLINTERS).into() };
        bytes.splice(start..end, splinter);
    }
    bytes
}

fn assert_shows_well(source: &Source, problems: Vec<Problem>) {
    for problem in problems {
        let diagnostic = source.diagnose(Severity::Error, problem);
        assert!(diagnostic.line() as usize <= source.text().split('\n').count());
        assert!(
            !crate::cli::render(&diagnostic)
                .contains(|shown: char| shown.is_control() && shown != '\n' && shown != '\x1b')
        );
        assert!(!diagnostic.excerpt.line.contains(char::is_control));
    }
}

fn cases() -> u64 {
    setting("ALPHAC_TEST_INPUTS", 500)
}

#[test]
fn any_bytes_decode_or_are_refused() {
    let make = |choices: &mut Choices| {
        damaged([choices.pick(&SPLINTERS[13..17]).into(), choices.bytes(), choices.bytes()].concat(), choices)
    };
    for_all(4 * cases(), make, |bytes| match Source::new("fuzz", bytes) {
        Ok(source) => assert!(!source.text().contains(['\0', '\r'])),
        Err(Error::Refused(diagnostic)) => {
            assert!(crate::cli::render(&diagnostic).contains(&format!("fuzz:{}", diagnostic.position)))
        }
        Err(error) => panic!("{error}"),
    });
}

#[test]
fn any_text_is_explained_or_refused() {
    for language in Language::all() {
        let make = |choices: &mut Choices| damaged(super::generators::generate(language, choices).text.into(), choices);
        for_all(cases(), make, |bytes| {
            let Ok(source) = Source::new("fuzz", bytes) else { return };
            let problems = language.parse(&source).map(|program| {
                let lines = program.explain(&source, &Options::default());
                assert!(lines.iter().all(|line| !line.meaning.is_empty() && !source.slice(line.span).is_empty()));
                program.warnings(&source, &Options::default())
            });
            assert_shows_well(&source, problems.unwrap_or_else(|errors| errors));
        });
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
    let make =
        |choices: &mut Choices| damaged(choices.some(12, |choices| choices.pick(&lines)).join("\n").into(), choices);
    for_all(cases(), make, |bytes| {
        let Ok(source) = Source::new("fuzz", bytes) else { return };
        match assemble(source.text()) {
            Ok(letters) => assert!(letters.bytes().all(|byte| byte.is_ascii_alphabetic())),
            Err(problems) => assert_shows_well(&source, problems),
        }
    });
}
