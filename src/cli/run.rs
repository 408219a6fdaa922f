//! `alphac run`.

use super::args::{Input, RunFlags};
use super::report::Complaint;
use super::unstable::Unstable;
use super::{Done, allocator, progress};
use crate::error::Error;
use crate::program::Prepared;
use alphac_runtime::stdio::{self, Stdio};
use alphac_runtime::{Ending, Stop};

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
    let ((mut program, _), options) = (args.input.load()?, args.flags.options());
    args.unstable.apply_to(&mut program);
    let prepared = match args.trace || args.engine == Some(Engine::Interp) {
        true => Prepared::Interpreted { trace: args.trace },
        false => Prepared::Compiled(progress::while_compiling(program.source(), |_| program.unit(&options))),
    };
    allocator::hand_over_to_program();
    let mut host = Stdio::open();
    let outcome = program.execute(&prepared, &options, &mut host)?;
    let ending = Ending::of(outcome.as_ref().err());
    let status = outcome.unwrap_or_else(|stop| match stop {
        Stop::Fault { message, position } if !args.as_built => {
            Complaint::from(Error::Fault(Box::new(program.source().fault(message, position)))).report()
        }
        stop => Complaint::stopped(&host, &stop, program.source().name()).report(),
    });
    if args.as_built {
        stdio::tell(ending);
    }
    Ok(status)
}
