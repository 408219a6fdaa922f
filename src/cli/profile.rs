//! `run --profile`. Its listing is made before the run, so that a signal's handler can print it too.

use super::explain::shower;
use crate::lang::profile::Profile;
use crate::lang::wording::Explained;
use crate::options::Options;
use crate::program::Program;
use alphac_runtime::platform::{Standard, Stream};
use alphac_runtime::signals;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

struct Listing {
    profile: Profile,
    /// Each with its text in place of its meaning.
    lines: Vec<Explained>,
    /// The listing must not start in a line that the program has left open on the same screen.
    starts_a_line: bool,
    is_told: AtomicBool,
}

static LISTING: OnceLock<Listing> = OnceLock::new();

/// The counts for the process's one run.
pub fn start(program: &Program, options: &Options) -> &'static Profile {
    let mut lines = program.front_end().explain(program.source(), options);
    let show = shower(&lines, program.source());
    lines.iter_mut().for_each(|line| line.meaning = show(line));
    let listing = LISTING.get_or_init(|| Listing {
        profile: Profile::new(lines.last().map_or(0, |last| last.instructions.end)),
        lines,
        starts_a_line: io::stdout().is_terminal() && io::stderr().is_terminal(),
        is_told: false.into(),
    });
    // SAFETY: `tell` formats on its stack, and the cell that it reads is full.
    unsafe { signals::set_last_words(tell) };
    &listing.profile
}

/// Prints the listing on standard error, once, with how often each line ran.
pub fn tell() {
    let Some(listing) = LISTING.get().filter(|it| !it.is_told.swap(true, SeqCst)) else { return };
    let steps = listing.profile.steps();
    let width = steps.max(1).ilog10() as usize + 1;
    let mut out = Buffer { bytes: [0; _], length: 0 };
    let mut write = || {
        write!(out, "{}", if listing.starts_a_line { "\n" } else { "" })?;
        for line in &listing.lines {
            write!(out, "{:width$} {}", listing.profile.of(line), line.meaning)?;
        }
        writeln!(out, "{steps} {}", if steps == 1 { "step" } else { "steps" })?;
        out.flush()
    };
    // If that fails there is nowhere left to say so.
    let _ = write();
}

/// Standard error, buffered without the heap.
struct Buffer {
    bytes: [u8; 8192],
    length: usize,
}

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.length == self.bytes.len() {
            self.flush()?;
        }
        let count = (&mut self.bytes[self.length..]).write(bytes)?;
        self.length += count;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        let waiting = &self.bytes[..std::mem::take(&mut self.length)];
        let written = Stream::standard(Standard::Error).write_all(waiting);
        written.map_err(|errno| io::Error::from_raw_os_error(errno.0))
    }
}
