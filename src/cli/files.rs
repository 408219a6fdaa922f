//! The files that a command is given. A result appears whole or not at all, and never over its source.

use super::report::{Complaint, print};
use super::signals;
use std::fs::{self, File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

/// Opens what `--input` names.
pub fn open_input(path: &Path) -> Result<File, Complaint> {
    let opened = if path.is_dir() { Err(io::Error::from_raw_os_error(libc::EISDIR)) } else { File::open(path) };
    opened.map_err(|reason| Complaint::refusal(format!("cannot read {}: {reason}", path.display())))
}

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
        self.stream(mode, |sink| sink.write_all(bytes))
    }

    /// Writes what `produce` gives to its argument.
    pub fn stream(self, mode: Mode, produce: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Complaint> {
        let Output::File(path) = self else {
            let mut printer = Printer { failure: None };
            let refusal = |reason| Complaint::refusal(format!("cannot write the output: {reason}"));
            return produce(&mut printer).map_err(|reason| printer.failure.unwrap_or_else(|| refusal(reason)));
        };
        let written = match fs::metadata(&path) {
            // A device or a pipe must not be replaced, and a folder gives the right error this way.
            Ok(existing) if !existing.is_file() => File::create(&path).and_then(|mut file| produce(&mut file)),
            _ => signals::deferred(|| replace(&fs::canonicalize(&path).unwrap_or(path.clone()), mode, produce)),
        };
        written.map_err(|reason| Complaint::refusal(format!("cannot write {}: {reason}", path.display())))
    }
}

/// Standard output, which fails as it does for a running program.
struct Printer {
    failure: Option<Complaint>,
}

impl Write for Printer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.failure = self.failure.take().or_else(|| print(bytes).err());
        if self.failure.is_some() { Err(io::ErrorKind::Other.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn replace(path: &Path, mode: Mode, produce: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".alphac-").permissions(Permissions::from_mode(mode as u32));
    // The library's errors name the temporary file, which means nothing to the user.
    let mut file = builder.tempfile_in(path.parent().unwrap_or(path)).map_err(|error| error.kind())?;
    produce(file.as_file_mut())?;
    // It is closed first: a file that is open for writing cannot be executed.
    Ok(file.into_temp_path().persist(path)?)
}
