//! Moves invariant computations and checks out of loops (loop-invariant code motion).
//!
//! ```text
//! block1: v2 = icmp uge p, 1024               v2 = icmp uge p, 1024; FaultIf(v2)
//!     FaultIf(v2); ...                  =>    block1: ...
//! ```
//!
//! A check moves only if the first iteration is sure to reach it before anything can be seen to
//! happen.

use super::edit::{instructions, move_before};
use super::{Environment, Graph};
use crate::clif::{Inspect, Intrinsic};
use cranelift_codegen::ir::Function;

pub fn hoist_invariants(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let mut is_changed = false;
    // Inner loops go first, and leave what they hoist in their preheaders, which belong to the loop
    // around.
    for around in graph.loops.iter().rev() {
        let end = function.terminator(around.preheader);
        for &block in graph
            .blocks(around)
            .iter()
            .filter(|&&block| graph.depth(block) == graph.depth(around.header))
        {
            if function.layout.is_cold(block) && !function.layout.is_cold(around.header) {
                continue;
            }
            let mut comes_first = block == around.header;
            for inst in instructions(function, block) {
                let is_check = function.intrinsic(inst) == Some(Intrinsic::FaultIf);
                let may_move = function.is_speculable(inst)
                    || comes_first && (is_check || function.is_pure(inst));
                let operands = function.dfg.inst_args(inst);
                if may_move
                    && operands
                        .iter()
                        .all(|&operand| !graph.contains(around, function.home(operand)))
                {
                    // A constant costs the same anywhere, and moves only to make way.
                    is_changed |= !operands.is_empty();
                    move_before(function, inst, end);
                    // A debugger would take it for the start of its line.
                    function.set_srcloc(inst, Default::default());
                } else if let Some(access) = function.access(inst) {
                    comes_first &= !(access.is_store && environment.shows_state);
                } else {
                    comes_first &= function.is_pure(inst);
                }
            }
        }
    }
    is_changed
}
