//! Copying blocks, and mending SSA form afterwards.
//!
//! Code after a copied block still uses the original's values, though it can now be reached from
//! the copy too. A pass makes all its copies first, and leaves the originals their names. Then each
//! value and its copies are treated as the definitions of one variable.

use super::edit::{block_after, edges_mut, instructions, resolve_aliases};
use super::graph::Graph;
use super::ssa::Frontiers;
use crate::clif::Inspect;
use cranelift_codegen::entity::EntitySet;
use cranelift_codegen::ir::{Block, Function, Inst, InstructionData, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// For each value that was copied: its own block, and then each copy with its block.
#[derive(Default)]
pub struct Copies(FxHashMap<Value, Vec<(Block, Value)>>);

impl Copies {
    /// Copies `blocks`, of which each comes after its dominators, to after `previous`. Nothing goes
    /// to the copies yet. Their edges all lead to originals; see [`redirect`].
    pub fn copy(
        &mut self,
        function: &mut Function,
        blocks: &[Block],
        mut previous: Block,
    ) -> Vec<Block> {
        let mut renamed = FxHashMap::default();
        let mut copy_block = |&block: &Block| {
            previous = block_after(function, previous);
            if function.layout.is_cold(block) {
                function.layout.set_cold(previous);
            }
            let mut defined = Vec::new();
            for parameter in function.dfg.block_params(block).to_vec() {
                let ty = function.type_of(parameter);
                defined.push((parameter, function.dfg.append_block_param(previous, ty)));
            }
            renamed.extend(defined.iter().copied());
            for inst in instructions(function, block) {
                let (copy, srcloc) = (function.dfg.clone_inst(inst), function.srcloc(inst));
                function.layout.append_inst(copy, previous);
                function.set_srcloc(copy, srcloc);
                let dfg = &mut function.stencil.dfg;
                if let InstructionData::BranchTable { table, .. } = &mut dfg.insts[copy] {
                    // Cranelift's copy shares the table.
                    let mut own = dfg.jump_tables[*table].clone();
                    own.all_branches_mut()
                        .iter_mut()
                        .for_each(|edge| *edge = edge.deep_clone(&mut dfg.value_lists));
                    *table = dfg.jump_tables.push(own);
                }
                let rename = |value| renamed.get(&value).copied().unwrap_or(value);
                let operands = Vec::from_iter(
                    dfg.inst_values(copy).map(|value| rename(dfg.resolve_aliases(value))),
                );
                dfg.overwrite_inst_values(copy, operands.into_iter());
                let results = dfg
                    .inst_results(inst)
                    .iter()
                    .copied()
                    .zip(dfg.inst_results(copy).iter().copied());
                renamed.extend(results.clone());
                defined.extend(results);
            }
            for (original, copy) in defined {
                self.0
                    .entry(original)
                    .or_insert_with(|| vec![(block, original)])
                    .push((previous, copy));
            }
            previous
        };
        blocks.iter().map(&mut copy_block).collect()
    }

    /// Computes the pure `insts` of one block again, at the end of `block`.
    pub fn recompute(&mut self, function: &mut Function, insts: &[Inst], block: Block) {
        let mut renamed = FxHashMap::default();
        for &inst in insts {
            let (copy, end, srcloc) =
                (function.dfg.clone_inst(inst), function.terminator(block), function.srcloc(inst));
            function.layout.insert_inst(copy, end);
            function.set_srcloc(copy, srcloc);
            function
                .dfg
                .map_inst_values(copy, |value| renamed.get(&value).copied().unwrap_or(value));
            let [original, result] = [inst, copy].map(|inst| function.dfg.first_result(inst));
            renamed.insert(original, result);
            self.0
                .entry(original)
                .or_insert_with(|| vec![(function.home(original), original)])
                .push((block, result));
        }
    }

    /// The latest copy of `value`, or itself if it has none.
    pub fn latest(&self, value: Value) -> Value {
        self.0
            .get(&value)
            .and_then(|definitions| definitions.last())
            .map_or(value, |&(_, copy)| copy)
    }

    /// Gives each use of a copied value the definition that reaches it.
    pub fn mend(mut self, function: &mut Function) {
        for (_, value) in self.0.values_mut().flatten() {
            *value = function.dfg.resolve_aliases(*value);
        }
        super::tidy::remove_unreachable(function);
        let graph = Graph::new(function);
        let frontiers = Frontiers::new(&graph);
        let (mut variables, mut copied) = (FxHashMap::default(), EntitySet::new());
        copied.extend(self.0.keys().copied());
        for &block in &graph.order {
            for inst in instructions(function, block) {
                resolve_aliases(function, inst);
                let is_stale = |value: &Value| {
                    copied.contains(*value)
                        && self.0.get(value).is_some_and(|definitions| definitions[0].0 != block)
                };
                for stale in SmallVec::<[Value; 4]>::from_iter(
                    function.dfg.inst_values(inst).filter(is_stale),
                ) {
                    let variable = variables.entry(stale).or_insert_with(|| {
                        let is_reached =
                            |(block, _): &(Block, Value)| function.layout.is_block_inserted(*block);
                        frontiers.variable(
                            function.type_of(stale),
                            self.0[&stale].iter().copied().filter(is_reached),
                        )
                    });
                    // A terminator comes after any copy that its own block makes.
                    let is_last = inst == function.terminator(block);
                    let reaching = if is_last {
                        variable.at_end(function, block)
                    } else {
                        variable.at_start(function, block)
                    };
                    function.dfg.map_inst_values(inst, |value| {
                        if value == stale { reaching } else { value }
                    });
                }
            }
        }
    }
}

/// Has each edge of `from` that leads to one of `originals` lead to its counterpart in `copies`.
pub fn redirect(function: &mut Function, from: Block, originals: &[Block], copies: &[Block]) {
    let (edges, pool) = edges_mut(function, function.terminator(from));
    for edge in edges {
        if let Some(index) = originals.iter().position(|&original| original == edge.block(pool)) {
            edge.set_block(copies[index], pool);
        }
    }
}
