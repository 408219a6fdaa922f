//! `alphac explain`.

use super::Done;
use super::args::{Dialect, Input};
use super::report::print;
use crate::lang::wording::{Explained, describe};
use crate::options::Options;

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
    let line = |Explained { span, meaning, is_target }: &Explained| {
        format!(
            "{} {}\n",
            if *is_target { '>' } else { ' ' },
            describe(program.source(), *span, meaning, 0)
        )
    };
    for lines in program.front_end().explain(program.source(), &options).chunks(1024) {
        print(lines.iter().map(line).collect::<String>())?;
    }
    Ok(0)
}
