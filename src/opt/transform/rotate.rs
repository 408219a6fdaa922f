//! Turns a loop that is tested at its top into a test, and a loop that is tested at its bottom
//! (loop rotation).
//!
//! ```text
//! header: brif c, body, exit                  brif c, body, exit
//! body: ...; jump header              =>      body: ...; brif c, body, exit
//! ```
//!
//! An iteration then has one branch, and the body is known to run, so its checks and loads can go
//! before it.
//!
//! The first run of the header is given to a copy of it. Every path runs the same instructions as
//! before, so this is right for any loop, and refuses only those where it would not pay.

use crate::clif::Inspect;
use crate::opt::edit::copies::Copies;
use crate::opt::edit::redirect;
use crate::opt::{Changes, Definition, Environment, Graph, Loop};
use cranelift_codegen::ir::Function;

pub const PASS: Definition = Definition::new("rotate", rotate_loops, Changes::Edges);

/// The most instructions that are copied for one loop.
const MAX_HEADER_SIZE: usize = 32;
/// In more blocks than this one branch is nothing, and each value of the header would have to be
/// traced through all.
const MAX_LOOP_SIZE: usize = 64;

fn rotate_loops(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    let rotated: Vec<_> =
        graph.loops.iter().filter(|around| pays(function, graph, around)).collect();
    if rotated.is_empty() {
        return false;
    }
    let mut copies = Copies::default();
    for around in rotated {
        let guard = copies.copy(function, &[around.header], around.preheader);
        redirect(function, around.preheader, &[around.header], &guard);
    }
    copies.repair_ssa(function);
    true
}

/// Whether `around` is small, and is tested at its top but not at its bottom.
fn pays(function: &Function, graph: &Graph, around: &Loop) -> bool {
    let leaves = |block| function.block_successors(block).any(|next| !graph.contains(around, next));
    !function.is_cold(around.header)
        && function.branch(function.terminator(around.header)).is_some()
        && around.positions.len() <= MAX_LOOP_SIZE
        && leaves(around.header)
        && !graph.latches(around).any(leaves)
        && function.layout.block_insts(around.header).nth(MAX_HEADER_SIZE).is_none()
}
