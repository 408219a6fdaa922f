//! What must not outlive the process, even if a signal or a lack of memory ends it: temporary
//! files, children, and a terminal's raw mode. Only the command line makes any, so the library
//! installs no handlers.

use crate::platform::{self, Family, Signal, TerminalModes};
use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::{fs, io};

pub enum Litter {
    Folder(PathBuf),
    File(PathBuf),
    Children(Family),
    Terminal(TerminalModes),
}

struct Register {
    /// There is room enough that adding one allocates nothing.
    items: Vec<Arc<Litter>>,
    /// Memory that is given back so that folders can still be listed when there is no other.
    reserve: Vec<u8>,
}

static REGISTER: OnceLock<Mutex<Register>> = OnceLock::new();
/// Held while something is made or cleared, so that a signal finds it either registered or not
/// there.
static CHANGING: Mutex<()> = Mutex::new(());
/// Whether Ctrl-C sets [`IS_INTERRUPTED`], and no longer ends the process.
static CATCHES_INTERRUPTS: AtomicBool = AtomicBool::new(false);
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// The signal that is about to end the process, or 0.
static FATAL_SIGNAL: AtomicI32 = AtomicI32::new(0);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn register() -> &'static Mutex<Register> {
    REGISTER.get_or_init(|| {
        // glibc aborts if a new thread has its stack but not a page more.
        if alphac_runtime::probe_memory(1 << 20).is_ok() {
            // SAFETY: `note` only uses atomics.
            unsafe { platform::catch_signals(note, react) };
        }
        Mutex::new(Register {
            items: Vec::with_capacity(64),
            reserve: Vec::with_capacity(512 << 10),
        })
    })
}

impl Litter {
    fn clear(&self) {
        match self {
            // The process may be adding a file at this moment.
            Litter::Folder(path) => {
                for _ in 0..3 {
                    if fs::remove_dir_all(path).is_ok() {
                        break;
                    }
                }
            }
            Litter::File(path) => _ = fs::remove_file(path),
            Litter::Children(family) => family.kill(),
            Litter::Terminal(modes) => modes.restore(),
        }
    }
}

/// Clears its litter when it is dropped.
pub struct Guard(Arc<Litter>);

/// Registers the litter that `make` leaves beside its result.
pub fn guard<T>(make: impl FnOnce() -> io::Result<(T, Litter)>) -> io::Result<(T, Guard)> {
    // Nothing is allocated between making and registering, since that could end the process.
    let register = register();
    let mut shared = Arc::new(Litter::File(PathBuf::new()));
    let _changing = lock(&CHANGING);
    let (made, litter) = make()?;
    *Arc::get_mut(&mut shared).expect("it is new") = litter;
    lock(register).items.push(shared.clone());
    Ok((made, Guard(shared)))
}

impl Drop for Guard {
    fn drop(&mut self) {
        // What a signal has cut short must not be reported as a failure.
        match FATAL_SIGNAL.load(SeqCst) {
            0 => {}
            signal => react(Signal(signal)),
        }
        let _changing = lock(&CHANGING);
        self.0.clear();
        lock(register()).items.retain(|item| !Arc::ptr_eq(item, &self.0));
    }
}

impl Guard {
    /// Where the guarded file or folder is.
    pub fn path(&self) -> &Path {
        match &*self.0 {
            Litter::Folder(path) | Litter::File(path) => path,
            _ => unreachable!("only a file or a folder is asked for its path"),
        }
    }
}

/// Has `create` make something under a new name in `folder`. An error is the system's own, and does
/// not tell of that name.
pub fn temporary<T>(
    folder: &Path,
    prefix: &str,
    create: impl FnMut(&Path) -> io::Result<T>,
    litter: fn(PathBuf) -> Litter,
) -> io::Result<(T, Guard)> {
    guard(|| {
        let mut names = tempfile::Builder::new();
        let made = names.prefix(prefix).disable_cleanup(true).make_in(folder, create)?;
        let (made, path) = made.into_parts();
        Ok((made, litter(path.to_path_buf())))
    })
}

/// A new temporary folder.
pub fn scratch() -> io::Result<Guard> {
    let create = platform::create_private_folder;
    temporary(&std::env::temp_dir(), "alphac-", create, Litter::Folder).map(|((), folder)| folder)
}

/// From now on Ctrl-C does not end the process, and [`is_interrupted`] tells of it.
pub fn catch_interrupts() {
    CATCHES_INTERRUPTS.store(true, SeqCst);
    register();
}

pub fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(SeqCst)
}

pub fn set_interrupted(is_interrupted: bool) {
    IS_INTERRUPTED.store(is_interrupted, SeqCst);
}

fn is_fatal(signal: Signal) -> bool {
    signal != Signal::INTERRUPT || !CATCHES_INTERRUPTS.load(SeqCst)
}

/// This runs in the handler, so a signal is known before anything that was typed after it.
fn note(signal: Signal) {
    if is_fatal(signal) {
        FATAL_SIGNAL.store(signal.0, SeqCst);
    } else {
        set_interrupted(true);
    }
}

fn react(signal: Signal) {
    if is_fatal(signal) {
        let _changing = lock(&CHANGING);
        clear_all();
        alphac_runtime::platform::die(signal.0)
    }
}

/// Clears everything, the latest first, for a process that is about to end.
pub fn clear_all() {
    thread_local!(static IS_CLEARING: Cell<bool> = const { Cell::new(false) });
    // If even this runs out of memory, it is called again from within.
    if let Some(register) = REGISTER.get().filter(|_| !IS_CLEARING.replace(true)) {
        let mut register = lock(register);
        register.reserve = Vec::new();
        while let Some(litter) = register.items.pop() {
            litter.clear();
        }
    }
}
