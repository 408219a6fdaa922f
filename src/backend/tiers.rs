//! When the JIT compiles what.
//!
//! 1. A region gets baseline code when it is first entered, and idle cores start on the next ones.
//! 2. Once that code has done an eighth of the work that optimising it is worth, that is ordered.
//! 3. Once it has done all of that work, the run waits: at the region's entry, or if one visit does
//!    so much, at a loop's header, where optimised code takes over (on-stack replacement).
//!
//! Both tiers keep the state in the same memory, so nothing is converted. An entry at a header is
//! used once, so all that the frame holds there is a constant.
//!
//! An entry into an inner loop would hide the loops around it from the optimiser. So its function
//! has only the blocks from that header on, and is left when an outer loop comes round. A header
//! at level n may thus cost n functions, and waits n times as long.

use super::jit::{Coming, Compiler};
use super::workshop::Pastime;
use crate::clif::Tier;
use crate::codegen::{Job, Start, Unit};
use alphac_runtime::Stop;
use alphac_runtime::abi::{Between, Region};

/// What compiling any function costs, in instructions of plain IR.
pub const FIXED_COST: usize = 300;

#[derive(Default)]
struct State {
    code: Option<(Region, Tier)>,
    coming: Option<Coming>,
    work: u64,
}

pub struct Tiers {
    region_of_blocks: Vec<u32>,
    states: Vec<State>,
    /// The region that ran last, and in which tier.
    pub latest: Option<(usize, Tier)>,
}

/// How much work the region at `index` does before the run waits to optimise it, if ever.
fn patience(unit: &Unit, index: usize) -> Option<u64> {
    let region = &unit.regions()[index];
    region.may_get_hot.then_some(unit.budgets.warm_up * (region.cost + FIXED_COST) as u64)
}

/// The region at `index`, in the tier that this much `work` has earned.
fn job(unit: &Unit, index: usize, work: u64) -> Job {
    let (tier, patience) = match patience(unit, index) {
        Some(patience) if work >= patience => (Tier::Optimised, None),
        patience => (Tier::Baseline, patience),
    };
    Job { tier, patience, start: None, ..unit.job(index) }
}

impl Tiers {
    pub fn new(unit: &Unit) -> Self {
        let states = unit.regions().iter().map(|_| State::default()).collect();
        Tiers { region_of_blocks: unit.region_of_blocks(), states, latest: None }
    }

    /// The code that runs next.
    pub fn next(
        &mut self,
        Between { block, frame, work }: Between,
        compiler: &mut Compiler,
        pastime: &mut dyn Pastime,
    ) -> Result<Region, Stop> {
        // All regions share one counter, which has the work of the loops in the last visit.
        let index = self.region_of_blocks[block] as usize;
        let previous = self.latest.map(|(previous, _)| previous);
        if let Some((previous, Tier::Baseline)) = self.latest {
            let once_through = compiler.unit.regions()[previous].cost as u64;
            self.states[previous].work += std::mem::take(work) + once_through;
        }

        // A region returns one of its own blocks only when the loop there is hot.
        if previous == Some(index) {
            let start = Some(Start::new(block, frame));
            let mut job = Job { start, ..job(&compiler.unit, index, u64::MAX) };
            let is_inner = compiler.unit.loop_level(block) > 1;
            if is_inner {
                job = Job { blocks: block..job.blocks.end, has_entries: false, ..job };
            }
            let order = compiler.order(job);
            let code = compiler.collect(order, pastime)?;
            if !is_inner {
                self.states[index] = State { code: Some(code), ..State::default() };
            }
            self.latest = Some((index, code.1));
            return Ok(code.0);
        }

        let (code, tier) = match self.states[index].code {
            Some(optimised @ (_, Tier::Optimised)) => optimised,
            Some(baseline) => {
                let state = &mut self.states[index];
                let patience = patience(&compiler.unit, index).unwrap_or(u64::MAX);
                if state.coming.is_none() && state.work >= patience / 8 {
                    state.coming = Some(compiler.order(job(&compiler.unit, index, u64::MAX)));
                    compiler.workshop.staff();
                }
                match state.coming.take_if(|order| state.work >= patience || order.is_ready()) {
                    Some(order) => compiler.collect(order, pastime)?,
                    None => baseline,
                }
            }
            None => {
                let start = previous.is_none().then(|| Start::new(block, frame));
                let first = Job { start, ..job(&compiler.unit, index, 0) };
                let order =
                    self.states[index].coming.take().unwrap_or_else(|| compiler.order(first));
                // A program that has left one region is likely to go on through the next.
                for (next, state) in self.states.iter_mut().enumerate().skip(index + 1) {
                    if previous.is_none()
                        || state.code.is_some()
                        || !compiler.workshop.has_room(pastime)
                    {
                        break;
                    }
                    if state.coming.is_none() {
                        state.coming = Some(compiler.order(job(&compiler.unit, next, 0)));
                    }
                }
                compiler.collect(order, pastime)?
            }
        };
        self.states[index].code = Some((code, tier));
        self.latest = Some((index, tier));
        Ok(code)
    }
}
