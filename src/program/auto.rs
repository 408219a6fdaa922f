//! The `auto` engine: one run, which moves to faster tiers as it goes on.
//!
//! Most programs end sooner than they could be analysed, so the plain interpreter starts. After a
//! few steps for each byte of the source it hands its machine over at a loop, and the bytecode and
//! compiled code share that from then on. No step runs twice, and the data exists once.

use super::{Ended, Program};
use crate::backend::jit::{self, has_memory};
use crate::error::{Error, Limit};
use crate::lang::machine::{Advanced, Run};
use alphac_runtime::Context;

/// Runs `program`. If it must do without compiling, it tells `on_refusal` why.
pub fn run(
    program: &Program,
    run: Run,
    context: &mut Context,
    on_refusal: &dyn Fn(&Error),
) -> Result<Ended, Error> {
    let Run { options, report, source, .. } = run;
    let mut machine = match program.plain().machine(options, context) {
        Ok(machine) => machine,
        Err(stop) => return Ok(Ended::interpreted(context.finish(Err(stop), report, |_| Ok(())))),
    };
    let bytes = source.code().len();
    let mut steps = program.budgets.head_start.unwrap_or(8 * bytes as u64 + 20_000);
    let mut unit = None;
    loop {
        let jump = match machine.advance(steps, run, context) {
            Advanced::Ended(outcome) => return Ok(Ended::interpreted(outcome)),
            Advanced::JumpedBack { from } => from,
        };
        // No analysis takes more than this, and one that was refused memory would end the process.
        if unit.is_none() && !has_memory((4 << 20) + 256 * bytes) {
            on_refusal(&Error::Limit(Limit::SystemMemory));
            return Ok(Ended::interpreted(machine.complete(run, context)));
        }
        let unit = unit.get_or_insert_with(|| program.unit(options));
        if context.open_frame(unit.frame_words()).is_ok()
            && let Some(block) = unit.resume(jump, &*machine.state(), context)
        {
            drop(machine);
            return jit::run_tiered(unit, block, context, report, on_refusal);
        }
        steps = steps.saturating_mul(2);
    }
}
