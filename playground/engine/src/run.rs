//! A run, in slices so short that the page can stop it.

use crate::page;
use alphac::playground::{Event, Session, Status, View};
use serde::Serialize;

const SLICE_MILLISECONDS: f64 = 50.0;
const SLICE_OUTPUT_BYTES: usize = 64 << 10;

/// The steps between two looks at the clock.
const STRIDE: u32 = 1024;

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
    let deadline = page::milliseconds() + SLICE_MILLISECONDS;
    let mut output = Vec::new();
    loop {
        let event = session.run(steps.unwrap_or(STRIDE));
        output.append(&mut session.take_output());
        let has_room = output.len() < SLICE_OUTPUT_BYTES && page::milliseconds() < deadline;
        if !(steps.is_none() && has_room && matches!(event, Event::Running)) {
            let output = output.into_iter().map(char::from).collect();
            return Progress { event, output, snapshot: snapshot(session) };
        }
    }
}
