//! What the lowerings share. It knows no language.
//!
//! A language presents its program as a [`Lowering`]: numbered basic blocks, each of which it can
//! emit as plain Cranelift IR through an [`Emitter`]. A [`Unit`] groups the blocks into regions,
//! and makes a function of each.

mod emitter;
mod loops;
mod order;
mod regions;

pub use emitter::{Emitter, Site};
pub use regions::Region;

use crate::budgets::Budgets;
use crate::clif::{Frame, Slot, Tier};
use crate::diagnostic::Span;
use crate::opt::{self, Environment, Event};
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::Context;
use alphac_runtime::abi::FINISHED;
use alphac_runtime::exact::Int;
use cranelift_codegen::ir;
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilderContext;
use regions::Layout;
use smallvec::SmallVec;
use std::any::Any;
use std::sync::OnceLock;

/// A piece of a program that is entered only at its start. Block 0 runs first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BasicBlock(pub u32);

impl BasicBlock {
    pub fn new(index: usize) -> BasicBlock {
        BasicBlock(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What must be known about a basic block before it is emitted.
#[derive(Clone, Default)]
pub struct Summary {
    /// Roughly how many instructions its plain IR has.
    pub cost: usize,
    /// Every block that it can go to.
    pub successors: SmallVec<[BasicBlock; 4]>,
}

impl Summary {
    pub fn new(cost: usize, successors: impl IntoIterator<Item = BasicBlock>) -> Summary {
        Summary { cost: cost.max(1), successors: successors.into_iter().collect() }
    }
}

/// A program as basic blocks, in an order that keeps each loop together. To go to the block after
/// the last is to end.
pub trait Lowering: Send + Sync {
    fn block_count(&self) -> usize;

    fn frame(&self) -> Frame;

    fn summary(&self, block: BasicBlock) -> Summary;

    /// Emits `block`, ending every path with a jump or a fault. If [`Emitter::shows_state`], then
    /// wherever it can fault or spend fuel the state in memory must be the machine's before that
    /// instruction.
    fn lower(&self, block: BasicBlock, emitter: &mut Emitter);

    /// Emits the writes that `--show-state` asks for, at the end or after a stop.
    fn lower_state(&self, emitter: &mut Emitter);

    /// Takes over from the language's interpreter, which has `state` after a jump back from the
    /// instruction at `from`. Moves the machine into the zeroed frame, and returns the block to go
    /// on from. If no block allows for that state, it changes nothing.
    fn resume(&self, from: usize, state: &dyn Any, context: &mut Context) -> Option<BasicBlock>;

    /// Whether any block may do one thing if the 64-bit float at this offset in the frame is -0,
    /// and another if it is 0. Writing the state must not.
    fn shows_sign_of_zero(&self, _offset: usize) -> bool {
        false
    }

    /// The slots that are sure to hold a constant where `block` starts. The optimiser sees one
    /// region at a time, so this is all that it learns from the others.
    fn constants_at(&self, _block: BasicBlock) -> Vec<(Slot, i64)> {
        Vec::new()
    }
}

/// A function to compile.
pub struct Job {
    pub blocks: Vec<BasicBlock>,
    /// Those of them at which it can be entered at any time.
    pub entries: Vec<BasicBlock>,
    pub snapshot: Option<Snapshot>,
    /// Whether it is part of a larger loop.
    pub is_in_loop: bool,
    pub tier: Tier,
}

/// A block at which a function is entered just once.
pub struct Snapshot {
    block: BasicBlock,
    /// What the frame then holds. Any later bytes are zeros.
    frame: Vec<u8>,
}

impl Snapshot {
    pub fn new(block: BasicBlock, frame: &[Int]) -> Snapshot {
        let used = frame.iter().rposition(|word| word.to_word() != 0).map_or(0, |last| last + 1);
        let frame = frame[..used].iter().flat_map(|word| word.to_word().to_le_bytes()).collect();
        Snapshot { block, frame }
    }
}

/// A function as a lowering wrote it. The source location of each instruction is an index into
/// `spans`.
pub struct Lowered {
    pub function: ir::Function,
    pub spans: Vec<Span>,
    /// The bytes of each [`Symbol::Table`](crate::clif::Symbol::Table).
    pub tables: Vec<Vec<u8>>,
}

/// A program, any of whose blocks can be compiled together, in any order and on any thread.
pub struct Unit<'a> {
    lowering: Box<dyn Lowering + 'a>,
    source: &'a Source,
    /// A run that compiles only what is hot never needs this.
    layout: OnceLock<Layout>,
    has_fuel: bool,
    shows_state: bool,
    pub budgets: Budgets,
}

impl<'a> Unit<'a> {
    pub fn new(
        lowering: Box<dyn Lowering + 'a>,
        source: &'a Source,
        options: &Options,
        budgets: Budgets,
    ) -> Self {
        Unit {
            lowering,
            source,
            layout: OnceLock::new(),
            has_fuel: options.fuel.is_some(),
            shows_state: options.show_state,
            budgets,
        }
    }

    pub fn source(&self) -> &Source {
        self.source
    }

    pub fn frame_words(&self) -> usize {
        self.lowering.frame().bytes.div_ceil(8)
    }

    /// The block that shows the state, or [`FINISHED`] if that is not wanted.
    pub fn state_block(&self) -> u64 {
        if self.shows_state { self.lowering.block_count() as u64 } else { FINISHED }
    }

    /// The number of the block after the last, which is the program's end.
    pub fn block_count(&self) -> usize {
        self.lowering.block_count()
    }

    pub fn summary(&self, block: BasicBlock) -> Summary {
        if block.index() == self.block_count() {
            return Summary::new(1, []);
        }
        self.lowering.summary(block)
    }

    /// See [`Lowering::resume`].
    pub fn resume(
        &self,
        from: usize,
        state: &dyn Any,
        context: &mut Context,
    ) -> Option<BasicBlock> {
        self.lowering.resume(from, state, context)
    }

    fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| {
            // A block that is not reached costs nothing, and gets no place.
            let mut summaries = vec![Summary::default(); self.block_count() + 1];
            let mut unvisited = vec![BasicBlock::new(self.block_count()), BasicBlock(0)];
            while let Some(block) = unvisited.pop() {
                if summaries[block.index()].cost == 0 {
                    summaries[block.index()] = self.summary(block);
                    unvisited.extend(&summaries[block.index()].successors);
                }
            }
            Layout::new(summaries, self.shows_state, &self.budgets)
        })
    }

