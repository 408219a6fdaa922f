//! The exact counter of a loop of one block, which repeats while `Add(counter, -1)` is not 0. If it
//! starts small and positive it stays so, and a machine addition is exact.

use super::Assumption;
use crate::clif::{Expr, Inspect};
use crate::opt::{Graph, Loop, analysis::ranges::SMALL};
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::ir::{Function, InstBuilder, condcodes::IntCC};

/// In a longer loop, `Add`'s test for a big integer costs too little to be worth a copy.
const TIGHT_LOOP: usize = 16;

pub fn stays_small(function: &Function, graph: &Graph, around: &Loop) -> Option<Assumption> {
    let &[block] = graph.blocks(around) else { return None };
    let (condition, edges) = function.branch(function.terminator(block))?;
    let Expr::Compare(comparison @ (IntCC::NotEqual | IntCC::Equal), next, end) =
        function.expr(condition)
    else {
        return None;
    };
    let Expr::Call(Callee::Add, counter, amount) = function.expr(next) else { return None };
    let index = function.dfg.block_params(block).iter().position(|&other| other == counter)?;
    let back = edges[usize::from(comparison == IntCC::Equal)];
    let is_counted = [end, amount].map(|value| function.constant(value)) == [Some(0), Some(-1)]
        && function.target(back) == block
        && function.passed_at(back, index) == next
        && edges.iter().any(|&edge| function.target(edge) != block);

    let is_arithmetic = |inst| {
        !function.opcode(inst).is_call()
            || function.runtime_call(inst).is_some_and(Callee::is_operator)
    };
    let is_tight = function.layout.block_insts(block).nth(TIGHT_LOOP).is_none()
        && function.layout.block_insts(block).all(is_arithmetic);

    let start = function.passed_at(function.edges_from(around.preheader)[0], index);
    let step = function.definition(next)?;
    (is_counted && is_tight).then_some(Box::new(move |at| {
        at.func.replace(step).iadd(counter, amount);
        let first = at.ins().iadd_imm_s(start, -1);
        at.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, first, SMALL.max)
    }))
}
