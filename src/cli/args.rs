//! The arguments that several commands share.

use super::files::Origin;
use super::report::{Complaint, remark};
use crate::lang::Syntax;
use crate::options::{Options, parse_count, parse_size};
use crate::program::Program;
use crate::source::Source;
use alphac_runtime::Escaped;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

pub fn language_parser() -> impl TypedValueParser<Value = Syntax> {
    let names = PossibleValuesParser::new(Syntax::all().map(Syntax::name));
    names.try_map(|name| Syntax::from_name(&name).ok_or("unknown language"))
}

#[derive(Clone, clap::Args)]
pub struct Code {
    /// The program itself, in place of a file
    #[arg(
        short = 'e',
        id = "code",
        value_name = "CODE",
        allow_hyphen_values = true,
        conflicts_with = "file"
    )]
    code: Option<OsString>,
}

impl Code {
    /// This code, or else `files`. Clap has made sure that there is one or the other.
    pub fn or_files(self, files: impl IntoIterator<Item = PathBuf>) -> Vec<Origin> {
        let origin = |path: PathBuf| {
            if path.as_os_str() == "-" { Origin::StandardInput } else { Origin::File(path) }
        };
        self.code.map(Origin::Code).into_iter().chain(files.into_iter().map(origin)).collect()
    }
}

#[derive(Clone, Copy, clap::Args)]
pub struct LanguageChoice {
    /// The language or assembly form, where the file's extension does not give it
    #[arg(long, value_name = "NAME", value_parser = language_parser(), ignore_case = true)]
    pub lang: Option<Syntax>,
}

impl LanguageChoice {
    /// A form's file is in that form even if its language is named.
    pub fn of(self, origin: &Origin) -> Option<Syntax> {
        let found = origin.path().and_then(Syntax::from_path);
        found.filter(|&found| self.lang.is_none_or(|named| named.covers(found))).or(self.lang)
    }

    /// Reads the source at `origin` and says what it is written in.
    pub fn read(self, origin: &Origin) -> Result<(Source, Syntax), Complaint> {
        // A file that cannot be read is the greater trouble, so that is found first.
        let source = origin.read()?;
        let syntax = self.of(origin).ok_or_else(|| {
            let names = Syntax::all().map(Syntax::name).collect::<Vec<_>>().join(", ");
            let name = origin.name();
            Complaint::refusal(format!(
                "cannot tell the language of {name}; give --lang with one of {names}"
            ))
        })?;
        Ok((source, syntax))
    }

    pub fn load(self, origin: &Origin, options: &Options) -> Result<Program, Complaint> {
        let (source, syntax) = self.read(origin)?;
        Ok(Program::load(source, syntax, options)?)
    }
}

/// One program.
#[derive(clap::Args)]
pub struct Input {
    /// The program's file, or - for standard input
    #[arg(required_unless_present = "code")]
    file: Option<PathBuf>,
    #[command(flatten)]
    code: Code,
    #[command(flatten)]
    language: LanguageChoice,
}

impl Input {
    pub fn origin(&self) -> Origin {
        self.code.clone().or_files(self.file.clone()).remove(0)
    }

    pub fn load(self, options: &Options) -> Result<(Program, Origin), Complaint> {
        let origin = self.origin();
        Ok((self.language.load(&origin, options)?, origin))
    }
}

/// The flags that decide what a source means.
#[derive(Clone, Copy, clap::Args)]
pub struct Dialect {
    /// Behave like the best-known existing interpreter of AlphaBeta or alphaCode
    #[arg(long, overrides_with = "no_compat")]
    compat: bool,
    /// Follow the languages' own definitions, as by default, without notes and warnings on --compat
    #[arg(long, overrides_with = "compat")]
    no_compat: bool,
    /// Give AlphaBeta its twelve optional instructions: 0 to 9, + and /
    #[arg(long)]
    extras: bool,
    /// Let alphaCode's fappend append to files in the current folder
    #[arg(long)]
    allow_write: bool,
}

impl Dialect {
    /// Whether `--compat` is wanted, if the user has said.
    pub fn compat(self) -> Option<bool> {
        (self.compat || self.no_compat).then_some(self.compat)
    }

    pub fn options(self) -> Options {
        Options {
            compat: self.compat,
            extras: self.extras,
            allow_write: self.allow_write,
            ..Options::default()
        }
    }
}

/// The flags that apply even to a dialogue.
#[derive(Clone, Copy, clap::Args)]
pub struct Conditions {
    /// Stop with status 3 after N taken jumps, such as 500, 5k, 1M or 2G
    #[arg(long, value_name = "N", value_parser = parse_count)]
    fuel: Option<u64>,
    /// The seed of the random numbers
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Read Alphaton's delay, but never pause
    #[arg(long)]
    no_delay: bool,
    /// The most memory for the program's data, such as 64M or 2G [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
}

impl Conditions {
    pub fn applied_to(self, options: Options) -> Options {
        let max_memory = self.max_memory.unwrap_or(options.max_memory);
        Options {
            fuel: self.fuel.or(options.fuel),
            seed: self.seed.or(options.seed),
            no_delay: self.no_delay || options.no_delay,
            max_memory,
            ..options
        }
    }
}

/// How a program runs.
#[derive(Clone, Copy, clap::Args)]
pub struct RunFlags {
    #[command(flatten)]
    dialect: Dialect,
    /// Print the machine on standard error when the program ends, faults or runs out of fuel
    #[arg(long)]
    show_state: bool,
    #[command(flatten)]
    conditions: Conditions,
}

impl RunFlags {
    pub fn options(self) -> Options {
        self.conditions
            .applied_to(Options { show_state: self.show_state, ..self.dialect.options() })
    }

    /// Tells someone at a terminal, who has chosen neither way, if `--compat` would change what
    /// `program` means. It would otherwise just give the wrong output.
    pub fn note_compat(self, program: &Program) {
        if self.dialect.compat().is_some() || !io::stderr().is_terminal() {
            return;
        }
        if let Some(span) = program.front_end().changed_by_compat(&self.dialect.options()) {
            remark(&format!(
                "note: `{}` at {} acts differently on Try It Online; \
                 give --compat to match that, or --no-compat to silence this\n",
                Escaped(program.source().slice(span)),
                program.source().position(span),
            ));
        }
    }
}

/// The flags that give `options`.
pub fn flags_for(options: &Options) -> Vec<String> {
    let switches = [
        ("--compat", options.compat),
        ("--extras", options.extras),
        ("--show-state", options.show_state),
        ("--no-delay", options.no_delay),
    ];
    let numbers = [
        ("--fuel", options.fuel),
        ("--seed", options.seed),
        ("--max-memory", Some(options.max_memory)),
    ];
    let mut flags = Vec::new();
    for (flag, is_on) in switches {
        if is_on {
            flags.push(flag.into());
        }
    }
    for (flag, value) in numbers {
        if let Some(value) = value {
            flags.push(format!("{flag}={value}"));
        }
    }
    flags
}
