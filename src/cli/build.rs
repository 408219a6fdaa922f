//! `alphac build`.

use super::args::{Input, RunFlags};
use super::external::LinkerChoice;
use super::files::{Origin, Output};
use super::format::FormatChoice;
use super::report::Complaint;
use super::unstable::Unstable;
use super::{Done, progress};
use crate::backend::link::system::SystemLinker;
use crate::backend::listing::{self, Form, Listing};
use crate::backend::object::{self, Object};
use crate::backend::{Cpu, Target, runtime};
use crate::opt::Pass;
use crate::options::Options;
use crate::platform::Mode;
use alphac_runtime::Settings;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Emit {
    /// An executable
    Exe,
    /// An object, to link with the library from `alphac runtime`
    Obj,
    /// Cranelift IR
    Clif,
    /// The machine instructions, as text
    Asm,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum CpuChoice {
    /// Every feature of this machine's processor
    Native,
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The file to write, or - for standard output [default: the source's stem; standard output for
    /// clif and asm]
    #[arg(short, value_name = "OUT")]
    output: Option<PathBuf>,
    /// What to write
    #[arg(long, default_value = "exe")]
    emit: Emit,
    /// The machine to compile for, such as aarch64-unknown-linux-gnu or x86_64-pc-windows-gnu
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    /// The processor to compile for [default: any of the architecture]
    #[arg(long)]
    cpu: Option<CpuChoice>,
    /// Keep symbols, and add line tables and unwind information for gdb, perf and valgrind
    #[arg(long)]
    debug: bool,
    /// Have the program deliver each write at once, even into a file or a pipe
    #[arg(long)]
    unbuffered: bool,
    /// Have the program set no handlers, which some judges forbid; a signal can then lose output
    #[arg(long)]
    no_signals: bool,
    #[command(flatten)]
    linker: LinkerChoice,
    #[command(flatten)]
    flags: RunFlags,
    #[command(flatten)]
    format: FormatChoice,
    #[command(flatten)]
    unstable: Unstable,
    /// Have the program tell how its run ended. This is for `compare`.
    #[arg(long, hide = true)]
    tell_ending: bool,
}

enum Compiled {
    Object(Object),
    Listing(Listing),
}

fn default_output(emit: Emit, origin: &Origin, target: &Target) -> Result<PathBuf, Complaint> {
    let stem = || {
        origin
            .path()
            .and_then(|path| path.file_stem())
            .ok_or_else(|| Complaint::refusal("name the output with -o"))
    };
    Ok(match emit {
        Emit::Exe => {
            PathBuf::from(".").join(stem()?).with_added_extension(target.executable_extension())
        }
        Emit::Obj => PathBuf::from(".").join(stem()?).with_added_extension("o"),
        Emit::Clif | Emit::Asm => "-".into(),
    })
}

pub fn build(args: Args) -> Done {
    args.format.apply();
    let target = Target::new(
        args.target.as_deref(),
        args.cpu.map_or(Cpu::Baseline, |CpuChoice::Native| Cpu::Native),
    )?;
    if args.unstable.stage().is_some() && args.emit != Emit::Clif {
        return Err(Complaint::refusal("-Z ir goes with --emit clif"));
    }
    let options = Options { unbuffered: args.unbuffered, ..args.flags.options() };
    let (mut program, origin) = args.input.load(&options)?;
    args.unstable.apply_to(&mut program);
    args.flags.note_compat(&program);
    if args.debug {
        // Joined writes would leave all their lines but one without code.
        program.budgets.has_debug_info = true;
        program.budgets.skipped = program.budgets.skipped.with(Pass::MergeOutput);
    }

    // Whatever is missing is found before a long compile.
    let path = match args.output {
        Some(path) => path,
        None => default_output(args.emit, &origin, &target)?,
    };
    let output = Output::new(path, Some(&origin))?;
    let linker = SystemLinker::choose(&target, args.linker.words()?);
    let mut runtime = None;
    if args.emit == Emit::Exe {
        linker.as_ref().map(SystemLinker::find).transpose()?;
        runtime = Some(runtime::library(&target)?);
    }

    let compiled = progress::while_compiling(program.source(), |progress| {
        let unit = program.unit(&options);
        let list = |form| listing::emit(&unit, form, &target, progress).map(Compiled::Listing);
        let compiled = match args.emit {
            Emit::Exe | Emit::Obj => {
                let settings = Settings {
                    tells_ending: args.tell_ending,
                    handles_signals: !args.no_signals,
                    ..options.settings()
                };
                object::emit(&unit, settings, &target, progress).map(Compiled::Object)
            }
            Emit::Clif => list(Form::Ir(args.unstable.stage().unwrap_or_default())),
            Emit::Asm => list(Form::Assembly),
        };
        if args.unstable.times_passes() {
            alphac_runtime::stdio::complain(&progress.pass_times());
        }
        compiled
    })?;
    match compiled {
        Compiled::Object(object) if let Some(runtime) = runtime => {
            let executable = match linker {
                Some(linker) => linker.link(object, &runtime)?,
                None => object.link(&runtime, &target)?,
            };
            output.write(&executable, Mode::Executable)?
        }
        Compiled::Object(object) => output.stream(Mode::Data, |sink| object.write_to(sink))?,
        Compiled::Listing(listing) => output.write(listing.text.as_bytes(), Mode::Data)?,
    }
    Ok(0)
}
