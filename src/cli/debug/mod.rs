//! `alphac debug`.
//!
//! Going back is a replay: the program is run again from its start, on a [`Recording`], for fewer
//! steps. That takes no more memory than the program itself, and no language has to know how to
//! undo a step.

mod command;
mod recording;
mod session;

use super::Done;
use super::args::{Conditions, Dialect, Input};
use super::files::{self, Origin};
use super::prompter::Prompter;
use super::report::Complaint;
use crate::options::Options;
use crate::process::cleanup;
use alphac_runtime::Context;
use recording::Recording;
use session::{Parting, Session, Settings};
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
    let options =
        args.conditions.applied_to(Options { show_state: true, ..args.dialect.options() });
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
    let recording = &Recording::new(prompter, input_file)?;
    if prompter.is_interactive() {
        recording.say("`help` lists the commands, and Ctrl-D leaves.");
    }
    let source = program.source();
    let settings = &mut Settings::default();
    let mut steps = 0;
    loop {
        recording.rewind();
        let mut host = recording;
        let context = &mut Context::new(&mut host, options.settings());
        let machine = &mut *program
            .front_end()
            .machine(&options, context)
            .map_err(|stop| recording.failure(&stop))?;
        let session =
            Session { source, machine, context, recording, prompter, settings, stopped: None };
        match session.run(steps)? {
            Parting::Quit => return Ok(0),
            Parting::Replay(count) => steps = count,
        }
    }
}
