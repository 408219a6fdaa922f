//! From an object to an executable, by a C compiler for its target or by Microsoft's linker.

use super::object::Object;
use super::target::{System, Target};
use crate::platform::{self, Exit};
use crate::process::{child, cleanup};
use alphac_runtime::Escaped;
use std::ffi::{OsStr, OsString};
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

/// Keeping code and constants on separate pages would pad a small program by a fifth.
const SHARED_PAGES: &str = "noseparate-code";

/// A command that acts like `cc` or like `link.exe`, for a target.
pub struct Linker<'a> {
    target: &'a Target,
    /// The program, and then its arguments.
    words: Vec<OsString>,
    /// How to get it.
    advice: String,
    /// Visual Studio's linker, if the target is for that. Its environment serves any other too.
    microsoft: Option<Command>,
}

/// The usual linker for `target`, and how to get it.
fn usual_linker(target: &Target) -> (String, String) {
    let machine = target.machine();
    let from_debian = |package| format!("install it (Debian and Ubuntu have it in {package})");
    match target.system() {
        System::MacOs if Target::host().system() == System::MacOs => (
            format!("cc -arch {}", machine.replace("aarch64", "arm64")),
            "run `xcode-select --install`".into(),
        ),
        System::Windows if target.is_msvc() => (
            "lld-link".into(),
            "install Visual Studio's C++ build tools, or lld with their libraries in LIB".into(),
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
            ("x86_64-w64-mingw32-gcc".into(), from_debian("gcc-mingw-w64-x86-64".into()))
        }
        System::Linux if target.name().ends_with("musl") => {
            (format!("{machine}-linux-musl-gcc"), "install a C compiler for musl".into())
        }
        System::Linux => (
            format!("{machine}-linux-gnu-gcc"),
            from_debian(format!("gcc-{}-linux-gnu", machine.replace('_', "-"))),
        ),
    }
}

impl<'a> Linker<'a> {
    /// The command of `words`, or else the usual one for `target`.
    pub fn new(target: &'a Target, words: Option<Vec<OsString>>) -> Self {
        let microsoft = if target.is_msvc() { platform::microsoft_linker() } else { None };
        let (usual, advice) = usual_linker(target);
        let (words, advice) = match (words, &microsoft) {
            (Some(words), _) => (words, "check its name".into()),
            (None, Some(found)) => (vec![found.get_program().into()], advice),
            (None, None) => (usual.split(' ').map(OsString::from).collect(), advice),
        };
        Linker { target, words, advice, microsoft }
    }

    fn name(&self) -> String {
        self.words[0].to_string_lossy().into()
    }

    fn missing(&self, reason: io::Error) -> LinkError {
        LinkError::Missing { name: self.name(), reason, advice: self.advice.clone() }
    }

    /// Looks for a linker that has a bare name, so that a long compile is not wasted.
    pub fn find(&self) -> Result<(), LinkError> {
        let name = Path::new(&self.words[0]);
        let is_there = |path: &Path| {
            path.exists() || path.with_added_extension(env::consts::EXE_EXTENSION).exists()
        };
        let is_on_path = env::var_os("PATH").is_none_or(|folders| {
            env::split_paths(&folders).any(|folder| is_there(&folder.join(name)))
        });
        if !is_on_path && !is_there(name) {
            return Err(self.missing(io::Error::other("it is not on the PATH")));
        }
        Ok(())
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
    fn flags(&self, executable: &Path, is_stripped: bool) -> Vec<OsString> {
        if self.is_like_microsofts() {
            let mut output = OsString::from("-out:");
            output.push(executable);
            // The C library's start-up code is linked in and the rest is Windows's own, so the
            // executable needs no redistributable.
            let flags = "-nologo -subsystem:console -opt:ref,icf -Brepro \
                         -defaultlib:libcmt -nodefaultlib:libucrt.lib -defaultlib:ucrt";
            return [output].into_iter().chain(flags.split(' ').map(OsString::from)).collect();
        }
        let mut flags = match self.target.system() {
            System::Linux => format!("-Wl,--gc-sections -Wl,-z,{SHARED_PAGES}"),
            System::Windows => "-Wl,--gc-sections -Wl,--no-insert-timestamp".into(),
            // Without -S the executable would name the temporary objects, and hold their times.
            System::MacOs => "-Wl,-dead_strip -Wl,-S".into(),
        };
        if let Some(version) = self.target.oldest_macos() {
            flags += &format!(" -mmacosx-version-min={version}");
        }
        // A `core` for MSVC names that toolchain's unwinder, which MinGW may lack and nothing
        // calls.
        if self.target.is_msvc() {
            flags += " -Wl,--defsym=__CxxFrameHandler3=rust_eh_personality";
        }
        if is_stripped {
            flags += if self.target.system() == System::MacOs { " -Wl,-x" } else { " -s" };
        }
        let output = [OsStr::new("-o"), executable.as_os_str()];
        output.into_iter().chain(flags.split(' ').map(OsStr::new)).map(OsString::from).collect()
    }

    /// Links `object` with the static library `runtime`, and returns the executable.
    pub fn link(&self, object: Object, runtime: &[u8]) -> Result<Vec<u8>, LinkError> {
        let scratch = cleanup::scratch()?;
        let inputs = ["program.o", "runtime.a"].map(|name| scratch.path().join(name));
        let executable = inputs[0].with_extension(self.target.executable_extension());
        let mut flags = self.flags(&executable, !object.has_debug_info());
        object.write_to(&mut fs::File::create(&inputs[0])?)?;
        drop(object);
        fs::write(&inputs[1], runtime)?;

        let attempt = |flags: &[OsString]| {
            let mut command = Command::new(&self.words[0]);
            command.args(&self.words[1..]).args(&inputs).args(flags).stdin(Stdio::null());
            for (name, value) in self.microsoft.iter().flat_map(Command::get_envs) {
                command.env(name, value.unwrap_or_default());
            }
            // If it is killed, its own temporary files go with ours.
            command.env("TMPDIR", scratch.path()).env("TMP", scratch.path());
            // Microsoft's tells of errors on standard output.
            let mut output = Vec::new();
            let mut errors = Vec::new();
            let ran = child::run(&mut command, Duration::MAX, [&mut output, &mut errors]);
            let (exit, _) = ran.map_err(|reason| self.missing(reason))?;
            match fs::read(&executable) {
                Ok(bytes) if exit == Some(Exit::Status(0)) => Ok(bytes),
                _ => {
                    let said = String::from_utf8_lossy(&[output, errors].concat()).into();
                    Err(LinkError::Failed { name: self.name(), said })
                }
            }
        };
        match attempt(&flags) {
            // gold refuses that flag, and shares pages anyway. Only a try can tell that `cc` uses
            // it.
            Err(LinkError::Failed { said, .. }) if said.contains(SHARED_PAGES) => {
                flags.retain(|flag| !flag.to_string_lossy().ends_with(SHARED_PAGES));
                attempt(&flags)
            }
            linked => linked,
        }
    }
}
