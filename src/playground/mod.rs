//! What the playground's engine calls. This is not part of the library's interface.
//!
//! A module that calls neither `listing` nor `executable` has no part of Cranelift linked into it.

mod places;
mod session;
mod syntax;

pub use crate::lang::view::{Cells, Letter, Register, View};
pub use crate::options::parse_count;
pub use places::Range;
pub use session::{Breakpoint, Count, Event, Session, Status};
pub use syntax::Syntax;

use crate::backend::listing::{self, Stage};
use crate::backend::{Cpu, Progress, Target, object};
use crate::diagnostic::{self, Problems};
use crate::{Error, Options, Program, Source};
use places::Places;
use serde::Serialize;

/// Whether a problem keeps a program from running.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Severity {
    /// It does.
    Error,
    /// It is allowed, but probably not meant.
    Warning,
}

/// An error or a warning. Its text may quote the program, unescaped.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Problem {
    /// Which of the two it is.
    pub severity: Severity,
    /// Where it is, unless it is about the whole program.
    pub range: Option<Range>,
    /// What is wrong.
    pub message: String,
    /// What may help.
    pub hint: Option<String>,
}

impl Problem {
    fn unplaced(message: impl ToString) -> Problem {
        Problem { severity: Severity::Error, range: None, message: message.to_string(), hint: None }
    }

    fn from_error(error: Error, file: &[u8]) -> Problem {
        let Error::Refused(refusal) = error else { return Problem::unplaced(error) };
        let range = Some(places::character_at(&crate::source::text_of(file), refusal.position));
        Problem { severity: Severity::Error, range, message: refusal.message, hint: refusal.hint }
    }
}

/// What a piece of the source does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Meaning {
    /// The piece.
    pub range: Range,
    /// What it does.
    pub text: String,
}

/// What a listing shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Form {
    /// `--emit clif -Z ir=plain`
    PlainIr,
    /// `--emit clif`
    OptimisedIr,
    /// `--emit asm`
    Assembly,
}

/// What `alphac build --emit` prints.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Listing {
    /// The text.
    pub text: String,
    /// For each of its lines, the source that it came from.
    pub origins: Vec<Option<Range>>,
}

/// The text of a file as an editor should show it: with any shebang, and with LF line ends.
/// A file that cannot be decoded whole is refused.
pub fn decode(file: &[u8]) -> Result<String, Problem> {
    read(file).map(|_| crate::source::text_of(file))
}

fn read(file: &[u8]) -> Result<Source, Problem> {
    Source::new("the program", file).map_err(|error| Problem::from_error(error, file))
}

/// The program in `file`, if `options` allow it, or else its first error.
fn load(file: &[u8], syntax: Syntax, options: &Options) -> Result<(Program, Places), Problem> {
    let program = Program::load(read(file)?, syntax.0, options)
        .map_err(|error| Problem::from_error(error, file))?;
    let places = Places::new(file, program.source());
    Ok((program, places))
}

/// What `alphac check` finds: all errors, or else all warnings.
pub fn check(file: &[u8], syntax: Syntax, options: &Options) -> Vec<Problem> {
    let mut source = match read(file) {
        Ok(source) => source,
        Err(problem) => return vec![problem],
    };
    let (severity, problems) = match syntax.0.check(&mut source, options) {
        Ok(warnings) => (Severity::Warning, warnings.list(options.compat.then_some(true))),
        Err(errors) => (Severity::Error, errors),
    };
    let places = Places::new(file, &source);
    let place = |diagnostic::Problem { span, message, hint }| Problem {
        severity,
        range: Some(places.range(&source, span)),
        message,
        hint,
    };
    problems.into_iter().take(Problems::MOST).map(place).collect()
}

/// What `alphac asm` prints, if the program is in an assembly form and has no error.
pub fn assemble(file: &[u8], syntax: Syntax, options: &Options) -> Option<String> {
    let mut source = read(file).ok().filter(|_| syntax.0.is_assembly())?;
    syntax.0.prepare(&mut source, options).ok()?;
    Some(source.code().into())
}

/// The lines of `alphac explain`.
pub fn explain(file: &[u8], syntax: Syntax, options: &Options) -> Result<Vec<Meaning>, Problem> {
    // Nothing is run, so nothing is written.
    let options = &Options { allow_write: true, ..options.clone() };
    let (program, places) = load(file, syntax, options)?;
    let source = program.source();
    let lines = program.front_end().explain(source, options).into_iter();
    Ok(lines
        .map(|line| Meaning { range: places.range(source, line.span), text: line.meaning })
        .collect())
}

/// Compiles the program for the target `triple`, and lists it.
pub fn listing(
    file: &[u8],
    syntax: Syntax,
    options: &Options,
    form: Form,
    triple: &str,
) -> Result<Listing, Problem> {
    let (program, places) = load(file, syntax, options)?;
    let form = match form {
        Form::PlainIr => listing::Form::Ir(Stage::Plain),
        Form::OptimisedIr => listing::Form::Ir(Stage::Final),
        Form::Assembly => listing::Form::Assembly,
    };
    let target = Target::new(Some(triple), Cpu::Baseline).map_err(Problem::unplaced)?;
    let listing::Listing { text, origins } =
        listing::emit(&program.unit(options), form, &target, &Progress::default())
            .map_err(Problem::unplaced)?;
    let range = |span| places.range(program.source(), span);
    Ok(Listing { text, origins: origins.into_iter().map(|span| span.map(range)).collect() })
}

/// What `alphac build` makes of the file `name` for Linux or Windows, given the target's `runtime`.
pub fn executable(
    file: &[u8],
    name: &str,
    syntax: Syntax,
    options: &Options,
    triple: &str,
    runtime: &[u8],
) -> Result<Vec<u8>, Problem> {
    let build = || {
        let program = Program::load(Source::new(name, file)?, syntax.0, options)?;
        let target = Target::new(Some(triple), Cpu::Baseline)?;
        object::emit(&program.unit(options), options.settings(), &target, &Progress::default())?
            .link(runtime, &target)
    };
    build().map_err(|error| Problem::from_error(error, file))
}
