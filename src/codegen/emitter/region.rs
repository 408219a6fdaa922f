//! A region's function: how it is entered, and how it is left.

use super::Emitter;
use crate::clif::{Intrinsic, Tier, begin_function, call_convention, new_region};
use crate::codegen::{BasicBlock, Job, Lowered, Unit};
use alphac_runtime::abi::{FINISHED, Function};
use cranelift_codegen::ir::{self, AbiParam, InstBuilder, SourceLoc, Value, types::I64};
use cranelift_codegen::isa::{CallConv, TargetFrontendConfig, TargetIsa};
use cranelift_frontend::FunctionBuilderContext;

pub fn emit(unit: &Unit, job: &Job, isa: &dyn TargetIsa) -> Lowered {
    let function = new_region(job.blocks[0].0, call_convention(isa));
    emit_with(unit, function, &mut FunctionBuilderContext::new(), |e, first| {
        let dispatch = e.builder.create_block();
        e.ins().jump(dispatch, []);
        e.blocks(&job.blocks);
        // This comes last, since the blocks decide which slots are read.
        e.builder.set_srcloc(SourceLoc::default());
        e.builder.switch_to_block(dispatch);
        e.enter(first, job);
        if job.tier == Tier::Optimised && !unit.shows_state {
            e.clear_dead_variables(job);
        }
    })
}

pub fn emit_alone(
    unit: &Unit,
    block: BasicBlock,
    mut old: ir::Function,
    scratch: &mut FunctionBuilderContext,
) -> Lowered {
    old.clear();
    old.signature.params.extend([AbiParam::new(I64); 3]);
    emit_with(unit, old, scratch, |e, _| e.block(block))
}

/// Has `body` fill the empty `function`, given its last parameter, and adds the exits that it used.
pub(super) fn emit_with(
    unit: &Unit,
    mut function: ir::Function,
    scratch: &mut FunctionBuilderContext,
    body: impl FnOnce(&mut Emitter, Value),
) -> Lowered {
    // Every source location is kept relative to the first, which must not be the absent one.
    function.params.ensure_base_srcloc(SourceLoc::new(0));
    let (builder, [context, frame, first]) = begin_function(&mut function, scratch);
    let mut e = Emitter {
        builder,
        unit,
        bases: [context, frame],
        starts: Default::default(),
        exits: Default::default(),
        read: Default::default(),
        held: Default::default(),
        spans: Vec::new(),
        tables: Vec::new(),
        marked_line: None,
    };
    body(&mut e, first);
    e.builder.set_srcloc(SourceLoc::default());
    for (block, exit) in std::mem::take(&mut e.exits) {
        e.builder.switch_to_block(exit);
        let block = e.word(block.0.into());
        e.ins().return_(&[block]);
    }

    let Emitter { mut builder, spans, tables, .. } = e;
    builder.seal_all_blocks();
    // Only stack maps would need to know the real target, and there are none.
    builder.finalize(TargetFrontendConfig {
        default_call_conv: CallConv::SystemV,
        pointer_width: target_lexicon::PointerWidth::U64,
        page_size_align_log2: 12,
    });
    Lowered { function, spans, tables }
}

impl Emitter<'_> {
    /// Emits `blocks`, which go to each other directly.
    pub(super) fn blocks(&mut self, blocks: &[BasicBlock]) {
        self.starts = blocks.iter().map(|&block| (block, self.builder.create_block())).collect();
        for &block in blocks {
            self.builder.switch_to_block(self.starts[&block]);
            self.block(block);
        }
    }

    fn block(&mut self, block: BasicBlock) {
        let unit = self.unit;
        self.builder.set_srcloc(SourceLoc::default());
        self.marked_line =
            (unit.budgets.has_debug_info && !unit.layout().is_looped[block.index()]).then_some(0);
        if block.index() < unit.block_count() {
            return unit.lowering.lower(block, self);
        }
        // The block after the program's last is its end.
        if unit.shows_state {
            self.run(Function::BeginState, &[]);
            unit.lowering.lower_state(self);
        }
        self.finish();
    }

    /// Goes to the basic block `first`, saying on the way what is known there.
    fn enter(&mut self, first: Value, job: &Job) {
        // The frame is known only at a block that is entered just once.
        let snapshot = job.snapshot.as_ref().filter(|it| !job.entries.contains(&it.block));
        let entries = job.entries.iter().chain(snapshot.map(|it| &it.block));
        let entries: Vec<_> = entries.map(|block| i64::from(block.0)).collect();
        if entries.is_empty() {
            return self.finish();
        }

        self.switch(first, &entries, |e, entry| {
            let block = BasicBlock(entry as u32);
            match snapshot {
                Some(snapshot) if snapshot.block == block => {
                    let bytes = e.intern(&snapshot.frame);
                    e.intrinsic(Intrinsic::Snapshot, &[bytes]);
                }
                _ if job.tier == Tier::Optimised && block.index() < e.unit.block_count() => {
                    for (slot, value) in e.unit.lowering.constants_at(block) {
                        if e.read.contains(&slot) {
                            e.set_constant(slot, value);
                        }
                    }
                }
                _ => {}
            }
            e.goto(block);
        });
    }

    /// Ends the path, and the run.
    pub(super) fn finish(&mut self) {
        let finished = self.word(FINISHED as i64);
        self.ins().return_(&[finished]);
    }
}
