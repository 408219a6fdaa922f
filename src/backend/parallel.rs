//! Compiling all regions on all cores.

use crate::error::Error;
use crate::opt::{Event, Pass};
use std::alloc::{GlobalAlloc, Layout, System};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::Duration;

/// How far a long job is, for another thread to show.
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicUsize,
    total: AtomicUsize,
    /// For each pass: how often it ran, how often that changed something, and the time that it
    /// took.
    passes: Mutex<BTreeMap<Pass, (u32, u32, Duration)>>,
}

impl Progress {
    pub(super) fn expect(&self, total: usize) {
        self.total.store(total, Relaxed);
    }

    pub fn observe(&self, event: &Event) {
        let mut passes = self.passes.lock().unwrap_or_else(PoisonError::into_inner);
        let (runs, changes, time) = passes.entry(event.pass).or_default();
        *runs += 1;
        *changes += u32::from(event.is_changed);
        *time += event.duration;
    }

    /// A table of the time that each pass took.
    pub fn pass_times(&self) -> String {
        let passes = self.passes.lock().unwrap_or_else(PoisonError::into_inner);
        let mut table = format!("{:<18} {:>6} {:>8} {:>9}\n", "pass", "runs", "changes", "ms");
        for (pass, (runs, changes, time)) in passes.iter() {
            let milliseconds = time.as_secs_f64() * 1e3;
            table += &format!("{:<18} {runs:>6} {changes:>8} {milliseconds:>9.3}\n", pass.name());
        }
        table
    }

    /// The share that is done, once the total is known.
    pub fn percent(&self) -> Option<usize> {
        (100 * self.done.load(Relaxed)).checked_div(self.total.load(Relaxed))
    }
}

/// Whether the system would give `bytes`. The global allocator is not asked, since the command's
/// ends the process when it is refused.
pub fn has_memory(bytes: usize) -> bool {
    let Ok(layout) = Layout::array::<u8>(bytes.max(1)) else { return false };
    // SAFETY: the size is not 0, and a block is given back as it was asked for.
    unsafe {
        let block = std::hint::black_box(System.alloc(layout));
        (!block.is_null()).then(|| System.dealloc(block, layout)).is_some()
    }
}

/// Starts `work` on another core, if the system gives a thread.
fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Option<ScopedJoinHandle<'scope, T>> {
    // glibc aborts if a thread has its stack of 2 MiB but not a page more.
    if !has_memory(4 << 20) {
        return None;
    }
    thread::Builder::new().spawn_scoped(scope, work).ok()
}

pub(super) fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// The results of `job` for `indices`, in that order whichever thread did each.
pub(super) fn map<T: Send>(
    indices: Range<usize>,
    progress: &Progress,
    job: impl Fn(usize) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let count = indices.len();
    let next = AtomicUsize::new(indices.start);
    // Each thread takes the next index until none is left.
    let work = || {
        let mut results = Vec::new();
        loop {
            let index = next.fetch_add(1, Relaxed);
            if index >= indices.end {
                return results;
            }
            results.push((index, job(index)));
            progress.done.fetch_add(1, Relaxed);
        }
    };
    let mut results = thread::scope(|scope| {
        // Asking for the number of cores takes longer than compiling a small function.
        let threads = if count > 1 { cores().min(count) } else { 1 };
        // If the system gives no more threads, this one does the rest.
        let helpers: Vec<_> = (1..threads).map_while(|_| spawn(scope, work)).collect();
        let mut results = work();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
