//! What the lowerings share. It knows no language and no target.
//!
//! A language presents its program as a [`Lowering`]: numbered nodes, each of which it can emit as Cranelift IR
//! through an [`Emitter`]. A [`Unit`] groups the nodes into regions and makes a function of each.

mod emitter;
pub mod exact;
mod loops;
mod regions;
mod symbol;
mod tier;

pub use emitter::{Emitter, Site, Slot, SlowPath};
pub use loops::loop_weight;
pub use symbol::{Symbol, trampoline};
pub use tier::Tier;

use crate::budgets::Budgets;
use crate::options::Options;
use crate::source::Source;
use cranelift_codegen::ir;
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use regions::Layout;

/// A piece of a program that is entered only at its start. Node 0 runs first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(pub u32);

impl NodeId {
    pub fn new(index: usize) -> NodeId {
        NodeId(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What is spent on a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// Little code that compiles fast: state in memory, and a call for anything long.
    Compact,
    /// Fast code: state in SSA values, and inline fast paths.
    Tuned,
}

/// What must be known about a node before it is emitted.
pub struct Outline {
    /// Roughly how many Cranelift instructions it takes when tuned.
    pub cost: usize,
    /// Every node that it can go to.
    pub successors: Vec<NodeId>,
    /// The most that it is worth.
    pub most_effort: Effort,
}

impl Outline {
    pub fn new(cost: usize, successors: impl IntoIterator<Item = NodeId>) -> Outline {
        Outline { cost, successors: successors.into_iter().collect(), most_effort: Effort::Tuned }
    }
}

/// A program as nodes, in an order that keeps each loop together. To go to the node after the last is to end.
pub trait Lowering: Sync {
    fn node_count(&self) -> usize;

    /// The size of the zeroed memory in which its frame slots live.
    fn frame_bytes(&self) -> usize;

    fn outline(&self, node: NodeId) -> Outline;

    /// Emits `node`, ending every path with a jump or a fault.
    fn lower(&self, node: NodeId, emitter: &mut Emitter);

    /// Emits the writes that `--show-state` asks for at the end.
    fn lower_state(&self, emitter: &mut Emitter);
}

/// A function in Cranelift IR, with the bytes that it calls [`Symbol::Constants`].
pub struct FunctionIr {
    pub function: ir::Function,
    pub constants: Vec<u8>,
    pub effort: Effort,
}

/// A builder in the first block of `function`, and the values of its `N` parameters.
pub fn begin_function<'a, const N: usize>(
    function: &'a mut ir::Function,
    scratch: &'a mut FunctionBuilderContext,
) -> (FunctionBuilder<'a>, [ir::Value; N]) {
    let mut builder = FunctionBuilder::new(function, scratch);
    let start = builder.create_block();
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    builder.seal_block(start);
    let parameters = builder.block_params(start).try_into().expect("the signature has N parameters");
    (builder, parameters)
}

/// A program cut into regions, each of which can be emitted on its own, in any order and on any thread.
pub struct Unit<'a> {
    lowering: Box<dyn Lowering + 'a>,
    source: &'a Source,
    layout: Layout,
    has_fuel: bool,
    shows_state: bool,
    pub budgets: Budgets,
}

impl<'a> Unit<'a> {
    pub fn new(lowering: Box<dyn Lowering + 'a>, source: &'a Source, options: &Options, budgets: Budgets) -> Self {
        let end = lowering.node_count();
        let outline = |node| if node == end { Outline::new(1, []) } else { lowering.outline(NodeId::new(node)) };
        let layout = Layout::new((0..end + 1).map(outline), &budgets);
        Unit { lowering, source, layout, has_fuel: options.fuel.is_some(), shows_state: options.show_state, budgets }
    }

    pub fn source(&self) -> &Source {
        self.source
    }

    pub fn frame_words(&self) -> usize {
        self.lowering.frame_bytes().div_ceil(8)
    }

    pub fn region_count(&self) -> usize {
        self.layout.regions.len()
    }

    /// The index of each node's region.
    pub fn region_of_nodes(&self) -> Vec<u32> {
        (0..).zip(&self.layout.regions).flat_map(|(index, nodes)| nodes.clone().map(move |_| index)).collect()
    }

    /// The tier in which to start a run that may be short.
    pub fn first_tier(&self) -> Tier {
        self.layout.first_tier()
    }

    /// The region at `index` as a function of type [`alphac_runtime::abi::Region`].
    pub fn emit(&self, index: usize, tier: Tier, isa: &dyn TargetIsa) -> FunctionIr {
        let nodes = &self.layout.regions[index];
        let emit = |promoted: &[Slot]| emitter::emit_region(self, nodes, tier, promoted, isa);
        let (in_memory, census) = emit(&[]);
        if in_memory.effort == Effort::Compact {
            return in_memory;
        }
        // That was a rehearsal, to learn which slots the region's loops use most.
        emit(&census.busiest(self.layout.promotable(nodes, tier, &self.budgets))).0
    }
}
