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

use super::copies::{Copies, redirect};
use super::edit::split_edge;
use super::{Environment, Graph};
use crate::clif::{Base, Expr, Inspect};
use cranelift_codegen::ir::{Block, Function, Inst, Opcode};

/// The most instructions that are copied for one loop.
const LONGEST_HEADER: usize = 32;
/// In more blocks than this one branch is nothing, and each value of the header would have to be
/// traced through all.
const LARGEST_LOOP: usize = 64;

pub fn rotate_loops(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    let is_tested_at_top = |around: &&super::graph::Loop| {
        let leaves = |block: Block| {
            function.block_successors(block).any(|next| !graph.contains(around, next))
        };
        let mut latches =
            graph.predecessors(around.header).filter(|&from| from != around.preheader);
        !function.layout.is_cold(around.header)
            && function.branch(function.terminator(around.header)).is_some()
            && around.positions.len() <= LARGEST_LOOP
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
        let edges = function.edges(function.terminator(around.header));
        let stays = edges
            .iter()
            .position(|&edge| graph.contains(around, function.target(edge)))
            .expect("it is a loop");
        let is_address = |&inst: &Inst| match function
            .dfg
            .inst_results(inst)
            .first()
            .map(|&result| function.expr(result))
        {
            Some(Expr::Unary(Opcode::Sextend | Opcode::Uextend, _)) => true,
            Some(Expr::Binary(Opcode::Iadd | Opcode::Imul, left, right)) => {
                function.constant(right).is_some() || left == function.base(Base::Frame)
            }
            _ => function.dfg.inst_args(inst).is_empty() && function.is_pure(inst),
        };
        // The body works its addresses out again. As parameters they would cost registers, and hide
        // what they are.
        let addresses =
            Vec::from_iter(function.layout.block_insts(around.header).filter(is_address));
        let top = split_edge(function, around.header, stays);
        copies.recompute(function, &addresses, top);
        let guard = copies.copy(function, &[around.header], around.preheader);
        redirect(function, around.preheader, &[around.header], &guard);
    }
    copies.mend(function);
    true
}
