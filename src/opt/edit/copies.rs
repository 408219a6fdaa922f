//! Copying blocks, and repairing SSA form afterwards.
//!
//! Code after a copied block still uses the original's values, though it can now be reached from
//! the copy too. A pass makes all its copies first, and leaves the originals their names. Then each
//! value and its copies are treated as the definitions of one variable.

use super::cleanup::remove_unreachable;
use super::ssa::Frontiers;
use super::{
    analyse, before, copy_parameters, instructions, operands, redirect, replace_operand,
    resolve_aliases,
};
use crate::clif::Inspect;
use crate::opt::analysis::per_value;
use cranelift_codegen::ir::{Block, Function, Inst, InstructionData, Value};
use rustc_hash::FxHashMap;

/// For each value that was copied, each copy with its block.
#[derive(Default)]
pub struct Copies(FxHashMap<Value, Vec<(Block, Value)>>);

/// A copy of `inst` that is in no block yet.
fn duplicate(function: &mut Function, inst: Inst) -> Inst {
    let copy = function.dfg.clone_inst(inst);
    function.set_srcloc(copy, function.srcloc(inst));
    // Cranelift's copy shares the table.
    let dfg = &mut function.stencil.dfg;
    if let InstructionData::BranchTable { table, .. } = &mut dfg.insts[copy] {
        let mut own = dfg.jump_tables[*table].clone();
        for edge in own.all_branches_mut() {
            *edge = edge.deep_clone(&mut dfg.value_lists);
        }
        *table = dfg.jump_tables.push(own);
    }
    copy
}

impl Copies {
    /// Copies `blocks`, of which each comes after its dominators, to after `previous`. The copies
    /// use each other's values, so they may be entered only at the first. Nothing goes to them yet,
    /// and their edges all lead to originals; see [`redirect`].
    pub fn copy(
        &mut self,
        function: &mut Function,
        blocks: &[Block],
        mut previous: Block,
    ) -> Vec<Block> {
        let mut renamed = FxHashMap::default();
        let mut copies = Vec::new();
        for &block in blocks {
            let copy = function.dfg.make_block();
            function.layout.insert_block_after(copy, previous);
            if function.is_cold(block) {
                function.layout.set_cold(copy);
            }
            let parameters = copy_parameters(function, block, copy);
            for (&original, parameter) in function.dfg.block_params(block).iter().zip(parameters) {
                renamed.insert(original, parameter);
                self.0.entry(original).or_default().push((copy, parameter));
            }
            for inst in instructions(function, block) {
                resolve_aliases(function, inst);
                let again = duplicate(function, inst);
                function.layout.append_inst(again, copy);
                let dfg = &mut function.dfg;
                dfg.map_inst_values(again, |value| renamed.get(&value).copied().unwrap_or(value));
                for (&original, &result) in
                    dfg.inst_results(inst).iter().zip(dfg.inst_results(again))
                {
                    renamed.insert(original, result);
                    self.0.entry(original).or_default().push((copy, result));
                }
            }
            copies.push(copy);
            previous = copy;
        }
        copies
    }

    /// Copies `blocks` as one iteration of the loop whose header is the first. The edges between
    /// them lead to the copies, but for those back to the header.
    pub fn copy_iteration(
        &mut self,
        function: &mut Function,
        blocks: &[Block],
        previous: Block,
    ) -> Vec<Block> {
        let copied = self.copy(function, blocks, previous);
        for &block in &copied {
            redirect(function, block, &blocks[1..], &copied[1..]);
        }
        copied
    }

    /// The latest copy of `value`, or itself if it has none.
    pub fn latest(&self, value: Value) -> Value {
        self.0.get(&value).and_then(|copies| copies.last()).map_or(value, |&(_, copy)| copy)
    }

    /// Gives each use of a copied value the definition that reaches it.
    pub fn repair_ssa(mut self, function: &mut Function) {
        // The original is a definition too. It goes first.
        let mut is_copied = per_value(function, false);
        for (&original, definitions) in &mut self.0 {
            for (_, copy) in definitions.iter_mut() {
                *copy = function.real(*copy);
            }
            definitions.insert(0, (function.defining_block(original), original));
            is_copied[original] = true;
        }
        remove_unreachable(function);
        let graph = analyse(function);
        let frontiers = Frontiers::new(&graph);

        let mut variables = FxHashMap::default();
        for &block in &graph.order {
            for inst in instructions(function, block) {
                if !function.dfg.inst_values(inst).any(|value| is_copied[function.real(value)]) {
                    continue;
                }
                resolve_aliases(function, inst);
                for value in operands(function, inst) {
                    if !is_copied[value] || self.0[&value][0].0 == block {
                        continue;
                    }
                    // A constant is made anew. As a parameter it would no longer be known.
                    let expr = function.expr(value);
                    if expr.is_constant() {
                        let again =
                            expr.insert(function.type_of(value), &mut before(function, inst));
                        replace_operand(function, inst, value, again);
                        continue;
                    }
                    let variable = variables.entry(value).or_insert_with(|| {
                        let all = self.0[&value].iter().copied();
                        let reached =
                            all.filter(|&(block, _)| function.layout.is_block_inserted(block));
                        frontiers.variable(function.type_of(value), reached)
                    });
                    // A terminator comes after any copy that its own block makes.
                    let reaching = if inst == function.terminator(block) {
                        variable.at_end(function, block)
                    } else {
                        variable.at_start(function, block)
                    };
                    replace_operand(function, inst, value, reaching);
                }
            }
        }
    }
}
