//! `alphac explain`, whose listing `run --profile` prints too.

use super::Done;
use super::args::{Dialect, Input};
use super::report::print;
use crate::lang::profile::Profile;
use crate::lang::wording::{Explained, describe};
use crate::options::Options;
use crate::program::Program;
use crate::source::Source;
use alphac_runtime::stdio::complain;
use std::io::{self, IsTerminal};

const LINES_PER_WRITE: usize = 1024;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    dialect: Dialect,
}

pub fn explain(args: Args) -> Done {
    // Nothing is run, so nothing is written.
    let options = Options { allow_write: true, ..args.dialect.options() };
    let (program, _) = args.input.load(&options)?;
    let source = program.source();
    for lines in program.front_end().explain(source, &options).chunks(LINES_PER_WRITE) {
        print(lines.iter().map(|line| show(line, source)).collect::<String>())?;
    }
    Ok(0)
}

/// Prints the listing on standard error, with how often each line ran.
pub fn tell_profile(program: &Program, options: &Options, profile: &Profile) {
    let source = program.source();
    let lines = program.front_end().explain(source, options);
    let counted: Vec<_> = lines.iter().zip(profile.by_line(&lines)).collect();
    let steps = profile.steps();
    let width = steps.to_string().len();
    // The listing must not start in a line that the program has left open on the same screen.
    if io::stdout().is_terminal() && io::stderr().is_terminal() {
        complain("\n");
    }
    for lines in counted.chunks(LINES_PER_WRITE) {
        let shown =
            lines.iter().map(|(line, count)| format!("{count:width$} {}", show(line, source)));
        complain(&shown.collect::<String>());
    }
    complain(&format!("{steps} {}\n", if steps == 1 { "step" } else { "steps" }));
}

fn show(Explained { span, meaning, is_target }: &Explained, source: &Source) -> String {
    format!("{} {}\n", if *is_target { '>' } else { ' ' }, describe(source, *span, meaning, 0))
}
