//! `alphac run`.

use super::args::{Input, RunFlags};
use super::report::Failure;
use super::{Done, allocator, progress};
use crate::backend::jit::Interruption;
use crate::error::Error;
use crate::program::Prepared;
use alphac_runtime::Halt;
use alphac_runtime::stdio::Stdio;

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
    #[command(flatten)]
    flags: RunFlags,
    /// Print a fault on one line, as a built program does. This is for `compare`.
    #[arg(long, hide = true)]
    as_built: bool,
}

pub fn run(args: Args) -> Done {
    if args.trace && args.engine == Some(Engine::Jit) {
        return Err(Failure::refusal("--trace interprets, so it cannot go with --engine jit"));
    }
    let ((program, _), options) = (args.input.load()?, args.flags.options());
    let prepared = match args.trace || args.engine == Some(Engine::Interp) {
        true => Prepared::Interpreted { trace: args.trace },
        false => Prepared::Compiled(progress::while_compiling(program.source(), |_| program.unit(&options))),
    };
    allocator::hand_over_to_program();
    let mut host = Stdio::open();
    program.execute(&prepared, &options, &mut host).map_err(|interruption| match interruption {
        Interruption::Compile(error) => error.into(),
        Interruption::Halt(Halt::Fault { message, position }) if !args.as_built => {
            Error::Fault(Box::new(program.source().fault(message, position))).into()
        }
        Interruption::Halt(halt) => Failure::halted(&host, &halt, program.source().name()),
    })
}
