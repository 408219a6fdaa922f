//! When a run compiles what. The rule is that of ski rental, and knows only counts.
//!
//! 1. The bytecode counts the entries of each block, whose *work* is that count times its cost.
//! 2. A loop is compiled, without its cold blocks, once it has done `warm_up` times the work of
//!    compiling it; what is left out goes on counting, so a region grows when an exit gets hot.
//! 3. A loop too large for one region is compiled in `build`'s regions, as each gets warm all over.

mod hot_loop;

use super::bytecode::Bytecode;
use super::compiler::Compiler;
use crate::clif::Tier;
use crate::codegen::{BasicBlock, Job, Snapshot, Summary, Unit};
use crate::error::Error;
use alphac_runtime::abi::{FINISHED, Region};
use alphac_runtime::{Context, Stop};
use hot_loop::Plan;
use rustc_hash::FxHashSet;

/// The cost that a run may compile unpaid, so that a small program is compiled once and whole.
const ALLOWANCE: u64 = 1500;
/// One of `build`'s regions pays this many times less than a full one would. Its loops would
/// otherwise be compiled one by one, and then again.
const DISCOUNT: u64 = 8;

#[derive(Clone, Default)]
enum Code {
    #[default]
    Bytecode,
    /// It is the entry of a region that is compiled when the run comes round to it.
    Pending(Box<Plan>),
    /// It is an entry of this code, which has this cost.
    Compiled(Region, u64),
}

