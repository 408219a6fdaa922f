//! `alphac run`.

use super::args::{Input, Origin, RunFlags};
use super::report::Complaint;
use super::unstable::Unstable;
use super::{Done, allocator, files, progress};
use crate::error::Error;
use crate::options::Options;
use crate::program::Prepared;
use alphac_runtime::stdio::{self, Stdio};
use alphac_runtime::{Ending, Stop};
use std::os::fd::AsRawFd;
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
    /// Print a fault on one line, as a built program does, and then tell how the run ended. This is for `compare`.
    #[arg(long, hide = true)]
    as_built: bool,
}

pub fn run(args: Args) -> Done {
    if args.trace && args.engine == Some(Engine::Jit) {
        return Err(Complaint::refusal("--trace interprets, so it cannot go with --engine jit"));
    }
    if args.unstable.stage().is_some() || args.unstable.times_passes() {
        return Err(Complaint::refusal("-Z ir and -Z time-passes go with `alphac build`"));
    }
    let options = Options { unbuffered: args.unbuffered, ..args.flags.options() };
    let (mut program, origin) = args.input.load(&options)?;
    let input = match (args.input_file.filter(|path| path.as_os_str() != "-"), origin) {
        (None, Origin::StandardInput) => Some(files::open_input("/dev/null".as_ref())?),
        (path, _) => path.as_deref().map(files::open_input).transpose()?,
    };
    args.unstable.apply_to(&mut program);
    let prepared = match args.trace || args.engine == Some(Engine::Interp) {
        true => Prepared::Interpreted { trace: args.trace },
        false => Prepared::Compiled(progress::while_compiling(program.source(), |_| program.unit(&options))),
    };
    allocator::hand_over_to_program();
    let report = |stop: &Stop| {
        let complaint = match stop {
            Stop::Fault { message, position } if !args.as_built => {
                Error::Fault(Box::new(program.source().fault(&**message, *position))).into()
            }
            stop => Complaint::stopped(&Stdio::open(), stop, program.source().name()),
        };
        complaint.report();
    };
    let mut host = input.as_ref().map_or_else(Stdio::open, |file| Stdio::reading(file.as_raw_fd()));
    let outcome = program.execute(&prepared, &options, &mut host, &report)?;
    let ending = Ending::of(outcome.as_ref().err());
    let status = host.exit_status(outcome);
    if args.as_built {
        stdio::tell(ending);
    }
    Ok(status)
}
