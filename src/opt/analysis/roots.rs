//! Finds the exact integers that are in registers when the collector may run.
//!
//! A handle only comes from a load, a parameter, a select or a call. Machine arithmetic is put in
//! place of exact arithmetic only where its result is small, and `simplify` leaves no `x + 0`. The
//! passes after expansion only merge uses of a handle or move them to where its bits are all that
//! matters; the calls and stores that pass it on stay in their order.

use crate::clif::{Expr, Inspect};
use crate::opt::Graph;
use alphac_runtime::abi::Effect;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Block, Function, Inst, Value, types::I64};
use rustc_hash::FxHashMap;

/// For each call that may collect, the words that are live after it and may be handles. The
/// collector is conservative, so a word that is no exact integer does no harm.
pub fn live_across_calls(function: &Function, graph: &Graph) -> FxHashMap<Inst, Vec<Value>> {
    let collects = |inst| {
        function.runtime_call(inst).is_some_and(|callee| callee.signature().has(Effect::Collects))
    };
    let mut collecting = graph.order.clone();
    collecting.retain(|&block| function.layout.block_insts(block).any(collects));
    let mut roots = FxHashMap::default();
    if collecting.is_empty() {
        return roots;
    }
    // Machine arithmetic on an exact integer is proved small, and the function's parameters are
    // addresses.
    let may_be_handle = |value: &Value| {
        function.type_of(*value) == I64
            && !function.dfg.block_params(graph.entry()).contains(value)
            && matches!(function.expr(*value), Expr::Opaque | Expr::Call(..) | Expr::Select(..))
    };
    let used = |inst| function.dfg.inst_values(inst).filter(may_be_handle);

    // A value is live out of each block on the way back from a use to its definition.
    let mut uses = Vec::new();
    for inst in function.insts(&graph.order) {
        let block = function.block_of(inst);
        uses.extend(
            used(inst).filter(|&value| function.defining_block(value) != block).map(|v| (v, block)),
        );
    }
    // With the uses of each value together, it can only be the last of a block's list.
    uses.sort_unstable();
    let mut live_out = SecondaryMap::<Block, Vec<Value>>::new();
    for (value, block) in uses {
        let mut live_in = vec![block];
        while let Some(block) = live_in.pop() {
            for from in graph.predecessors(block) {
                if live_out[from].last() != Some(&value) {
                    live_out[from].push(value);
                    live_in.extend((from != function.defining_block(value)).then_some(from));
                }
            }
        }
    }

    // Walk back through each block to its calls.
    for block in collecting {
        let mut live = std::mem::take(&mut live_out[block]);
        for inst in function.layout.block_insts(block).rev() {
            live.retain(|value| !function.dfg.inst_results(inst).contains(value));
            if collects(inst) {
                roots.insert(inst, live.clone());
            }
            for value in used(inst) {
                if !live.contains(&value) {
                    live.push(value);
                }
            }
        }
    }
    roots
}