#[derive(Clone, Default)]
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
    profiles: Vec<Option<Box<Profile>>>,
    /// Is told why nothing can be compiled, the first time that it cannot.
    on_refusal: Option<&'b dyn Fn(&Error)>,
    /// What is left of [`ALLOWANCE`], as work.
    allowance: u64,
    /// Those of `build`'s regions that have been compiled.
    compiled_regions: FxHashSet<usize>,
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
        let (profiles, on_refusal) = (vec![None; unit.block_count() + 1], Some(on_refusal));
        let allowance = ALLOWANCE * unit.budgets.warm_up;
        Tiers {
            unit,
            bytecode,
            compiler,
            profiles,
            on_refusal,
            allowance,
            compiled_regions: Default::default(),
            has_compiled: false,
        }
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
            // SAFETY: both are code for this block, and each leaves the machine as it is at the
            // next.
            block = unsafe {
                match code {
                    Some(region) => context.enter(region, block)?,
                    None => self.bytecode.run(here, context)?,
                }
            };
        }
        Ok(context.exit_status())
    }

    #[inline]
    fn profile(&mut self, block: BasicBlock) -> &mut Profile {
        let next_look = self.unit.budgets.warm_up;
        self.profiles[block.index()]
            .get_or_insert_with(|| Profile { next_look, ..Profile::default() }.into())
    }

    fn count(&self, block: BasicBlock) -> u64 {
        let granted = self.profiles[block.index()].as_ref().map_or(0, |profile| profile.granted);
        granted - u64::from(self.bytecode.entries[block.index()].countdown)
    }

    fn summary(&mut self, block: BasicBlock) -> &Summary {
        let unit = self.unit;
        self.profile(block).summary.get_or_insert_with(|| unit.summary(block))
    }

    /// How many entries of `block` have paid for no region yet.
    fn heat(&self, block: BasicBlock) -> u64 {
        self.count(block) - self.profiles[block.index()].as_ref().map_or(0, |profile| profile.spent)
    }

    fn work(&mut self, block: BasicBlock) -> u64 {
        let cost = self.summary(block).cost as u64;
        self.heat(block) * self.profile(block).weight.unwrap_or(cost)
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
            self.look(block)?;
        }
        let profile = self.profile(block);
        if let Code::Compiled(region, _) = profile.code {
            return Ok(Some(region));
        }
        if let Code::Pending(plan) = std::mem::take(&mut profile.code) {
            return self.compile(block, *plan, context);
        }
        let more = profile.next_look.saturating_sub(profile.granted + 1).min(1 << 30);
        profile.granted += more;
        self.bytecode.entries[block.index()].countdown = more as u32;
        Ok(None)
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
        let [region] = self.compile_all(&[job])?[..] else { return Ok(None) };
        let profile = self.profile(entry);
        profile.weight = work_per_entry;
        if is_in_loop {
            profile.code = Code::Compiled(region, cost);
            profile.next_look = profile.granted + 2;
        }
        Ok(Some(region))
    }

    /// The code of all `jobs`, or of none if the system refuses. Their blocks then stay bytecode.
    fn compile_all(&mut self, jobs: &[Job]) -> Result<Vec<Region>, Stop> {
        match self.compiler.compile_all(jobs) {
            Ok(regions) => {
                self.has_compiled = true;
                Ok(regions)
            }
            Err(bug @ Error::Internal(_)) => Err(self.compiler.fail(bug)),
            Err(refusal) => {
                self.on_refusal.take().inspect(|tell| tell(&refusal));
                for &block in jobs.iter().flat_map(|job| &job.blocks) {
                    self.profile(block).next_look = u64::MAX;
                }
                Ok(Vec::new())
            }
        }
    }

    /// Marks the work of `blocks` as spent on a region, and stops the bytecode at its `entries`.
    fn spend(&mut self, blocks: &[BasicBlock], entries: &[BasicBlock]) {
        for &block in blocks {
            let (count, warm_up) = (self.count(block), self.unit.budgets.warm_up);
            let profile = self.profile(block);
            (profile.spent, profile.next_look) = (count, count + warm_up);
            profile.regions += 1;
        }
        for &entry in entries {
            let unused = std::mem::take(&mut self.bytecode.entries[entry.index()].countdown);
            self.profile(entry).granted -= u64::from(unused);
        }
    }

    /// Compiles those of `build`'s regions that are warm all over, if that of `seed` is. The work
    /// of the sorted `hot_loop` does not show that.
    fn compile_large_loop(
        &mut self,
        seed: BasicBlock,
        hot_loop: &[BasicBlock],
    ) -> Result<bool, Stop> {
        let unit = self.unit;
        let price = unit.budgets.warm_up * unit.budgets.region_cost as u64 / DISCOUNT;
        let is_paid = |&index: &usize| {
            let work = |&(block, cost): &(_, u32)| self.heat(block) * u64::from(cost);
            let others =
                unit.blocks_of(index).iter().filter(|it| hot_loop.binary_search(&it.0).is_err());
            unit.regions()[index].is_in_loop
                && !self.compiled_regions.contains(&index)
                && others.map(work).sum::<u64>() >= price
        };
        if !is_paid(&(unit.region_of_blocks()[seed.index()] as usize)) {
            return Ok(false);
        }
        let paid: Vec<_> = (0..unit.regions().len()).filter(is_paid).collect();
        let optimised = |&index: &usize| Job { tier: Tier::Optimised, ..unit.job(index) };
        let jobs: Vec<_> = paid.iter().map(optimised).collect();
        self.compiled_regions.extend(paid);
        for (region, job) in self.compile_all(&jobs)?.into_iter().zip(&jobs) {
            self.spend(&job.blocks, &job.entries);
            for &entry in &job.entries {
                let profile = self.profile(entry);
                (profile.code, profile.next_look) = (Code::Compiled(region, u64::MAX), u64::MAX);
            }
        }
        Ok(true)
    }

    /// Plans a region around `seed`, if one has been paid for.
    fn look(&mut self, seed: BasicBlock) -> Result<(), Stop> {
        let (blocks, work) = self.grow(seed);
        let planned = work.and_then(|work| self.plan(seed, &blocks, work, 0));
        let hot_loop = planned.as_ref().map_or(&[][..], |(_, plan)| &plan.blocks);
        if work.is_some() && self.compile_large_loop(seed, hot_loop)? {
            return Ok(());
        }
        let Some((entry, plan)) = planned else {
            // Its neighbours would find the same, so they wait too.
            for block in blocks {
                let count = self.count(block);
                let profile = self.profile(block);
                profile.next_look = profile.next_look.max(count + (count - profile.spent) / 2 + 1);
            }
            return Ok(());
        };
        let paid: u64 = plan.blocks.iter().map(|&block| self.work(block)).sum();
        let unpaid = (self.unit.budgets.warm_up * plan.cost).saturating_sub(paid);
        self.allowance = self.allowance.saturating_sub(unpaid);
        self.spend(&plan.blocks, &[entry]);
        self.profile(entry).code = Code::Pending(plan.into());
        Ok(())
    }
}
