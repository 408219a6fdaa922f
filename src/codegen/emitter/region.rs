//! A region's function: how it is entered, and how it is left.

use super::{Census, Emitter, Ending, Slot, slots::Slots};
use crate::codegen::{Effort, FunctionIr, NodeId, Tier, Unit, begin_function};
use alphac_runtime::abi::{FINISHED, Function};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, AbiParam, Block, InstBuilder, Value, types};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilderContext;
use std::ops::Range;

/// Emits `nodes` as one function that keeps the `promoted` slots in SSA values, and counts its uses of slots.
pub fn emit_region(
    unit: &Unit,
    nodes: &Range<usize>,
    tier: Tier,
    promoted: &[Slot],
    isa: &dyn TargetIsa,
) -> (FunctionIr, Census) {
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
        tier,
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

    let effort = nodes.clone().map(|node| emitter.effort_for(node)).max().unwrap_or(Effort::Compact);
    let Emitter { mut builder, constants, slots, .. } = emitter;
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    (FunctionIr { function, constants: constants.bytes, effort }, slots.census)
}

impl Emitter<'_> {
    /// Loads the promoted slots and goes to `node`.
    fn enter(&mut self, node: Value) {
        self.load_promoted(|_| true);
        let entries = self.unit.layout.entries(&self.nodes, self.tier);
        let block_of = |node: usize| self.node_blocks[node - self.nodes.start];
        let arms: Vec<_> = entries.map(|node| (node as i64, block_of(node))).collect();
        if arms.is_empty() {
            let finished = self.ending(Ending::Finished);
            self.ins().jump(finished, []);
        } else {
            self.branch_among(node, &arms);
        }
    }

    fn effort_for(&self, node: usize) -> Effort {
        if self.tier == Tier::Draft { Effort::Compact } else { self.unit.layout.nodes[node].effort }
    }

    fn emit_node(&mut self, node: usize) {
        let placement = &self.unit.layout.nodes[node];
        let block = self.node_blocks[node - self.nodes.start];
        self.builder.switch_to_block(block);
        if placement.predecessors.is_none_or(|(_, last)| (last as usize) < node) {
            self.builder.seal_block(block);
        }
        self.effort = self.effort_for(node);
        self.slots.census.weigh(self.effort, placement.loop_depth);
        if let (Tier::Draft, Some(cost)) = (self.tier, placement.pass_cost) {
            self.count_pass(NodeId::new(node), cost);
        }
        if node < self.unit.lowering.node_count() {
            self.unit.lowering.lower(NodeId::new(node), self)
        } else {
            self.emit_end()
        }
    }

    /// Counts a pass from `head`, and leaves the draft there if the run has outgrown it.
    fn count_pass(&mut self, head: NodeId, cost: usize) {
        let work = self.get(Slot::DRAFT_WORK);
        let work = self.ins().iadd_imm_u(work, cost as i64);
        self.set(Slot::DRAFT_WORK, work);
        let most = self.unit.budgets.draft_work;
        let is_hot = self.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, work, most as i64);
        let leave = self.ending(Ending::Neighbour(head));
        self.divert_if(is_hot, leave, &[]);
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
