//! From an object to an executable, by a C compiler for its target.

use super::object::Object;
use super::target::{System, Target};
use crate::platform::Exit;
use crate::process::child;
use crate::process::cleanup;
use alphac_runtime::Escaped;
use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, io};

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("cannot use the temporary folder for linking: {0}")]
    Scratch(#[from] io::Error),
    #[error(
        "cannot run the linker `{}`: {reason}; {advice}, or name another with --linker",
        Escaped(name)
    )]
    Missing { name: String, reason: io::Error, advice: String },
    #[error(
        "the linker `{}` failed (choose another with --linker){}",
        Escaped(name),
        indented(said)
    )]
    Failed { name: String, said: String },
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("\n  {}", Escaped(line))).collect()
}

/// A command that acts like `cc` for a target.
pub struct Linker<'a> {
    target: &'a Target,
    /// The program, and then its arguments.
    words: Vec<OsString>,
    /// How to get it.
    advice: String,
}

impl<'a> Linker<'a> {
    /// The command of `words`, or else the usual one for `target`.
    pub fn new(target: &'a Target, words: Option<Vec<OsString>>) -> Self {
        let (machine, is_on_mac) = (target.machine(), Target::host().system() == System::MacOs);
        let from_debian =
            |package: &str| format!("install it (Debian and Ubuntu have it in {package})");
        let (usual, advice) = match target.system() {
            System::MacOs if is_on_mac => (
                format!("cc -arch {}", machine.replace("aarch64", "arm64")),
                "run `xcode-select --install`".into(),
            ),
            System::Windows if target.is_host() => {
                ("gcc".into(), "install MinGW-w64 and put it on the PATH".into())
            }
            _ if target.is_host() => ("cc".into(), "install a C compiler".into()),
            System::MacOs => (
                if machine == "x86_64" { "o64-clang" } else { "oa64-clang" }.into(),
                "install osxcross".into(),
            ),
            System::Windows => {
                ("x86_64-w64-mingw32-gcc".into(), from_debian("gcc-mingw-w64-x86-64"))
            }
            System::Linux if target.name().ends_with("musl") => {
                (format!("{machine}-linux-musl-gcc"), "install a C compiler for musl".into())
            }
            System::Linux => (
                format!("{machine}-linux-gnu-gcc"),
                from_debian(&format!("gcc-{}-linux-gnu", machine.replace('_', "-"))),
            ),
        };
        match words {
            Some(words) => Linker { target, words, advice: "check its name".into() },
            None => {
                Linker { target, words: usual.split(' ').map(OsString::from).collect(), advice }
            }
        }
    }

    fn missing(&self, reason: io::Error) -> LinkError {
        LinkError::Missing {
            name: self.words[0].to_string_lossy().into(),
            reason,
            advice: self.advice.clone(),
        }
    }

    /// Looks for a linker that has a bare name, so that a long compile is not wasted.
    pub fn find(&self) -> Result<(), LinkError> {
        let (name, folders) = (Path::new(&self.words[0]), env::var_os("PATH"));
        let is_there = |path: &Path| {
            path.exists() || path.with_added_extension(env::consts::EXE_EXTENSION).exists()
        };
        let is_on_path = folders.is_none_or(|folders| {
            env::split_paths(&folders).any(|folder| is_there(&folder.join(name)))
        });
        if is_on_path || is_there(name) {
            Ok(())
        } else {
            Err(self.missing(io::Error::other("it is not on the PATH")))
        }
    }

    /// Links `object` with the static library `runtime`, and returns the executable.
    pub fn link(&self, object: Object, runtime: &[u8]) -> Result<Vec<u8>, LinkError> {
        let (scratch, is_stripped) = (cleanup::scratch()?, !object.has_debug_info());
        let [object_path, library] =
            ["program.o", "runtime.a"].map(|name| scratch.path().join(name));
        let executable = object_path.with_extension(self.target.executable_extension());
        object.write_to(&mut fs::File::create(&object_path)?)?;
        drop(object);
        fs::write(&library, runtime)?;

        let (flags, stripping): (&[_], _) = match self.target.system() {
            // Keeping code and constants on separate pages would pad a small program by a fifth.
            System::Linux => (&["-Wl,--gc-sections", "-Wl,-z,noseparate-code"], "-s"),
            System::Windows => (&["-Wl,--gc-sections", "-Wl,--no-insert-timestamp"], "-s"),
            System::MacOs => (&["-Wl,-dead_strip"], "-Wl,-x"),
        };
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).args([&object_path, &library]).arg("-o").arg(&executable);
        command.args(flags).args(is_stripped.then_some(stripping)).stdin(Stdio::null());
        // If it is killed, its own temporary files go with ours.
        command.envs(["TMPDIR", "TMP"].map(|name| (name, scratch.path())));
        let mut said = Vec::new();
        let ran = child::run(&mut command, Duration::MAX, [&mut io::sink(), &mut said]);
        let (exit, _) = ran.map_err(|reason| self.missing(reason))?;
        fs::read(&executable).ok().filter(|_| exit == Some(Exit::Status(0))).ok_or_else(|| {
            LinkError::Failed {
                name: self.words[0].to_string_lossy().into(),
                said: String::from_utf8_lossy(&said).into(),
            }
        })
    }
}
