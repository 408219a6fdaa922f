//! `alphac repl`.

mod console;

use super::Done;
use super::args::{Conditions, language_parser};
use super::prompter::Reply;
use super::report::Complaint;
use crate::error::Error;
use crate::lang::Syntax;
use crate::lang::alphaton::dialogue::{self, Dialogue, Setback};
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::stdio::complain;
use alphac_runtime::{Context, Position, Stop};
use console::Console;

#[derive(clap::Args)]
pub struct Args {
    /// The language; only alphaton has a dialogue
    #[arg(long, value_name = "NAME", value_parser = language_parser(), ignore_case = true)]
    #[arg(hide_possible_values = true)]
    lang: Syntax,
    #[command(flatten)]
    conditions: Conditions,
}

pub fn repl(args: Args) -> Done {
    if args.lang.name() != dialogue::LANGUAGE {
        return Err(Complaint::refusal(format!(
            "{} has no dialogue; only {} has",
            args.lang.name(),
            dialogue::LANGUAGE
        )));
    }
    let options = args.conditions.applied_to(Options { show_state: true, ..Options::default() });
    let console = &Console::open();
    let mut host = console;
    let mut context = Context::new(&mut host, options.settings());
    context
        .open_tape()
        .map_err(|stop| console.failure(&stop.at(Position { line: 1, column: 1 })))?;
    if console.prompter.is_interactive() {
        complain("Alphaton: help lists the commands, * the characters, and exit leaves.\n");
    }
    loop {
        let line = match console.ask_for_command()? {
            Reply::Line(line) => line,
            Reply::Interrupted => continue,
            Reply::Ended => return Ok(0),
        };
        let unmarked = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line);
        match &unmarked.trim_ascii().to_ascii_lowercase()[..] {
            b"exit" | b"quit" => return Ok(0),
            b"?" | b"help" => console.say(&dialogue::command_help())?,
            b"*" => console.say(&dialogue::character_help())?,
            _ => {
                run_line(&line, &mut context, &options, console)?;
                console.say(&(dialogue::status(&context) + "\n"))?;
            }
        }
    }
}

/// Runs a main command line and reports what went wrong in it. Only a failed stream ends the
/// dialogue.
fn run_line(
    line: &[u8],
    context: &mut Context,
    options: &Options,
    mut console: &Console,
) -> Result<(), Complaint> {
    context.start_line();
    let line = Source::new("MCL", line).map_err(Setback::Refused);
    let result =
        line.and_then(|line| Dialogue { context, options, partner: &mut console }.run_line(&line));
    let is_delivered = context.flush().is_ok();
    console.say("")?;
    if !is_delivered {
        return Err(console.failure(&Stop::Host));
    }
    let complaint = match result {
        Ok(()) => return Ok(()),
        Err(Setback::Cancelled | Setback::Stopped(Stop::Host, _)) => {
            if !console.prompter.was_called_off() {
                return Err(console.failure(&Stop::Host));
            }
            // This goes over the `^C` that a terminal has echoed.
            complain(if console.prompter.is_interactive() { "\r" } else { "" });
            complain("interrupted\n");
            return Ok(());
        }
        Err(Setback::Refused(error)) => error.into(),
        Err(Setback::Stopped(Stop::Fault { message, position }, line)) => {
            Error::Fault(Box::new(line.fault(message, position))).into()
        }
        Err(Setback::Stopped(limit, _)) => console.failure(&limit),
    };
    complaint.report();
    Ok(())
}
