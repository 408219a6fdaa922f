//! What must hold of the decoder, the parsers and the assembler for any bytes at all. `damaged.rs`
//! tries these on damaged programs, and `fuzz.rs` under coverage guidance.

use crate::diagnostic::{Problem, Severity};
use crate::lang::alphalang::asm::assemble;
use crate::{Error, Language, Options, Source};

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

/// `bytes` become clean text, or are refused with a position.
pub fn decodes(bytes: &[u8]) {
    match Source::new("fuzz", bytes) {
        Ok(source) => assert!(!source.text().contains(['\0', '\r'])),
        Err(Error::Refused(diagnostic)) => {
            assert!(
                crate::cli::render(&diagnostic).contains(&format!("fuzz:{}", diagnostic.position))
            )
        }
        Err(error) => panic!("{error}"),
    }
}

/// `bytes` are a program that can be explained and checked, or have errors that can be shown.
pub fn parses(language: Language, bytes: &[u8]) {
    let Ok(source) = Source::new("fuzz", bytes) else { return };
    let problems = language.parse(&source).map(|program| {
        let lines = program.explain(&source, &Options::default());
        assert!(
            lines
                .iter()
                .all(|line| !line.meaning.is_empty() && !source.slice(line.span).is_empty())
        );
        program.warnings(&source, &Options::default())
    });
    assert_shows_well(&source, problems.unwrap_or_else(|errors| errors));
}

/// `bytes` assemble to letters, or have errors that can be shown.
pub fn assembles(bytes: &[u8]) {
    let Ok(source) = Source::new("fuzz", bytes) else { return };
    match assemble(source.text()) {
        Ok(letters) => assert!(letters.bytes().all(|byte| byte.is_ascii_alphabetic())),
        Err(problems) => assert_shows_well(&source, problems),
    }
}
