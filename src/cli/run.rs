//! `alphac run`.

use super::args::{Input, RunFlags};
use super::files::{self, Origin};
use super::report::Complaint;
use super::unstable::Unstable;
use super::{Done, progress};
use crate::error::Error;
use crate::options::Options;
use crate::platform;
use crate::program::Prepared;
use alphac_runtime::stdio::{self, Stdio};
use alphac_runtime::{Ending, Stop};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Engine {
    Jit,
    Interp,
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// What runs the program [default: jit]
    #[arg(long)]
    engine: Option<Engine>,
    /// Interpret, and print a line for each step on standard error
    #[arg(long)]
    trace: bool,
    /// The program's input [default: standard input]
    #[arg(long = "input", value_name = "FILE")]
    input_file: Option<PathBuf>,
    /// Deliver each write at once, even into a file or a pipe
    #[arg(long)]
    unbuffered: bool,
    #[command(flatten)]
    flags: RunFlags,
    #[command(flatten)]
    unstable: Unstable,
    /// Print a fault on one line, as a program built from this name does, and then tell how the run
    /// ended. This is for `compare`.
    #[arg(long, hide = true)]
    as_built: Option<String>,
}

pub fn run(args: Args) -> Done {
    if args.trace && args.engine == Some(Engine::Jit) {
        return Err(Complaint::refusal("--trace interprets, so it cannot go with --engine jit"));
    }
    args.unstable.refuse_listings()?;
    let options = Options { unbuffered: args.unbuffered, ..args.flags.options() };
    let (mut program, origin) = args.input.load(&options)?;
    // A program that came from standard input has used that up.
    let input = match (args.input_file, origin) {
        (Some(path), _) if path.as_os_str() != "-" => Some(files::open_input(&path)?),
        (_, Origin::StandardInput) => Some(files::open_input(platform::NULL_DEVICE.as_ref())?),
        _ => None,
    };
    args.unstable.apply_to(&mut program);
    args.flags.note_compat(&program);
    let prepared = if args.trace || args.engine == Some(Engine::Interp) {
        Prepared::Interpreted { trace: args.trace }
    } else {
        Prepared::Compiled(progress::while_compiling(program.source(), |_| program.unit(&options)))
    };

    let report = |stop: &Stop| match (stop, &args.as_built) {
        (Stop::Fault { message, position }, None) => {
            let fault = program.source().fault(&**message, *position);
            Complaint::from(Error::Fault(Box::new(fault))).report();
        }
        (stop, name) => stdio::complain(&stop.message(name.as_deref().unwrap_or_default())),
    };
    let mut host = match &input {
        Some(file) => Stdio::reading(platform::stream_of(file)),
        None => Stdio::open(),
    };
    let outcome = program.execute(&prepared, &options, &mut host, &report)?;
    let ending = Ending::of(outcome.as_ref().err());
    let status = host.exit_status(outcome);
    if args.as_built.is_some() {
        stdio::tell(ending);
    }
    Ok(status)
}
