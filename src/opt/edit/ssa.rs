//! SSA construction for one variable at a time (Cytron et al., TOPLAS 1991).
//!
//! Definitions meet at their iterated dominance frontier, and only there can a block need a
//! parameter. Anywhere else the value is that of the immediate dominator. Parameters are made on
//! demand, so none is dead.

use super::edges_mut;
use crate::clif::Inspect;
use crate::opt::Graph;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Block, Function, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::iter::successors;

pub struct Frontiers<'a> {
    graph: &'a Graph,
    of: SecondaryMap<Block, SmallVec<[Block; 4]>>,
}

pub struct Variable<'a> {
    graph: &'a Graph,
    ty: Type,
    joins: FxHashSet<Block>,
    at_end: FxHashMap<Block, Value>,
    at_start: FxHashMap<Block, Value>,
}

impl<'a> Frontiers<'a> {
    /// A join is in the frontier of each block from a predecessor up to its own dominator (Cooper,
    /// Harvey and Kennedy).
    pub fn new(graph: &'a Graph) -> Self {
        let mut of = SecondaryMap::<_, SmallVec<_>>::new();
        for &join in &graph.order {
            for mut runner in graph.predecessors(join) {
                while Some(runner) != graph.immediate_dominator(join)
                    && of[runner].last() != Some(&join)
                {
                    of[runner].push(join);
                    let Some(up) = graph.immediate_dominator(runner) else { break };
                    runner = up;
                }
            }
        }
        Frontiers { graph, of }
    }

    /// The variable that has these values at the ends of these blocks.
    pub fn variable(
        &self,
        ty: Type,
        definitions: impl IntoIterator<Item = (Block, Value)>,
    ) -> Variable<'a> {
        let at_end: FxHashMap<_, _> = definitions.into_iter().collect();
        let mut joins = FxHashSet::default();
        let mut waiting: Vec<_> = at_end.keys().copied().collect();
        while let Some(block) = waiting.pop() {
            for &join in &self.of[block] {
                if joins.insert(join) {
                    waiting.push(join);
                }
            }
        }
        Variable { graph: self.graph, ty, joins, at_end, at_start: FxHashMap::default() }
    }
}

impl Variable<'_> {
    /// Its value where `block` starts. Every path there must pass a definition.
    pub fn at_start(&mut self, function: &mut Function, block: Block) -> Value {
        let mut unfilled = Vec::new();
        let value = self.find(function, block, &mut unfilled);
        while let Some(join) = unfilled.pop() {
            for from in self.graph.predecessors(join) {
                let passed = match self.at_end.get(&from) {
                    Some(&defined) => defined,
                    None => self.find(function, from, &mut unfilled),
                };
                let (edges, pool) = edges_mut(function, function.terminator(from));
                for edge in edges {
                    if edge.block(pool) == join {
                        edge.append_argument(passed, pool);
                    }
                }
            }
        }
        value
    }

    pub fn at_end(&mut self, function: &mut Function, block: Block) -> Value {
        self.at_end.get(&block).copied().unwrap_or_else(|| self.at_start(function, block))
    }

    /// The definition that reaches the end of `block`, unless several meet on the way.
    pub fn only_definition(&self, block: Block) -> Option<Value> {
        let mut above = successors(Some(block), |&block| self.graph.immediate_dominator(block));
        let nearest = above.find(|it| self.at_end.contains_key(it) || self.joins.contains(it))?;
        self.at_end.get(&nearest).copied()
    }

    /// Climbs the dominator tree to a definition or a join. A join that gets its parameter is noted
    /// as `unfilled`.
    fn find(
        &mut self,
        function: &mut Function,
        mut block: Block,
        unfilled: &mut Vec<Block>,
    ) -> Value {
        let mut climbed = SmallVec::<[Block; 16]>::new();
        let value = loop {
            if let Some(&known) = self.at_start.get(&block) {
                break known;
            }
            climbed.push(block);
            if self.joins.contains(&block) {
                unfilled.push(block);
                break function.dfg.append_block_param(block, self.ty);
            }
            block = self.graph.immediate_dominator(block).expect("a definition comes first");
            if let Some(&defined) = self.at_end.get(&block) {
                break defined;
            }
        };
        self.at_start.extend(climbed.into_iter().map(|block| (block, value)));
        value
    }
}
