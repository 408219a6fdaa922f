//! Copies a loop's next values before the branch that ends an iteration, if they cannot share their
//! parameters' registers.
//!
//! ```text
//! block1(v1): v2 = imul v1, v1; v3 = isub v2, v1            block1(v1): v2 = imul v1, v1; v3 = isub v2, v1
//!     brif v3, block1(v2), block2                     =>        v4 = iadd v2, 0; brif v3, block1(v4), block2
//! ```
//!
//! Left alone, the register allocator makes that copy on the edge back, which then needs a block
//! and a jump of its own.

use super::edit::{before, edges_mut};
use super::{Environment, Graph};
use crate::clif::Inspect;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Function, Inst, InstBuilder, Value};
use smallvec::SmallVec;

pub fn coalesce_back_edges(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    let mut uses = SecondaryMap::<Value, SmallVec<[Inst; 2]>>::new();
    for inst in graph.order.iter().flat_map(|&block| function.layout.block_insts(block)) {
        let is_parameter = |value: &Value| function.dfg.value_def(*value).inst().is_none();
        function
            .dfg
            .inst_values(inst)
            .filter(is_parameter)
            .for_each(|value| uses[value].push(inst));
    }
    let mut is_changed = false;
    for around in graph
        .loops
        .iter()
        .filter(|around| !function.layout.is_cold(around.header))
        .collect::<Vec<_>>()
    {
        for latch in graph.predecessors(around.header) {
            let branch = function.terminator(latch);
            let Some((_, edges)) =
                function.branch(branch).filter(|_| !function.layout.is_cold(latch))
            else {
                continue;
            };
            let Some(back) = edges.iter().position(|&edge| function.target(edge) == around.header)
            else {
                continue;
            };
            let block_of = |inst| function.layout.inst_block(inst).expect("it is laid out");
            // A parameter interferes with its next value if it is still used where that is already
            // defined.
            let interferes = |&(parameter, next): &(Value, Value)| {
                let follows = |&inst: &Inst| match function.dfg.value_def(next).inst() {
                    Some(definition) if block_of(definition) == block_of(inst) => {
                        function.layout.pp_cmp(definition, inst).is_lt()
                    }
                    _ => graph.dominates(function.home(next), block_of(inst)),
                };
                parameter != next && uses[parameter].iter().any(follows)
            };
            let parameters = function.dfg.block_params(around.header).iter().copied();
            let copied =
                Vec::from_iter(parameters.zip(function.passed(edges[back])).filter(interferes));
            // One move that has to stay on the edge keeps its block.
            let is_free = |&(parameter, _): &(Value, Value)| {
                let is_over =
                    |&inst: &Inst| inst != branch && graph.contains(around, block_of(inst));
                function.type_of(parameter).is_int() && uses[parameter].iter().all(is_over)
            };
            if copied.is_empty()
                || !copied.iter().all(is_free)
                || graph.contains(around, function.target(edges[1 - back]))
            {
                continue;
            }
            let mut passed = Vec::from_iter(function.passed(edges[back]));
            for (parameter, next) in copied {
                let index = function.dfg.value_def(parameter).num();
                passed[index] = before(function, branch).ins().iadd_imm_s(next, 0);
            }
            let (edges, pool) = edges_mut(function, branch);
            edges[back].clear(pool);
            edges[back].extend(super::edit::arguments(passed), pool);
            is_changed = true;
        }
    }
    is_changed
}
