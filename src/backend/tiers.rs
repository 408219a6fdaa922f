//! When the JIT compiles what.
//!
//! A region starts as baseline code, which counts its work at each loop's header. When that is
//! much, the header returns here and optimised code takes over at it (on-stack replacement). Both
//! tiers keep the state in the same memory, so nothing is converted, and since that entry is used
//! once, all that the frame holds there is a constant.
//!
//! An entry into an inner loop would hide the loops around it from the optimiser. So the region is
//! replaced only at an outermost header. If that is long in coming, the inner loop gets a function
//! of its own for the one time. That header may never come again, so after a few such *detours* the
//! region is replaced at any.

use crate::clif::Tier;
use crate::codegen::{BasicBlock, Header, Job, Unit};
use alphac_runtime::abi::{Between, Region};

/// What compiling any function costs, in instructions of plain IR.
const FIXED_COST: usize = 2_000;
/// The most regions that are compiled together, which bounds the memory that takes.
const LARGEST_BATCH: usize = 32;
/// How many regions in a row are optimised on the word of the first.
const NEIGHBOURS: usize = 12;

/// How many functions for one time a region may have.
const MOST_DETOURS: u8 = 12;

#[derive(Clone, Copy)]
enum State {
    Uncompiled,
    /// Baseline code, and the work that it has done.
    Warming(Region, u64),
    Final(Region),
}

pub struct Tiers<'a> {
    unit: &'a Unit<'a>,
    region_of_blocks: Vec<u32>,
    states: Vec<State>,
    detours: Vec<u8>,
    /// The region that ran last.
    previous: Option<usize>,
    /// How many regions have got baseline code since one was hot. The more, the further ahead it is
    /// worth compiling.
    compiled: usize,
}

impl<'a> Tiers<'a> {
    pub fn new(unit: &'a Unit) -> Self {
        let states = vec![State::Uncompiled; unit.regions().len()];
        Tiers {
            unit,
            region_of_blocks: unit.region_of_blocks(),
            detours: vec![0; states.len()],
            states,
            previous: None,
            compiled: 0,
        }
    }

    /// How much work the region at `index` may do at each level of its loops before it is
    /// optimised.
    fn patience(&self, index: usize) -> u64 {
        self.unit.budgets.warm_up * (self.unit.regions()[index].cost + FIXED_COST) as u64
    }

    /// The whole region at `index`, as it is first compiled or once it `is_hot`.
    fn job(&self, index: usize, is_hot: bool) -> Job<'static> {
        let region = &self.unit.regions()[index];
        let patience = self.patience(index);
        let is_optimised = region.may_get_hot && (is_hot || patience == 0);
        let tier = if is_optimised { Tier::Optimised } else { Tier::Baseline };
        let patience = (region.may_get_hot && !is_optimised).then_some(patience);
        Job { blocks: region.blocks.clone(), tier, has_entries: true, start: None, patience }
    }

    /// The code that runs next. `compile` makes a function of each job that it is given, on as many
    /// cores as there are.
    pub fn next<E>(
        &mut self,
        Between { block, frame, work }: Between,
        compile: impl FnOnce(&[Job]) -> Result<Vec<Region>, E>,
    ) -> Result<Region, E> {
        // All regions share one counter, so the one that just ran has its count put by.
        let index = self.region_of_blocks[block] as usize;
        let previous = self.previous.replace(index);
        if let Some(previous) = previous
            && let State::Warming(_, done) = &mut self.states[previous]
        {
            *done = *work;
        }

        // A region returns one of its own blocks only to change its code.
        let is_within = previous == Some(index);
        let header = if is_within { self.unit.header(block) } else { None };
        let patience = self.patience(index);
        let start = (is_within || previous.is_none()).then_some((BasicBlock::new(block), frame));

        let is_outermost =
            |header: Header| header.level == 1 || self.detours[index] == MOST_DETOURS;

        // Whether this region is hot, and the others that are compiled while the run waits anyway.
        let (is_hot, others): (bool, Vec<usize>) = match (self.states[index], header) {
            (State::Final(code), _) => return Ok(code),
            (State::Uncompiled, _) => {
                let ahead = (index + 1..self.states.len()).take(self.compiled.min(LARGEST_BATCH));
                let is_uncompiled =
                    |&other: &usize| matches!(self.states[other], State::Uncompiled);
                (false, ahead.filter(is_uncompiled).collect())
            }
            // A detour: the hot inner loop alone, for this one time.
            (State::Warming(_, done), Some(header))
                if !is_outermost(header) && done >= header.level * patience =>
            {
                self.detours[index] += 1;
                *work = (header.level - 1) * patience;
                let blocks = block..header.end;
                let detour = Job { blocks, has_entries: false, start, ..self.job(index, true) };
                return Ok(compile(&[detour])?[0]);
            }
            (State::Warming(_, done), _)
                if done >= patience && header.map_or(!is_within, is_outermost) =>
            {
                // Where one region of a large loop is hot, those just after it and those that are
                // warm soon will be.
                let is_next = |&other: &usize| {
                    let is_close = (index..index + NEIGHBOURS).contains(&other)
                        && self.unit.regions()[index].is_in_loop;
                    let is_likely = match self.states[other] {
                        State::Uncompiled => is_close,
                        State::Warming(_, done) => {
                            is_close && done == 0 || done >= self.patience(other) / 4
                        }
                        State::Final(_) => false,
                    };
                    other != index && is_likely && self.unit.regions()[other].is_in_loop
                };
                (true, (0..self.states.len()).filter(is_next).take(LARGEST_BATCH).collect())
            }
            // An inner loop has ended at a block for which the baseline code has no entry.
            (State::Warming(..), _) if is_within => (false, Vec::new()),
            (State::Warming(code, done), _) => {
                *work = done + self.unit.regions()[index].cost as u64;
                return Ok(code);
            }
        };

        let mut jobs = vec![Job { start, ..self.job(index, is_hot) }];
        jobs.extend(others.iter().map(|&other| self.job(other, is_hot)));
        let functions = compile(&jobs)?;
        if !is_within {
            *work = 0;
        }
        self.compiled = if is_hot { 0 } else { self.compiled + jobs.len() };
        for ((index, job), &code) in [index].into_iter().chain(others).zip(&jobs).zip(&functions) {
            self.states[index] =
                if job.patience.is_some() { State::Warming(code, 0) } else { State::Final(code) };
        }
        Ok(functions[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Language, Options, Program, Source};

    #[test]
    fn an_outer_loop_that_never_comes_round_does_not_keep_the_jit_compiling() {
        let text = "let a 0 :outer get b :inner more a gotoifislss a 9 inner gotoifis b 'x' outer";
        let program = Program::parse(
            Source::new("nest", text).unwrap(),
            Language::from_name("alphacode").unwrap(),
        )
        .unwrap();
        let unit = program.unit(&Options::default());
        let inner = (0..)
            .find(|&block| unit.header(block).is_some_and(|header| header.level == 2))
            .unwrap();
        let mut tiers = Tiers::new(&unit);
        let mut compiled = 0;
        // SAFETY: it is never called.
        let code =
            unsafe { std::mem::transmute::<*const (), Region>(std::process::abort as *const ()) };
        for block in [0].into_iter().chain([inner; 100]) {
            let compile = |jobs: &[Job]| {
                compiled += jobs.len();
                Ok::<_, ()>(vec![code; jobs.len()])
            };
            tiers.next(Between { block, frame: &[], work: &mut (u64::MAX / 2) }, compile).unwrap();
        }
        assert_eq!(compiled, usize::from(MOST_DETOURS) + 2);
    }
}
