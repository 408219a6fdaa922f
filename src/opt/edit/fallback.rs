//! Lets a pass rely on guards, with a copy of the function as it was for when one fails
//! (deoptimisation). The run stays in the copy, so a guard that has failed is not tried again.
//!
//! The copy is entered at the last *checkpoint*, which is the start of the block or follows its
//! last effect. Since then nothing has happened but arithmetic and loads, so the copy can do that
//! again. A guard may therefore stand anywhere before the next effect, and may fail needlessly.

use super::copies::Copies;
use super::{arguments, before, redirect, split_block};
use crate::clif::Inspect;
use crate::opt::{Graph, Range, analysis::per_block};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, Function, Inst, InstBuilder, Opcode, Value, types::I8};
use rustc_hash::FxHashMap;
use std::{collections::BTreeSet, iter::successors};

/// Each gives the copy a parameter for every value that is live there.
const MAX_CHECKPOINTS: usize = 400;

/// A value that is to have guards.
pub struct Guarded {
    pub value: Value,
    /// The instruction before which they go.
    next: Inst,
    fallback: Block,
}

/// A cursor, and where its guards go when they fail.
pub struct Guards<'f> {
    pub at: FuncCursor<'f>,
    fallback: Block,
}

/// Makes the copy, and returns each value that `is_wanted`, after those that it is made from. A
/// parameter comes once for each place that guards it, which may be none. The pass will make pure
/// each instruction that it `replaces`, and must then repair SSA form for the copies.
///
/// None, with nothing changed, if there are no such values or too many checkpoints.
pub fn prepare(
    function: &mut Function,
    graph: &Graph,
    is_wanted: impl Fn(&Function, Value) -> bool,
    replaces: impl Fn(Inst) -> bool,
) -> Option<(Vec<Guarded>, Copies)> {
    // A parameter is guarded only on the way to what is computed from it, but before a loop that
    // leaves it alone, and before an arm, since one with a guard cannot become a select. To be
    // compared, which gives a byte, it needs none.
    let mut parameters = per_block(function, BTreeSet::new());
    let computes = |result| function.type_of(result) != I8 && is_wanted(function, result);
    for inst in function.insts(&graph.order).filter(|&it| function.result(it).is_some_and(computes))
    {
        let user = function.block_of(inst);
        let is_arm = function.edges_from(user).len() == 1 && graph.predecessors(user).count() == 1;
        for &operand in function.dfg.inst_args(inst) {
            // What is computed from floats has a guard of its own.
            if function.definition(operand).is_none() && (is_arm || !function.is_float(operand)) {
                let home = function.defining_block(operand);
                let mut way = successors(Some(user), |&block| graph.immediate_dominator(block));
                let fits =
                    |block| graph.depth(block) <= graph.depth(home) && (block != user || !is_arm);
                let place = way.find(|&block| block == home || fits(block));
                parameters[place.expect("its block dominates its uses")].insert(operand);
            }
        }
    }

    // Find each value's checkpoint, and the instruction after the value.
    let mut wanted = Vec::new();
    for &block in &graph.order {
        let mut checkpoint = function.layout.first_inst(block).expect("a block is not empty");
        wanted
            .extend(parameters[block].iter().map(|&parameter| (checkpoint, parameter, checkpoint)));
        for inst in function.layout.block_insts(block) {
            let Some(next) = function.layout.next_inst(inst) else { break };
            if !(function.is_pure(inst) || function.opcode(inst) == Opcode::Load || replaces(inst))
            {
                checkpoint = next;
            }
            wanted.extend(function.result(inst).map(|result| (checkpoint, result, next)));
        }
    }
    wanted.retain(|&(_, value, _)| is_wanted(function, value));
    let stretches: Vec<_> = wanted.chunk_by(|first, second| first.0 == second.0).collect();
    if !(1..=MAX_CHECKPOINTS).contains(&stretches.len()) {
        return None;
    }

    // Make each checkpoint the start of a block. The entry keeps only its parameters.
    let entry = graph.entry();
    let first = function.layout.first_inst(entry).expect("a block is not empty");
    for checkpoint in [first].into_iter().chain(stretches.iter().map(|stretch| stretch[0].0)) {
        let block = function.block_of(checkpoint);
        if block == entry || function.layout.prev_inst(checkpoint).is_some() {
            let rest = split_block(function, checkpoint);
            FuncCursor::new(function).at_bottom(block).ins().jump(rest, []);
        }
    }

    // Copy each block on its own, since any may be entered.
    let blocks: Vec<_> = function.layout.blocks().filter(|&block| block != entry).collect();
    let mut copies = Copies::default();
    let mut copy_of = FxHashMap::default();
    for &block in &blocks {
        let last = function.layout.last_block().expect("a region has a block");
        copy_of.insert(block, copies.copy(function, &[block], last)[0]);
    }
    for &block in &blocks {
        let old: Vec<_> = function.block_successors(block).collect();
        let new: Vec<_> = old.iter().map(|successor| copy_of[successor]).collect();
        redirect(function, copy_of[&block], &old, &new);
    }

    // Give each checkpoint a cold way into the copy.
    let mut guarded = Vec::new();
    for stretch in stretches {
        let block = function.block_of(stretch[0].0);
        let fallback = function.dfg.make_block();
        function.layout.append_block(fallback);
        function.layout.set_cold(fallback);
        let passed = arguments(function.dfg.block_params(block).iter().copied());
        FuncCursor::new(function).at_bottom(fallback).ins().jump(copy_of[&block], &passed);
        guarded.extend(stretch.iter().map(|&(_, value, next)| Guarded { value, next, fallback }));
    }
    Some((guarded, copies))
}

impl Guarded {
    /// For code just after the value's definition, on behalf of the same source text.
    pub fn guards<'f>(&self, function: &'f mut Function) -> Guards<'f> {
        let srcloc = function.srcloc_of(self.value).unwrap_or(function.srcloc(self.next));
        Guards { at: before(function, self.next).with_srcloc(srcloc), fallback: self.fallback }
    }
}

impl Guards<'_> {
    pub fn fail_if(&mut self, condition: Value) {
        let next = self.at.current_inst().expect("code goes before an instruction");
        let block = self.at.func.block_of(next);
        let rest = split_block(self.at.func, next);
        self.at.goto_bottom(block);
        self.at.ins().brif(condition, self.fallback, [], rest, []);
        self.at.goto_inst(next);
    }

    /// Fails unless `word`, which is returned, lies in `range`.
    pub fn within(&mut self, word: Value, Range { min, max }: Range) -> Value {
        let above_least = self.at.ins().iadd_imm_s(word, -min);
        let is_outside =
            self.at.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, above_least, max - min);
        self.fail_if(is_outside);
        word
    }
}
