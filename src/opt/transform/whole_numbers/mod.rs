//! Runs floats that are whole as integers, for as long as they stay whole (speculation with
//! deoptimisation, as in LuaJIT and V8).
//!
//! ```text
//! v2 = fadd v1, 1.0                 w2 = iadd w1, 1; brif (w2 is too large), fall_back, next
//! v3 = Remainder(v2, 10.0)    =>    next: w3 = srem w2, 10; WriteFloat(fcvt_from_sint w3)
//! WriteFloat(v3)                    fall_back: v1 = fcvt_from_sint w1; jump to the copy
//! ```
//!
//! Each whole float gets an integer *twin*, and *guards* that pass only if the twin is exactly that
//! float. Where one fails, the run goes on in a copy of the function as it was, and stays there: a
//! guard that has failed is not tried again. Ranges then remove most of the guards.
//!
//! The copy is entered at the last *checkpoint*, which is the start of the block or follows its
//! last effect. Since then nothing has happened but arithmetic, and all the twins that are live
//! there have passed their guards. So the copy starts from the very floats that it would have had.
//!
//! An integer has no -0. Where that could show, a guard fails for each result that would be -0.

mod twins;

use crate::clif::{Expr, Inspect, WIDE};
use crate::opt::analysis::entrances::Entrances;
use crate::opt::analysis::signed_zeros::signed_zeros;
use crate::opt::analysis::wholes::{Whole, find_wholes, whole_constant};
use crate::opt::edit::copies::Copies;
use crate::opt::edit::{
    arguments, before, edges_mut, operands, redirect, replace_operand, split_block,
};
use crate::opt::pass::{Changes, Definition};
use crate::opt::{Environment, Graph, loop_weight};
use alphac_runtime::abi::Function as Callee;
use alphac_runtime::float::Operator;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, Function, Inst, InstBuilder, Opcode, Value};
use rustc_hash::FxHashMap;
use twins::{Twins, to_float};

pub const PASS: Definition = Definition::new("whole-numbers", narrow, Changes::Edges);

/// Each gives the copy a parameter for every value that is live there.
const MOST_CHECKPOINTS: usize = 400;

type Wholes = FxHashMap<Value, Whole>;

/// The instructions from a checkpoint up to the next.
struct Stretch {
    first: Inst,
    /// What becomes integer code in it, each with the instruction before which that goes.
    work: Vec<(Value, Inst)>,
}

fn narrow(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let entrances = Entrances::new(function, &graph.order);
    let wholes = find_wholes(function, graph, &entrances);
    if wholes.is_empty() || gain(function, graph, environment, &wholes) <= 0 {
        return false;
    }
    let stretches = stretches(function, graph, &wholes);
    if stretches.len() > MOST_CHECKPOINTS {
        return false;
    }
    let signed = signed_zeros(function, graph, environment);

    // Make each checkpoint the start of a block, and copy the function as it then is. The entry
    // keeps only its parameters.
    let entry = graph.entry();
    let mut firsts = vec![function.layout.first_inst(entry).expect("a block is not empty")];
    firsts.extend(stretches.iter().map(|stretch| stretch.first));
    for first in firsts {
        let block = function.block_of(first);
        if block == entry || function.layout.prev_inst(first).is_some() {
            let rest = split_block(function, first);
            FuncCursor::new(function).at_bottom(block).ins().jump(rest, []);
        }
    }
    let mut copies = Copies::default();
    let copy_of = copy_function(function, &mut copies);

    // Each checkpoint gets a cold way into the copy, and then its stretch gets twins and guards.
    let mut twins = Twins { wholes: &wholes, signed, of: FxHashMap::default() };
    let mut fallbacks = Vec::new();
    for stretch in &stretches {
        let block = function.block_of(stretch.first);
        let fallback = function.dfg.make_block();
        function.layout.append_block(fallback);
        function.layout.set_cold(fallback);
        let passed = arguments(function.dfg.block_params(block).iter().copied());
        FuncCursor::new(function).at_bottom(fallback).ins().jump(copy_of[&block], &passed);
        fallbacks.push(fallback);
    }
    let mut parameters = Vec::new();
    for &block in &graph.order {
        for parameter in function.dfg.block_params(block).to_vec() {
            if wholes.contains_key(&parameter) {
                twins.of.insert(parameter, function.dfg.append_block_param(block, I64));
                parameters.push(parameter);
            }
        }
    }
    for (stretch, fallback) in stretches.iter().zip(fallbacks) {
        for &(value, next) in &stretch.work {
            twins.compute(value, fallback, &mut before(function, next));
        }
    }
    for parameter in parameters {
        let position = function.dfg.value_def(parameter).num();
        for entrance in entrances.of(function.home(parameter)) {
            let edge = function.edges(entrance.terminator)[entrance.index];
            let passed = function.passed_at(edge, position);
            let twin = twins.get(passed, &mut before(function, entrance.terminator));
            let (edges, pool) = edges_mut(function, entrance.terminator);
            edges[entrance.index].append_argument(twin, pool);
        }
    }
    copies.mend(function);

    // Whatever still wants a float makes it from the twin, on the spot, so that a fallback's floats
    // are made only there. What was hoped for is a float anyway.
    let blocks: Vec<_> = function.layout.blocks().collect();
    let insts: Vec<_> = function.insts(&blocks).collect();
    for inst in insts {
        for float in operands(function, inst) {
            if wholes.get(&float).is_some_and(|&whole| whole != Whole::Hoped) {
                let ty = function.type_of(float);
                let converted = to_float(twins.of[&float], ty, &mut before(function, inst));
                replace_operand(function, inst, float, converted);
            }
        }
    }
    true
}

