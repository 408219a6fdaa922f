//! `alphac asm`.

use super::args::{Code, Dialect, LanguageChoice};
use super::files::Output;
use super::format::FormatChoice;
use super::report::Complaint;
use super::{Done, check};
use crate::lang::Syntax;
use crate::platform::Mode;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_arg("lang", |lang| lang.help("The form, where the extension gives none [default: ral]")))]
pub struct Args {
    /// The statements, one a line, or - for standard input
    #[arg(required_unless_present = "code")]
    file: Option<PathBuf>,
    #[command(flatten)]
    code: Code,
    #[command(flatten)]
    language: LanguageChoice,
    /// The file to write [default: standard output]
    #[arg(short, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    dialect: Dialect,
    #[command(flatten)]
    format: FormatChoice,
}

pub fn asm(args: Args) -> Done {
    args.format.apply();
    let origin = args.code.or_files(args.file).remove(0);
    let mut source = origin.read()?;
    let form = match args.language.lang {
        Some(named) => named
            .assembly()
            .ok_or_else(|| Complaint::refusal(format!("{} has no assembly form", named.name())))?,
        None => (args.language.of(&origin).filter(|found| found.is_assembly()))
            .or(Syntax::from_name("ral"))
            .expect("that is a form"),
    };
    let prepared = form.prepare(&mut source, &args.dialect.options());
    prepared.map_err(|errors| check::refuse(&source, errors))?;
    Output::new(args.output.unwrap_or("-".into()), Some(&origin))?
        .write([source.code(), "\n"].concat().as_bytes(), Mode::Data)?;
    Ok(0)
}
