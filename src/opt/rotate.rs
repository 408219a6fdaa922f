//! Turns a loop that is tested at its top into a test, and a loop that is tested at its bottom (loop rotation).
//!
//! ```text
//! header: brif c, body, exit                  brif c, body, exit
//! body: ...; jump header              =>      body: ...; brif c, body, exit
//! ```
//!
//! An iteration then has one branch, and the body is known to run, so its checks and loads can go before it.

use super::copies::{Copies, redirect};
use super::{Environment, Graph};
use crate::clif::Inspect;
use cranelift_codegen::ir::{Block, Function};

/// The most instructions that are copied for one loop.
const LONGEST_HEADER: usize = 32;

pub fn rotate_loops(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    let is_tested_at_top = |around: &&super::graph::Loop| {
        let leaves = |block: Block| function.block_successors(block).any(|next| !graph.contains(around, next));
        let mut latches = graph.predecessors(around.header).filter(|&from| from != around.preheader);
        !function.layout.is_cold(around.header)
            && function.branch(function.terminator(around.header)).is_some()
            && leaves(around.header)
            && !latches.any(leaves)
            && function.layout.block_insts(around.header).nth(LONGEST_HEADER).is_none()
    };
    let rotated = Vec::from_iter(graph.loops.iter().filter(is_tested_at_top));
    if rotated.is_empty() {
        return false;
    }
    let mut copies = Copies::default();
    for around in rotated {
        let guard = copies.copy(function, &[around.header], around.preheader);
        redirect(function, around.preheader, &[around.header], &guard);
    }
    copies.mend(function);
    true
}
