//! What must not outlive the process, even if a signal or a lack of memory ends it: temporary
//! files, children, and a terminal's raw mode. Only the command line makes any, so the library
//! installs no handlers.

use crate::platform::{self, Family, Mode, Signal, TerminalModes};
use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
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
/// The flag that Ctrl-C sets, once it no longer ends the process.
static INTERRUPTED: OnceLock<&AtomicBool> = OnceLock::new();

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn register() -> &'static Mutex<Register> {
    REGISTER.get_or_init(|| {
        platform::catch_signals(react);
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
            Litter::Folder(path) => _ = (0..3).find(|_| fs::remove_dir_all(path).is_ok()),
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
    let (register, mut shared, _changing) =
        (register(), Arc::new(Litter::File(PathBuf::new())), lock(&CHANGING));
    let made;
    (made, *Arc::get_mut(&mut shared).expect("it is new")) = make()?;
    lock(register).items.push(shared.clone());
    Ok((made, Guard(shared)))
}

impl Drop for Guard {
    fn drop(&mut self) {
        // What a signal has cut short must not be reported as a failure.
        platform::caught_signal().filter(|&signal| is_fatal(signal)).into_iter().for_each(react);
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

/// What makes a temporary file or folder with this `mode`.
pub fn temporary(prefix: &str, mode: Mode) -> tempfile::Builder<'_, 'static> {
    let mut builder = tempfile::Builder::new();
    platform::permissions(mode)
        .into_iter()
        .for_each(|permissions| _ = builder.permissions(permissions));
    builder.prefix(prefix).clone()
}

/// A new temporary folder.
pub fn scratch() -> io::Result<Guard> {
    guard(|| Ok(((), Litter::Folder(temporary("alphac-", Mode::PrivateFolder).tempdir()?.keep()))))
        .map(|((), guard)| guard)
}

/// From now on Ctrl-C sets `flag`, and does not end the process.
pub fn catch_interrupts(flag: &'static AtomicBool) {
    INTERRUPTED.get_or_init(|| flag);
    register();
}

fn is_fatal(signal: Signal) -> bool {
    signal != Signal::INTERRUPT || INTERRUPTED.get().is_none()
}

fn react(signal: Signal) {
    if !is_fatal(signal) {
        return INTERRUPTED.get().into_iter().for_each(|flag| flag.store(true, Relaxed));
    }
    let _changing = lock(&CHANGING);
    clear_all();
    alphac_runtime::platform::die(signal.0)
}

/// Clears everything, the latest first, for a process that is about to end.
pub fn clear_all() {
    thread_local!(static IS_CLEARING: Cell<bool> = const { Cell::new(false) });
    // If even this runs out of memory, it is called again from within.
    if let Some(register) = REGISTER.get().filter(|_| !IS_CLEARING.replace(true)) {
        let mut register = lock(register);
        register.reserve = Vec::new();
        register.items.drain(..).rev().for_each(|litter| litter.clear());
    }
}
