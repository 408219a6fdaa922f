//! When the JIT compiles what.
//!
//! A region starts as baseline code, which counts its work at each loop's header. When that is much, the header returns
//! here and optimised code takes over at it (on-stack replacement). Both tiers keep the state in the same memory, so
//! nothing is converted, and since that entry is used once, all that the frame holds there is a constant.
//!
//! An entry into an inner loop would hide the loops around it from the optimiser. So the region is replaced only at an
//! outermost header. If that is long in coming, the inner loop gets a function of its own for the one time.

use crate::clif::Tier;
use crate::codegen::{BasicBlock, Job, Unit};
use alphac_runtime::abi::{Between, Region};

/// What compiling any function costs, in instructions of plain IR.
const FIXED_COST: usize = 300;

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Uncompiled,
    /// Baseline code, and the work that it has done.
    Warming(Region, u64),
    Final(Region),
}

pub struct Tiers<'a> {
    unit: &'a Unit<'a>,
    region_of_blocks: Vec<u32>,
    states: Vec<State>,
    /// The region that ran last.
    previous: Option<usize>,
}

impl<'a> Tiers<'a> {
    pub fn new(unit: &'a Unit) -> Self {
        Tiers {
            unit,
            region_of_blocks: unit.region_of_blocks(),
            states: vec![State::Uncompiled; unit.regions().len()],
            previous: None,
        }
    }

    /// The code that runs next, by way of `compile` if there is none yet.
    pub fn next<E>(
        &mut self,
        Between { block, frame, work }: Between,
        mut compile: impl FnMut(&Job) -> Result<Region, E>,
    ) -> Result<Region, E> {
        let index = self.region_of_blocks[block] as usize;
        let previous = self.previous.replace(index);
        if let Some(State::Warming(_, done)) = previous.map(|previous| &mut self.states[previous]) {
            *done = *work;
        }
        let region = &self.unit.regions()[index];
        let patience = self.unit.budgets.warm_up * (region.cost + FIXED_COST) as u64;
        // A region returns one of its own blocks only to change its code.
        let is_within = previous == Some(index);
        let header = self.unit.header(block).filter(|_| is_within);
        let start = (is_within || previous.is_none()).then_some((BasicBlock::new(block), frame));
        let whole = |tier, patience| Job { blocks: region.blocks.clone(), tier, has_entries: true, start, patience };

        self.states[index] = match (self.states[index], header) {
            (State::Final(code), _) => return Ok(code),
            (State::Uncompiled, _) if !region.may_get_hot => State::Final(compile(&whole(Tier::Baseline, None))?),
            (State::Uncompiled, _) if patience == 0 => State::Final(compile(&whole(Tier::Optimised, None))?),
            (State::Uncompiled, _) => State::Warming(compile(&whole(Tier::Baseline, Some(patience)))?, 0),
            (State::Warming(_, done), Some(header)) if header.level > 1 && done >= header.level * patience => {
                *work = (header.level - 1) * patience;
                return compile(&Job { blocks: block..header.end, has_entries: false, ..whole(Tier::Optimised, None) });
            }
            (State::Warming(_, done), _)
                if done >= patience && header.map_or(!is_within, |header| header.level == 1) =>
            {
                State::Final(compile(&whole(Tier::Optimised, None))?)
            }
            // An inner loop has ended at a block for which the baseline code has no entry.
            (State::Warming(_, done), _) if is_within => {
                State::Warming(compile(&whole(Tier::Baseline, Some(patience)))?, done)
            }
            (State::Warming(code, done), _) => State::Warming(code, done + region.cost as u64),
        };
        match self.states[index] {
            State::Warming(code, done) => {
                *work = done;
                Ok(code)
            }
            State::Final(code) => Ok(code),
            State::Uncompiled => unreachable!("it was just compiled"),
        }
    }
}
