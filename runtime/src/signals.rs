//! Delivering the buffered output when the process must end in the middle of a run: by a signal,
//! for lack of memory, or after a panic.
//!
//! The handler writes the buffer itself, so no loop has to poll. It relies on one invariant: the
//! output cursor in memory is always just past the last whole write. While a flush is under way the
//! buffer is not the handler's to write, so it leaves the signal at the gate, and the flush ends
//! the process when it is done.

use crate::stdio::{complain, status, stream_of};
use crate::streams::Streams;
use crate::{Context, platform};
use core::ptr;
use core::sync::atomic::{AtomicI32, AtomicPtr, Ordering::SeqCst};

/// How long a reader is given to take the output.
const PATIENCE_MILLISECONDS: u16 = 800;

/// The streams of the run that owns the process, if any.
static GUARDED: AtomicPtr<Streams> = AtomicPtr::new(ptr::null_mut());

/// [`OPEN`], [`FLUSHING`], or the signal that the process is to die of.
static GATE: AtomicI32 = AtomicI32::new(OPEN);
const OPEN: i32 = 0;
const FLUSHING: i32 = -1;

/// A `fn()`, or null.
static LAST_WORDS: AtomicPtr<()> = AtomicPtr::new(ptr::null_mut());

/// Has a signal call `say` after it has delivered the output, as time allows.
///
/// # Safety
///
/// `say` runs in a handler, so it must neither allocate nor take a lock.
pub unsafe fn set_last_words(say: fn()) {
    LAST_WORDS.store(say as *mut (), SeqCst);
}

impl Context<'_> {
    /// Does `work`. If the host is the process itself, whatever ends that meanwhile delivers the
    /// output first, and the input that `work` leaves goes back to the host.
    pub fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        if !self.streams.host.owns_process() {
            return work(self);
        }
        GUARDED.store((&raw mut self.streams).cast(), SeqCst);
        if self.settings.handles_signals {
            platform::catch_endings();
        }
        let result = work(self);
        self.streams.give_back_input();
        // A handler on another thread may be reading the streams, which the caller is about to
        // drop.
        shielded(&mut self.streams, |_| GUARDED.store(ptr::null_mut(), SeqCst));
        result
    }
}

/// This waits only if another thread is ending the process.
#[inline(never)]
fn close_gate() {
    while GATE.compare_exchange(OPEN, FLUSHING, SeqCst, SeqCst).is_err() {
        core::hint::spin_loop();
    }
}

/// Does a `flush` of `streams`, and puts off any signal until it is over.
pub(crate) fn shielded<T>(streams: &mut Streams, flush: impl FnOnce(&mut Streams) -> T) -> T {
    if !ptr::addr_eq(streams, GUARDED.load(SeqCst)) {
        return flush(streams);
    }
    close_gate();
    let result = flush(streams);
    if GATE.compare_exchange(FLUSHING, OPEN, SeqCst, SeqCst).is_err() {
        die_of_signal();
    }
    result
}

/// Writes what waits in the buffer. The gate must have been taken from [`OPEN`], and is never
/// opened again.
fn deliver() {
    // SAFETY: `guarded` keeps the streams in place until it has passed the gate.
    if let Some(streams) = unsafe { GUARDED.load(SeqCst).as_ref() } {
        let (channel, bytes) = streams.waiting();
        let _ = stream_of(channel).write_all(bytes);
    }
}

/// What a signal's handler does. It returns only if something else is sure to end the process.
pub(crate) fn deliver_and_die(signal: i32) {
    let Ok(before) = GATE.fetch_update(SeqCst, SeqCst, |state| (state <= OPEN).then_some(signal))
    else {
        return;
    };
    platform::set_deadline(PATIENCE_MILLISECONDS);
    if before == OPEN {
        deliver();
        die_of_signal();
    }
}

/// Ends the process by the signal at the gate.
pub(crate) fn die_of_signal() -> ! {
    // They are taken, so the deadline cuts them short and does not start them again.
    let say = LAST_WORDS.swap(ptr::null_mut(), SeqCst);
    if !say.is_null() {
        // SAFETY: only `set_last_words` stores anything else.
        unsafe { core::mem::transmute::<*mut (), fn()>(say)() };
    }
    platform::die(GATE.load(SeqCst))
}

/// Ends the process as a limit does. An allocator calls this when the system refuses it, since most
/// of its callers could only abort.
pub fn starve() -> ! {
    abandon(status::LIMIT, concat!("error: ", crate::no_memory!(), "\n"))
}

/// Delivers the output, prints `message` and ends the process. Any thread may call it, and it
/// allocates nothing.
pub fn abandon(status: u8, message: &str) -> ! {
    close_gate();
    deliver();
    complain(message);
    platform::exit(status)
}
