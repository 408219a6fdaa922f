//! Region selection: the hot blocks of a loop, found best first from one whose count has run out.
//!
//! Such a region has one entry, the header of its outermost loop. If that loop has never been left,
//! this is on-stack replacement: the function runs just once, and all in the frame is a constant.

use super::{Code, Tiers};
use crate::codegen::{BasicBlock, Summary};
use petgraph::{algo::kosaraju_scc, graphmap::DiGraphMap};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// What compiling any function costs, and what entering one does, in instructions of plain IR.
const FIXED_COST: u64 = 100;
const ENTRY_COST: u64 = 20;
/// A loop that keeps being left by new ways is compiled for any frame after this many tries.
const MAX_SNAPSHOTS: u32 = 4;
/// Behind a computed jump all blocks are one loop with no nest, and each would be tried as its header.
const MAX_DEPTH: u32 = 6;

#[derive(Clone)]
pub struct Plan {
    pub blocks: Vec<BasicBlock>,
    pub cost: u64,
    /// The work that an entry stands for, or none if there is likely to be only one.
    pub work_per_entry: Option<u64>,
}

impl Tiers<'_, '_> {
    /// The blocks that `seed` leads to, hottest first, for as long as their work and the allowance
    /// cover their cost. If some first part of them has paid in full, that work comes too.
    pub(super) fn grow(&mut self, seed: BasicBlock) -> (Vec<BasicBlock>, Option<u64>) {
        let budgets = self.unit.budgets;
        let heat = self.heat(seed);
        let mut frontier = BinaryHeap::from([(heat, Reverse(seed))]);
        let mut seen = FxHashSet::from_iter([seed, BasicBlock::new(self.unit.block_count())]);
        let mut blocks = Vec::new();
        let mut allowance = self.allowance;
        let (mut work, mut cost, mut covered, mut is_paid) = (0u64, 0, 1, false);
        while let Some((heat, Reverse(block))) = frontier.pop() {
            let Summary { cost: own, successors } = self.summary(block).clone();
            work += self.work(block);
            cost += own;
            if cost > budgets.region_cost && block != seed {
                break;
            }
            blocks.push(block);
            // A region may double when it is compiled again, so that this happens only a few times.
            let was_compiled = self.profile(block).regions > 0;
            allowance += 2 * budgets.warm_up * own as u64 * u64::from(was_compiled);
            let price = budgets.warm_up * (cost as u64 + FIXED_COST);
            is_paid |= work >= price;
            if work + allowance >= price {
                covered = blocks.len();
            } else if heat < budgets.warm_up {
                break;
            }

            // Compiled code counts nothing, so its blocks are as hot as the way into them.
            for next in successors.into_iter().filter(|&next| seen.insert(next)) {
                let inherited = if self.profile(next).regions > 0 { heat } else { 0 };
                frontier.push((self.heat(next).max(inherited), Reverse(next)));
            }
        }
        blocks.truncate(if is_paid { covered } else { blocks.len() });
        (blocks, is_paid.then_some(work))
    }

    /// The entry and the region for those of `grown` that are on a cycle with `seed`. None if there
    /// is no such cycle, or it is compiled already. `depth` loops around it have been dealt with.
    pub(super) fn plan(
        &mut self,
        seed: BasicBlock,
        grown: &[BasicBlock],
        work: u64,
        depth: u32,
    ) -> Option<(BasicBlock, Plan)> {
        let mut graph = DiGraphMap::<_, (), FxBuildHasher>::default();
        for &block in grown {
            graph.extend(self.summary(block).successors.iter().map(|&next| (block, next)));
        }
        let components = kosaraju_scc(&graph);
        let mut blocks = components.into_iter().find(|component| component.contains(&seed))?;
        if blocks.len() == 1 && !graph.contains_edge(seed, seed) {
            return None;
        }
        blocks.sort_unstable();
        let cost = blocks.iter().map(|&block| self.summary(block).cost as u64).sum();

        // As everywhere, a loop's header is its first block in the source. If that is dealt with,
        // the seed is in an inner loop, from which the run may be long in coming round.
        let entry = if depth == MAX_DEPTH { seed } else { blocks[0] };
        let code = &self.profile(entry).code;
        if matches!(code, Code::Pending(_)) || matches!(*code, Code::Compiled(_, it) if it >= cost)
        {
            let inner = Some(&blocks[1..]).filter(|_| entry != seed)?;
            return self.plan(seed, inner, work, depth + 1);
        }

        // A loop around this one would gain less from being compiled than this does, but something.
        let successors = blocks.iter().flat_map(|&block| graph.neighbors(block));
        let exits = successors.filter(|next| blocks.binary_search(next).is_err());
        let left = exits.map(|next| self.count(next)).max().unwrap_or(0);
        let is_reentered = left > 1 || self.profile(entry).regions >= MAX_SNAPSHOTS;
        let work_per_entry = is_reentered.then(|| ENTRY_COST + work / left.max(1) / 16);
        Some((entry, Plan { blocks, cost, work_per_entry }))
    }
}
