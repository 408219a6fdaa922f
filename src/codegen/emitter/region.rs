//! A region's function: how it is entered, and how it is left.

use super::{Census, Emitter, Ending, Slot, slots::Slots};
use crate::codegen::{Effort, FunctionIr, NodeId, Unit, begin_function};
use alphac_runtime::abi::{FINISHED, Function};
use cranelift_codegen::ir::{self, AbiParam, Block, InstBuilder, Value, types};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilderContext;
use std::ops::Range;

/// Emits `nodes` as one function that keeps the `promoted` slots in SSA values, and counts its uses of slots.
pub fn emit_region(unit: &Unit, nodes: &Range<usize>, promoted: &[Slot], isa: &dyn TargetIsa) -> (FunctionIr, Census) {
    let mut signature = ir::Signature::new(isa.default_call_conv());
    signature.params = vec![AbiParam::new(types::I64); 3];
    signature.returns = vec![AbiParam::new(types::I64)];
    let mut function = ir::Function::with_name_signature(ir::UserFuncName::user(3, nodes.start as u32), signature);
    let mut scratch = FunctionBuilderContext::new();
    let (mut builder, [context, frame, first_node]) = begin_function(&mut function, &mut scratch);

    let mut emitter = Emitter {
        node_blocks: nodes.clone().map(|_| builder.create_block()).collect(),
        slots: Slots::new(promoted, &mut builder),
        builder,
        unit,
        isa,
        context,
        frame,
        nodes: nodes.clone(),
        endings: Default::default(),
        imports: Default::default(),
        constants: Default::default(),
        pending_output: Vec::new(),
        effort: Effort::Compact,
        is_cold: false,
    };
    emitter.enter(first_node);
    nodes.clone().for_each(|node| emitter.emit_node(node));
    emitter.emit_endings();

    let Emitter { mut builder, constants, slots, .. } = emitter;
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    let effort = nodes.clone().map(|node| unit.layout.nodes[node].effort).max().unwrap_or(Effort::Compact);
    (FunctionIr { function, constants: constants.bytes, effort }, slots.census)
}

impl Emitter<'_> {
    /// Loads the promoted slots and goes to `node`.
    fn enter(&mut self, node: Value) {
        self.load_promoted(|_| true);
        let entries: Vec<_> = self.nodes.clone().filter(|&node| self.unit.layout.is_entry(node, &self.nodes)).collect();
        let block_of = |node: usize| self.node_blocks[node - self.nodes.start];
        let arms: Vec<_> = entries.iter().map(|&node| (node as i64, block_of(node))).collect();
        if arms.is_empty() {
            let finished = self.ending(Ending::Finished);
            self.ins().jump(finished, []);
        } else {
            self.branch_among(node, &arms);
        }
    }

    fn emit_node(&mut self, node: usize) {
        let placement = &self.unit.layout.nodes[node];
        let block = self.node_blocks[node - self.nodes.start];
        self.builder.switch_to_block(block);
        if placement.predecessors.is_none_or(|(_, last)| (last as usize) < node) {
            self.builder.seal_block(block);
        }
        self.effort = placement.effort;
        self.slots.census.weigh(placement.effort, placement.loop_depth);
        if node < self.unit.lowering.node_count() {
            self.unit.lowering.lower(NodeId::new(node), self)
        } else {
            self.emit_end()
        }
    }

    /// The block at which `node` starts, or one that leaves for it.
    pub(super) fn block_of(&mut self, node: NodeId) -> Block {
        match self.nodes.contains(&node.index()) {
            true => self.node_blocks[node.index() - self.nodes.start],
            false => self.ending(Ending::Neighbour(node)),
        }
    }

    pub(super) fn ending(&mut self, ending: Ending) -> Block {
        *self.endings.entry(ending).or_insert_with_key(|ending| {
            let block = self.builder.create_block();
            if matches!(ending, Ending::Fault(_) | Ending::Leave | Ending::StoppedAt) {
                self.builder.append_block_param(block, types::I64);
            }
            self.builder.set_cold_block(block);
            block
        })
    }

    /// An ending goes only to those after it in their order, so each is complete when its turn comes.
    fn emit_endings(&mut self) {
        self.slots.census.weigh(Effort::Compact, 0);
        while let Some((ending, block)) = self.endings.pop_first() {
            self.builder.switch_to_block(block);
            self.builder.seal_block(block);
            let parameter = self.builder.block_params(block).first().copied();
            match (ending, parameter) {
                (Ending::Neighbour(node), _) => {
                    let node = self.word(node.0.into());
                    self.leave_for(node);
                }
                (Ending::Fault(message), Some(site)) => {
                    self.set(Slot::SITE, site);
                    let message = self.constant_bytes(message.as_bytes());
                    self.stop_with(Function::Fault, &message);
                }
                (Ending::OutOfFuel, _) => self.stop_with(Function::OutOfFuel, &[]),
                (Ending::Leave, Some(node)) => {
                    self.store_written();
                    self.ins().return_(&[node]);
                }
                (Ending::StoppedAt, Some(site)) => {
                    self.set(Slot::SITE, site);
                    self.return_finished();
                }
                _ => self.return_finished(),
            }
        }
    }

    pub(super) fn leave_for(&mut self, node: Value) {
        let leave = self.ending(Ending::Leave);
        self.ins().jump(leave, &[node.into()]);
    }

    pub(super) fn return_finished(&mut self) {
        let finished = self.word(FINISHED as i64);
        self.ins().return_(&[finished]);
    }

    fn emit_end(&mut self) {
        if self.unit.shows_state {
            self.run(Function::BeginState, &[]);
            self.unit.lowering.lower_state(self);
        }
        self.flush_output();
        self.store_promoted(|slot| slot.is_shared() || slot == Slot::EXIT_STATUS);
        self.return_finished();
    }
}
