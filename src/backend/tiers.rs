//! When a run compiles what. The rule is that of ski rental, and knows only counts.
//!
//! 1. The bytecode counts how often it enters each block, and a block's *work* is that times its cost.
//! 2. Once the blocks around one have done `warm_up` times the work of compiling them, they are
//!    compiled, with as many more of their loop as a few times that work would pay for.
//! 3. What is left out stays bytecode, and goes on counting, so a region grows when an exit gets hot.
//!
//! A region has one entry, the header of its outermost loop. If that loop has never been left, this
//! is on-stack replacement: the function runs just once, and all that the frame holds is a constant.

use super::bytecode::Bytecode;
use super::jit::Compiler;
use crate::clif::Tier;
use crate::codegen::{BasicBlock, Job, Snapshot, Summary, Unit};
use crate::error::Error;
use alphac_runtime::abi::{FINISHED, Region};
use alphac_runtime::{Context, Stop};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// What compiling any function costs, and what entering one does, in instructions of plain IR.
const FIXED_COST: u64 = 200;
const ENTRY_COST: u64 = 20;
/// A loop that keeps being left by new ways is compiled for any frame after this many tries.
const MAX_SNAPSHOTS: u32 = 4;

#[derive(Default)]
enum Code {
    #[default]
    Bytecode,
    /// It is the entry of a region that is compiled when the run comes round to it.
    Pending(Box<Plan>),
    Compiled(Region, u64),
}

struct Plan {
    blocks: Vec<BasicBlock>,
    cost: u64,
    /// The work that an entry stands for, or none if there is likely to be only one.
    work_per_entry: Option<u64>,
}

struct Profile {
    summary: Option<Summary>,
    code: Code,
    /// The times that it has been entered, with those that its countdown still allows.
    granted: u64,
    /// How many of those have paid for a region.
    spent: u64,
    /// The count at which to see whether it is hot.
    next_look: u64,
    /// The work of each entry, if that is not its cost.
    weight: Option<u64>,
    /// How many regions it has been part of.
    regions: u32,
}

pub struct Tiers<'a, 'b> {
    unit: &'a Unit<'a>,
    bytecode: Bytecode<'a>,
    compiler: &'b mut Compiler<'a>,
    profiles: FxHashMap<BasicBlock, Profile>,
    /// Is told why nothing can be compiled, the first time that it cannot.
    on_refusal: Option<&'b dyn Fn(&Error)>,
    pub has_compiled: bool,
}

impl<'a, 'b> Tiers<'a, 'b> {
    pub fn new(
        unit: &'a Unit<'a>,
        context: &mut Context,
        compiler: &'b mut Compiler<'a>,
        on_refusal: &'b dyn Fn(&Error),
    ) -> Self {
        let bytecode = Bytecode::new(unit, context);
        let (profiles, on_refusal) = (FxHashMap::default(), Some(on_refusal));
        Tiers { unit, bytecode, compiler, profiles, on_refusal, has_compiled: false }
    }

    /// Runs the program from `block`, and returns its exit status.
    ///
    /// # Safety
    ///
    /// `context` must be the one given to `new`, with the machine as it is at `block`.
    pub unsafe fn run(&mut self, context: &mut Context, mut block: u64) -> Result<u8, Stop> {
        while block != FINISHED {
            let here = BasicBlock(block as u32);
            let code = self.arrive(here, context)?;
            // SAFETY: both are code for this block, and each leaves the machine as it is at the next.
            block = unsafe {
                match code {
                    Some(region) => context.enter(region, block)?,
                    None => self.bytecode.run(here, context)?,
                }
            };
        }
        Ok(context.exit_status())
    }

    fn profile(&mut self, block: BasicBlock) -> &mut Profile {
        self.profiles.entry(block).or_insert(Profile {
            summary: None,
            code: Code::Bytecode,
            granted: 0,
            spent: 0,
            next_look: self.unit.budgets.warm_up,
            weight: None,
            regions: 0,
        })
    }

    fn count(&mut self, block: BasicBlock) -> u64 {
        self.profile(block).granted - u64::from(self.bytecode.entries[block.index()].countdown)
    }

    fn summary(&mut self, block: BasicBlock) -> &Summary {
        let unit = self.unit;
        self.profile(block).summary.get_or_insert_with(|| unit.summary(block))
    }

    /// Counts an arrival at `block`, and returns its compiled code if it has any by now.
    fn arrive(&mut self, block: BasicBlock, context: &Context) -> Result<Option<Region>, Stop> {
        if let Some(left) = self.bytecode.entries[block.index()].countdown.checked_sub(1) {
            self.bytecode.entries[block.index()].countdown = left;
            return Ok(None);
        }
        let profile = self.profile(block);
        profile.granted += 1;
        if profile.granted >= profile.next_look && !matches!(profile.code, Code::Pending(_)) {
            self.look(block);
        }
        let profile = self.profile(block);
        match std::mem::take(&mut profile.code) {
            Code::Compiled(region, cost) => {
                profile.code = Code::Compiled(region, cost);
                Ok(Some(region))
            }
            Code::Pending(plan) => self.compile(block, *plan, context),
            Code::Bytecode => {
                let more = profile.next_look.saturating_sub(profile.granted + 1).min(1 << 30);
                profile.granted += more;
                self.bytecode.entries[block.index()].countdown = more as u32;
                Ok(None)
            }
        }
    }

