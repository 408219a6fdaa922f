//! The order in which each tier runs the passes.

use super::edit::{analyse, cleanup};
use super::pass::Changes;
use super::{Environment, Graph, Pass, Passes};
use crate::clif::{Inspect, Tier};
use cranelift_codegen::ir::Function;
use std::time::{Duration, Instant};

enum Step {
    Run(Pass),
    /// Runs the pass, and then the steps if it changed anything.
    Then(Pass, &'static [Step]),
    /// Runs the steps again and again, while they change something.
    Repeat(&'static [Step]),
}

use {Pass::*, Step::*};

const BASELINE: &[Step] =
    &[Run(Simplify), Run(DeadStores), Run(MergeOutput), Run(X87), Run(Expand)];

/// The passes that leave no alias in baseline code, and too little else to be worth cleaning up.
const NEAT: &[Pass] = &[DeadStores, MergeOutput, Expand];

/// Each round can close one level of a nest of loops.
const CLOSE_LOOPS: Step =
    Repeat(&[Run(Hoist), Run(PromoteInLoops), Then(ClosedForms, &[Run(Simplify)]), Run(IfConvert)]);
const MAX_ROUNDS: usize = 16;

const OPTIMISED: &[Step] = &[
    Run(Simplify),
    Then(PromoteVariables, &[Run(Simplify)]),
    Then(Ranges, &[Run(Simplify)]),
    Then(PromoteCells, &[Run(Simplify), Then(Ranges, &[Run(Simplify)])]),
    Then(SignedZeros, &[Run(Simplify)]),
    Then(Rotate, &[Run(Simplify)]),
    Run(Hoist),
    Then(WholeNumbers, &[Run(Simplify), Then(Ranges, &[Run(Simplify)])]),
    CLOSE_LOOPS,
    Then(Ranges, &[Run(Simplify), Then(PromoteCells, &[Run(Simplify)]), CLOSE_LOOPS]),
    Then(NarrowChecks, &[Run(Simplify), Run(Ranges)]),
    Then(PromoteApart, &[Run(Simplify), Then(Ranges, &[Run(Simplify)]), CLOSE_LOOPS]),
    Then(SmallIntegers, &[Run(Simplify), Then(Ranges, &[Run(Simplify)]), CLOSE_LOOPS]),
    Then(Unroll, &[Run(Simplify)]),
];

/// The rest, for code that still has a loop or lies in one. Any other runs once, and ends as
/// baseline code does.
const HOT: &[Step] = &[
    Run(DeadStores),
    Run(Hoist),
    Then(LookupTables, &[Run(Simplify), Run(Ranges)]),
    Run(MergeOutput),
    Run(X87),
    Run(Expand),
    Run(PromoteCursors),
    Run(ReduceStrength),
    Run(Peephole),
    Run(Hoist),
    Run(LayOut),
    Run(Schedule),
    Run(Demote),
];

/// One run of a pass.
pub struct Event<'a> {
    pub pass: Pass,
    pub is_changed: bool,
    /// With the analysis before it and the cleanup after it.
    pub duration: Duration,
    /// The function as the pass left it.
    pub function: &'a Function,
}

struct Runner<'a, 'b> {
    function: &'a mut Function,
    environment: &'b Environment<'b>,
    observe: &'a mut dyn FnMut(Event),
    /// The control flow, unless it may have changed since it was analysed.
    graph: Option<Graph>,
    /// The passes that have run on the function as it is, and would find nothing more.
    settled: Passes,
}

/// Runs the passes of the environment's tier, and returns the tier that the result is worth.
pub fn optimise(
    function: &mut Function,
    environment: &Environment,
    observe: &mut dyn FnMut(Event),
) -> Tier {
    cleanup::remove_unreachable(function);
    let mut runner =
        Runner { function, environment, observe, graph: None, settled: Passes::default() };
    if environment.tier == Tier::Optimised {
        runner.follow(OPTIMISED);
        let graph = runner.graph.get_or_insert_with(|| analyse(runner.function));
        let is_hot = |&block| environment.repeats(graph, block) && !runner.function.is_cold(block);
        if graph.order.iter().any(is_hot) {
            runner.follow(HOT);
            return Tier::Optimised;
        }
    }
    let baseline = Environment { tier: Tier::Baseline, ..environment.clone() };
    Runner { environment: &baseline, ..runner }.follow(BASELINE);
    Tier::Baseline
}

/// Runs one pass, and says whether it changed `function`.
#[cfg(test)]
pub fn run_alone(pass: Pass, function: &mut Function, environment: &Environment) -> bool {
    Runner { function, environment, observe: &mut |_| {}, graph: None, settled: Passes::default() }
        .run(pass)
}

impl Runner<'_, '_> {
    /// Says whether any of `steps` changed anything.
    fn follow(&mut self, steps: &[Step]) -> bool {
        let mut is_changed = false;
        for step in steps {
            match *step {
                Run(pass) => is_changed |= self.run(pass),
                Then(pass, steps) => {
                    if self.run(pass) {
                        self.follow(steps);
                        is_changed = true;
                    }
                }
                Repeat(steps) => {
                    for _ in 0..MAX_ROUNDS {
                        if !self.follow(steps) {
                            break;
                        }
                        is_changed = true;
                    }
                }
            }
        }
        is_changed
    }

    fn run(&mut self, pass: Pass) -> bool {
        if self.settled.contains(pass) || self.environment.skipped.contains(pass) {
            return false;
        }
        let definition = pass.definition();
        // WebAssembly has no clock.
        let start = cfg!(not(target_family = "wasm")).then(Instant::now);
        let graph = self.graph.get_or_insert_with(|| analyse(self.function));
        let is_changed = (definition.run)(self.function, graph, self.environment);

        // A change may give any pass new work, and may outdate the graph.
        if is_changed {
            self.settled = Passes::default();
            let is_outdated = match definition.changes {
                Changes::Places => false,
                changes if self.environment.tier == Tier::Baseline && NEAT.contains(&pass) => {
                    changes == Changes::Edges
                }
                Changes::Instructions => cleanup::clean_up(self.function, Some(&graph.order)),
                Changes::Edges => {
                    cleanup::clean_up(self.function, None);
                    true
                }
            };
            self.graph.take_if(|_| is_outdated);
        }
        if !is_changed || definition.finishes_in_one_run {
            self.settled = self.settled.with(pass);
        }

        let function = &*self.function;
        let duration = start.map_or(Duration::ZERO, |start| start.elapsed());
        (self.observe)(Event { pass, is_changed, duration, function });
        if self.environment.verify
            && is_changed
            && let Err(errors) = cranelift_codegen::verify_function(function, self.environment.isa)
        {
            panic!("after {}: {errors}\n{function}", pass.name());
        }
        is_changed
    }
}
