//! A run, in slices so short that the page can stop it.

use crate::page;
use alphac::playground::{Event, Session, Status, View};
use serde::Serialize;

const SLICE_MILLISECONDS: f64 = 50.0;
const SLICE_OUTPUT_BYTES: usize = 64 << 10;

/// The most steps between two looks at the clock. Any of them may be the first on a huge number.
const LONGEST_STRIDE: u32 = 16;

/// After a stride that takes this long, the clock is read at every step.
const SLOW_MILLISECONDS: f64 = 2.0;

#[derive(Serialize)]
pub struct Snapshot {
    status: Status,
    machine: View,
}

#[derive(Serialize)]
pub struct Progress {
    event: Event,
    /// A character for each byte.
    output: String,
    snapshot: Snapshot,
}

pub fn snapshot(session: &Session) -> Snapshot {
    Snapshot { status: session.status(), machine: session.view() }
}

/// Runs `steps` steps, or without that a slice, unless something happens first.
pub fn advance(session: &mut Session, steps: Option<u32>) -> Progress {
    let mut now = page::milliseconds();
    let deadline = now + SLICE_MILLISECONDS;
    let mut output = Vec::new();
    let mut stride = 1;
    loop {
        let event = session.run(steps.unwrap_or(stride));
        output.append(&mut session.take_output());
        let before = std::mem::replace(&mut now, page::milliseconds());
        stride = if now - before < SLOW_MILLISECONDS { LONGEST_STRIDE.min(stride + 1) } else { 1 };
        let has_room = output.len() < SLICE_OUTPUT_BYTES && now < deadline;
        if !(steps.is_none() && has_room && matches!(event, Event::Running)) {
            let output = output.into_iter().map(char::from).collect();
            return Progress { event, output, snapshot: snapshot(session) };
        }
    }
}
