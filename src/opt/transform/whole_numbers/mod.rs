//! Runs floats that are whole as integers, for as long as they stay whole (speculation with
//! deoptimisation, as in LuaJIT and V8).
//!
//! ```text
//! v2 = fadd v1, 1.0                 w2 = iadd w1, 1; brif (w2 is too large), fall_back, next
//! v3 = Remainder(v2, 10.0)    =>    next: w3 = srem w2, 10; WriteFloat(fcvt_from_sint w3)
//! WriteFloat(v3)                    fall_back: v1 = fcvt_from_sint w1; jump to the copy
//! ```
//!
//! Each whole float gets an integer *shadow*, and *guards* that pass only if the shadow is exactly
//! that float. Ranges then remove most of the guards. Where one fails, the run falls back on the
//! float code: see [`fallback`]. The shadows that are live at a checkpoint have all passed their
//! guards, so that code starts from the very floats that it would have had.
//!
//! An integer has no -0. Where that could show, a guard fails for each result that would be -0.

mod shadows;

use crate::clif::{Expr, Inspect, WIDE};
use crate::opt::analysis::incoming_edges::IncomingEdges;
use crate::opt::analysis::signed_zeros::signed_zeros;
use crate::opt::analysis::wholes::{Whole, find_wholes, whole_constant};
use crate::opt::edit::{before, edges_mut, fallback, operands, replace_operand};
use crate::opt::{Changes, Definition, Environment, Graph, loop_weight};
use alphac_runtime::abi::Function as Callee;
use alphac_runtime::float::Operator;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Function, Value};
use rustc_hash::FxHashMap;
use shadows::{Shadows, to_float};

pub const PASS: Definition = Definition::new("whole-numbers", narrow, Changes::Edges);

type Wholes = FxHashMap<Value, Whole>;

fn narrow(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let incoming = IncomingEdges::new(function, &graph.order);
    let wholes = find_wholes(function, graph, &incoming);
    if wholes.is_empty() || gain(function, graph, environment, &wholes) <= 0 {
        return false;
    }
    let signed = signed_zeros(function, graph, environment);

    // A parameter needs a guard only where a loop could make it grow.
    let is_wanted = |function: &Function, value| match wholes.get(&value) {
        Some(Whole::Parameter) => graph.is_reentered(function.defining_block(value)),
        Some(_) => true,
        None => compares_wholes(function, &wholes, value),
    };
    let Some((guarded, copies)) = fallback::prepare(function, graph, is_wanted, |_| false) else {
        return false;
    };

    // Parameters get their shadows first, since anything may use them, and their arguments last.
    let mut shadows = Shadows { wholes: &wholes, signed, of: FxHashMap::default() };
    let mut parameters = Vec::new();
    for &block in &graph.order {
        for parameter in function.dfg.block_params(block).to_vec() {
            if wholes.contains_key(&parameter) {
                shadows.of.insert(parameter, function.dfg.append_block_param(block, I64));
                parameters.push(parameter);
            }
        }
    }
    for guarded in guarded {
        shadows.compute(guarded.value, &mut guarded.guards(function));
    }
    for parameter in parameters {
        let position = function.dfg.value_def(parameter).num();
        for way_in in incoming.of(function.defining_block(parameter)) {
            let edge = function.edges(way_in.terminator)[way_in.index];
            let passed = function.passed_at(edge, position);
            let shadow = shadows.get(passed, &mut before(function, way_in.terminator));
            let (edges, pool) = edges_mut(function, way_in.terminator);
            edges[way_in.index].append_argument(shadow, pool);
        }
    }
    copies.repair_ssa(function);

    // Whatever still wants a float makes it from the shadow, on the spot, so that a fallback's
    // floats are made only there. What was assumed is a float anyway.
    let blocks: Vec<_> = function.layout.blocks().collect();
    let insts: Vec<_> = function.insts(&blocks).collect();
    for inst in insts {
        for float in operands(function, inst) {
            if wholes.get(&float).is_some_and(|&whole| whole != Whole::Assumed) {
                let ty = function.type_of(float);
                let converted = to_float(shadows.of[&float], ty, &mut before(function, inst));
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
                Some(Whole::Assumed) => -8,
                Some(Whole::Arithmetic(Operator::Remainder | Operator::Power, ..)) => 64,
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
