//! Whether a path round a loop has a closed form, and whether that would pay.

use super::{CountedLoop, limits};
use crate::clif::Inspect;
use crate::opt::analysis::evolution::{Evolution, Evolutions};
use crate::opt::analysis::{paths::Path, polynomial::Polynomial, trip_count::Test};
use crate::opt::{Graph, Loop};
use cranelift_codegen::ir::Function;

impl CountedLoop {
    pub(super) fn find(
        function: &Function,
        graph: &Graph,
        around: &Loop,
        path: Path,
    ) -> Option<CountedLoop> {
        let evolutions = Evolutions::find(function, path)?;
        let path = &evolutions.path;
        let mut tests = Vec::new();
        for (condition, holds) in path.conditions(function) {
            tests.push(Test::find(function, &evolutions, condition, holds)?);
        }
        let fuel = limits::fuel_of(function, &evolutions)?;

        // Each step is multiplied by the count, so its degree must leave room for one more factor.
        let is_exact = tests.iter().any(|test| test.ty().is_none());
        for carried in &evolutions.carried {
            if let Some(Evolution::Wrapping(step)) = &carried.evolution {
                step.times(&Polynomial::atom(64, carried.parameter)).filter(|_| !is_exact)?;
            }
        }

        // The tests that lead to side paths, and not out of the loop.
        let exits = graph.exits(function, around);
        let edges = |step: usize| function.edges_from(path.steps[step].0);
        let mut asides: Vec<_> =
            (0..path.steps.len()).filter(|&it| edges(it).len() == 2).enumerate().collect();
        asides.retain(|&(_, step)| !exits.contains(&(path.steps[step].0, 1 - path.steps[step].1)));
        let invariant = tests.iter().filter(|test| matches!(test, Test::Invariant { .. })).count();
        if invariant == tests.len() || is_exact && (tests.len() > 1 || !asides.is_empty()) {
            return None;
        }
        // A loop that stays would find a new path through its peeled copies in every round.
        if !asides.is_empty() && invariant > 0 && evolutions.peeled > 0 {
            return None;
        }
        let side_paths = (!asides.is_empty()).then(|| graph.latches(around).collect());
        let is_plain = fuel == 0 && tests.len() > 1 && evolutions.chains().next().is_none();
        let counts =
            |&(test, _): &(usize, _)| matches!(tests[test], Test::Reaches { step: 1 | -1, .. });
        let carry = asides.pop().filter(|it| is_plain && asides.is_empty() && counts(it));
        let preheader = around.preheader;
        Some(CountedLoop { preheader, evolutions, tests, fuel, side_paths, carry })
    }
}
