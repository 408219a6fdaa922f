//! Linking by another program: the one that `--linker` names, or macOS's own.

use super::DebugInfo;
use crate::backend::object::Object;
use crate::backend::target::{Machine, System, Target};
use crate::platform::Exit;
use crate::process::{child, cleanup};
use alphac_runtime::Escaped;
use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, io};

#[derive(Debug, thiserror::Error)]
pub enum SystemLinkError {
    #[error("cannot use the temporary folder for linking: {0}")]
    Scratch(#[from] io::Error),
    #[error("cannot find the linker `{}`; {advice}, or name another with --linker", Escaped(name))]
    Missing { name: String, advice: &'static str },
    #[error("cannot start the linker `{}`: {reason}", Escaped(name))]
    Unstarted { name: String, reason: io::Error },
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

/// A command that acts like `cc` or like `link.exe`, for a target.
pub struct SystemLinker<'a> {
    target: &'a Target,
    /// The program, and then its arguments.
    words: Vec<OsString>,
    /// How to get it.
    advice: &'static str,
}

impl<'a> SystemLinker<'a> {
    /// The command of `words`, or else the one that `target` needs, if it needs one.
    pub fn choose(target: &'a Target, words: Option<Vec<OsString>>) -> Option<Self> {
        let is_on_mac = Target::host().system() == System::MacOs;
        let (usual, advice) = match (target.machine(), is_on_mac) {
            (Machine::X86_64, true) => ("cc -arch x86_64", "run `xcode-select --install`"),
            (_, true) => ("cc -arch arm64", "run `xcode-select --install`"),
            (Machine::X86_64, false) => ("o64-clang", "install osxcross"),
            (_, false) => ("oa64-clang", "install osxcross"),
        };
        let (words, advice) = match words {
            Some(words) => (words, "check its name"),
            // Apple silicon runs only signed code.
            None if target.system() == System::MacOs => {
                (usual.split(' ').map(OsString::from).collect(), advice)
            }
            None => return None,
        };
        Some(SystemLinker { target, words, advice })
    }

    fn name(&self) -> String {
        self.words[0].to_string_lossy().into()
    }

    fn missing(&self) -> SystemLinkError {
        SystemLinkError::Missing { name: self.name(), advice: self.advice }
    }

    /// Looks for a linker that has a bare name, so that a long compile is not wasted.
    pub fn find(&self) -> Result<(), SystemLinkError> {
        let name = Path::new(&self.words[0]);
        let is_there = |path: &Path| {
            path.exists() || path.with_added_extension(env::consts::EXE_EXTENSION).exists()
        };
        let is_on_path = env::var_os("PATH").is_none_or(|folders| {
            env::split_paths(&folders).any(|folder| is_there(&folder.join(name)))
        });
        if is_on_path || is_there(name) { Ok(()) } else { Err(self.missing()) }
    }

    /// Whether it takes the flags of `link.exe`. As for rustc, its name tells.
    fn is_like_microsofts(&self) -> bool {
        let is_link = |word: &OsString| {
            let stem = Path::new(word).file_stem().unwrap_or_default().to_string_lossy();
            stem.eq_ignore_ascii_case("link") || stem.starts_with("lld-link")
        };
        self.target.system() == System::Windows && self.words.iter().any(is_link)
    }

    /// The flags that follow the inputs.
    fn flags(&self, executable: &Path, debug_info: DebugInfo) -> Vec<OsString> {
        if self.is_like_microsofts() {
            let mut output = OsString::from("-out:");
            output.push(executable);
            // The C library's start-up code is linked in and the rest is Windows's own, so the
            // executable needs no redistributable.
            let flags = "-nologo -subsystem:console -opt:ref,icf -Brepro -defaultlib:kernel32 \
                         -defaultlib:libcmt -nodefaultlib:libucrt.lib -defaultlib:ucrt";
            return [output].into_iter().chain(flags.split(' ').map(OsString::from)).collect();
        }
        let mut flags = String::from(match self.target.system() {
            System::Linux => "-Wl,--gc-sections",
            // A `core` for MSVC names that toolchain's unwinder, which MinGW may lack and nothing
            // calls.
            System::Windows => {
                "-Wl,--gc-sections -Wl,--no-insert-timestamp \
                 -Wl,--defsym=__CxxFrameHandler3=rust_eh_personality"
            }
            // Without -S the executable would name the temporary objects, and hold their times.
            System::MacOs => "-Wl,-dead_strip -Wl,-S",
        });
        if let Some(version) = self.target.oldest_macos() {
            flags += &format!(" -mmacosx-version-min={version}");
        }
        if debug_info == DebugInfo::Dropped {
            flags += if self.target.system() == System::MacOs { " -Wl,-x" } else { " -s" };
        }
        let output = [OsStr::new("-o"), executable.as_os_str()];
        output.into_iter().chain(flags.split(' ').map(OsStr::new)).map(OsString::from).collect()
    }

    /// Links `object` with the static library `runtime`, and returns the executable.
    pub fn link(&self, object: Object, runtime: &[u8]) -> Result<Vec<u8>, SystemLinkError> {
        let scratch = cleanup::scratch()?;
        let inputs = ["program.o", "runtime.a"].map(|name| scratch.path().join(name));
        let executable = inputs[0].with_extension(self.target.executable_extension());
        let flags = self.flags(&executable, object.debug_info());
        object.write_to(&mut fs::File::create(&inputs[0])?)?;
        drop(object);
        fs::write(&inputs[1], runtime)?;

        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).args(&inputs).args(flags).stdin(Stdio::null());
        // If it is killed, its own temporary files go with ours.
        command.env("TMPDIR", scratch.path()).env("TMP", scratch.path());
        // Microsoft's tells of errors on standard output.
        let [mut output, mut errors] = [const { Vec::new() }; 2];
        let ran = child::run(&mut command, Duration::MAX, [&mut output, &mut errors]);
        let (exit, _) = ran.map_err(|reason| match reason.kind() {
            io::ErrorKind::NotFound => self.missing(),
            _ => SystemLinkError::Unstarted { name: self.name(), reason },
        })?;
        match fs::read(&executable) {
            Ok(bytes) if exit == Some(Exit::Status(0)) => Ok(bytes),
            _ => {
                let said = String::from_utf8_lossy(&[output, errors].concat()).into();
                Err(SystemLinkError::Failed { name: self.name(), said })
            }
        }
    }
}
