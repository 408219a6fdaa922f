//! The files that a command is given. A result appears whole or not at all, and never over its
//! source.

use super::report::Complaint;
use crate::platform::{self, Descriptor, Mode};
use crate::process::cleanup::{self, Litter};
use crate::source::Source;
use alphac_runtime::platform::{Standard, Stream};
use alphac_runtime::stdio::{Stdio, status};
use alphac_runtime::{Channel, Escaped, Host};
use same_file::Handle;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

/// Where a program's text is.
#[derive(Clone)]
pub enum Origin {
    File(PathBuf),
    Code(OsString),
    StandardInput,
}

impl Origin {
    pub fn path(&self) -> Option<&Path> {
        if let Origin::File(path) = self { Some(path) } else { None }
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        match self {
            Origin::File(path) => path.to_string_lossy().into(),
            Origin::Code(_) => "<code>".into(),
            Origin::StandardInput => "<stdin>".into(),
        }
    }

    pub fn read(&self) -> Result<Source, Complaint> {
        Ok(match self {
            Origin::File(path) => Source::read(path),
            Origin::Code(code) => Source::new(self.name(), code.as_encoded_bytes()),
            Origin::StandardInput => Source::read_from(Ok(standard_input()), self.name().as_ref()),
        }?)
    }
}

/// The complaint that `verb` could not be done to `path`.
pub fn cannot(verb: &str, path: &Path) -> impl Fn(io::Error) -> Complaint {
    move |reason| match reason.kind() {
        ErrorKind::BrokenPipe => Complaint::verbatim(status::CLOSED_PIPE, ""),
        _ => Complaint::caused_by(
            &reason,
            &format!("cannot {verb} {}: {reason}", Escaped(&path.to_string_lossy())),
        ),
    }
}

/// Opens what `--input` names.
pub fn open_input(path: &Path) -> Result<File, Complaint> {
    if path.is_dir() { Err(ErrorKind::IsADirectory.into()) } else { File::open(path) }
        .map_err(cannot("read", path))
}

/// A stream that is waited for even if it was left non-blocking, which those of the standard
/// library are not.
pub struct Patient(Stream);

pub fn standard_input() -> BufReader<Patient> {
    BufReader::new(Patient(Stream::standard(Standard::Input)))
}

impl Read for Patient {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|errno| io::Error::from_raw_os_error(errno.0))
    }
}

impl Write for Patient {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0
            .write_all(bytes)
            .map(|()| bytes.len())
            .map_err(|errno| io::Error::from_raw_os_error(errno.0))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub enum Output {
    Standard,
    File(PathBuf),
}

impl Output {
    /// The file at `path`, or standard output for `-`.
    pub fn new(path: PathBuf, source: Option<&Origin>) -> Result<Output, Complaint> {
        if path.as_os_str() == "-" {
            return Ok(Output::Standard);
        }
        // Comparing opens both, which would wait for ever on a named pipe.
        let regular = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
        let source = match source {
            Some(Origin::File(source)) => regular(source),
            Some(Origin::StandardInput) => Handle::stdin().ok(),
            Some(Origin::Code(_)) | None => None,
        };
        if source.is_some() && source == regular(&path) {
            let name = path.display();
            return Err(Complaint::refusal(format!(
                "{name} is the source file; name another output with -o"
            )));
        }
        check_folder(&path).map_err(cannot("write", &path))?;
        Ok(Output::File(path))
    }

    pub fn write(self, bytes: &[u8], mode: Mode) -> Result<(), Complaint> {
        self.stream(mode, |sink| sink.write_all(bytes))
    }

    /// Writes what `produce` gives to its argument.
    pub fn stream(
        self,
        mode: Mode,
        produce: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Complaint> {
        let Output::File(path) = self else {
            let mut printer = Printer(Stdio::open());
            return produce(&mut printer).map_err(|_| Complaint::from(printer.0.failure()));
        };
        write_through(&path, mode, produce).map_err(cannot("write", &path))
    }
}

/// Standard output, which fails as it does for a running program.
struct Printer(Stdio);

impl Write for Printer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0
            .write(Channel::Output, bytes)
            .map(|()| bytes.len())
            .map_err(|_| ErrorKind::Other.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes to what `named` leads to. Only a regular file is replaced, and never the links on the way
/// to it.
fn write_through(
    named: &Path,
    mode: Mode,
    produce: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    /// As many as Linux follows. It has just done so, so this is met only if the links are
    /// changing.
    const MAX_LINKS: usize = 40;
    // Any other failure, such as a link that may not be followed, is met again and told when the
    // name is opened.
    let is_replaceable = fs::metadata(named)
        .map_or_else(|error| error.kind() == ErrorKind::NotFound, |found| found.is_file());
    // The links are followed one by one, since that for a descriptor leads to a file that is not
    // ours to replace.
    let mut path = named.to_path_buf();
    for _ in 0..MAX_LINKS {
        match (platform::descriptor_at(&path), fs::read_link(&path)) {
            (Some(Descriptor::Own(stream)), _) => return produce(&mut Patient(stream)),
            (Some(Descriptor::Foreign(options)), _) => return produce(&mut options.open(named)?),
            (None, Ok(target)) => path = path.with_file_name("").join(target),
            (None, Err(_)) if is_replaceable => return replace(&path, mode, produce),
            (None, Err(_)) => break,
        }
    }
    produce(&mut File::options().write(true).open(named)?)
}

/// Names the first folder on the way to `path` that does not exist.
fn check_folder(path: &Path) -> io::Result<()> {
    let is_missing = |folder: &&Path| {
        *folder != Path::new("")
            && fs::metadata(folder).is_err_and(|it| it.kind() == ErrorKind::NotFound)
    };
    path.ancestors().skip(1).take_while(is_missing).last().map_or(Ok(()), |folder| {
        let folder = Escaped(&folder.to_string_lossy()).to_string();
        Err(io::Error::other(format!("there is no folder {folder}")))
    })
}

/// Writes a temporary file beside `path`, and renames it. A file whose name cannot be taken over,
/// being a mount point or in a folder that is not ours to change, is overwritten instead.
fn replace(
    path: &Path,
    mode: Mode,
    produce: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let is_fixed = |error: &io::Error| {
        use ErrorKind::*;
        matches!(error.kind(), ResourceBusy | PermissionDenied | ReadOnlyFilesystem)
            && path.is_file()
    };
    check_folder(path)?;
    let create = |name: &Path| platform::create_new(name, mode);
    let made = cleanup::temporary(&path.with_file_name(""), ".alphac-", create, Litter::File);
    let mut contents = Vec::new();
    match made {
        Ok((mut file, temporary)) => {
            produce(&mut file)?;
            // A file that is open for writing cannot be executed.
            drop(file);
            match fs::rename(temporary.path(), path) {
                Err(error) if is_fixed(&error) => contents = fs::read(temporary.path())?,
                renamed => return renamed,
            }
        }
        Err(error) if is_fixed(&error) => produce(&mut contents)?,
        Err(error) => return Err(error),
    }
    fs::write(path, contents)?;
    if mode == Mode::Executable {
        platform::allow_execution(path);
    }
    Ok(())
}
