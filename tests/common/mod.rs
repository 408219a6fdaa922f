//! What the tests of the command share.

#[cfg(target_os = "linux")]
pub mod jail;
#[cfg(target_os = "linux")]
pub mod process;
#[cfg(target_os = "linux")]
pub mod terminal;

use std::env;
use std::ffi::OsStr;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tempfile::TempDir;

pub const ALPHAC: &str = env!("CARGO_BIN_EXE_alphac");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Interpreter,
    Jit,
    Auto,
    /// `auto`, which leaves the interpreter after a few steps and compiles soon after.
    Hurried,
    Executable,
}

pub const ENGINES: [Engine; 5] =
    [Engine::Interpreter, Engine::Jit, Engine::Auto, Engine::Hurried, Engine::Executable];

/// What a process did.
#[derive(Debug, PartialEq, Eq)]
pub struct Done {
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Done {
    pub fn text(&self) -> &str {
        str::from_utf8(&self.stdout).expect("the output is UTF-8")
    }

    /// Asserts success with nothing on standard error, and returns the output.
    #[track_caller]
    pub fn succeeds(&self) -> &str {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""));
        self.text()
    }

    /// Asserts this status, and each of `words` on standard error.
    #[track_caller]
    pub fn ends_with(&self, status: i32, words: &[&str]) -> &Done {
        assert!(
            self.status == status && words.iter().all(|word| self.stderr.contains(word)),
            "expected {status} with {words:?}: {self:?}"
        );
        self
    }
}

/// Runs `command` to its end, which must not be a signal.
pub fn finish(command: &mut Command) -> Done {
    let output = command.output().expect("the command starts");
    let status =
        output.status.code().unwrap_or_else(|| panic!("{command:?} ended with {}", output.status));
    Done { status, stdout: output.stdout, stderr: String::from_utf8_lossy(&output.stderr).into() }
}

/// Runs `command` on `input`.
pub fn feed(command: &mut Command, input: impl AsRef<[u8]>) -> Done {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_ref()).and_then(|()| file.rewind()).unwrap();
    finish(command.stdin(file))
}

/// A shell `script` in which `"$@"` is `command`.
pub fn in_shell(script: &str, command: &Command) -> Command {
    let mut shell = Command::new("bash");
    shell
        .args(["-c", script, "bash"])
        .arg(command.get_program())
        .args(command.get_args())
        .stdin(Stdio::null());
    shell.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
    shell.current_dir(command.get_current_dir().unwrap_or(".".as_ref()));
    shell
}

/// An empty folder to work in, with its own folder for temporary files.
pub struct Sandbox {
    work: TempDir,
    temporary: TempDir,
}

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox { work: tempfile::tempdir().unwrap(), temporary: tempfile::tempdir().unwrap() }
    }

    /// One with `hello.ac`, which prints `hihi` in a loop.
    pub fn with_hello() -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write("hello.ac", "let n 0 :again print 'hi' more n gotoifislss n 2 again");
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.work.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> &Sandbox {
        std::fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// The names in both folders, in order.
    pub fn files(&self) -> Vec<String> {
        let entries = [&self.work, &self.temporary]
            .into_iter()
            .flat_map(|folder| folder.path().read_dir().unwrap());
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().to_string_lossy().into_owned())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.work.path())
            .env("TMPDIR", self.temporary.path())
            .env_remove("ALPHAC_SEED")
            .stdin(Stdio::null());
        command
    }

    pub fn alphac<S: AsRef<OsStr>>(&self, arguments: impl IntoIterator<Item = S>) -> Done {
        finish(self.command(ALPHAC).args(arguments))
    }

    /// The command that runs `executable`, through the emulator in `ALPHAC_TEST_RUNNER` if there is
    /// one.
    pub fn emulated(&self, executable: impl AsRef<OsStr>) -> Command {
        let Ok(runner) = env::var("ALPHAC_TEST_RUNNER") else { return self.command(executable) };
        let mut command = self.command(runner);
        command.arg(executable);
        command
    }

    /// The alphac under test: this machine's, unless `scripts/check-targets` has built one for
    /// another.
    pub fn chosen_alphac(&self) -> Command {
        env::var("ALPHAC_TEST_ALPHAC").map_or_else(|_| self.command(ALPHAC), |it| self.emulated(it))
    }

    /// The command that runs a program under `engine`, or how its build failed.
    pub fn try_engine<S: AsRef<OsStr>>(
        &self,
        engine: Engine,
        program: &[S],
    ) -> Result<Command, Done> {
        let mut command =
            if engine == Engine::Executable { self.command(ALPHAC) } else { self.chosen_alphac() };
        let target = env::var("ALPHAC_TEST_TARGET").ok();
        let name = if is_windows() { "built.exe" } else { "built" };
        match engine {
            Engine::Interpreter => command.args(["run", "--engine", "interp"]),
            Engine::Jit => command.args(["run", "--engine", "jit"]),
            Engine::Auto => command.arg("run"),
            Engine::Hurried => command.args(["run", "-Zhead-start=2", "-Zwarm-up=1"]),
            Engine::Executable => command
                .args(["build", "-o", name])
                .envs((!cfg!(target_os = "macos")).then_some(("PATH", "")))
                .args(target.map(|target| format!("--target={target}"))),
        };
        command.args(program);
        if engine != Engine::Executable {
            return Ok(command);
        }
        let built = finish(&mut command);
        if built.status == 0 && built.stderr.is_empty() {
            Ok(self.emulated(self.path(name)))
        } else {
            Err(built)
        }
    }

    /// Calls `check` with the command for `code` in `language` under each engine.
    pub fn under_each_engine(
        language: &str,
        code: &str,
        flags: &[&str],
        mut check: impl FnMut(&mut Command),
    ) {
        let sandbox = Sandbox::new();
        sandbox.write("program", code);
        for engine in ENGINES {
            println!("under {engine:?}");
            check(
                &mut sandbox
                    .try_engine(engine, &[&["--lang", language, "program"], flags].concat())
                    .unwrap(),
            );
        }
    }
}

/// The AlphaLang for `mnemonics`, in which `;` ends a line.
pub fn assembled(mnemonics: &str) -> String {
    Sandbox::new().alphac(["asm", "-e", &mnemonics.replace(';', "\n")]).succeeds().trim_end().into()
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Whether programs are built for Windows.
pub fn is_windows() -> bool {
    cfg!(windows) || env::var("ALPHAC_TEST_TARGET").is_ok_and(|target| target.contains("windows"))
}
