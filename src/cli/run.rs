//! `alphac run`.

use super::args::{Input, RunFlags};
use super::files::{self, Origin};
use super::format::{self, Format, FormatChoice};
use super::report::{Complaint, remark};
use super::unstable::Unstable;
use super::{Done, profile, progress};
use crate::backend::{Ended, Stage};
use crate::clif::Tier;
use crate::error::Error;
use crate::options::Options;
use crate::platform;
use crate::program::Prepared;
use alphac_runtime::stdio::{self, Stdio};
use alphac_runtime::{Ending, Escaped, Stop};
use same_file::Handle;
use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Engine {
    /// Interpreted at first, and compiled where it gets hot
    Auto,
    /// Compiled code, from the first instruction
    Jit,
    /// The interpreter
    Interp,
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// What runs the program [default: auto]
    #[arg(long)]
    engine: Option<Engine>,
    /// Interpret, and print a line for each step on standard error
    #[arg(long)]
    trace: bool,
    /// Interpret, and then print how often each line of `explain` ran on standard error
    #[arg(long)]
    profile: bool,
    /// The program's input [default: standard input]
    #[arg(long = "input", value_name = "FILE")]
    input_file: Option<PathBuf>,
    /// Deliver each write at once, even into a file or a pipe
    #[arg(long)]
    unbuffered: bool,
    /// At the end, print how long reading, compiling and running took on standard error
    #[arg(long)]
    time: bool,
    #[command(flatten)]
    flags: RunFlags,
    #[command(flatten)]
    format: FormatChoice,
    #[command(flatten)]
    unstable: Unstable,
    /// Print a fault on one line, as a program built from this name does, and then tell how the run
    /// ended. This is for `compare`.
    #[arg(long, hide = true)]
    as_built: Option<String>,
}

pub fn run(args: Args) -> Done {
    args.format.apply();
    let is_observed = args.trace || args.profile;
    if is_observed && args.engine == Some(Engine::Jit) {
        let flag = if args.trace { "--trace" } else { "--profile" };
        return Err(Complaint::refusal(format!(
            "{flag} interprets, so it cannot go with --engine jit"
        )));
    }
    args.unstable.refuse_listings()?;
    let options = Options { unbuffered: args.unbuffered, ..args.flags.options() };
    let start = Instant::now();
    let (mut program, origin) = args.input.load(&options)?;
    // A program that came from standard input has used that up.
    let input = match (args.input_file, origin) {
        (Some(path), _) if path.as_os_str() != "-" => Some(files::open_input(&path)?),
        (_, Origin::StandardInput) => Some(files::open_input(platform::NULL_DEVICE.as_ref())?),
        _ => None,
    };
    args.unstable.apply_to(&mut program);
    args.flags.note_compat(&program);
    let reading = start.elapsed();
    let profile = args.profile.then(|| profile::start(&program, &options));
    let prepared = match args.engine {
        Some(Engine::Jit) => {
            let unit = progress::while_compiling(program.source(), |_| program.unit(&options));
            Prepared::Compiled(unit.into())
        }
        Some(Engine::Auto) | None if !is_observed => Prepared::Tiered(&tell_refusal),
        _ => Prepared::Interpreted { trace: args.trace, profile },
    };
    let analysing = start.elapsed() - reading;

    let report = |stop: &Stop| {
        // An editor reads both streams as one, and looks for a message at the start of a line.
        if format::chosen() != Format::Human && Handle::stdout().ok() == Handle::stderr().ok() {
            stdio::complain("\n");
        }
        let complaint = match (stop, &args.as_built) {
            (Stop::Fault { message, position }, None) => {
                Error::Fault(Box::new(program.source().fault(&**message, *position))).into()
            }
            (stop, name) => {
                Complaint::from((stop.status(), stop.message(name.as_deref().unwrap_or_default())))
            }
        };
        complaint.report();
    };
    let mut host = match &input {
        Some(file) => Stdio::reading(platform::stream_of(file)),
        None => Stdio::open(),
    };
    let Ended { outcome, stage, compiling } =
        program.execute(prepared, &options, &mut host, &report)?;
    let ending = Ending::of(outcome.as_ref().err());
    let is_pipe_closed =
        outcome == Err(Stop::Host) && host.failure().0 == stdio::status::CLOSED_PIPE;
    let status = outcome.unwrap_or_else(|stop| match stop {
        Stop::Host => Complaint::stopped(&host, &stop).report(),
        reported => reported.status(),
    });
    let running = (start.elapsed() - reading).saturating_sub(analysing + compiling);
    // A closed pipe ends a program in silence.
    if args.profile && !is_pipe_closed {
        profile::tell();
    }
    if args.time {
        tell_times([reading, analysing + compiling, running], stage);
    }
    if args.as_built.is_some() {
        stdio::tell(ending);
    }
    // Freeing a large program would only take time.
    alphac_runtime::platform::exit(status)
}

/// Tells a person why `auto` is slower than it might be.
fn tell_refusal(error: &Error) {
    if std::io::stderr().is_terminal() {
        let reason = error.to_string();
        // What follows a semicolon is advice for those who asked for the JIT.
        let reason = reason.split(';').next().unwrap_or_default();
        remark(&format!("note: interpreting, because {}\n", Escaped(reason)));
    }
}

/// Prints the line of `--time`.
fn tell_times(times: [Duration; 3], stage: Stage) {
    let tier = match stage {
        Stage::Interpreter => "the interpreter",
        Stage::Bytecode => "bytecode",
        Stage::Compiled(Tier::Baseline) => "baseline code",
        Stage::Compiled(Tier::Optimised) => "optimised code",
    };
    let [reading, compiling, running] = times.map(|time| time.as_secs_f64() * 1e3);
    stdio::complain(&format!(
        "time: reading {reading:.2} ms, compiling {compiling:.2} ms, running {running:.2} ms; \
         ended in {tier}\n"
    ));
}
