//! `alphac explain`.

use super::Done;
use super::args::{Compat, Input};
use super::report::print;
use crate::lang::wording::{Explained, describe};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    compat: Compat,
}

pub fn explain(args: Args) -> Done {
    let (program, _) = args.input.load()?;
    let line = |Explained { span, meaning, is_target }: &Explained| {
        format!("{} {}\n", if *is_target { '>' } else { ' ' }, describe(program.source(), *span, meaning, 0))
    };
    for lines in program.front_end().explain(program.source(), &args.compat.options()).chunks(1024) {
        print(lines.iter().map(line).collect::<String>())?;
    }
    Ok(0)
}
