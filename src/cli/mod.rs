//! The command line: a file for each command. Nothing outside this module prints or exits.

mod allocator;
mod args;
mod asm;
mod build;
mod check;
mod compare;
mod debug;
mod explain;
mod external;
mod files;
mod format;
mod manual;
mod panic;
mod profile;
mod progress;
mod prompter;
mod repl;
mod report;
mod run;
mod runtime;
mod unstable;

pub use allocator::Allocator;
#[cfg(test)]
pub use args::flags_for;
#[cfg(any(test, fuzzing))]
pub use report::render;

use crate::lang::Syntax;
use alphac_runtime::stdio::status;
use clap::{CommandFactory, Parser, Subcommand};
use report::{Complaint, print};
use std::ffi::{OsString, c_char, c_int};
use std::path::{Path, is_separator};

/// A command's exit status, or why it failed.
type Done = Result<u8, Complaint>;

/// A native-code compiler for AlphaBeta, AlphaLang, Alphaton, alphaCode and IEBEL
#[derive(Parser)]
#[command(
    name = "alphac",
    version,
    disable_help_subcommand = true,
    after_help = "Without a command, a file is run: `alphac FILE` is `alphac run FILE`.\n\n\
        Example:\n  \
        alphac run examples/alphabeta/hello.abc"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a program, compiled in this process or interpreted
    #[command(after_help = "Examples:\n  \
            alphac run primes.ac\n  \
            alphac run --trace --lang alphaton -e 'AAOpSC'")]
    Run(run::Args),
    /// Step through a program, forwards and backwards
    #[command(after_help = "Type `help` at its prompt for the commands.\n\n\
            Example:\n  \
            alphac debug primes.ac --input limit.txt")]
    Debug(debug::Args),
    /// Write an executable, an object, Cranelift IR or assembly
    #[command(after_help = "Examples:\n  \
            alphac build primes.ac && ./primes\n  \
            alphac build --emit asm primes.ac")]
    Build(build::Args),
    /// Write the runtime library, or get the one for another target
    #[command(after_help = "Examples:\n  \
            alphac runtime -o runtime.a && cc primes.o runtime.a -o primes\n  \
            alphac runtime --target x86_64-pc-windows-gnu")]
    Runtime(runtime::Args),
    /// Run programs under the interpreter, the JIT and as executables, and say whether they agree
    #[command(after_help = "Examples:\n  \
            alphac compare examples\n  \
            alphac compare --compat --against './their-interpreter {}' hello.abc")]
    Compare(compare::Args),
    /// Report every error and warning, without running
    #[command(after_help = "Example:\n  alphac check hello.abc primes.ac")]
    Check(check::Args),
    /// List what each instruction does
    #[command(after_help = "A `>` marks a line that a jump lands on, and `*7` is the number \
            that a jump to it needs.\n\n\
            Example:\n  \
            alphac explain --lang alphabeta -e 'cccaCLZYSSZO'")]
    Explain(explain::Args),
    /// Write the plain program for one in an assembly form: rab, ral or riebel
    #[command(after_help = "Examples:\n  \
            alphac asm count.rab -o count.abc\n  \
            printf 'PUSH 72\\nOUTPUT' | alphac asm -")]
    Asm(asm::Args),
    /// Hold a dialogue in Alphaton
    #[command(after_help = "Example:\n  alphac repl --lang alphaton")]
    Repl(repl::Args),
    /// List the languages and assembly forms, and their file extensions
    Languages,
    /// Write a completion script for a shell
    #[command(after_help = "Example:\n  source <(alphac completions bash)")]
    Completions { shell: clap_complete::Shell },
    /// Describe a command, or the instructions of a language or an assembly form
    #[command(after_help = "Examples:\n  alphac help run\n  alphac help alphabeta")]
    Help(manual::Args),
    /// Write the man page, as roff
    #[command(after_help = "Example:\n  alphac man | man -l -")]
    Man,
}

/// Runs the command that the process's arguments give, and returns its exit status.
///
/// # Safety
///
/// These must be the arguments of `main`.
pub unsafe fn main(count: c_int, values: *const *const c_char) -> u8 {
    alphac_runtime::platform::fill_closed_streams();
    alphac_runtime::platform::survive_failed_writes();
    panic::end_process_on_panic();
    // SAFETY: the caller says so.
    let arguments = unsafe { crate::platform::arguments(count, values) };
    let argument_count = arguments.len();
    let arguments = with_command(arguments);
    let done = match Cli::try_parse_from(&arguments) {
        Ok(cli) => with_stack(|| cli.command.execute(argument_count)),
        Err(wrong) if wrong.use_stderr() => {
            format::guess(&arguments);
            Err(Complaint::verbatim(status::REFUSED, &wrong.to_string()))
        }
        Err(help) => print(help.to_string()).map(|()| 0),
    };
    done.unwrap_or_else(Complaint::report)
}

/// Does `work` on a thread of its own if this one's stack is too small for the compiler.
fn with_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    const STACK_BYTES: usize = 1 << 20;
    let mut work = Some(work);
    let mut result = None;
    let mut run = || result = work.take().map(|work| work()).or(result.take());
    if crate::platform::stack_limit().is_some_and(|bytes| bytes < STACK_BYTES) {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        std::thread::scope(|scope| drop(thread.spawn_scoped(scope, &mut run)));
    }
    run();
    result.expect("one of the two has done it")
}

/// `arguments`, with `run` put in where they start with a flag or a file, as those of a script do.
fn with_command(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let means_run = |word: &OsString| match &*word.to_string_lossy() {
        "-h" | "--help" | "-V" | "--version" => false,
        name if Command::has_subcommand(name) => false,
        // Any other bare word is left to be told which command it is near.
        text => {
            text.starts_with('-')
                || text.contains('.')
                || text.contains(is_separator)
                || Path::new(word).is_file()
        }
    };
    if arguments.get(1).is_some_and(means_run) {
        arguments.insert(1, "run".into());
    }
    arguments
}

impl Command {
    fn execute(self, argument_count: usize) -> Done {
        match self {
            Command::Run(args) => run::run(args),
            Command::Debug(args) => debug::debug(args),
            Command::Build(args) => build::build(args),
            Command::Compare(args) => compare::compare(args, argument_count),
            Command::Check(args) => check::check(args),
            Command::Explain(args) => explain::explain(args),
            Command::Asm(args) => asm::asm(args),
            Command::Repl(args) => repl::repl(args),
            Command::Runtime(args) => runtime::runtime(args),
            Command::Help(args) => manual::help(args),
            Command::Man => manual::man(),
            Command::Languages => {
                let line = |language: Syntax| {
                    format!("{:<10} .{}\n", language.name(), language.extensions().join(" ."))
                };
                print(Syntax::all().map(line).collect::<String>()).map(|()| 0)
            }
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "alphac", &mut script);
                print(script).map(|()| 0)
            }
        }
    }
}
