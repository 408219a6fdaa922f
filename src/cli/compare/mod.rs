//! `alphac compare`.

mod cases;
mod inputs;
mod output;
mod parties;

use super::args::{Code, LanguageChoice, RunFlags};
use super::external::{LinkerChoice, split_command};
use super::report::print;
use super::unstable::Unstable;
use super::{Done, progress};
use crate::compare::Verdict;
use alphac_runtime::Escaped;
use alphac_runtime::stdio::status;
use cases::Catalogue;
use inputs::SharedInput;
use output::{Comparison, Report};
use parties::Setup;
use std::collections::HashSet;
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Args {
    /// Programs, or folders of them. Beside one, NAME.in, .out, .status and .flags give its input,
    /// output, exit status and flags, and NAME.CASE.in and so on give more cases
    #[arg(id = "file", value_name = "PATH", required_unless_present = "code")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    code: Code,
    #[command(flatten)]
    language: LanguageChoice,
    /// The input of every program, or - for standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// One more interpreter to hold the output against; {} stands for the program's path
    #[arg(long, value_name = "CMD")]
    against: Option<OsString>,
    /// How long each run may take
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    timeout: Duration,
    /// Print a JSON object for each case
    #[arg(long)]
    json: bool,
    /// Write each case's .out and .status, if the engines agree
    #[arg(long, conflicts_with_all = ["code", "input"])]
    record: bool,
    #[command(flatten)]
    linker: LinkerChoice,
    #[command(flatten)]
    flags: RunFlags,
    #[command(flatten)]
    unstable: Unstable,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}

pub fn compare(args: Args, argument_count: usize) -> Done {
    args.unstable.refuse_listings()?;
    // A linker that makes no sense is refused once, and not by each build.
    args.linker.words()?;
    let mut options = args.flags.options();
    options.seed.get_or_insert_with(alphac_runtime::platform::entropy);
    let setup = Setup {
        argument_count,
        language: args.language,
        options,
        switches: args.unstable.flags(),
        linker: args.linker.linker,
        against: args.against.map(|command| split_command("--against", &command)).transpose()?,
        timeout: args.timeout,
        input: args.input.as_deref().map(SharedInput::new).transpose()?,
    };
    let mut catalogue = Catalogue::default();
    let mut cases = Vec::new();
    for origin in args.code.or_files(args.paths) {
        for (origin, listed) in inputs::programs_at(origin, args.language.lang) {
            let mut found = catalogue.cases(origin.path());
            // One input for all leaves nothing of the named cases.
            found.truncate(if args.input.is_some() { 1 } else { usize::MAX });
            let listed = [listed].into_iter().chain(std::iter::repeat_with(|| Ok(())));
            cases
                .extend(found.into_iter().zip(listed).map(|(case, it)| (origin.clone(), case, it)));
        }
    }

    let count = cases.len();
    let mut exit_status = 0;
    let mut recorded = HashSet::new();
    for (done, (origin, case, listed)) in cases.into_iter().enumerate() {
        if count > 1 {
            progress::show_status(&format!("[{}/{count}] {}", done + 1, Escaped(&origin.name())));
        }
        // Programs with one stem share their files, so the later are held to what the first wrote.
        let records = args.record && recorded.insert(case.path("out"));
        let result = listed.and_then(|()| setup.compare(&origin, &case, records));
        if count > 1 {
            progress::show_status("");
        }
        let comparison = result.unwrap_or_else(|failure| {
            let is_limit = failure.report() == status::LIMIT;
            let verdict = if is_limit { Verdict::Undecided } else { Verdict::Error };
            Comparison { runs: Vec::new(), verdict, note: None, is_recorded: false }
        });

        // A difference outranks what could not be decided.
        match comparison.verdict {
            Verdict::Differ(_) => exit_status = status::FAULT,
            Verdict::Undecided | Verdict::Error if exit_status == 0 => {
                exit_status = status::REFUSED
            }
            _ => {}
        }
        let report = Report {
            path: origin.name(),
            case: case.name.map(|name| name.to_string_lossy().into()),
            language: args.language.of(&origin).map(|syntax| syntax.language()),
            comparison,
        };
        print(if args.json { report.json() } else { report.text() })?;
    }
    Ok(exit_status)
}
