//! `alphac check`.

use super::Done;
use super::args::{Code, Dialect, LanguageChoice};
use super::files::Origin;
use super::report::{Complaint, render};
use crate::diagnostic::{Problem, Problems, Severity};
use crate::source::Source;
use alphac_runtime::Escaped;
use alphac_runtime::stdio::{complain, status};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The programs' files, or - for standard input
    #[arg(id = "file", value_name = "FILE", required_unless_present = "code")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    code: Code,
    #[command(flatten)]
    language: LanguageChoice,
    #[command(flatten)]
    dialect: Dialect,
}

pub fn check(Args { files, code, language, dialect }: Args) -> Done {
    let check_one = |origin: &Origin| {
        let (source, language) = language.read(origin)?;
        let program = language.parse(&source).map_err(|errors| refuse(&source, errors))?;
        let mut errors = Problems::default();
        program.refusals(&dialect.options()).into_iter().for_each(|error| errors.add(error));
        errors.unless_any(()).map_err(|errors| refuse(&source, errors))?;
        let mut warnings = program.warnings(&source, &dialect.options());
        warnings.sort_by_key(|warning| warning.span);
        let unshown = warnings.split_off(warnings.len().min(Problems::MOST)).len();
        show(&source, Severity::Warning, warnings);
        if unshown > 0 {
            complain(&format!("{unshown} more warnings in {}\n", Escaped(source.name())));
        }
        Ok(0)
    };
    Ok(code
        .or_files(files)
        .iter()
        .map(|origin| check_one(origin).unwrap_or_else(Complaint::report))
        .max()
        .unwrap_or(0))
}

fn show(source: &Source, severity: Severity, problems: Vec<Problem>) {
    problems
        .into_iter()
        .for_each(|problem| complain(&(render(&source.diagnose(severity, problem)) + "\n")));
}

/// Shows all `errors`, and returns the failure that sums them up.
pub fn refuse(source: &Source, errors: Vec<Problem>) -> Complaint {
    let count = match errors.len() {
        1 => "1 error".into(),
        count @ Problems::MOST => format!("at least {count} errors"),
        count => format!("{count} errors"),
    };
    show(source, Severity::Error, errors);
    Complaint::verbatim(status::REFUSED, &format!("{count} in {}", Escaped(source.name())))
}
