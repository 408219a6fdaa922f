//! The questions that passes ask about a function. Nothing here changes one.

pub mod bounds;
pub mod entrances;
pub mod evolution;
pub mod fold;
pub mod graph;
pub mod paths;
pub mod polynomial;
pub mod ranges;
pub mod reach;
pub mod roots;
pub mod signed_zeros;
pub mod trip_count;
pub mod wholes;

use super::Graph;
use crate::clif::Inspect;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Function, Value};

/// How often each value is an operand, or is passed along an edge.
pub fn use_counts(function: &Function, graph: &Graph) -> SecondaryMap<Value, u32> {
    let mut uses = SecondaryMap::new();
    for value in function.insts(&graph.order).flat_map(|inst| function.dfg.inst_values(inst)) {
        uses[value] += 1;
    }
    uses
}