    /// The regions of the whole program, as far as they can be chosen without a run.
    pub fn regions(&self) -> &[Region] {
        &self.layout().regions
    }

    /// The index of each block's region.
    pub fn region_of_blocks(&self) -> &[u32] {
        &self.layout().region_of
    }

    /// The blocks of the region at `index`, each with its cost.
    pub fn blocks_of(&self, index: usize) -> &[(BasicBlock, u32)] {
        &self.layout().order[self.regions()[index].places.clone()]
    }

    /// The region at `index`, in the tier that it is likely to deserve.
    pub fn job(&self, index: usize) -> Job {
        let layout = self.layout();
        let Region { tier, is_in_loop, .. } = layout.regions[index];
        let blocks: Vec<_> = self.blocks_of(index).iter().map(|&(block, _)| block).collect();
        // A stop leads to the end even if no block does.
        let is_entry = |block: &BasicBlock| {
            layout.is_entry[block.index()] || u64::from(block.0) == self.state_block()
        };
        let entries = blocks.iter().copied().filter(is_entry).collect();
        let snapshot = (index == 0).then(|| Snapshot::new(BasicBlock(0), &[]));
        Job { blocks, entries, snapshot, is_in_loop, tier }
    }

    /// The plain IR of `job`, as a function of the type [`alphac_runtime::abi::Region`].
    pub fn lower(&self, job: &Job, isa: &dyn TargetIsa) -> Lowered {
        emitter::emit(self, job, isa)
    }

    /// The plain IR of one block, which returns the next. It takes over the memory of `old`.
    pub fn lower_alone(
        &self,
        block: BasicBlock,
        old: ir::Function,
        scratch: &mut FunctionBuilderContext,
    ) -> Lowered {
        emitter::emit_alone(self, block, old, scratch)
    }

    /// Runs the passes on the `function` of `job`, and returns the tier that Cranelift should
    /// compile the result in.
    pub fn optimise(
        &self,
        job: &Job,
        function: &mut ir::Function,
        isa: &dyn TargetIsa,
        observe: &mut dyn FnMut(Event),
    ) -> Tier {
        let is_part = job.blocks.iter().filter(|block| block.index() < self.block_count()).count()
            < self.block_count();
        let environment = Environment {
            isa,
            frame: self.lowering.frame(),
            tier: job.tier,
            is_in_loop: job.is_in_loop,
            shows_state: self.shows_state,
            shows_sign_of_zero: &|offset| is_part && self.lowering.shows_sign_of_zero(offset),
            max_promoted: self.budgets.promoted_locations,
            registers: self.budgets.registers,
            skipped: self.budgets.skipped,
            verify: self.budgets.verify,
        };
        opt::optimise(function, &environment, observe)
    }
}
