//! `alphac check`.

use super::Done;
use super::args::{Code, Dialect, LanguageChoice};
use super::files::Origin;
use super::report::{Complaint, render};
use crate::diagnostic::{Problem, Problems, Severity};
use crate::options::Options;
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

pub fn check(args: Args) -> Done {
    let mut worst = 0;
    for origin in args.code.or_files(args.files) {
        if let Err(complaint) = check_one(&origin, args.language, &args.dialect.options()) {
            worst = worst.max(complaint.report());
        }
    }
    Ok(worst)
}

fn check_one(origin: &Origin, choice: LanguageChoice, options: &Options) -> Result<(), Complaint> {
    let (source, language) = choice.read(origin)?;
    let mut warnings =
        language.check(&source, options).map_err(|errors| refuse(&source, errors))?;
    let unshown = warnings.len().saturating_sub(Problems::MOST);
    warnings.truncate(Problems::MOST);
    show(&source, Severity::Warning, warnings);
    if unshown > 0 {
        complain(&format!("{unshown} more warnings in {}\n", Escaped(source.name())));
    }
    Ok(())
}

fn show(source: &Source, severity: Severity, problems: Vec<Problem>) {
    for problem in problems {
        complain(&(render(&source.diagnose(severity, problem)) + "\n"));
    }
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
