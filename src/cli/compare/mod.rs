//! `alphac compare`.

mod output;
mod setup;

use super::args::{Code, LanguageChoice, RunFlags};
use super::external::{LinkerChoice, split_command};
use super::report::print;
use super::{Done, progress};
use crate::compare::Verdict;
use crate::options::Options;
use alphac_runtime::Escaped;
use alphac_runtime::stdio::status;
use setup::{Setup, SharedInput};
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
pub struct Args {
    /// Programs, or folders of them. NAME.in beside one is its input, and NAME.out its expected
    /// output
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
    /// Print a JSON object for each program
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    linker: LinkerChoice,
    #[command(flatten)]
    flags: RunFlags,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0")
}

pub fn compare(args: Args) -> Done {
    let mut options = Options { show_state: true, ..args.flags.options() };
    options.seed.get_or_insert_with(alphac_runtime::platform::entropy);
    let against = args.against.map(|command| split_command("--against", &command)).transpose()?;
    let input = args.input.map(SharedInput::new).transpose()?;
    let setup = Setup {
        language: args.language,
        options,
        linker: args.linker.words()?,
        against,
        timeout: args.timeout,
        input,
    };

    let programs: Vec<_> = args
        .code
        .or_files(args.paths)
        .into_iter()
        .flat_map(|origin| setup.programs_at(origin))
        .collect();
    let (count, mut has_difference, mut is_all_agreed) = (programs.len(), false, true);
    for (done, (origin, listed)) in programs.into_iter().enumerate() {
        if count > 1 {
            progress::show_status(&format!("[{}/{count}] {}", done + 1, Escaped(&origin.name())));
        }
        let result = listed.and_then(|()| setup.compare(&origin));
        if count > 1 {
            progress::show_status("");
        }
        let (runs, verdict) = result.unwrap_or_else(|failure| {
            failure.report();
            (Vec::new(), Verdict::Error)
        });
        let report = output::Report {
            path: origin.name(),
            language: args.language.of(&origin),
            runs: &runs,
            verdict: &verdict,
        };
        print(if args.json { report.json() } else { report.text() })?;
        has_difference |= matches!(verdict, Verdict::Differ(_));
        is_all_agreed &= matches!(verdict, Verdict::Agree);
    }
    Ok(if has_difference {
        status::FAULT
    } else if is_all_agreed {
        0
    } else {
        status::REFUSED
    })
}
