//! Copies a loop's next values before the branch that ends an iteration, if they cannot share their
//! parameters' registers.
//!
//! ```text
//! block1(v1): v2 = imul v1, v1              block1(v1): v2 = imul v1, v1
//!     v3 = isub v2, v1                =>        v3 = isub v2, v1; v4 = iadd v2, 0
//!     brif v3, block1(v2), block2               brif v3, block1(v4), block2
//! ```
//!
//! Left alone, the register allocator makes that copy on the edge back, which then needs a block
//! and a jump of its own.
//!
//! Adding 0 changes no integer, so this is always right. It refuses a loop where any move would
//! stay on the edge all the same.

use crate::clif::Inspect;
use crate::opt::edit::{before, set_argument};
use crate::opt::pass::{Changes, Definition};
use crate::opt::{Environment, Graph};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Function, Inst, InstBuilder, Value};
use smallvec::SmallVec;

pub const PASS: Definition =
    Definition::new("coalesce", coalesce_back_edges, Changes::Instructions);

fn coalesce_back_edges(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    let mut uses = SecondaryMap::<Value, SmallVec<[Inst; 2]>>::new();
    for inst in function.insts(&graph.order) {
        for value in function.dfg.inst_values(inst) {
            if function.definition(value).is_none() {
                uses[value].push(inst);
            }
        }
    }
    let mut is_changed = false;
    for around in &graph.loops {
        for latch in graph.latches(around) {
            // The latch must choose between going round and leaving.
            let branch = function.terminator(latch);
            let Some((_, edges)) = function.branch(branch) else { continue };
            let back = usize::from(function.target(edges[0]) != around.header);
            if function.is_cold(around.header)
                || function.is_cold(latch)
                || graph.contains(around, function.target(edges[1 - back]))
            {
                continue;
            }

            // A parameter interferes with its next value if it is still used where that is defined.
            let parameters = function.dfg.block_params(around.header).iter().copied();
            let mut copied: Vec<_> = parameters.zip(function.passed(edges[back])).collect();
            copied.retain(|&(parameter, next)| {
                parameter != next
                    && uses[parameter].iter().any(|&user| follows(function, graph, user, next))
            });

            // The copy can take the parameter's register only if that is free by the branch.
            let is_over =
                |&user: &Inst| user != branch && graph.contains(around, function.block_of(user));
            let is_free = |&(parameter, _): &(Value, Value)| {
                !function.is_float(parameter) && uses[parameter].iter().all(is_over)
            };
            if !copied.iter().all(is_free) {
                continue;
            }
            for (parameter, next) in copied {
                let position = function.dfg.value_def(parameter).num();
                let copy = before(function, branch).ins().iadd_imm_s(next, 0);
                set_argument(function, latch, around.header, position, copy);
                is_changed = true;
            }
        }
    }
    is_changed
}

/// Whether `value` is already defined where `inst` runs.
fn follows(function: &Function, graph: &Graph, inst: Inst, value: Value) -> bool {
    match function.definition(value) {
        Some(definition) if function.block_of(definition) == function.block_of(inst) => {
            function.layout.pp_cmp(definition, inst).is_lt()
        }
        _ => graph.dominates(function.home(value), function.block_of(inst)),
    }
}
