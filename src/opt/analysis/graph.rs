//! A function's control flow: its edges, dominators and natural loops, from Cranelift's own
//! analyses.

use super::per_block;
use crate::clif::Inspect;
use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::entity::{EntitySet, SecondaryMap};
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, Function, Inst, Value};
use cranelift_codegen::loop_analysis::{self, LoopAnalysis};
use smallvec::SmallVec;
use std::ops::Range;

pub struct Graph {
    /// Cranelift's own lists are trees, which are slow to go through.
    predecessors: SecondaryMap<Block, SmallVec<[Block; 4]>>,
    dominators: DominatorTree,
    /// The reachable blocks in a reverse postorder that keeps each loop together.
    pub order: Vec<Block>,
    /// Each loop comes before those within it.
    pub loops: Vec<Loop>,
    positions: SecondaryMap<Block, u32>,
    depths: SecondaryMap<Block, u32>,
    in_cycles: EntitySet<Block>,
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub header: Block,
    /// The one block outside that goes to the header. It goes nowhere else.
    pub preheader: Block,
    /// Where its blocks are in [`Graph::order`].
    pub positions: Range<usize>,
    /// How many levels of loops there are within it.
    pub height: u32,
}

/// The header of a loop that has no preheader, and the terminators outside that go to it.
pub struct BareLoop {
    pub header: Block,
    pub entering: Vec<Inst>,
}

/// A guess at how often code within `depth` loops runs.
pub fn loop_weight(depth: u32) -> u64 {
    4u64.pow(depth.min(16))
}

impl Graph {
    /// Analyses `function`, unless some of its loops have no preheader.
    pub fn new(function: &Function) -> Result<Graph, Vec<BareLoop>> {
        let edges = ControlFlowGraph::with_function(function);
        let dominators = DominatorTree::with_function(function, &edges);
        let mut nesting = LoopAnalysis::new();
        nesting.compute(function, &edges, &dominators);

        let mut preheaders = SecondaryMap::new();
        let mut bare = Vec::new();
        for id in nesting.loops() {
            let header = nesting.loop_header(id);
            let outside = edges
                .pred_iter(header)
                .filter(|from| !dominators.block_dominates(header, from.block));
            let entering: Vec<_> = outside.map(|from| from.inst).collect();
            match entering[..] {
                [only] if function.jump(only).is_some() => {
                    preheaders[id] = Some(function.block_of(only));
                }
                _ => bare.push(BareLoop { header, entering }),
            }
        }
        if !bare.is_empty() {
            return Err(bare);
        }

        // The members of a loop are its own blocks and the headers of the loops just within it.
        let mut members: SecondaryMap<loop_analysis::Loop, Vec<Block>> = SecondaryMap::new();
        let mut outermost = Vec::new();
        for &block in dominators.cfg_rpo() {
            let around = match nesting.is_loop_header(block) {
                Some(id) => nesting.loop_parent(id),
                None => nesting.innermost_loop(block),
            };
            match around {
                Some(id) => members[id].push(block),
                None => outermost.push(block),
            }
        }

        // List the members depth first, so that each loop takes up one stretch of the order.
        let mut order = Vec::new();
        let mut loops = Vec::<Loop>::new();
        let mut positions = per_block(function, u32::MAX);
        let mut depths = per_block(function, 0);
        let mut open = vec![(None::<usize>, outermost.iter())];
        while let Some((index, rest)) = open.last_mut() {
            let Some(&block) = rest.next() else {
                let ended = *index;
                open.pop();
                let Some(ended) = ended else { break };
                loops[ended].positions.end = order.len();
                if let Some(&(Some(around), _)) = open.last() {
                    loops[around].height = loops[around].height.max(loops[ended].height + 1);
                }
                continue;
            };
            if let Some(id) = nesting.is_loop_header(block) {
                open.push((Some(loops.len()), members[id].iter()));
                let preheader = preheaders[id].expect("each loop has one");
                let positions = order.len()..order.len();
                loops.push(Loop { header: block, preheader, positions, height: 0 });
            }
            positions[block] = order.len() as u32;
            depths[block] = open.len() as u32 - 1;
            order.push(block);
        }

        // Every cycle has an edge that leads back over each of its blocks.
        let mut in_cycles = EntitySet::new();
        let mut predecessors = per_block(function, SmallVec::new());
        let mut end = 0;
        for &block in &order {
            for from in edges.pred_iter(block) {
                predecessors[block].push(from.block);
                end = end.max(u64::from(positions[from.block]) + 1);
            }
            if u64::from(positions[block]) < end {
                in_cycles.insert(block);
            }
        }
        Ok(Graph { predecessors, dominators, order, loops, positions, depths, in_cycles })
    }

    pub fn entry(&self) -> Block {
        self.order[0]
    }

    /// The index of `block` in [`Graph::order`]. A block that is newer than the graph comes after
    /// all.
    pub fn position(&self, block: Block) -> usize {
        self.positions[block] as usize
    }

    /// How many natural loops hold `block`.
    pub fn depth(&self, block: Block) -> u32 {
        self.depths[block]
    }

    /// Whether a cycle may run through `block`. Cycles with several entries count too.
    pub fn is_in_cycle(&self, block: Block) -> bool {
        self.in_cycles.contains(block)
    }

    pub fn has_cycle(&self) -> bool {
        !self.in_cycles.is_empty()
    }

    /// Whether `block` is entered from itself or from a later one, as the header of a loop is.
    pub fn is_reentered(&self, block: Block) -> bool {
        self.predecessors(block).any(|from| self.position(from) >= self.position(block))
    }

    pub fn dominates(&self, first: Block, second: Block) -> bool {
        self.dominators.block_dominates(first, second)
    }

    pub fn immediate_dominator(&self, block: Block) -> Option<Block> {
        self.dominators.idom(block)
    }

    pub fn predecessors(&self, block: Block) -> impl Iterator<Item = Block> {
        self.predecessors[block].iter().copied()
    }

    pub fn blocks(&self, of: &Loop) -> &[Block] {
        &self.order[of.positions.clone()]
    }

    /// The blocks that go back to the header of `around`.
    pub fn latches(&self, around: &Loop) -> impl Iterator<Item = Block> {
        self.predecessors(around.header).filter(|&from| from != around.preheader)
    }

    /// Each edge that leaves `around`, as its block and its index there.
    pub fn exits(&self, function: &Function, around: &Loop) -> Vec<(Block, usize)> {
        let mut exits = Vec::new();
        for &block in self.blocks(around) {
            for (index, &edge) in function.edges_from(block).iter().enumerate() {
                if !self.contains(around, function.target(edge)) {
                    exits.push((block, index));
                }
            }
        }
        exits
    }

    pub fn contains(&self, around: &Loop, block: Block) -> bool {
        around.positions.contains(&self.position(block))
    }

    /// Whether `value` is defined outside `around`.
    pub fn is_invariant(&self, function: &Function, around: &Loop, value: Value) -> bool {
        !self.contains(around, function.defining_block(value))
    }
}
