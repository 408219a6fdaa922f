//! Runs small functions before and after one pass, on every input at a small width. An optimiser
//! goes wrong at the edges, and at 8 bits every edge is met.

mod algebra;
mod division;
pub mod evaluator;
mod rounding;
mod trip_counts;

use crate::clif::Inspect;
use cranelift_codegen::ir::{Function, Opcode};

fn has_opcode(function: &Function, opcode: Opcode) -> bool {
    let blocks: Vec<_> = function.layout.blocks().collect();
    function.insts(&blocks).any(|inst| function.opcode(inst) == opcode)
}
