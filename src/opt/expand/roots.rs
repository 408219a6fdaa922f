//! Shows the collector the exact integers that are in registers.

use super::Expander;
use crate::clif::{Expr, Inspect, Intrinsic};
use crate::opt::Graph;
use alphac_runtime::abi::{Effect, offset};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    Block, Function, Inst, InstBuilder, StackSlotData, StackSlotKind, Value,
};
use rustc_hash::FxHashMap;

/// For each call that may collect, the words that are live after it and may be handles.
///
/// Liveness is found by walking back from each use to the definition. The collector is
/// conservative, so a word that is no exact integer does no harm.
pub fn live_across_calls(function: &Function, graph: &Graph) -> FxHashMap<Inst, Vec<Value>> {
    let collects = |inst| matches!(function.intrinsic(inst), Some(Intrinsic::Runtime(callee)) if callee.signature().has(Effect::Collects));
    let collecting = Vec::from_iter(
        graph.order.iter().filter(|&&block| function.layout.block_insts(block).any(collects)),
    );
    let mut roots = FxHashMap::default();
    if collecting.is_empty() {
        return roots;
    }
    // Machine arithmetic on an exact integer is proved small, and the function's parameters are
    // addresses.
    let may_be_handle = |value: &Value| {
        let is_argument = function.dfg.block_params(graph.order[0]).contains(value);
        function.type_of(*value) == I64
            && !is_argument
            && matches!(function.expr(*value), Expr::Opaque | Expr::Call(..) | Expr::Select(..))
    };
    let used = |inst| function.dfg.inst_values(inst).filter(may_be_handle);

    let mut live_out = SecondaryMap::<Block, Vec<Value>>::new();
    let uses = graph.order.iter().flat_map(|&block| {
        function.layout.block_insts(block).flat_map(used).map(move |value| (value, block))
    });
    let mut uses = Vec::from_iter(uses.filter(|&(value, block)| function.home(value) != block));
    // With the uses of each value together, it can only be the last of a block's list.
    uses.sort_unstable();
    for (value, block) in uses {
        let (home, mut live_in) = (function.home(value), vec![block]);
        while let Some(block) = live_in.pop() {
            for from in graph.predecessors(block) {
                if live_out[from].last() != Some(&value) {
                    live_out[from].push(value);
                    live_in.extend((from != home).then_some(from));
                }
            }
        }
    }
    for &block in collecting {
        let mut live = std::mem::take(&mut live_out[block]);
        for inst in function.layout.block_insts(block).rev() {
            live.retain(|value| !function.dfg.inst_results(inst).contains(value));
            if collects(inst) {
                roots.insert(inst, live.clone());
            }
            for value in used(inst) {
                live.extend((!live.contains(&value)).then_some(value));
            }
        }
    }
    roots
}

impl Expander<'_> {
    /// Lists `roots` on the stack, after their count, for the call that follows.
    pub(super) fn spill(&mut self, roots: &[Value]) {
        if roots.is_empty() {
            return;
        }
        let function = &mut *self.at.func;
        let slot = *self.spills.get_or_insert_with(|| {
            function.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 3))
        });
        let size = &mut function.sized_stack_slots[slot].size;
        *size = (*size).max(8 * (1 + roots.len() as u32));
        let (list, count) = (self.at.ins().stack_addr(I64, slot, 0), self.word(roots.len() as i64));
        for (index, &word) in [&count].into_iter().chain(roots).enumerate() {
            self.store(word, list, 8 * index);
        }
        self.store(list, self.context, offset::SPILLED);
    }
}