/// Whether `value` is a comparison of wholes, or the integer as which an 80-bit whole or a quotient
/// of those compares.
fn compares_wholes(function: &Function, wholes: &Wholes, value: Value) -> bool {
    let is_whole = |float| wholes.contains_key(&float) || whole_constant(function, float).is_some();
    match function.expr(value) {
        Expr::CompareFloats(_, left, right) => is_whole(left) && is_whole(right),
        Expr::Apply(Callee::WideComparable, float) => match function.expr(float) {
            Expr::Call(Callee::WideDivide, left, right) => is_whole(left) && is_whole(right),
            _ => is_whole(float),
        },
        _ => false,
    }
}

/// A guess at what integers save, in quarters of a cycle. Each instruction that they do not help
/// counts against them, since it is compiled twice.
fn gain(function: &Function, graph: &Graph, environment: &Environment, wholes: &Wholes) -> i64 {
    let mut total = 0;
    for &block in graph.order.iter().filter(|&&block| environment.repeats(graph, block)) {
        let mut saved = 0;
        for inst in function.layout.block_insts(block) {
            let Some(result) = function.result(inst) else { continue };
            let is_wide = function.dfg.inst_values(inst).any(|v| function.type_of(v) == WIDE);
            saved += match wholes.get(&result) {
                Some(Whole::Hoped) => -8,
                Some(Whole::Arithmetic(Operator::Remainder, ..)) => 64,
                Some(Whole::Arithmetic(..)) if !is_wide => 4,
                Some(_) => 32,
                None if compares_wholes(function, wholes, result) => 4 + 28 * i64::from(is_wide),
                None => -1,
            };
        }
        total += saved * loop_weight(graph.depth(block)) as i64;
    }
    total
}

/// The stretches that have work, in the graph's order.
fn stretches(function: &Function, graph: &Graph, wholes: &Wholes) -> Vec<Stretch> {
    let mut all = Vec::new();
    for &block in &graph.order {
        let first = function.layout.first_inst(block).expect("a block is not empty");
        let mut stretch = Stretch { first, work: Vec::new() };
        if graph.is_reentered(block) {
            let parameters = function.dfg.block_params(block).iter();
            let whole = parameters.filter(|parameter| wholes.contains_key(parameter));
            stretch.work.extend(whole.map(|&parameter| (parameter, first)));
        }
        for inst in function.layout.block_insts(block) {
            let Some(next) = function.layout.next_inst(inst) else { break };
            if !function.is_pure(inst) && function.opcode(inst) != Opcode::Load {
                all.push(std::mem::replace(
                    &mut stretch,
                    Stretch { first: next, work: Vec::new() },
                ));
            }
            match function.result(inst) {
                Some(result) if wholes.contains_key(&result) => stretch.work.push((result, next)),
                Some(result) if compares_wholes(function, wholes, result) => {
                    stretch.work.push((result, inst));
                }
                _ => {}
            }
        }
        all.push(stretch);
    }
    all.retain(|stretch| !stretch.work.is_empty());
    all
}

/// Copies every block but the entry. Each is copied on its own, since any may be entered.
fn copy_function(function: &mut Function, copies: &mut Copies) -> FxHashMap<Block, Block> {
    let blocks: Vec<_> = function.layout.blocks().skip(1).collect();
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
    copy_of
}
