//! A region's function: how it is entered, and how it is left.

use super::Emitter;
use crate::clif::{Intrinsic, Slot, Tier, begin_function, call_convention, new_region};
use crate::codegen::{BasicBlock, Job, Lowered, Unit};
use alphac_runtime::abi::{FINISHED, Function};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, SourceLoc, Value, types::I64};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilderContext;

pub fn emit(unit: &Unit, job: &Job, isa: &dyn TargetIsa) -> Lowered {
    let mut function = new_region(job.blocks.start as u32, call_convention(isa));
    let mut scratch = FunctionBuilderContext::new();
    // Every source location is kept relative to the first, which must not be the absent one.
    function.params.ensure_base_srcloc(SourceLoc::new(0));
    let (mut builder, [context, frame, first]) = begin_function(&mut function, &mut scratch);
    let dispatch = builder.create_block();
    let mut starts = Vec::with_capacity(job.blocks.len());
    for _ in job.blocks.clone() {
        starts.push(builder.create_block());
    }
    builder.ins().jump(dispatch, []);
    // Each return has its own copy of the epilogue, so all the loops that count share one.
    let mut give_up = None;
    let mut e = Emitter {
        builder,
        unit,
        bases: [context, frame],
        blocks: job.blocks.clone(),
        starts,
        exits: Default::default(),
        read: Default::default(),
        held: Default::default(),
        spans: Vec::new(),
        tables: Vec::new(),
        marked_line: None,
    };

    for block in job.blocks.clone() {
        e.builder.switch_to_block(e.starts[block - job.blocks.start]);
        e.builder.set_srcloc(SourceLoc::default());
        e.marked_line = (unit.budgets.has_debug_info && !unit.layout.is_looped[block]).then_some(0);
        if let Some(patience) = job.patience
            && let Some(header) = unit.layout.header(block)
        {
            // An outer loop gives up first, so that if it comes round in time all of the nest is
            // optimised at once.
            let work = e.get(Slot::WORK);
            let work = e.ins().iadd_imm_u(work, header.cost as i64);
            e.set(Slot::WORK, work);
            let is_hot = e.ins().icmp_imm_u(
                IntCC::UnsignedGreaterThanOrEqual,
                work,
                (header.level * patience) as i64,
            );
            let give_up = *give_up.get_or_insert_with(|| e.builder.create_block());
            let number = e.word(block as i64);
            let body = e.builder.create_block();
            e.ins().brif(is_hot, give_up, &[number.into()], body, []);
            e.builder.switch_to_block(body);
        }
        if block < unit.lowering.block_count() {
            unit.lowering.lower(BasicBlock::new(block), &mut e);
            continue;
        }
        // The block after the program's last is its end.
        if unit.shows_state {
            e.run(Function::BeginState, &[]);
            unit.lowering.lower_state(&mut e);
        }
        e.finish();
    }

    // The exits and the dispatch come last, since the blocks decide which exits there are and
    // which slots are read.
    e.builder.set_srcloc(SourceLoc::default());
    for (block, exit) in std::mem::take(&mut e.exits) {
        e.builder.switch_to_block(exit);
        let block = e.word(block.0.into());
        e.ins().return_(&[block]);
    }
    if let Some(give_up) = give_up {
        let header = e.builder.append_block_param(give_up, I64);
        e.builder.switch_to_block(give_up);
        e.builder.set_cold_block(give_up);
        e.ins().return_(&[header]);
    }
    e.builder.switch_to_block(dispatch);
    e.enter(first, job);

    let Emitter { mut builder, spans, tables, .. } = e;
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    Lowered { function, spans, tables }
}

impl Emitter<'_> {
    /// Goes to the basic block `first`, saying on the way what is known there.
    fn enter(&mut self, first: Value, job: &Job) {
        let mut entries = Vec::new();
        if job.has_entries {
            entries.extend(self.unit.layout.entries(&job.blocks).map(|block| block as i64));
        }
        if entries.is_empty() && job.blocks.start as u64 == self.unit.state_block() {
            // A stop leads here even if no block does.
            entries.push(job.blocks.start as i64);
        }
        // The frame is known only at a block that is entered just once.
        let start = job.start.as_ref().filter(|start| !entries.contains(&start.block.0.into()));
        entries.extend(start.map(|start| i64::from(start.block.0)));
        if entries.is_empty() {
            return self.finish();
        }

        self.switch(first, &entries, |e, entry| {
            let block = BasicBlock(entry as u32);
            match start {
                Some(start) if start.block == block => {
                    let bytes = e.intern(&start.frame);
                    e.intrinsic(Intrinsic::Snapshot, &[bytes]);
                }
                _ if job.tier == Tier::Optimised
                    && block.index() < e.unit.lowering.block_count() =>
                {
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
