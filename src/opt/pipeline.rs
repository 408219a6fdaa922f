//! The list of passes, and the order in which each tier runs them.

use super::tidy::tidy;
use super::*;
use std::time::{Duration, Instant};

/// Defines [`Pass`] from each pass's variant, name and function.
macro_rules! passes {
    ($($variant:ident $name:literal $run:path;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Pass {
            $($variant,)*
        }

        impl Pass {
            pub const ALL: &[Pass] = &[$(Pass::$variant),*];

            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            /// Says whether it changed `function`, which must then be tidied.
            fn apply(self, function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
                match self {
                    $(Pass::$variant => $run(function, graph, environment),)*
                }
            }
        }
    };
}

passes! {
    Simplify "simplify" simplify::simplify;
    DeadStores "dead-stores" dead_stores::remove_dead_stores;
    PromoteVariables "promote-variables" promote::promote_variables;
    Ranges "ranges" ranges::propagate_ranges;
    PromoteCells "promote-cells" promote::promote_cells;
    SignedZeros "signed-zeros" signed_zero::drop_zero_additions;
    WholeNumbers "whole-numbers" whole_numbers::pack_whole_numbers;
    Rotate "rotate" rotate::rotate_loops;
    Hoist "hoist" hoist::hoist_invariants;
    PromoteInLoops "promote-in-loops" promote::promote_in_loops;
    ClosedForms "closed-forms" closed_form::close_loops;
    IfConvert "if-convert" if_convert::convert_branches;
    Predicate "predicate" predicate::predicate_loops;
    MergeOutput "merge-output" merge_output::merge_output;
    MergeChecks "merge-checks" merge_checks::merge_checks;
    X87 "x87" x87::use_x87;
    Expand "expand" expand::expand;
    PromoteCursors "promote-cursors" promote::promote_cursors;
    ReduceStrength "reduce-strength" strength::reduce_strength;
    Peephole "peephole" simplify::peephole;
    Schedule "schedule" schedule::schedule;
    LayOut "lay-out" lay_out::lay_out;
    Coalesce "coalesce" coalesce::coalesce_back_edges;
}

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

/// Each round can close one level of a nest of loops.
const CLOSE_LOOPS: Step =
    Repeat(&[Run(Hoist), Run(PromoteInLoops), Then(ClosedForms, &[Run(Simplify)]), Run(IfConvert)]);
const MOST_ROUNDS: usize = 16;

const OPTIMISED: &[Step] = &[
    Run(Simplify),
    Then(PromoteVariables, &[Run(Simplify)]),
    Then(Ranges, &[Run(Simplify)]),
    Then(PromoteCells, &[Run(Simplify), Then(Ranges, &[Run(Simplify)])]),
    Then(SignedZeros, &[Run(Simplify)]),
    Then(WholeNumbers, &[Run(Schedule), Then(Ranges, &[Run(Simplify)])]),
    Then(Rotate, &[Run(Simplify)]),
    CLOSE_LOOPS,
    Then(Ranges, &[Run(Simplify), Then(PromoteCells, &[Run(Simplify)]), CLOSE_LOOPS]),
    Then(Predicate, &[Run(Simplify), CLOSE_LOOPS]),
];

/// The rest, for code that still has a loop or lies in one. Any other runs once, and ends as
/// baseline code does.
const HOT: &[Step] = &[
    Run(DeadStores),
    Run(MergeOutput),
    Run(MergeChecks),
    Run(X87),
    Run(Expand),
    Run(PromoteCursors),
    Run(ReduceStrength),
    Run(Peephole),
    Run(Hoist),
    Run(LayOut),
    Run(Schedule),
    Run(Coalesce),
];

impl Pass {
    pub fn from_name(name: &str) -> Option<Pass> {
        Pass::ALL.iter().copied().find(|pass| pass.name() == name)
    }

    /// Whether code is right without it. Only expansion is a must.
    pub fn is_optional(self) -> bool {
        self != Expand
    }
}

/// A set of passes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Passes(u32);

impl Passes {
    pub fn contains(self, pass: Pass) -> bool {
        self.0 >> pass as u32 & 1 == 1
    }

    pub fn with(self, pass: Pass) -> Passes {
        Passes(self.0 | 1 << pass as u32)
    }
}

/// One run of a pass.
pub struct Event<'a> {
    pub pass: Pass,
    pub is_changed: bool,
    /// With the analysis before it and the tidying after it.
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
    tidy::remove_unreachable(function);
    let mut runner =
        Runner { function, environment, observe, graph: None, settled: Passes::default() };
    if environment.tier == Tier::Optimised {
        runner.follow(OPTIMISED);
        let graph = runner.graph.get_or_insert_with(|| Graph::new(runner.function));
        let is_hot = |(&block, is_in_cycle)| is_in_cycle && !runner.function.layout.is_cold(block);
        if environment.is_in_loop || graph.order.iter().zip(graph.cycles()).any(is_hot) {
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
        let take = |step: &&Step| match **step {
            Run(pass) => self.run(pass),
            Then(pass, steps) => self.run(pass).then(|| self.follow(steps)).is_some(),
            Repeat(steps) => (0..MOST_ROUNDS).take_while(|_| self.follow(steps)).count() > 0,
        };
        steps.iter().filter(take).count() > 0
    }

    fn run(&mut self, pass: Pass) -> bool {
        if self.settled.contains(pass) || self.environment.skipped.contains(pass) {
            return false;
        }
        let start = Instant::now();
        let graph = self.graph.get_or_insert_with(|| Graph::new(self.function));
        let is_changed = pass.apply(self.function, graph, self.environment);
        if is_changed {
            self.settled = Passes::default();
            let order = (!pass.changes_edges()).then_some(&graph.order[..]);
            if pass != Hoist && tidy(self.function, order) || order.is_none() {
                self.graph = None;
            }
        }
        if !is_changed || pass.finishes_in_one_run() {
            self.settled = self.settled.with(pass);
        }
        (self.observe)(Event {
            pass,
            is_changed,
            duration: start.elapsed(),
            function: self.function,
        });
        if self.environment.verify
            && is_changed
            && let Err(errors) =
                cranelift_codegen::verify_function(self.function, self.environment.isa)
        {
            panic!("after {}: {errors}\n{}", pass.name(), self.function);
        }
        is_changed
    }
}

impl Pass {
    fn changes_edges(self) -> bool {
        !matches!(
            self,
            Simplify
                | DeadStores
                | PromoteVariables
                | PromoteCells
                | SignedZeros
                | Hoist
                | MergeOutput
                | PromoteCursors
                | WholeNumbers
                | ReduceStrength
                | Peephole
                | Coalesce
        )
    }

    /// Whether a second run straight after the first would find too little to be worth its time.
    fn finishes_in_one_run(self) -> bool {
        matches!(self, Ranges | Hoist)
    }
}
