//! A parameter that moves only by constants that cancel, and by clamps. A clamp is an `smin` or
//! `smax` with an invariant bound, and it *bites* if it changes its operand.
//!
//! In `p = smin(p + 1, last); ...; p = smax(p - 1, 0)`, if neither clamp bites in the first
//! iteration then p is back at its start, and so neither ever bites.

use super::Assumption;
use crate::clif::{Expr, Inspect};
use crate::opt::{Graph, Loop};
use cranelift_codegen::ir::{Function, InstBuilder, Opcode, condcodes::IntCC};

pub fn never_bite(function: &Function, graph: &Graph, around: &Loop) -> Vec<Assumption> {
    let mut assumptions = Vec::new();
    let Some((_, back)) = graph.only_back_edge(function, around) else { return assumptions };
    let entering = function.edges_from(around.preheader)[0];
    let is_invariant = |value| graph.is_invariant(function, around, value);

    for (index, &parameter) in function.dfg.block_params(around.header).iter().enumerate() {
        // Walk back from its next value. `value` is that plus `offset`.
        let start = function.passed_at(entering, index);
        let mut value = function.passed_at(back, index);
        let mut offset = 0i64;
        let mut clamps = Vec::new();
        while let Expr::Binary(opcode, earlier, by) = function.expr(value) {
            let clamp = function.dfg.value_def(value).unwrap_inst();
            let is_clamp = is_invariant(by) && !is_invariant(value);
            let assumption = |bites| -> Assumption {
                Box::new(move |at| {
                    // It becomes `smin(x, x)` or `smax(x, x)`: SSA repair needs its result defined.
                    at.func.dfg.inst_args_mut(clamp)[1] = earlier;
                    let given = at.ins().iadd_imm_s(start, offset);
                    at.ins().icmp(bites, given, by)
                })
            };
            match (opcode, function.constant(by)) {
                (Opcode::Iadd, Some(amount)) => offset = offset.wrapping_sub(amount),
                (Opcode::Smin, _) if is_clamp => clamps.push(assumption(IntCC::SignedGreaterThan)),
                (Opcode::Smax, _) if is_clamp => clamps.push(assumption(IntCC::SignedLessThan)),
                _ => break,
            }
            value = earlier;
        }
        if value == parameter && offset == 0 {
            assumptions.append(&mut clamps);
        }
    }
    assumptions
}
