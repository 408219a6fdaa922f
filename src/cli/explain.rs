//! `alphac explain`.

use super::Done;
use super::args::{Dialect, Input};
use super::report::print;
use crate::lang::wording::{Explained, describe};
use crate::options::Options;
use crate::source::Source;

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
    let lines = program.front_end().explain(program.source(), &options);
    let show = shower(&lines, program.source());
    for lines in lines.chunks(LINES_PER_WRITE) {
        print(lines.iter().map(&show).collect::<String>())?;
    }
    Ok(0)
}

/// What gives the text of any of `lines`, in columns that suit them all.
pub fn shower<'a>(
    lines: &[Explained],
    source: &'a Source,
) -> impl Fn(&Explained) -> String + use<'a> {
    let width = lines.last().and_then(|last| last.number).map_or(0, |it| it.to_string().len());
    move |Explained { span, number, meaning, is_target, .. }| {
        let number = number.map_or(String::new(), |number| format!("*{number:<width$} "));
        let mark = if *is_target { '>' } else { ' ' };
        format!("{mark} {number}{}\n", describe(source, *span, meaning, 0))
    }
}
