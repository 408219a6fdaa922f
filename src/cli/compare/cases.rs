//! The files beside a program that give its cases: `NAME[.CASE].in`, `.out`, `.status` and `.flags`.

use crate::cli::args::Conditions;
use crate::cli::files::{Output, cannot};
use crate::cli::report::Complaint;
use crate::compare::{Expectation, Run};
use crate::diagnostic::quoted;
use crate::lang::Syntax;
use crate::options::Options;
use crate::platform::Mode;
use crate::source::Source;
use clap::Parser;
use std::collections::{BTreeSet, HashMap};
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

const EXTENSIONS: [&str; 4] = ["in", "out", "status", "flags"];

/// What a `.flags` file may hold.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true, args_override_self = true)]
struct Flags {
    #[arg(long)]
    compat: bool,
    #[arg(long)]
    extras: bool,
    #[command(flatten)]
    conditions: Conditions,
}

/// One run of a program.
#[derive(Clone, Default)]
pub struct Case {
    /// The program's file, if it has one.
    program: Option<PathBuf>,
    /// None for the plain case.
    pub name: Option<OsString>,
}

/// For each folder and stem, the names of the cases there.
#[derive(Default)]
pub struct Catalogue(HashMap<PathBuf, HashMap<OsString, BTreeSet<OsString>>>);

impl Catalogue {
    /// The cases of the program in `file`, with the plain one first.
    pub fn cases(&mut self, file: Option<&Path>) -> Vec<Case> {
        let Some(file) = file.filter(|file| file.is_file()) else { return vec![Case::default()] };
        let folder = Path::new(".").join(file.with_file_name(""));
        let stems = self.0.entry(folder).or_insert_with_key(|folder| survey(folder));
        let named = file.file_stem().and_then(|stem| stems.get(stem)).into_iter().flatten();
        let names = [None].into_iter().chain(named.cloned().map(Some));
        names.map(|name| Case { program: Some(file.into()), name }).collect()
    }
}

/// `a.b.c.in` is the case `c` of `a.b`, and `b.c` of `a`, as far as no program has a longer stem.
fn survey(folder: &Path) -> HashMap<OsString, BTreeSet<OsString>> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let files: Vec<_> = entries.map(|entry| entry.path()).filter(|path| path.is_file()).collect();
    let programs = files.iter().filter(|file| Syntax::from_path(file).is_some());
    let programs: BTreeSet<_> = programs.filter_map(|file| file.file_stem()).collect();
    let mut stems = HashMap::<_, BTreeSet<_>>::new();
    for file in &files {
        let is_part =
            file.extension().is_some_and(|it| EXTENSIONS.iter().any(|known| it == *known));
        let Some(mut stem) = file.file_stem().filter(|_| is_part) else { continue };
        let mut name = Vec::new();
        while let Some((shorter, last)) =
            Path::new(stem).file_stem().zip(Path::new(stem).extension())
            && !programs.contains(stem)
        {
            name.insert(0, last);
            stem = shorter;
            stems.entry(stem.into()).or_default().insert(name.join(".".as_ref()));
        }
    }
    stems
}

impl Case {
    pub fn path(&self, extension: &str) -> Option<PathBuf> {
        let program = self.program.as_ref()?;
        let mut whole = self.name.clone().unwrap_or_default();
        whole.extend([if self.name.is_some() { "." } else { "" }, extension].map(OsString::from));
        Some(program.with_extension(whole)).filter(|path| path != program)
    }

    pub fn file(&self, extension: &str) -> Option<PathBuf> {
        self.path(extension).filter(|path| path.is_file())
    }

    /// `options`, with the program's flags over them and then the case's own.
    pub fn options(&self, mut options: Options) -> Result<Options, Complaint> {
        let plain = self.name.is_some().then(|| Case { name: None, ..self.clone() });
        for path in plain.iter().chain([self]).filter_map(|case| case.file("flags")) {
            let refuse = |reason: &str| Complaint::refusal(format!("{}: {reason}", path.display()));
            let words = shlex::split(Source::read(&path)?.text());
            let flags =
                Flags::try_parse_from(words.ok_or_else(|| refuse("a quote is not closed"))?);
            let flags = flags.map_err(|wrong| {
                let told = wrong.to_string();
                let reason = told.lines().next().unwrap_or_default().trim_start_matches("error: ");
                refuse(&format!(
                    "{reason}; it may hold --compat, --extras, --seed, --fuel, --no-delay and \
                     --max-memory"
                ))
            })?;
            options = flags.conditions.applied_to(options);
            options.compat |= flags.compat;
            options.extras |= flags.extras;
        }
        Ok(options)
    }

    pub fn expectation(&self) -> Result<Expectation, Complaint> {
        let output = |path: PathBuf| {
            File::open(&path).and_then(Run::expected).map_err(cannot("read", &path))
        };
        let status = |path: PathBuf| {
            let source = Source::read(&path)?;
            source.text().trim().parse().map_err(|_| {
                let found = quoted(source.text().trim());
                let name = path.display();
                Complaint::refusal(format!(
                    "{name}: expected a status from 0 to 255, found {found}"
                ))
            })
        };
        Ok(Expectation {
            output: self.file("out").map(output).transpose()?,
            status: self.file("status").map(status).transpose()?,
        })
    }

    /// Makes what `run` did the case's expectation.
    pub fn record(&self, run: &Run) -> Result<(), Complaint> {
        let (Some(out), Some(status)) = (self.path("out"), self.path("status")) else {
            return Err(Complaint::refusal("--record needs the program in a file of its own"));
        };
        Output::File(out).stream(Mode::Data, |sink| run.output.copy_to(sink))?;
        match run.termination.status() {
            Some(code @ 1..) => {
                Output::File(status).write(format!("{code}\n").as_bytes(), Mode::Data)
            }
            _ if status.is_file() => fs::remove_file(&status).map_err(cannot("remove", &status)),
            _ => Ok(()),
        }
    }
}
