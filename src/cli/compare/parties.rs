//! Running each party on one program.
//!
//! An engine is a call of `alphac run` or `alphac build` with the user's flags. So what is compared
//! and timed is the code that those make, and a failure of the compiler ends only its own party.

use super::cases::Case;
use super::inputs::SharedInput;
use super::output::{Comparison, Note};
use crate::cli::args::{LanguageChoice, flags_for};
use crate::cli::external::fill_in;
use crate::cli::files::{Origin, cannot};
use crate::cli::report::Complaint;
use crate::compare::{self, Difference, Expectation, Party, Run, Termination, Verdict};
use crate::lang::Syntax;
use crate::options::Options;
use crate::platform;
use crate::process::cleanup;
use crate::program::Program;
use alphac_runtime::stdio::status;
use same_file::Handle;
use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;
use std::{env, io};

const ENGINES: [Party; 3] = [Party::Interpreter, Party::Jit, Party::Executable];

/// What all the programs of one call share.
pub struct Setup {
    /// How many arguments this process has. See [`platform::own_command`].
    pub argument_count: usize,
    pub language: LanguageChoice,
    pub options: Options,
    /// The `-Z` switches, as flags.
    pub switches: Vec<String>,
    pub linker: Option<OsString>,
    pub against: Option<Vec<OsString>>,
    pub timeout: Duration,
    pub input: Option<SharedInput>,
}

/// One program, in a file that each party can read.
struct Subject<'a> {
    setup: &'a Setup,
    options: &'a Options,
    syntax: Syntax,
    path: &'a Path,
    /// The same, or for an assembly form the program that it stands for.
    plain: &'a Path,
    input: &'a SharedInput,
    scratch: &'a Path,
}

/// Whether `path` may be a name such as `/dev/stdin`, which is another file in each party's
/// process.
fn is_standard_input(path: &Path) -> bool {
    matches!((Handle::stdin(), Handle::from_path(path)), (Ok(input), Ok(file)) if input == file)
}

/// The complaint about what a party wrote, which is kept in temporary files.
fn unreadable(reason: io::Error) -> Complaint {
    cannot("read in", &env::temp_dir())(reason)
}

impl Setup {
    pub fn compare(
        &self,
        origin: &Origin,
        case: &Case,
        records: bool,
    ) -> Result<Comparison, Complaint> {
        let options = &case.options(self.options.clone())?;
        let (source, syntax) = self.language.read(origin)?;
        let program =
            Program::load(source, syntax, &Options { allow_write: true, ..options.clone() })?;
        if program.front_end().writes_files() {
            let reason = "it writes to files, and each engine would add to what the last one wrote";
            return Err(Complaint::refusal(format!("{} is not compared: {reason}", origin.name())));
        }
        let scratch = cleanup::scratch().map_err(cannot("write in", &env::temp_dir()))?;
        let copy = |syntax: Syntax, text: &str| {
            let path = scratch.path().join("code").with_extension(syntax.extensions()[0]);
            fs::write(&path, text).map_err(cannot("write", &path)).map(|()| path)
        };

        // Each party reads the program anew, which a pipe, our standard input or the command line
        // does not allow.
        let path = &match origin.path().filter(|path| path.is_file() && !is_standard_input(path)) {
            Some(file) => file.into(),
            None => copy(syntax, program.source().text())?,
        };
        let plain = &match syntax.is_assembly() && self.against.is_some() {
            true => copy(syntax.language().into(), program.source().code())?,
            false => path.clone(),
        };
        let own_input = SharedInput::File(case.file("in").unwrap_or(platform::NULL_DEVICE.into()));
        let input = self.input.as_ref().unwrap_or(&own_input);
        let subject =
            Subject { setup: self, options, syntax, path, plain, input, scratch: scratch.path() };
        if !records {
            return subject.compare(case.expectation()?);
        }

        let mut comparison = subject.compare(Expectation::default())?;
        let engines: Vec<_> = comparison.runs[..ENGINES.len()].iter().collect();
        if matches!(compare::judge(&engines), Ok(Verdict::Agree))
            && !matches!(comparison.note, Some(Note::OnlyWithState))
        {
            case.record(engines[0])?;
            comparison.is_recorded = true;
        }
        Ok(comparison)
    }
}

