//! `alphac asm`.

use super::args::Code;
use super::files::Output;
use super::{Done, check};
use crate::lang::alphalang::asm::assemble;
use crate::platform::Mode;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The mnemonics, one a line, or - for standard input
    #[arg(value_name = "FILE.ral", required_unless_present = "code")]
    file: Option<PathBuf>,
    #[command(flatten)]
    code: Code,
    /// The file to write [default: standard output]
    #[arg(short, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub fn asm(args: Args) -> Done {
    let origin = args.code.or_files(args.file).remove(0);
    let source = origin.read()?;
    let letters = assemble(source.text()).map_err(|errors| check::refuse(&source, errors))?;
    Output::new(args.output.unwrap_or("-".into()), Some(&origin))?
        .write((letters + "\n").as_bytes(), Mode::Data)?;
    Ok(0)
}
