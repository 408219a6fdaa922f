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
    Rotate "rotate" rotate::rotate_loops;
    Hoist "hoist" hoist::hoist_invariants;
    PromoteInLoops "promote-in-loops" promote::promote_in_loops;
    ClosedForms "closed-forms" closed_form::close_loops;
    IfConvert "if-convert" if_convert::convert_branches;
    Predicate "predicate" predicate::predicate_loops;
    MergeOutput "merge-output" merge_output::merge_output;
    Expand "expand" expand::expand;
    PromoteCursors "promote-cursors" promote::promote_cursors;
    LayOut "lay-out" lay_out::lay_out;
}

enum Step {
    Run(Pass),
    /// Runs these again and again, while they change something.
    Repeat(&'static [Pass]),
}

use {Pass::*, Step::*};

const BASELINE: &[Step] = &[Run(Simplify), Run(DeadStores), Run(MergeOutput), Run(Expand)];

/// Each round can close one level of a nest of loops.
const LOOPS: &[Pass] = &[Rotate, Hoist, PromoteInLoops, ClosedForms, Simplify, Ranges, IfConvert];
const MOST_ROUNDS: usize = 16;

const OPTIMISED: &[Step] = &[
    Run(Simplify),
    Run(PromoteVariables),
    Run(Simplify),
    Run(Ranges),
    Run(Simplify),
    Run(PromoteCells),
    Run(Simplify),
    Run(SignedZeros),
    Repeat(LOOPS),
    Run(Predicate),
    Repeat(LOOPS),
    Run(DeadStores),
    Run(MergeOutput),
    Run(Expand),
    Run(PromoteCursors),
    Run(LayOut),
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

impl FromIterator<Pass> for Passes {
    fn from_iter<T: IntoIterator<Item = Pass>>(passes: T) -> Passes {
        passes.into_iter().fold(Passes::default(), Passes::with)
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

pub(super) struct Runner<'a> {
    pub function: &'a mut Function,
    pub environment: &'a Environment<'a>,
    pub observe: &'a mut dyn FnMut(Event),
    /// The control flow, unless it may have changed since it was analysed.
    pub graph: Option<Graph>,
    /// The passes that have run on the function as it is, and would find nothing more.
    pub settled: Passes,
}

/// Runs the passes of the environment's tier, and says whether the result has a loop.
pub fn optimise(function: &mut Function, environment: &Environment, observe: &mut dyn FnMut(Event)) -> bool {
    tidy::remove_unreachable(function);
    let mut runner = Runner { function, environment, observe, graph: None, settled: Passes::default() };
    for step in if environment.tier == Tier::Optimised { OPTIMISED } else { BASELINE } {
        match *step {
            Run(pass) => _ = runner.run(pass),
            Repeat(passes) => {
                _ = (0..MOST_ROUNDS).find(|_| passes.iter().filter(|&&pass| runner.run(pass)).count() == 0)
            }
        }
    }
    environment.tier == Tier::Optimised && runner.graph.unwrap_or_else(|| Graph::new(function)).cycles().contains(&true)
}

impl Runner<'_> {
    pub fn run(&mut self, pass: Pass) -> bool {
        if self.settled.contains(pass) || self.environment.skipped.contains(pass) {
            return false;
        }
        let start = Instant::now();
        let graph = self.graph.get_or_insert_with(|| Graph::new(self.function));
        let is_changed = pass.apply(self.function, graph, self.environment);
        if is_changed {
            self.settled = Passes::default();
            if tidy(self.function) || pass.changes_edges() {
                self.graph = None;
            }
        }
        if !is_changed || pass.finishes_in_one_run() {
            self.settled = self.settled.with(pass);
        }
        (self.observe)(Event { pass, is_changed, duration: start.elapsed(), function: self.function });
        if self.environment.verify
            && is_changed
            && let Err(errors) = cranelift_codegen::verify_function(self.function, self.environment.isa)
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
        )
    }

    /// Whether a second run straight after the first would find too little to be worth its time.
    fn finishes_in_one_run(self) -> bool {
        matches!(self, Ranges | Hoist)
    }
}
