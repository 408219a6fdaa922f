//! Commands that the user names: the linker, and someone else's interpreter.

use super::report::Complaint;
use crate::platform;
use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::Command;

#[derive(clap::Args)]
pub struct LinkerChoice {
    /// A C compiler or link.exe to link with, and any arguments [default: alphac links by itself,
    /// but for macOS with cc]
    #[arg(long, value_name = "CMD")]
    pub linker: Option<OsString>,
}

impl LinkerChoice {
    pub fn words(&self) -> Result<Option<Vec<OsString>>, Complaint> {
        match &self.linker {
            None => Ok(None),
            // The whole of it may be a path with spaces or quotes in it.
            Some(path) if Path::new(path).is_file() => Ok(Some(vec![path.clone()])),
            Some(command) => split_command("--linker", command).map(Some),
        }
    }
}

/// The words of a command, split by a shell's quoting rules but by no shell. There is at least one.
pub fn split_command(flag: &str, command: &OsStr) -> Result<Vec<OsString>, Complaint> {
    let words = platform::split_words(command).filter(|words| !words.is_empty());
    words.ok_or_else(|| {
        Complaint::refusal(format!("{flag} needs a command, with its quotes closed"))
    })
}

/// The command of `words` with `path` for each `{}`, or after them if there is none.
pub fn fill_in(words: &[OsString], path: &Path) -> Command {
    // A path that starts with a dash would pass for an option.
    let path = if path.as_os_str().as_encoded_bytes().starts_with(b"-") {
        Path::new(".").join(path)
    } else {
        path.into()
    };
    let fill = |word: &OsString| {
        let mut filled = Vec::new();
        let mut rest = word.as_encoded_bytes();
        while let Some(at) = rest.windows(2).position(|pair| pair == b"{}") {
            filled.extend([&rest[..at], path.as_os_str().as_encoded_bytes()].concat());
            rest = &rest[at + 2..];
        }
        // SAFETY: it is whole strings, and pieces of one that were cut next to ASCII.
        unsafe { OsString::from_encoded_bytes_unchecked([&filled, rest].concat()) }
    };
    let filled: Vec<_> = words.iter().map(fill).collect();
    let mut command = Command::new(&filled[0]);
    command.args(&filled[1..]);
    if filled == words {
        command.arg(&path);
    }
    command
}
