//! Finding the programs to compare, and running each party on one.

use crate::backend::link::Linker;
use crate::backend::{Progress, Target, object, runtime};
use crate::cli::args::{LanguageChoice, flags_for};
use crate::cli::external::fill_in;
use crate::cli::files::{Origin, Output, cannot, standard_input};
use crate::cli::report::Complaint;
use crate::compare::{self, Party, Run, Verdict};
use crate::lang::Language;
use crate::options::Options;
use crate::platform::{self, Mode};
use crate::process::cleanup;
use crate::program::Program;
use crate::source::Source;
use alphac_runtime::Settings;
use same_file::Handle;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// The most input that is taken from a pipe or a device, all of which is kept on disk.
const MOST_PIPED_INPUT: u64 = 1 << 30;

/// What all the programs of one call share.
pub struct Setup {
    pub language: LanguageChoice,
    pub options: Options,
    pub linker: Option<Vec<OsString>>,
    pub against: Option<Vec<OsString>>,
    pub timeout: Duration,
    pub input: Option<SharedInput>,
}

pub enum SharedInput {
    File(PathBuf),
    /// A copy of what could be read only once. It has no name, so nothing is left of it however the
    /// process ends.
    Copy(File),
}

impl SharedInput {
    pub fn new(path: PathBuf) -> Result<SharedInput, Complaint> {
        let copy = |from: &mut dyn Read| {
            let mut copy = tempfile::tempfile()?;
            match io::copy(&mut from.take(MOST_PIPED_INPUT + 1), &mut copy)? {
                ..=MOST_PIPED_INPUT => Ok(SharedInput::Copy(copy)),
                _ => Err(io::Error::other(
                    "it is over the limit of 1 GiB for input that is not a regular file",
                )),
            }
        };
        match path.as_os_str() == "-" {
            true => copy(&mut standard_input()),
            false if path.is_file() => Ok(SharedInput::File(path.clone())),
            false => File::open(&path).and_then(|mut file| copy(&mut file)),
        }
        .map_err(cannot("read", &path))
    }
}

/// Whether `path` may be a name such as `/dev/stdin`, which is another file in each party's
/// process.
fn is_standard_input(path: &Path) -> bool {
    matches!((Handle::stdin(), Handle::from_path(path)), (Ok(input), Ok(file)) if input == file)
}

impl Setup {
    /// The programs that `origin` stands for, and the places under it that could not be searched.
    pub fn programs_at(&self, origin: Origin) -> Vec<(Origin, Result<(), Complaint>)> {
        let Some(folder) = origin.path().filter(|path| path.is_dir()) else {
            return vec![(origin, Ok(()))];
        };
        let is_wanted = |language| self.language.lang.is_none_or(|chosen| chosen == language);
        let is_program =
            |path: &Path| Language::from_path(path).is_some_and(is_wanted) && path.is_file();
        let found =
            walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().filter_map(|entry| {
                match entry {
                    Ok(entry) => {
                        is_program(entry.path()).then(|| (Origin::File(entry.into_path()), Ok(())))
                    }
                    Err(error) => Some((
                        Origin::File(error.path().unwrap_or(folder).into()),
                        Err(Complaint::refusal(error.to_string())),
                    )),
                }
            });
        match found.collect::<Vec<_>>() {
            none if none.is_empty() => {
                vec![(
                    origin.clone(),
                    Err(Complaint::refusal(format!(
                        "there is no program under {}",
                        folder.display()
                    ))),
                )]
            }
            programs => programs,
        }
    }

    pub fn compare(&self, origin: &Origin) -> Result<(Vec<Run>, Verdict), Complaint> {
        let mut program =
            self.language.load(origin, &Options { allow_write: true, ..self.options.clone() })?;
        if program.front_end().writes_files() {
            let reason = "it writes to files, and each engine would add to what the last one wrote";
            return Err(Complaint::refusal(format!("{} is not compared: {reason}", origin.name())));
        }
        // Each party reads the program anew, which a pipe, our standard input or the command line
        // does not allow.
        let file = origin.path().filter(|path| path.is_file());
        let readable = file.filter(|path| !is_standard_input(path));
        let text = readable.is_none().then(|| program.source().text().to_owned());
        if let Some(text) = &text {
            program = Program::parse(Source::new(origin.name(), text)?, program.language())?;
        }
        let (settings, target) =
            (Settings { tells_ending: true, ..self.options.settings() }, Target::host());
        let object =
            object::emit(&program.unit(&self.options), settings, &target, &Progress::default())?;
        let linked =
            Linker::new(&target, self.linker.clone()).link(object, runtime::HOST_LIBRARY)?;

        let scratch = cleanup::scratch().map_err(cannot("write in", &std::env::temp_dir()))?;
        let executable =
            scratch.path().join("program").with_extension(target.executable_extension());
        Output::File(executable.clone()).write(&linked, Mode::Executable)?;
        let copy =
            || scratch.path().join("code").with_extension(program.language().extensions()[0]);
        let path = readable.map_or_else(copy, Path::to_path_buf);
        text.map_or(Ok(()), |text| fs::write(&path, text)).map_err(cannot("write", &path))?;
        let beside = |extension| {
            file.map(|path| path.with_extension(extension))
                .filter(|other| other.is_file() && Some(other.as_path()) != file)
        };

        let mut runs = Vec::new();
        for (party, command) in self.commands(&program, &path, &executable)? {
            let name = command.get_program().to_owned();
            let run = compare::run(party, command, self.open_input(beside("in"))?, self.timeout);
            runs.push(run.map_err(cannot("run", name.as_ref()))?);
        }
        let expected = beside("out")
            .map(|path| File::open(&path).and_then(Run::expected).map_err(cannot("read", &path)))
            .transpose()?;
        let verdict = compare::judge(&runs.iter().chain(&expected).collect::<Vec<_>>())
            .map_err(cannot("read in", &std::env::temp_dir()))?;
        Ok((runs, verdict))
    }

    fn open_input(&self, beside: Option<PathBuf>) -> Result<File, Complaint> {
        let path = match &self.input {
            Some(SharedInput::Copy(copy)) => {
                let rewound = copy
                    .try_clone()
                    .and_then(|mut copy| io::Seek::rewind(&mut copy).map(|()| copy));
                return rewound.map_err(cannot("read in", &std::env::temp_dir()));
            }
            Some(SharedInput::File(path)) => path.clone(),
            None => beside.unwrap_or(platform::NULL_DEVICE.into()),
        };
        File::open(&path).map_err(cannot("read", &path))
    }

    /// The command of each party for the program at `path`, which was built as `executable`.
    fn commands(
        &self,
        program: &Program,
        path: &Path,
        executable: &Path,
    ) -> Result<Vec<(Party, Command)>, Complaint> {
        let alphac = std::env::current_exe().map_err(cannot("find", "alphac".as_ref()))?;
        let in_process = |party: Party| {
            let mut command = Command::new(&alphac);
            command.args(["run", "--engine", party.name(), "--lang", program.language().name()]);
            command
                .args(flags_for(&self.options))
                .arg(format!("--as-built={}", program.source().name()))
                .arg("--")
                .arg(path);
            (party, command)
        };
        let mut built = Command::new(executable);
        built.env_remove("ALPHAC_SEED");
        let against = self.against.as_deref().map(|words| (Party::Against, fill_in(words, path)));
        Ok([in_process(Party::Interpreter), in_process(Party::Jit), (Party::Executable, built)]
            .into_iter()
            .chain(against)
            .collect())
    }
}