impl Subject<'_> {
    fn compare(&self, expected: Expectation) -> Result<Comparison, Complaint> {
        let options = self.options;
        let mut runs = Vec::new();
        for engine in ENGINES {
            runs.push(self.run_engine(engine, options)?);
        }
        let have_engines_finished = runs.iter().all(|run| !run.termination.is_cut_short());
        if let Some(words) = &self.setup.against {
            runs.push(self.run(Party::Against, fill_in(words, self.plain), self.setup.timeout)?);
        }
        let all: Vec<&Run> = runs.iter().chain(&expected.output).collect();
        let mut verdict = compare::judge(&all).map_err(unreadable)?;

        let mut note = None;
        let unmet = runs[..ENGINES.len()].iter().find_map(|run| expected.unmet_status(run));
        match &verdict {
            Verdict::Differ(difference) => note = self.hint_at_compat(difference, &all),
            _ if let Some(difference) = unmet => {
                verdict = Verdict::Differ(difference);
                note = expected.status.is_none().then_some(Note::NoStatus);
            }
            // Showing the state changes the code, so that takes runs of its own.
            Verdict::Agree | Verdict::Undecided if have_engines_finished && !options.show_state => {
                match self.compare_states()? {
                    Verdict::Agree => {}
                    Verdict::Undecided => note = Some(Note::StateNotCompared),
                    worse => {
                        verdict = worse;
                        note = Some(Note::OnlyWithState);
                    }
                }
            }
            _ => {}
        }
        Ok(Comparison { runs, verdict, note, is_recorded: false })
    }

    fn compare_states(&self) -> Result<Verdict, Complaint> {
        let options = Options { show_state: true, ..self.options.clone() };
        let mut runs = Vec::new();
        for engine in ENGINES {
            let run = self.run_engine(engine, &options)?;
            let is_cut_short = run.termination.is_cut_short();
            runs.push(run);
            // The others would most likely take as long, and could no longer bring agreement.
            if is_cut_short {
                break;
            }
        }
        compare::judge(&runs.iter().collect::<Vec<_>>()).map_err(unreadable)
    }

    /// If the `difference` is with a party from outside, finds by one more run whether `--compat`
    /// changes the output. `runs` start with the interpreter's.
    fn hint_at_compat(&self, difference: &Difference, runs: &[&Run]) -> Option<Note> {
        let (outsider, _) = difference.sides[1];
        if outsider.is_engine() || self.options.compat {
            return None;
        }
        let options = Options { compat: true, ..self.options.clone() };
        let compatible = self.run_engine(Party::Interpreter, &options).ok()?;
        let theirs = runs.iter().find(|run| run.party == outsider)?;
        if matches!(compare::judge(&[&compatible, theirs]), Ok(Verdict::Agree)) {
            return Some(Note::CompatAgrees(outsider));
        }
        compatible.wrote_other_than(runs[0]).ok()?.then_some(Note::CompatChanges)
    }

    fn run_engine(&self, engine: Party, options: &Options) -> Result<Run, Complaint> {
        let mut alphac = platform::own_command(self.setup.argument_count)
            .map_err(cannot("find", "alphac".as_ref()))?;
        let executable = self.scratch.join("program").with_extension(env::consts::EXE_EXTENSION);
        if engine == Party::Executable {
            alphac.args(["build", "--tell-ending", "-o"]).arg(&executable);
            if let Some(linker) = &self.setup.linker {
                let mut flag = OsString::from("--linker=");
                flag.push(linker);
                alphac.arg(flag);
            }
            // If it is killed, its own temporary files go with ours.
            alphac.env("TMPDIR", self.scratch).env("TMP", self.scratch);
        } else {
            alphac.args(["run", "--engine", engine.name()]);
            alphac.arg(format!("--as-built={}", self.path.display()));
        }
        alphac.args(["--lang", self.syntax.name()]).args(flags_for(options));
        alphac.args(&self.setup.switches).arg("--").arg(self.path);
        if engine != Party::Executable {
            return self.run(engine, alphac, self.setup.timeout);
        }

        // A build is not a run, so it is neither timed nor stopped. If alphac fails in it, that
        // is how this party ends.
        let nothing = SharedInput::File(platform::NULL_DEVICE.into());
        let build = Subject { input: &nothing, ..*self }.run(engine, alphac, Duration::MAX)?;
        if build.termination != Termination::Exited(0) {
            return Ok(build);
        }
        let mut built = Command::new(&executable);
        built.env_remove("ALPHAC_SEED");
        self.run(engine, built, self.setup.timeout)
    }

    fn run(&self, party: Party, command: Command, timeout: Duration) -> Result<Run, Complaint> {
        let name = command.get_program().to_owned();
        let run = compare::run(party, command, self.input.open()?, timeout);
        let run = run.map_err(|reason| {
            let is_built = Path::new(&name).starts_with(self.scratch);
            if !is_built || reason.kind() != io::ErrorKind::PermissionDenied {
                return cannot("run", name.as_ref())(reason);
            }
            Complaint::refusal(format!(
                "cannot run the executable: {} allows none, as if mounted noexec; \
                 set TMPDIR to another folder",
                env::temp_dir().display()
            ))
        })?;
        // What alphac says of itself is passed on. What it says of the program is compared.
        if matches!(run.termination, Termination::Refused | Termination::Failed) {
            let mut said = run.message().map_err(unreadable)?;
            if !said.starts_with("error") {
                said.insert_str(0, &format!("error: {} could not start\n", party.name()));
            }
            let said = Complaint::verbatim(status::REFUSED, &said);
            if run.termination == Termination::Refused {
                return Err(said);
            }
            said.report();
        }
        Ok(run)
    }
}
