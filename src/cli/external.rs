//! Commands that the user names: the linker, and someone else's interpreter.

use super::report::Complaint;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;
use std::process::Command;

#[derive(clap::Args)]
pub struct Linker {
    /// The C compiler that links, with any arguments
    #[arg(long, value_name = "CMD", default_value = "cc")]
    linker: OsString,
}

impl Linker {
    pub fn command(&self) -> Result<Command, Complaint> {
        // The whole of it may be a path with spaces or quotes in it.
        let is_path = Path::new(&self.linker).is_file();
        let words = if is_path { vec![self.linker.clone()] } else { split_command("--linker", &self.linker)? };
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]);
        Ok(command)
    }
}

/// The words of a command, split by a shell's quoting rules but by no shell. There is at least one.
pub fn split_command(flag: &str, command: &OsStr) -> Result<Vec<OsString>, Complaint> {
    let words = shlex::bytes::split(command.as_encoded_bytes()).filter(|words| !words.is_empty());
    let words = words.ok_or_else(|| Complaint::refusal(format!("{flag} needs a command, with its quotes closed")))?;
    Ok(words.into_iter().map(OsString::from_vec).collect())
}

/// The command of `words` with `path` for each `{}`, or after them if there is none.
pub fn fill_in(words: &[OsString], path: &Path) -> Command {
    // A path that starts with a dash would pass for an option.
    let path = if path.as_os_str().as_bytes().starts_with(b"-") { Path::new(".").join(path) } else { path.into() };
    let fill = |word: &OsString| {
        let (mut filled, mut rest) = (Vec::new(), word.as_bytes());
        while let Some(at) = rest.windows(2).position(|pair| pair == b"{}") {
            filled.extend([&rest[..at], path.as_os_str().as_bytes()].concat());
            rest = &rest[at + 2..];
        }
        OsString::from_vec([&filled, rest].concat())
    };
    let filled: Vec<_> = words.iter().map(fill).collect();
    let mut command = Command::new(&filled[0]);
    command.args(&filled[1..]).args((filled == words).then_some(&path));
    command
}
