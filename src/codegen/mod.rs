//! What the lowerings share. It knows no language.
//!
//! A language presents its program as a [`Lowering`]: numbered basic blocks, each of which it can
//! emit as plain Cranelift IR through an [`Emitter`]. A [`Unit`] groups the blocks into regions,
//! and makes a function of each.

mod emitter;
mod loops;
mod regions;

pub use emitter::{Emitter, Site};
pub use regions::Region;

use crate::budgets::Budgets;
use crate::clif::{Frame, Slot, Tier};
use crate::diagnostic::Span;
use crate::opt::{self, Environment, Event};
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::abi::FINISHED;
use alphac_runtime::exact::Int;
use cranelift_codegen::ir;
use cranelift_codegen::isa::TargetIsa;
use regions::Layout;
use std::ops::Range;

/// A piece of a program that is entered only at its start. Block 0 runs first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
pub struct Summary {
    /// Roughly how many instructions its plain IR has.
    pub cost: usize,
    /// Every block that it can go to.
    pub successors: Vec<BasicBlock>,
}

impl Summary {
    pub fn new(cost: usize, successors: impl IntoIterator<Item = BasicBlock>) -> Summary {
        Summary { cost, successors: successors.into_iter().collect() }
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
#[derive(Clone)]
pub struct Job {
    pub blocks: Range<usize>,
    pub tier: Tier,
    /// Whether it can be entered wherever a block outside it leads.
    pub has_entries: bool,
    pub start: Option<Start>,
    /// If it counts its work, how much it may do at each level of its loops before it returns to
    /// have them optimised.
    pub patience: Option<u64>,
}

/// A block at which a function is entered just once.
#[derive(Clone)]
pub struct Start {
    block: BasicBlock,
    /// What the frame then holds. Any later bytes are zeros.
    frame: Vec<u8>,
}

impl Start {
    pub fn new(block: usize, frame: &[Int]) -> Start {
        let used = frame.iter().rposition(|word| word.to_word() != 0).map_or(0, |last| last + 1);
        let frame = frame[..used].iter().flat_map(|word| word.to_word().to_le_bytes()).collect();
        Start { block: BasicBlock::new(block), frame }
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

/// A program cut into regions, each of which can be compiled on its own, in any order and on any
/// thread.
pub struct Unit<'a> {
    lowering: Box<dyn Lowering + 'a>,
    source: &'a Source,
    layout: Layout,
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
        let end = lowering.block_count();
        let summary = |block| {
            if block == end {
                Summary::new(1, [])
            } else {
                lowering.summary(BasicBlock::new(block))
            }
        };
        let layout = Layout::new((0..end + 1).map(summary), options.show_state, &budgets);
        Unit {
            lowering,
            source,
            layout,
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

    pub fn regions(&self) -> &[Region] {
        &self.layout.regions
    }

    /// The index of each block's region.
    pub fn region_of_blocks(&self) -> Vec<u32> {
        (0..)
            .zip(self.regions())
            .flat_map(|(index, region)| region.blocks.clone().map(move |_| index))
            .collect()
    }

    /// How many loops of its region hold the header `block`, with its own.
    pub fn loop_level(&self, block: usize) -> u64 {
        self.layout.header(block).map_or(1, |header| header.level)
    }

    /// The region at `index`, for a whole run and in the tier that it is likely to deserve.
    pub fn job(&self, index: usize) -> Job {
        let Region { ref blocks, tier, .. } = self.regions()[index];
        Job {
            blocks: blocks.clone(),
            tier,
            has_entries: true,
            start: (index == 0).then(|| Start::new(0, &[])),
            patience: None,
        }
    }

    /// The index of the region that `job` is all or part of.
    pub fn region_of(&self, job: &Job) -> usize {
        self.regions().partition_point(|region| region.blocks.end <= job.blocks.start)
    }

    /// The plain IR of `job`, as a function of the type [`alphac_runtime::abi::Region`].
    pub fn lower(&self, job: &Job, isa: &dyn TargetIsa) -> Lowered {
        emitter::emit(self, job, isa)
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
        let region = &self.regions()[self.region_of(job)];
        let is_part = job.blocks.start > 0 || job.blocks.end < self.lowering.block_count();
        let environment = Environment {
            isa,
            frame: self.lowering.frame(),
            tier: job.tier,
            is_in_loop: job.has_entries && region.is_in_loop,
            shows_state: self.shows_state,
            shows_sign_of_zero: &|offset| is_part && self.lowering.shows_sign_of_zero(offset),
            most_promoted: self.budgets.promoted_locations,
            skipped: self.budgets.skipped,
            verify: self.budgets.verify,
        };
        opt::optimise(function, &environment, observe)
    }
}
