//! The questions that passes ask about a function. Nothing here changes one.

pub mod bounds;
pub mod dereferenceable;
pub mod evolution;
pub mod fold;
pub mod graph;
pub mod incoming_edges;
pub mod paths;
pub mod polynomial;
pub mod ranges;
pub mod roots;
pub mod signed_zeros;
pub mod trip_count;
pub mod wholes;

use super::Graph;
use crate::clif::Inspect;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Block, Function, Value};

/// A table that has `initial` for each value. One that starts empty is slow to grow.
pub fn per_value<T: Clone>(function: &Function, initial: T) -> SecondaryMap<Value, T> {
    let mut table = SecondaryMap::with_default(initial);
    table.resize(function.dfg.num_values());
    table
}

pub fn per_block<T: Clone>(function: &Function, initial: T) -> SecondaryMap<Block, T> {
    let mut table = SecondaryMap::with_default(initial);
    table.resize(function.dfg.num_blocks());
    table
}

/// How often each value is an operand, or is passed along an edge.
pub fn use_counts(function: &Function, graph: &Graph) -> SecondaryMap<Value, u32> {
    let mut uses = per_value(function, 0);
    for value in function.insts(&graph.order).flat_map(|inst| function.dfg.inst_values(inst)) {
        uses[value] += 1;
    }
    uses
}
