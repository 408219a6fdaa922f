//! Finding the programs to compare, and their input.

use crate::cli::files::{Origin, cannot, standard_input};
use crate::cli::report::Complaint;
use crate::lang::Syntax;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

/// The most input that is taken from a pipe or a device, all of which is kept on disk.
const MAX_PIPED_INPUT: u64 = 1 << 30;

/// Input that each party reads from its start.
pub enum SharedInput {
    File(PathBuf),
    /// A copy of what could be read only once. It has no name, so nothing is left of it however the
    /// process ends.
    Copy(File),
}

impl SharedInput {
    pub fn new(path: &Path) -> Result<SharedInput, Complaint> {
        let stream: Box<dyn Read> = if path.as_os_str() == "-" {
            Box::new(standard_input())
        } else if path.is_file() {
            return Ok(SharedInput::File(path.into()));
        } else {
            Box::new(File::open(path).map_err(cannot("read", path))?)
        };
        let mut copy = tempfile::tempfile().map_err(cannot("write in", &std::env::temp_dir()))?;
        let copied = match io::copy(&mut stream.take(MAX_PIPED_INPUT + 1), &mut copy) {
            Ok(count) if count > MAX_PIPED_INPUT => Err(io::Error::other(
                "it is over the limit of 1 GiB for input that is not a regular file",
            )),
            copied => copied,
        };
        copied.map(|_| SharedInput::Copy(copy)).map_err(cannot("read", path))
    }

    pub fn open(&self) -> Result<File, Complaint> {
        match self {
            SharedInput::File(path) => File::open(path).map_err(cannot("read", path)),
            SharedInput::Copy(copy) => {
                let mut copy: &File = copy;
                let rewound = copy.rewind().and_then(|()| copy.try_clone());
                rewound.map_err(cannot("read in", &std::env::temp_dir()))
            }
        }
    }
}

/// The programs that `origin` stands for, and the places under it that could not be searched. With
/// a `chosen` language, a folder stands only for the programs in that.
pub fn programs_at(origin: Origin, chosen: Option<Syntax>) -> Vec<(Origin, Result<(), Complaint>)> {
    let Some(folder) = origin.path().filter(|path| path.is_dir()) else {
        return vec![(origin, Ok(()))];
    };
    let is_wanted = |found| chosen.is_none_or(|chosen| chosen.covers(found));
    let mut found = Vec::new();
    for entry in walkdir::WalkDir::new(folder).sort_by_file_name() {
        match entry {
            Ok(entry) => {
                let path = entry.into_path();
                if Syntax::from_path(&path).is_some_and(is_wanted) && path.is_file() {
                    found.push((Origin::File(path), Ok(())));
                }
            }
            Err(error) => {
                let place = Origin::File(error.path().unwrap_or(folder).into());
                found.push((place, Err(Complaint::refusal(error.to_string()))));
            }
        }
    }
    if found.is_empty() {
        let message = format!("there is no program under {}", folder.display());
        found.push((origin, Err(Complaint::refusal(message))));
    }
    found
}