    fn compile(
        &mut self,
        entry: BasicBlock,
        Plan { blocks, cost, work_per_entry }: Plan,
        context: &Context,
    ) -> Result<Option<Region>, Stop> {
        let snapshot = work_per_entry.is_none().then(|| Snapshot::new(entry, context.frame()));
        let is_in_loop = work_per_entry.is_some();
        let entries = Vec::from_iter(is_in_loop.then_some(entry));
        let job = Job { blocks, entries, snapshot, is_in_loop, tier: Tier::Optimised };
        let region = match self.compiler.compile_all(std::slice::from_ref(&job)) {
            Ok(regions) => regions[0],
            Err(bug @ Error::Internal(_)) => return Err(self.compiler.fail(bug)),
            Err(refusal) => {
                self.on_refusal.take().inspect(|tell| tell(&refusal));
                for block in job.blocks {
                    self.profile(block).next_look = u64::MAX;
                }
                return Ok(None);
            }
        };
        self.has_compiled = true;
        let profile = self.profile(entry);
        profile.weight = work_per_entry;
        if is_in_loop {
            profile.code = Code::Compiled(region, cost);
            profile.next_look = profile.granted + 2;
        }
        Ok(Some(region))
    }

    /// Plans a region around `seed`, if one has been paid for.
    fn look(&mut self, seed: BasicBlock) {
        let warm_up = self.unit.budgets.warm_up;
        let (blocks, work) = self.grow(seed);
        let Some((entry, plan)) = work.and_then(|work| self.plan(seed, &blocks, work)) else {
            // Its neighbours would find the same, so they wait too.
            for (block, _) in blocks {
                let count = self.count(block);
                let profile = self.profile(block);
                profile.next_look = profile.next_look.max(count + (count - profile.spent) / 2 + 1);
            }
            return;
        };
        for &block in &plan.blocks {
            let count = self.count(block);
            let profile = self.profile(block);
            (profile.spent, profile.next_look) = (count, count + warm_up);
            profile.regions += 1;
        }
        let unused = std::mem::take(&mut self.bytecode.entries[entry.index()].countdown);
        let profile = self.profile(entry);
        profile.granted -= u64::from(unused);
        profile.code = Code::Pending(plan.into());
    }

    /// The blocks that `seed` leads to, hottest first and each with its heat, for as long as their
    /// work covers their cost. If some first part of them has paid in full, that work comes too.
    fn grow(&mut self, seed: BasicBlock) -> (Vec<(BasicBlock, u64)>, Option<u64>) {
        let budgets = self.unit.budgets;
        // A loop that is hot again after it was compiled is likely to go on for long.
        let credit = 2u64 << (2 * self.profile(seed).regions.min(8));
        let heat = self.count(seed) - self.profile(seed).spent;
        let mut frontier = BinaryHeap::from([(heat, Reverse(seed))]);
        let mut seen = FxHashSet::from_iter([seed, BasicBlock::new(self.unit.block_count())]);
        let mut blocks = Vec::new();
        let (mut work, mut cost, mut covered, mut is_paid) = (0u64, 0, 1, false);
        while let Some((heat, Reverse(block))) = frontier.pop() {
            let Summary { cost: own, successors } = self.summary(block).clone();
            let runs = self.count(block) - self.profile(block).spent;
            work += runs * self.profile(block).weight.unwrap_or(own as u64);
            cost += own;
            if cost > budgets.region_cost && block != seed {
                break;
            }
            blocks.push((block, heat));
            let price = budgets.warm_up * (cost as u64 + FIXED_COST);
            is_paid |= work >= price;
            if work.saturating_mul(credit) >= price {
                covered = blocks.len();
            } else if heat.saturating_mul(credit) < budgets.warm_up {
                break;
            }

            // Compiled code counts nothing, so its blocks are as hot as its entry.
            let inherited = if self.profile(block).regions > 0 { heat } else { 0 };
            for next in successors.into_iter().filter(|&next| seen.insert(next)) {
                let count = self.count(next);
                let profile = self.profile(next);
                let is_inside = profile.regions > 0 && matches!(profile.code, Code::Bytecode);
                let heat = (count - profile.spent).max(if is_inside { inherited } else { 0 });
                if !matches!(profile.code, Code::Pending(_)) {
                    frontier.push((heat, Reverse(next)));
                }
            }
        }
        blocks.truncate(if is_paid { covered } else { blocks.len() });
        (blocks, is_paid.then_some(work))
    }

    /// The entry and the region for those of `grown` that are on a cycle with `seed`, or are nearly
    /// as hot. None if that is compiled already.
    fn plan(
        &mut self,
        seed: BasicBlock,
        grown: &[(BasicBlock, u64)],
        work: u64,
    ) -> Option<(BasicBlock, Plan)> {
        let mut predecessors = FxHashMap::<_, Vec<_>>::default();
        for &(block, _) in grown {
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
        kept.extend(grown.iter().filter(|&&(_, heat)| 8 * heat >= grown[0].1).map(|&(it, _)| it));
        let mut blocks = Vec::from_iter(kept.iter().copied());
        blocks.sort_unstable();
        let cost = blocks.iter().map(|&block| self.summary(block).cost as u64).sum();

        // As everywhere, a loop's header is its first block in the source.
        let header = *cyclic.iter().min().expect("it has the seed");
        let is_news = |entry: &BasicBlock| !matches!(self.profiles[entry].code, Code::Compiled(_, known) if known >= cost);
        let entry = [header, seed].into_iter().find(is_news)?;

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
