//! Delivering the buffered output when a signal ends the process.
//!
//! The handler writes the buffer itself, so no loop has to poll. It relies on one invariant: the output cursor in
//! memory is always just past the last whole write. While a flush is under way the buffer is not the handler's to
//! write, so it leaves the signal at the gate, and the flush ends the process when it is done.

use crate::streams::Streams;
use crate::{Context, stdio};
use core::ffi::c_int;
use core::ptr;
use core::sync::atomic::{AtomicI32, AtomicPtr, Ordering::SeqCst};
use libc::{SIGALRM, SIGHUP, SIGINT, SIGTERM};

/// How long a reader is given to take the output.
const PATIENCE_MICROSECONDS: i64 = 800_000;

/// The streams of the run that owns the process, if any.
static GUARDED: AtomicPtr<Streams> = AtomicPtr::new(ptr::null_mut());

/// [`OPEN`], [`FLUSHING`], or the signal that the process is to die of.
static GATE: AtomicI32 = AtomicI32::new(OPEN);
const OPEN: c_int = 0;
const FLUSHING: c_int = -1;

/// Whether the process was started to ignore `signal`, as under `nohup`.
pub fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = core::mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

impl Context<'_> {
    /// Does `work`. If the host is the process itself, a signal that ends it meanwhile delivers the output first.
    pub fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        if !self.streams.host.owns_process() {
            return work(self);
        }
        GUARDED.store((&raw mut self.streams).cast(), SeqCst);
        for signal in [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal)) {
            handle(signal, deliver_and_die);
        }
        let result = work(self);
        GUARDED.store(ptr::null_mut(), SeqCst);
        result
    }
}

/// Does a `flush` of `streams`, and puts off any signal until it is over.
pub(crate) fn shielded<T>(streams: &mut Streams, flush: impl FnOnce(&mut Streams) -> T) -> T {
    if !ptr::addr_eq(streams, GUARDED.load(SeqCst)) {
        return flush(streams);
    }
    // This waits only if another thread has taken a signal, and is ending the process.
    while GATE.compare_exchange(OPEN, FLUSHING, SeqCst, SeqCst).is_err() {}
    let result = flush(streams);
    if GATE.compare_exchange(FLUSHING, OPEN, SeqCst, SeqCst).is_err() {
        die(0);
    }
    result
}

fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: both handlers make only the calls that are safe in one.
    unsafe { libc::signal(signal, handler as libc::sighandler_t) };
}

fn unblock(signal: c_int) {
    // SAFETY: all zeros are the empty set, and the other pointer may be null.
    unsafe {
        let mut set = core::mem::zeroed();
        libc::sigaddset(&mut set, signal);
        libc::sigprocmask(libc::SIG_UNBLOCK, &set, ptr::null_mut());
    }
}

extern "C" fn deliver_and_die(signal: c_int) {
    let Ok(before) = GATE.fetch_update(SeqCst, SeqCst, |state| (state <= OPEN).then_some(signal)) else { return };
    handle(SIGALRM, die);
    unblock(SIGALRM);
    let time = |tv_usec| libc::timeval { tv_sec: 0, tv_usec };
    let deadline = libc::itimerval { it_interval: time(0), it_value: time(PATIENCE_MICROSECONDS) };
    // SAFETY: the first pointer is valid, and the second may be null.
    unsafe { libc::setitimer(libc::ITIMER_REAL, &deadline, ptr::null_mut()) };
    if before == FLUSHING {
        return;
    }
    // SAFETY: `guarded` keeps the streams in place while this points to them, and the run never goes on from here.
    if let Some(streams) = unsafe { GUARDED.load(SeqCst).as_ref() } {
        let (channel, bytes) = streams.waiting();
        stdio::write_regardless(channel, bytes);
    }
    die(0);
}

/// Ends the process by the signal at the gate.
extern "C" fn die(_: c_int) {
    let signal = GATE.load(SeqCst);
    // SAFETY: these take any signal, and the default action of this one ends the process.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        unblock(signal);
        libc::raise(signal);
        // The first process of a container is spared the default action.
        libc::_exit(128 + signal);
    }
}
