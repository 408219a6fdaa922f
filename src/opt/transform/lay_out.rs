//! Marks the rare arms of innermost loops cold, so that they lie out of the usual path.
//!
//! ```text
//! brif (icmp eq a, b), arm, join    =>    arm cold: ...; jump join
//! ```
//!
//! Two variables are seldom equal (after Ball and Larus, PLDI 1993), so this takes an `if a == b`
//! without an else to be rare. It refuses a comparison with a constant. Only the layout changes.

use crate::clif::{Expr, Inspect};
use crate::opt::{Changes, Definition, Environment, Graph};
use cranelift_codegen::ir::{Function, condcodes::IntCC};

pub const PASS: Definition = Definition::new("lay-out", lay_out, Changes::Edges);

fn lay_out(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    let mut is_changed = false;
    for around in graph.loops.iter().filter(|around| around.height == 0) {
        for &block in graph.blocks(around) {
            if let Some((condition, edges)) = function.branch(function.terminator(block))
                && let Expr::Compare(test @ (IntCC::Equal | IntCC::NotEqual), _, right) =
                    function.expr(condition)
                && let index = usize::from(test == IntCC::NotEqual)
                && let [rare, usual] = [index, 1 - index].map(|it| function.target(edges[it]))
                && !function.is_cold(usual)
                && graph.contains(around, usual)
                && function.constant(right).is_none()
                && [rare, usual].map(|it| graph.predecessors(it).count() > 1) == [false, true]
            {
                for &arm in graph.blocks(around).iter().filter(|&&it| graph.dominates(rare, it)) {
                    function.layout.set_cold(arm);
                    is_changed = true;
                }
            }
        }
    }
    is_changed
}
