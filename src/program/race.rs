//! The `auto` engine: the JIT, with the interpreter running whenever that waits for the compiler.
//!
//! Each runs the program from its start on a machine of its own, and the first to end gives the
//! result. The JIT loses no time by this, since it would only have waited. The interpreter loses
//! only the time for which compiled code runs, which is far less than it takes for the same steps.
//! So neither needs to guess how long the program will run.

use super::record::{Record, Runner};
use super::{Ended, Program};
use crate::backend::jit;
use crate::backend::workshop::{Pastime, Workshop};
use crate::error::Error;
use crate::lang::machine::{Machine, Run};
use alphac_runtime::{Context, Host, Stop};
use std::time::{Duration, Instant};

/// How long the interpreter runs alone. Most programs end sooner than a thread could start.
const HEAD_START: Duration = Duration::from_micros(250);
const ANALYSIS_PER_BYTE: Duration = Duration::from_nanos(100);
/// How many steps it takes between two looks at the compiler.
const STRIDE: u64 = 256;

struct Interpreter<'a, 'host> {
    machine: Box<dyn Machine + 'a>,
    context: &'a mut Context<'host>,
    record: &'a Record<'host>,
    run: Run<'a>,
    /// See [`Budgets::turn`](crate::budgets::Budgets::turn).
    turn: Option<u64>,
    outcome: Option<Result<u8, Stop>>,
}

impl Pastime for Interpreter<'_, '_> {
    fn has_work(&self) -> bool {
        !self.record.is_retired(Runner::Interpreter) && !self.record.is_full()
    }

    fn work_until(&mut self, is_over: &dyn Fn() -> bool) -> Result<(), Stop> {
        while self.has_work() {
            let steps = self.turn.unwrap_or(STRIDE);
            self.outcome = self.machine.advance(steps, self.run, self.context);
            if self.outcome.is_some() {
                // This stop is one that the JIT tells nobody of.
                self.record.retire(Runner::Jit);
                return Err(Stop::Host);
            }
            if self.turn.is_some() || is_over() {
                break;
            }
        }
        Ok(())
    }
}

/// Runs `program` on `host`. If the JIT fails where the interpreter can go on, it tells `regret`.
pub fn race<'scope>(
    program: &'scope Program,
    run: Run<'scope>,
    host: &mut dyn Host,
    workshop: &mut Workshop<'scope, '_>,
    regret: &dyn Fn(&Error),
) -> Result<Ended, Error> {
    let Run { options, report, .. } = run;
    let record = Record::new(host);
    let mut lanes = [Runner::Interpreter, Runner::Jit].map(|runner| record.host_of(runner));
    let [interpreter_lane, jit_lane] = &mut lanes;
    Context::new(interpreter_lane, options.settings()).guarded(|context| {
        let machine = match program.front_end().machine(options, context) {
            Ok(machine) => machine,
            Err(stop) => {
                return Ok(Ended::interpreted(context.finish(Err(stop), report, |_| Ok(()))));
            }
        };
        let turn = program.budgets.turn;
        let mut interpreter =
            Interpreter { machine, context, record: &record, run, turn, outcome: None };

        // The JIT waits for the head start and the analysis, and then for each of its functions.
        let start = Instant::now();
        let unit = interpreter.work_until(&|| start.elapsed() >= HEAD_START).and_then(|()| {
            let estimate = ANALYSIS_PER_BYTE * program.source().text().len() as u32;
            let analyse = || jit::check_memory().map(|()| program.unit(options));
            let order = workshop.order(estimate, analyse);
            workshop.wait_for(order, &mut interpreter)
        });
        let compiled = unit.ok().map(|unit| {
            Context::new(jit_lane, options.settings()).guarded(|context| {
                let ended = unit
                    .and_then(|unit| jit::run(unit, context, report, workshop, &mut interpreter));
                if ended.is_err() && !record.is_retired(Runner::Interpreter) {
                    record.retire(Runner::Jit);
                }
                ended
            })
        });

        match (interpreter.outcome, compiled) {
            (Some(outcome), _) => Ok(Ended::interpreted(outcome)),
            (None, Some(Err(error)))
                if record.is_retired(Runner::Jit) && !matches!(error, Error::Internal(_)) =>
            {
                regret(&error);
                Ok(Ended::interpreted(interpreter.machine.complete(run, interpreter.context)))
            }
            (None, ended) => {
                record.retire(Runner::Interpreter);
                ended.expect("only the interpreter's end keeps the JIT from starting")
            }
        }
    })
}
