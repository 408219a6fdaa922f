//! What must hold of the decoder, the parsers and the assembler for any bytes at all. `damaged.rs`
//! tries these on damaged programs, and `fuzz.rs` under coverage guidance.

use crate::diagnostic::{Problem, Severity};
use crate::lang::Syntax;
use crate::{Error, Options, Source};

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
pub fn parses(syntax: Syntax, bytes: &[u8]) {
    let Ok(mut source) = Source::new("fuzz", bytes) else { return };
    let options = &Options::default();
    let problems = syntax.prepare(&mut source, options).map(|()| {
        let program = match syntax.language().parse(&source) {
            Ok(program) => program,
            Err(errors) if syntax.is_assembly() => panic!("it assembled to {errors:?}"),
            Err(errors) => return errors,
        };
        let lines = program.explain(&source, options);
        assert!(lines.iter().all(|it| !it.meaning.is_empty() && !source.slice(it.span).is_empty()));
        program.warnings(&source, options).list(None)
    });
    assert_shows_well(&source, problems.unwrap_or_else(|errors| errors));
}

/// [`parses`], in each assembly form.
pub fn assembles(bytes: &[u8]) {
    Syntax::all().filter(|syntax| syntax.is_assembly()).for_each(|form| parses(form, bytes));
}
