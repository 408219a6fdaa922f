//! Loop acceleration: skips the iterations in which a loop only counts, to values that a formula
//! gives.
//!
//! ```text
//! block1(n, x):                                     n2 = 0
//!     n2 = iadd n, -1; x2 = iadd x, 3        =>     x2 = iadd x, (imul n, 3)
//!     brif (icmp ne n2, 0), block1(n2, x2), block2
//! ```
//!
//! It takes a path round the loop on which every parameter has an evolution and every test a count.
//! Until the first test fails, iterations change nothing but those parameters and the fuel, and the
//! formulas give both. The iteration that fails then runs as it is. If every test leads out of the
//! loop, no loop is left. If one leads to a side path, such as a carry, it is accelerated again
//! after it; see also [`carry`].
//!
//! Where a count needs a guard, as when an exact counter may have the wrong sign, the loop runs as
//! it is behind that. Inner loops go first, so nests fall in turn.
//!
//! [`recognise`] finds such a path, [`count`] and [`exit_values`] make the formulas, and [`limits`]
//! keeps the fuel and the size limit as they were.

mod carry;
mod count;
mod exit_values;
mod limits;
mod recognise;

use crate::clif::{Inspect, Intrinsic};
use crate::opt::analysis::{
    evolution::Evolutions, paths::pure_paths, trip_count::Test, use_counts,
};
use crate::opt::edit::copies::Copies;
use crate::opt::edit::{
    arguments, block_after, copy_parameters, edges_mut, redirect, replace, take_edge,
};
use crate::opt::{Changes, Definition, Environment, Graph};
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Block, Function, InstBuilder, Value, types::I64};

pub const PASS: Definition = Definition::new("closed-forms", close_loops, Changes::Edges);

/// The name that each parameter has where the count starts.
type Names<'a> = &'a dyn Fn(Value) -> Value;

struct CountedLoop {
    preheader: Block,
    evolutions: Evolutions,
    tests: Vec<Test>,
    /// What an iteration on the path costs.
    fuel: i64,
    /// The blocks that go back to the header, if the loop has other ways round than the path.
    side_paths: Option<Vec<Block>>,
    /// If just one test leads to those, its index among the tests and among the steps.
    carry: Option<(usize, usize)>,
}

fn close_loops(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    // A loop around one that is closed now waits for the next round.
    let mut counted = Vec::new();
    let mut closed_from = usize::MAX;
    for around in graph.loops.iter().rev() {
        if around.positions.end > closed_from {
            continue;
        }
        let mut paths = pure_paths(function, graph, around).into_iter();
        if let Some(found) = paths.find_map(|path| CountedLoop::find(function, graph, around, path))
        {
            counted.push(found);
            closed_from = around.positions.start;
        }
    }
    if counted.is_empty() {
        return false;
    }

    let uses = use_counts(function, graph);
    let mut copies = Copies::default();
    for counted in counted.iter().rev() {
        counted.close(function, &uses, &mut copies);
    }
    copies.repair_ssa(function);
    true
}

/// Inserts an exact operation that cannot fault.
fn exact(callee: Callee, left: Value, right: Value, at: &mut FuncCursor) -> Value {
    let mut operands = vec![left, right];
    if callee == Callee::Divide {
        operands.push(at.ins().iconst(I64, 0));
    }
    let call = Intrinsic::Runtime(callee).insert(&operands, at);
    at.func.dfg.first_result(call)
}

impl CountedLoop {
    /// Whether the last iteration runs in full.
    fn ends_at_bottom(&self) -> bool {
        self.evolutions.path.steps.len() == 1 && self.side_paths.is_none()
    }

    /// Builds the chain: the peeled iterations, the count with its guards, the exit values, and the
    /// iteration that leaves the path.
    fn close(&self, function: &mut Function, uses: &SecondaryMap<Value, u32>, copies: &mut Copies) {
        let path = &self.evolutions.path;
        let blocks: Vec<_> = path.blocks().collect();
        let header = blocks[0];

        // Some values have an evolution only after a few iterations on the path, which are peeled.
        let counting = block_after(function, self.preheader);
        let mut again = counting;
        for _ in 0..self.evolutions.peeled {
            let peeled = copies.copy(function, &blocks, self.preheader);
            for (&block, &(_, index)) in peeled.iter().zip(&path.steps).rev() {
                let (edges, pool) = edges_mut(function, function.terminator(block));
                edges[index].set_block(std::mem::replace(&mut again, block), pool);
            }
        }
        let starts = copy_parameters(function, header, counting);
        let srcloc = function.srcloc(function.terminator(header));
        let at = &mut FuncCursor::new(function).with_srcloc(srcloc).at_bottom(counting);
        let name = |value| self.evolutions.index(value).map_or(value, |index| starts[index]);
        self.carry(&name, again, copies, at);
        let (count, iterations) = self.count(&starts, &name, at);
        let exit = self.exit_values(&name, &count, iterations, uses, at);
        let accelerated = at.current_block().expect("it is being filled");
        for &from in [self.preheader].iter().chain(self.side_paths.iter().flatten()) {
            redirect(at.func, from, &[header], &[again]);
        }
        if self.side_paths.is_some() {
            at.ins().jump(header, &arguments(exit.parameters));
            return;
        }

        // Some test fails in the last iteration, so the last test does if it is reached.
        let last = copies.copy_iteration(at.func, &blocks, accelerated);
        at.ins().jump(last[0], &arguments(exit.parameters));
        let tested = last.iter().rposition(|&block| function.edges_from(block).len() == 2);
        let tested = tested.expect("the path has a test");
        let ending = function.terminator(last[tested]);
        take_edge(function, ending, function.edges(ending)[1 - path.steps[tested].1]);
        for (original, formula) in exit.results {
            let result = copies.latest(original);
            if function.real(result) == result
                && let Some(inst) = function.definition(result)
                && function.layout.inst_block(inst) == Some(last[0])
            {
                replace(function, inst, formula);
            }
        }
        for block in blocks {
            function.layout.set_cold(block);
        }
    }
}
