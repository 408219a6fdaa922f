//! Moves invariant computations and checks out of loops (loop-invariant code motion).
//!
//! ```text
//! block1: v2 = icmp uge p, 1024               v2 = icmp uge p, 1024; FaultIf(v2)
//!     FaultIf(v2); ...                  =>    block1: ...
//! ```
//!
//! A pure instruction whose operands are all defined outside gives the same result each time. If it
//! cannot trap, it may also run where the loop would have skipped it.
//!
//! A check, a call or a division that may trap moves only if it *comes first*: the first iteration
//! is sure to reach it before anything can be seen to happen. Then it fails before the loop just
//! when it would have failed in it. A store that it passes is not seen, since no state outlives a
//! fault unless it is shown.

use crate::clif::Inspect;
use crate::opt::edit::{instructions, move_before};
use crate::opt::{Changes, Definition, Environment, Graph};
use cranelift_codegen::ir::Function;

pub const PASS: Definition = Definition {
    finishes_in_one_run: true,
    ..Definition::new("hoist", hoist_invariants, Changes::Places)
};

fn hoist_invariants(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let mut is_changed = false;
    // Inner loops go first, and leave what they hoist in their preheaders, which belong to the loop
    // around.
    for around in graph.loops.iter().rev() {
        let end = function.terminator(around.preheader);
        for &block in graph.blocks(around) {
            let is_deeper = graph.depth(block) > graph.depth(around.header);
            if is_deeper || function.is_cold(block) && !function.is_cold(around.header) {
                continue;
            }
            let mut comes_first = block == around.header;
            for inst in instructions(function, block) {
                let operands = function.dfg.inst_args(inst);
                let may_move = function.is_speculable(inst)
                    || comes_first && (function.is_check(inst) || function.is_pure(inst));
                if may_move
                    && operands.iter().all(|&operand| graph.is_invariant(function, around, operand))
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
