//! A line on the terminal that shows long work going on.

use crate::backend::Progress;
use crate::platform::shows_escapes;
use crate::source::Source;
use alphac_runtime::stdio::complain;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// Below this a source compiles far within a second, and starting a thread would be a large part of
/// its time.
const SMALL_SOURCE_BYTES: usize = 2048;

/// Replaces the status line by `text`. An empty one removes it.
pub fn show_status(text: &str) {
    if shows_escapes() {
        complain(&format!("\r\x1b[K{text}"));
    }
}

/// Does `compile`, and shows its progress once it has taken a second.
pub fn while_compiling<T>(source: &Source, compile: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    if source.code().len() < SMALL_SOURCE_BYTES || !shows_escapes() {
        return compile(progress);
    }
    thread::scope(|scope| {
        let (_alive, finished) = mpsc::channel::<()>();
        let show = move || {
            let lasts = |milliseconds| {
                let waited = finished.recv_timeout(Duration::from_millis(milliseconds));
                waited == Err(RecvTimeoutError::Timeout)
            };
            if !lasts(900) {
                return;
            }
            while lasts(100) {
                match progress.percent() {
                    Some(percent) => show_status(&format!("compiling: {percent}%")),
                    None => show_status("compiling: analysing"),
                }
            }
            show_status("");
        };
        // Without a thread there is only no progress to see.
        let _ = thread::Builder::new().spawn_scoped(scope, show);
        compile(progress)
    })
}
