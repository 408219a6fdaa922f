//! The edges into each block, and so the values that each parameter can be given.

use super::per_block;
use crate::clif::Inspect;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Block, Function, Inst, Value, ValueDef};
use smallvec::SmallVec;

/// One of the edges of a terminator.
#[derive(Clone, Copy)]
pub struct IncomingEdge {
    pub terminator: Inst,
    pub index: usize,
}

pub struct IncomingEdges(SecondaryMap<Block, SmallVec<[IncomingEdge; 2]>>);

impl IncomingEdges {
    /// Those that come from `blocks`.
    pub fn new(function: &Function, blocks: &[Block]) -> IncomingEdges {
        let mut all = IncomingEdges(per_block(function, SmallVec::new()));
        for &block in blocks {
            let terminator = function.terminator(block);
            for (index, &edge) in function.edges(terminator).iter().enumerate() {
                all.0[function.target(edge)].push(IncomingEdge { terminator, index });
            }
        }
        all
    }

    pub fn of(&self, block: Block) -> &[IncomingEdge] {
        &self.0[block]
    }

    /// What each edge into its block passes to `parameter`.
    pub fn arguments(&self, function: &Function, parameter: Value) -> impl Iterator<Item = Value> {
        let ValueDef::Param(block, position) = function.dfg.value_def(parameter) else {
            unreachable!("it is a parameter")
        };
        self.0[block].iter().map(move |way_in| {
            function.passed_at(function.edges(way_in.terminator)[way_in.index], position)
        })
    }
}
