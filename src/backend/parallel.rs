//! Compiling all regions on all cores.

use crate::error::Error;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

/// How far a long job is, for another thread to show.
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Progress {
    /// The share that is done, once the total is known.
    pub fn percent(&self) -> Option<usize> {
        (100 * self.done.load(Relaxed)).checked_div(self.total.load(Relaxed))
    }
}

/// The results of `job` for `0..count`, in that order whichever thread did each.
pub(super) fn map<T: Send>(
    count: usize,
    progress: &Progress,
    job: impl Fn(usize) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    progress.total.store(count, Relaxed);
    let next = AtomicUsize::new(0);
    let work = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&index| index < count);
        indices
            .map(|index| (index, job(index)))
            .inspect(|_| _ = progress.done.fetch_add(1, Relaxed))
            .collect::<Vec<_>>()
    };
    let mut results = thread::scope(|scope| {
        let threads = thread::available_parallelism().map_or(1, usize::from).min(count);
        // If the system gives no more threads, this one does the rest.
        let helpers: Vec<_> =
            (1..threads).map_while(|_| thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
        let mut results = work();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
