//! Inverts branches and marks rare blocks cold, so that each loop's usual path lies together.
//!
//! ```text
//! brif (icmp ne a, b), body, exit    =>    brif (icmp eq a, b), exit, body
//! ```
//!
//! Cranelift emits blocks in reverse postorder, which puts a branch's second target first. If that
//! is the way out, all the code after the loop comes to lie inside it.
//!
//! Two variables are seldom equal (after Ball and Larus, PLDI 1993). So in an innermost loop an
//! `if a == b` without an else is marked cold, which changes only where it lies.
//!
//! The opposite condition with the edges swapped is the same branch. For floats the opposite is the
//! complement, which holds for NaN where the comparison did not.

use crate::clif::{Expr, Inspect};
use crate::opt::edit::{before, edges_mut};
use crate::opt::{Changes, Definition, Environment, Graph};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{Function, InstBuilder};

pub const PASS: Definition = Definition::new("lay-out", lay_out, Changes::Edges);

fn lay_out(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    let mut is_changed = false;
    for around in &graph.loops {
        for block in graph.own_blocks(around) {
            let branch = function.terminator(block);
            let Some((condition, edges)) = function.branch(branch) else { continue };
            let [first, second] = edges.map(|edge| function.target(edge));
            if let Expr::Compare(test @ (IntCC::Equal | IntCC::NotEqual), _, right) =
                function.expr(condition)
                && let index = usize::from(test == IntCC::NotEqual)
                && let [rare, usual] = [index, 1 - index].map(|it| function.target(edges[it]))
                && !function.is_cold(usual)
                && graph.contains(around, usual)
                && function.constant(right).is_none()
                && around.height == 0
                && [rare, usual].map(|it| graph.predecessors(it).count() > 1) == [false, true]
            {
                for &within in graph.blocks(around).iter().filter(|&&it| graph.dominates(rare, it))
                {
                    function.layout.set_cold(within);
                    is_changed = true;
                }
            }
            // A back edge does not affect the order.
            let goes_on = graph.contains(around, first) && first != around.header;
            if !goes_on || graph.contains(around, second) {
                continue;
            }
            let mut at = before(function, branch);
            let opposite = match at.func.expr(condition) {
                Expr::Compare(comparison, left, right) => {
                    at.ins().icmp(comparison.complement(), left, right)
                }
                Expr::CompareFloats(comparison, left, right) => {
                    at.ins().fcmp(comparison.complement(), left, right)
                }
                _ => at.ins().icmp_imm_u(IntCC::Equal, condition, 0),
            };
            function.dfg.inst_args_mut(branch)[0] = opposite;
            edges_mut(function, branch).0.reverse();
            is_changed = true;
        }
    }
    is_changed
}
