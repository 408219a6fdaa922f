//! The ways round a loop on which nothing happens but arithmetic.

use crate::clif::{Inspect, Intrinsic};
use crate::opt::{Graph, Loop};
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::ir::{Block, Function, Value};

const MAX_BLOCKS: usize = 24;
/// A path may meet this many others. Each join can double the work of following its values.
const MAX_JOINS: usize = 3;
/// How many blocks are tried in all, for one loop.
const MAX_STEPS: usize = 64;

/// One way from a loop's header back to it.
#[derive(Clone, Default)]
pub struct Path {
    /// Each block, and the index of the edge that is taken from it.
    pub steps: Vec<(Block, usize)>,
}

/// The paths of `around` that have no effect but on exact integers and the fuel, shortest first.
pub fn pure_paths(function: &Function, graph: &Graph, around: &Loop) -> Vec<Path> {
    let is_allowed = |inst| {
        function.is_pure(inst)
            || matches!(
                function.intrinsic(inst),
                Some(Intrinsic::SpendFuel | Intrinsic::Runtime(Callee::Add))
            )
    };
    let mut found = Vec::new();
    let mut open = vec![(Path::default(), around.header)];
    for _ in 0..MAX_STEPS {
        let Some((path, block)) = open.pop() else { break };
        let last = function.terminator(block);
        let joins = path.blocks().filter(|&block| function.dfg.num_block_params(block) > 0);
        if !graph.contains(around, block)
            || graph.depth(block) != graph.depth(around.header)
            || function.is_cold(block)
            || path.contains(block)
            || path.steps.len() == MAX_BLOCKS
            || joins.count() > MAX_JOINS
            || function.branch(last).is_none() && function.jump(last).is_none()
            || !function.layout.block_insts(block).all(|inst| inst == last || is_allowed(inst))
        {
            continue;
        }
        for (index, &edge) in function.edges(last).iter().enumerate() {
            let mut longer = path.clone();
            longer.steps.push((block, index));
            match function.target(edge) {
                next if next == around.header => found.push(longer),
                next if graph.contains(around, next) => open.push((longer, next)),
                _ => {}
            }
        }
    }
    found.sort_by_key(|path| path.steps.len());
    found
}

impl Path {
    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        self.steps.iter().map(|&(block, _)| block)
    }

    pub fn contains(&self, block: Block) -> bool {
        self.blocks().any(|other| other == block)
    }

    /// Each branch's condition, and how it must come out for a run to stay on the path.
    pub fn conditions(&self, function: &Function) -> impl Iterator<Item = (Value, bool)> {
        self.steps.iter().filter_map(|&(block, index)| {
            let (condition, _) = function.branch(function.terminator(block))?;
            Some((condition, index == 0))
        })
    }

    /// What the path passes back to the header's parameters.
    pub fn next_values(&self, function: &Function) -> impl Iterator<Item = Value> {
        let (latch, index) = self.steps[self.steps.len() - 1];
        function.passed(function.edges_from(latch)[index]).map(|next| self.resolve(function, next))
    }

    /// `value`, or what the path passes for it if it is a parameter of a block after the header.
    pub fn resolve(&self, function: &Function, mut value: Value) -> Value {
        for pair in self.steps.windows(2).rev() {
            let [(from, index), (to, _)] = [pair[0], pair[1]];
            if function.definition(value).is_none() && function.defining_block(value) == to {
                let position = function.dfg.value_def(value).num();
                value = function.passed_at(function.edges_from(from)[index], position);
            }
        }
        value
    }
}
