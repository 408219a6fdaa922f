//! Region selection: the hot blocks of a loop, found best first from one whose count has run out.
//!
//! Such a region has one entry, the header of its outermost loop. If that loop has never been left,
//! this is on-stack replacement: the function runs just once, and all in the frame is a constant.

use super::{Code, Tiers};
use crate::codegen::{BasicBlock, Summary};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// What compiling any function costs, and what entering one does, in instructions of plain IR.
const FIXED_COST: u64 = 100;
const ENTRY_COST: u64 = 20;
/// A loop that keeps being left by new ways is compiled for any frame after this many tries.
const MAX_SNAPSHOTS: u32 = 4;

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
        let (mut work, mut cost, mut covered, mut is_paid) = (0u64, 0, 1, false);
        while let Some((heat, Reverse(block))) = frontier.pop() {
            let Summary { cost: own, successors } = self.summary(block).clone();
            work += self.work(block);
            cost += own;
            if cost > budgets.region_cost && block != seed {
                break;
            }
            blocks.push(block);
            let price = budgets.warm_up * (cost as u64 + FIXED_COST);
            is_paid |= work >= price;
            if work + self.allowance >= price {
                covered = blocks.len();
            } else if heat < budgets.warm_up {
                break;
            }

            // Compiled code counts nothing, so its blocks are as hot as its entry.
            let inherited = if self.profile(block).regions > 0 { heat } else { 0 };
            for next in successors.into_iter().filter(|&next| seen.insert(next)) {
                let heat = self.heat(next);
                let profile = self.profile(next);
                let is_inside = profile.regions > 0 && matches!(profile.code, Code::Bytecode);
                let heat = heat.max(if is_inside { inherited } else { 0 });
                if !matches!(profile.code, Code::Pending(_)) {
                    frontier.push((heat, Reverse(next)));
                }
            }
        }
        blocks.truncate(if is_paid { covered } else { blocks.len() });
        (blocks, is_paid.then_some(work))
    }

    /// The entry and the region for those of `grown` that are on a cycle with `seed`. None if there
    /// is no such cycle, or it is compiled already.
    pub(super) fn plan(
        &mut self,
        seed: BasicBlock,
        grown: &[BasicBlock],
        work: u64,
    ) -> Option<(BasicBlock, Plan)> {
        let mut predecessors = FxHashMap::<_, Vec<_>>::default();
        for &block in grown {
            for &next in &self.summary(block).successors {
                predecessors.entry(next).or_default().push(block);
            }
        }
        let mut cyclic = vec![seed];
        let mut kept = FxHashSet::from_iter([seed]);
        for index in 0.. {
            let Some(block) = cyclic.get(index) else { break };
            let before = predecessors.get(block).into_iter().flatten();
            cyclic.extend(before.filter(|&&block| kept.insert(block)));
        }
        predecessors.get(&seed)?;
        let mut blocks = cyclic;
        blocks.sort_unstable();
        let cost = blocks.iter().map(|&block| self.summary(block).cost as u64).sum();

        // As everywhere, a loop's header is its first block in the source.
        let is_news = |entry: &BasicBlock| match self.profile(*entry).code {
            Code::Compiled(_, compiled) => compiled < cost,
            _ => true,
        };
        let entry = [blocks[0], seed].into_iter().find(is_news)?;

        // A loop around this one would gain less from being compiled than this does, but something.
        let exits = predecessors.iter().filter(|(next, before)| {
            !kept.contains(next) && before.iter().any(|block| kept.contains(block))
        });
        let left = exits.map(|(&next, _)| self.count(next)).max().unwrap_or(0);
        let is_reentered = left > 1 || self.profile(entry).regions >= MAX_SNAPSHOTS;
        let work_per_entry = is_reentered.then(|| ENTRY_COST + work / left.max(1) / 16);
        Some((entry, Plan { blocks, cost, work_per_entry }))
    }
}
