//! Holding back the signals that end a process, while it has temporary files or children to clear away.

use alphac_runtime::signals::is_ignored;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::{flag, low_level};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

struct Flags {
    are_fatal: Arc<AtomicBool>,
    caught: Arc<AtomicUsize>,
}

static FLAGS: LazyLock<Flags> = LazyLock::new(|| {
    let flags = Flags { are_fatal: Arc::new(true.into()), caught: Arc::default() };
    for signal in [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal)) {
        // If a handler cannot be installed, its signal simply stays fatal.
        let _ = flag::register_conditional_default(signal, flags.are_fatal.clone())
            .and_then(|_| flag::register_usize(signal, flags.caught.clone(), signal as usize));
    }
    flags
});

/// Does `work`. A signal that comes meanwhile ends the process when it is done.
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    let were_fatal = FLAGS.are_fatal.swap(false, SeqCst);
    let result = work();
    FLAGS.are_fatal.store(were_fatal, SeqCst);
    if were_fatal && is_pending() {
        let _ = low_level::emulate_default_handler(FLAGS.caught.load(SeqCst) as i32);
    }
    result
}

/// Whether a signal is being held back, so that work should be cut short.
pub fn is_pending() -> bool {
    FLAGS.caught.load(SeqCst) != 0
}
