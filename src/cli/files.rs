//! Writing a result so that it appears whole or not at all, and never over its source.

use super::report::{Complaint, print};
use super::signals;
use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

/// A new file's permissions, before the umask.
#[derive(Clone, Copy)]
pub enum Mode {
    Data = 0o666,
    Executable = 0o777,
}

pub enum Output {
    Standard,
    File(PathBuf),
}

impl Output {
    /// The file at `path`, or standard output for `-`.
    pub fn new(path: PathBuf, source: Option<&Path>) -> Result<Output, Complaint> {
        if path.as_os_str() == "-" {
            return Ok(Output::Standard);
        }
        // Comparing opens both, which would wait for ever on a named pipe.
        if path.is_file()
            && source.is_some_and(|source| source.is_file() && same_file::is_same_file(source, &path).unwrap_or(false))
        {
            return Err(Complaint::refusal(format!(
                "{} is the source file; name another output with -o",
                path.display()
            )));
        }
        Ok(Output::File(path))
    }

    pub fn write(self, bytes: &[u8], mode: Mode) -> Result<(), Complaint> {
        let Output::File(path) = self else { return print(bytes) };
        let written = match fs::metadata(&path) {
            // A device or a pipe must not be replaced, and a folder gives the right error this way.
            Ok(existing) if !existing.is_file() => fs::write(&path, bytes),
            _ => signals::deferred(|| replace(&fs::canonicalize(&path).unwrap_or(path.clone()), bytes, mode)),
        };
        written.map_err(|reason| Complaint::refusal(format!("cannot write {}: {reason}", path.display())))
    }
}

fn replace(path: &Path, bytes: &[u8], mode: Mode) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".alphac-").permissions(Permissions::from_mode(mode as u32));
    // The library's errors name the temporary file, which means nothing to the user.
    let mut file = builder.tempfile_in(path.parent().unwrap_or(path)).map_err(|error| error.kind())?;
    file.as_file_mut().write_all(bytes)?;
    // It is closed first: a file that is open for writing cannot be executed.
    Ok(file.into_temp_path().persist(path)?)
}
