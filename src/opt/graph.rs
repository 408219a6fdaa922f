//! A function's control flow: its edges, dominators and natural loops, from Cranelift's own
//! analyses.

use super::edit::edges_mut;
use crate::clif::Inspect;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, BlockArg, Function, InstBuilder};
use cranelift_codegen::loop_analysis::{self, LoopAnalysis};
use std::ops::Range;

pub struct Graph {
    pub edges: ControlFlowGraph,
    pub dominators: DominatorTree,
    /// The reachable blocks in a reverse postorder that keeps each loop together.
    pub order: Vec<Block>,
    /// Each loop comes before those within it.
    pub loops: Vec<Loop>,
    positions: SecondaryMap<Block, u32>,
    depths: SecondaryMap<Block, u32>,
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub header: Block,
    /// The one block outside that goes to the header. It goes nowhere else.
    pub preheader: Block,
    /// Where its blocks are in [`Graph::order`].
    pub positions: Range<usize>,
}

/// A guess at how often code within `depth` loops runs.
pub fn loop_weight(depth: u32) -> u64 {
    4u64.pow(depth.min(16))
}

impl Graph {
    /// Analyses `function`, after giving a preheader to each loop that lacks one.
    pub fn new(function: &mut Function) -> Graph {
        let edges = ControlFlowGraph::with_function(function);
        let dominators = DominatorTree::with_function(function, &edges);
        let mut nesting = LoopAnalysis::new();
        nesting.compute(function, &edges, &dominators);

        let mut preheaders = SecondaryMap::new();
        let mut is_stale = false;
        for id in nesting.loops() {
            let header = nesting.loop_header(id);
            let entering = Vec::from_iter(
                edges
                    .pred_iter(header)
                    .filter(|from| !dominators.block_dominates(header, from.block)),
            );
            if let [only] = &entering[..]
                && function.jump(only.inst).is_some()
            {
                preheaders[id] = Some(only.block);
                continue;
            }
            let preheader = function.dfg.make_block();
            function.layout.insert_block(preheader, header);
            if function.layout.is_cold(header) {
                function.layout.set_cold(preheader);
            }
            let types = Vec::from_iter(function.dfg.block_param_types(header));
            let forward = |ty| BlockArg::from(function.dfg.append_block_param(preheader, ty));
            let arguments = Vec::from_iter(types.into_iter().map(forward));
            FuncCursor::new(function).at_bottom(preheader).ins().jump(header, &arguments);
            for from in entering {
                let (edges, pool) = edges_mut(function, from.inst);
                for edge in edges {
                    if edge.block(pool) == header {
                        edge.set_block(preheader, pool);
                    }
                }
            }
            is_stale = true;
        }
        if is_stale {
            return Graph::new(function);
        }

        // The members of a loop are its own blocks and the headers of the loops just within it.
        let mut members: SecondaryMap<loop_analysis::Loop, Vec<Block>> = SecondaryMap::new();
        let mut outermost = Vec::new();
        for &block in dominators.cfg_rpo() {
            let around = nesting
                .is_loop_header(block)
                .map_or(nesting.innermost_loop(block), |id| nesting.loop_parent(id));
            around.map_or(&mut outermost, |id| &mut members[id]).push(block);
        }
        let (mut order, mut loops) = (Vec::new(), Vec::<Loop>::new());
        let (mut positions, mut depths) =
            (SecondaryMap::with_default(u32::MAX), SecondaryMap::new());
        let mut open = vec![(None::<usize>, outermost.iter())];
        while let Some((index, rest)) = open.last_mut() {
            let Some(&block) = rest.next() else {
                index.iter().for_each(|&index| loops[index].positions.end = order.len());
                open.pop();
                continue;
            };
            if let Some(id) = nesting.is_loop_header(block) {
                open.push((Some(loops.len()), members[id].iter()));
                let preheader = preheaders[id].expect("each loop has one");
                loops.push(Loop { header: block, preheader, positions: order.len()..order.len() });
            }
            (positions[block], depths[block]) = (order.len() as u32, open.len() as u32 - 1);
            order.push(block);
        }
        Graph { edges, dominators, order, loops, positions, depths }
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

    pub fn blocks(&self, of: &Loop) -> &[Block] {
        &self.order[of.positions.clone()]
    }

    pub fn contains(&self, around: &Loop, block: Block) -> bool {
        around.positions.contains(&self.position(block))
    }

    pub fn dominates(&self, first: Block, second: Block) -> bool {
        self.dominators.block_dominates(first, second)
    }

    pub fn predecessors(&self, block: Block) -> impl Iterator<Item = Block> {
        self.edges.pred_iter(block).map(|from| from.block)
    }

    /// Whether `block` is entered from itself or from a later one, as the header of a loop is.
    pub fn is_reentered(&self, block: Block) -> bool {
        self.predecessors(block).any(|from| self.position(from) >= self.position(block))
    }

    /// For each position in the order, whether a cycle may run through it. Cycles with several
    /// entries count too.
    pub fn cycles(&self) -> Vec<bool> {
        let mut end = 0;
        let in_cycle = |(position, &block): (usize, &Block)| {
            end =
                self.predecessors(block).map(|from| self.position(from) + 1).fold(end, usize::max);
            position < end
        };
        self.order.iter().enumerate().map(in_cycle).collect()
    }
}
