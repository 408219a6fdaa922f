//! Running a program in this process.

mod arena;
mod bytecode;
mod compiler;
mod tiers;

pub use super::parallel::has_memory;

use super::{Ended, Stage, parallel};
use crate::clif::Tier;
use crate::codegen::{BasicBlock, Unit};
use crate::error::Error;
use alphac_runtime::{Context, Stop};
use compiler::Compiler;
use tiers::Tiers;

/// Runs `unit` as compiled code from its first instruction. Its regions are those of `build`, and
/// each is compiled when it is first entered. See [`Context::finish`] for `report`.
pub fn run(unit: &Unit, context: &mut Context, report: &dyn Fn(&Stop)) -> Result<Ended, Error> {
    let mut compiler = Compiler::new(unit);
    let mut code = vec![None; unit.regions().len()];
    let mut last = 0;
    let mut drive = |context: &mut Context, block| {
        let region_of = |block: usize| {
            last = unit.region_of_blocks()[block] as usize;
            if code[last].is_none() {
                // A program that has left one region is likely to go on through the next.
                let ahead = if last == 0 { 1 } else { 2 * parallel::cores() };
                let count = code[last..].iter().take(ahead).take_while(|it| it.is_none()).count();
                let jobs: Vec<_> = (last..last + count).map(|index| unit.job(index)).collect();
                let regions = compiler.compile_all(&jobs).map_err(|error| compiler.fail(error))?;
                code.splice(last..last + count, regions.into_iter().map(Some));
            }
            Ok(code[last].expect("it has been compiled"))
        };
        // SAFETY: each region is compiled from `unit`, and its memory outlives the run.
        unsafe { context.drive(block, unit.frame_words(), region_of) }
    };
    let outcome = drive(context, 0);
    let outcome = context.finish(outcome, report, |it| drive(it, unit.state_block()).map(drop));
    compiler.end(outcome, Stage::Compiled(unit.regions()[last].tier))
}

/// Goes on from `block` as bytecode, and compiles what gets hot. The machine is in the frame.
pub fn run_tiered(
    unit: &Unit,
    block: BasicBlock,
    context: &mut Context,
    report: &dyn Fn(&Stop),
    on_refusal: &dyn Fn(&Error),
) -> Result<Ended, Error> {
    let mut compiler = Compiler::new(unit);
    let mut tiers = Tiers::new(unit, context, &mut compiler, on_refusal);
    // SAFETY: the caller has put the machine in place, and a stop that leaves a state does so too.
    let mut drive = |context: &mut Context, block| unsafe { tiers.run(context, block) };
    let outcome = drive(context, block.0.into());
    let outcome = context.finish(outcome, report, |it| drive(it, unit.state_block()).map(drop));
    let stage = if tiers.has_compiled { Stage::Compiled(Tier::Optimised) } else { Stage::Bytecode };
    compiler.end(outcome, stage)
}
