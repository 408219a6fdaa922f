//! `alphac debug`: the library's debugger, under commands from a terminal or a script.

mod command;
mod console;
mod session;

use super::Done;
use super::args::{Conditions, Dialect, Input};
use super::files::{self, Origin};
use super::prompter::Prompter;
use super::report::Complaint;
use crate::debug::{Debugger, Recording};
use crate::process::cleanup;
use console::Console;
use session::Session;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(mut_arg("file", |file| file.help("The program's file")))]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The program's input [default: a line is asked for when it reads]
    #[arg(long = "input", value_name = "FILE")]
    input_file: Option<PathBuf>,
    #[command(flatten)]
    dialect: Dialect,
    #[command(flatten)]
    conditions: Conditions,
}

pub fn debug(args: Args) -> Done {
    let options = args.conditions.applied_to(args.dialect.options());
    if matches!(args.input.origin(), Origin::StandardInput) {
        return Err(Complaint::refusal(
            "standard input has the debugger's commands, so give the program as a file or with -e",
        ));
    }
    let (program, _) = args.input.load(&options)?;
    // Opening a named pipe waits for its writer, and until then Ctrl-C must still end the process.
    let input_file = args.input_file.as_deref().map(files::open_input).transpose()?;
    cleanup::catch_interrupts();
    let prompter = &Prompter::open();
    let mut console = Console::new(prompter, input_file);
    if prompter.is_interactive() {
        console.say("`help` lists the commands, and Ctrl-D leaves.");
    }
    let recording = &mut Recording::new(console);
    let debugger = Debugger::new(&program, &options, recording)
        .map_err(|stop| Complaint::from((stop.status(), stop.message(""))))?;
    Session { debugger, prompter }.run().map(|()| 0)
}
