//! `alphac check`.

use super::Done;
use super::args::{Code, Dialect, LanguageChoice};
use super::files::Origin;
use super::format::FormatChoice;
use super::report::{Complaint, remark};
use crate::diagnostic::{Problem, Problems, Severity};
use crate::source::Source;
use alphac_runtime::Escaped;
use alphac_runtime::stdio::status;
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
    #[command(flatten)]
    format: FormatChoice,
}

pub fn check(args: Args) -> Done {
    args.format.apply();
    let mut worst = 0;
    for origin in args.code.or_files(args.files) {
        if let Err(complaint) = check_one(&origin, args.language, args.dialect) {
            worst = worst.max(complaint.report());
        }
    }
    Ok(worst)
}

fn check_one(origin: &Origin, choice: LanguageChoice, dialect: Dialect) -> Result<(), Complaint> {
    let (mut source, syntax) = choice.read(origin)?;
    let checked = syntax.check(&mut source, &dialect.options());
    let mut warnings = checked.map_err(|errors| refuse(&source, errors))?.list(dialect.compat());
    let unshown = warnings.len().saturating_sub(Problems::MOST);
    warnings.truncate(Problems::MOST);
    show(&source, Severity::Warning, warnings);
    if unshown > 0 {
        remark(&format!("{unshown} more warnings in {}\n", Escaped(source.name())));
    }
    Ok(())
}

fn show(source: &Source, severity: Severity, problems: Vec<Problem>) {
    for problem in problems {
        Complaint::placed(status::REFUSED, source.diagnose(severity, problem).into()).report();
        remark("\n");
    }
}

/// Shows all `errors`, sums them up, and returns a failure with nothing more to say.
pub fn refuse(source: &Source, errors: Vec<Problem>) -> Complaint {
    let count = match errors.len() {
        1 => "1 error".into(),
        count @ Problems::MOST => format!("at least {count} errors"),
        count => format!("{count} errors"),
    };
    show(source, Severity::Error, errors);
    remark(&format!("{count} in {}\n", Escaped(source.name())));
    Complaint::verbatim(status::REFUSED, "")
}
