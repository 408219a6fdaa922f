//! The edges into each block, and so the values that each parameter can be given.

use super::per_block;
use crate::clif::Inspect;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Block, Function, Inst, Value, ValueDef};
use smallvec::SmallVec;

/// One of the edges of a terminator.
#[derive(Clone, Copy)]
pub struct Entrance {
    pub terminator: Inst,
    pub index: usize,
}

pub struct Entrances(SecondaryMap<Block, SmallVec<[Entrance; 2]>>);

impl Entrances {
    /// Those that come from `blocks`.
    pub fn new(function: &Function, blocks: &[Block]) -> Entrances {
        let mut all = Entrances(per_block(function, SmallVec::new()));
        for &block in blocks {
            let terminator = function.terminator(block);
            for (index, &edge) in function.edges(terminator).iter().enumerate() {
                all.0[function.target(edge)].push(Entrance { terminator, index });
            }
        }
        all
    }

    pub fn of(&self, block: Block) -> &[Entrance] {
        &self.0[block]
    }

    /// What each entrance of its block passes to `parameter`.
    pub fn incoming(&self, function: &Function, parameter: Value) -> impl Iterator<Item = Value> {
        let ValueDef::Param(block, position) = function.dfg.value_def(parameter) else {
            unreachable!("it is a parameter")
        };
        self.0[block].iter().map(move |entrance| {
            function.passed_at(function.edges(entrance.terminator)[entrance.index], position)
        })
    }
}
