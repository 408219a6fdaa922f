//! Drops additions of 0 to floats, where the sign of a zero cannot show.
//!
//! ```text
//! v2 = fadd 0.0, v1; WriteFloat(v2)    =>    WriteFloat(v1)
//! ```
//!
//! `0 + x` is x unless x is -0. That shows only in the sign of an infinity, so a backward analysis
//! of demand finds the values that flow to a divisor, to the base of a power or to a function that
//! may have one.

use super::edit::{instructions, replace};
use super::tidy::{entrances, incoming};
use super::{Environment, Graph};
use crate::clif::{Expr, Inspect, Intrinsic};
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::entity::EntitySet;
use cranelift_codegen::ir::{Function, Opcode, Value, ValueDef};

/// The floats in which -0 can be told from 0.
pub fn signed_zeros(
    function: &Function,
    graph: &Graph,
    environment: &Environment,
) -> EntitySet<Value> {
    let (mut shown, mut stored) = (Vec::new(), Vec::new());
    for inst in graph.order.iter().flat_map(|&block| function.layout.block_insts(block)) {
        let operands = function.dfg.inst_args(inst);
        shown.extend(match (function.dfg.insts[inst].opcode(), function.intrinsic(inst)) {
            (Opcode::Fdiv, _) => &operands[1..],
            (_, Some(Intrinsic::Runtime(Callee::Power))) => &operands[..1],
            (
                Opcode::Fadd
                | Opcode::Fsub
                | Opcode::Fmul
                | Opcode::Sqrt
                | Opcode::Fcmp
                | Opcode::Select,
                _,
            ) => &[],
            (
                _,
                Some(Intrinsic::Runtime(
                    Callee::Remainder | Callee::WriteFloat | Callee::ExitStatus,
                )),
            ) => &[],
            (
                _,
                Some(Intrinsic::Runtime(
                    Callee::Sine | Callee::Cosine | Callee::Tangent | Callee::Round,
                )),
            ) => &[],
            (Opcode::Store, _) => {
                stored.extend(function.access(inst));
                &[]
            }
            _ => operands,
        });
    }
    if environment.stores_show_sign_of_zero {
        shown.extend(stored.drain(..).map(|store| store.value));
    }
    let (entrances, mut matters) = (entrances(function, &graph.order), EntitySet::new());
    while let Some(value) = shown.pop() {
        match function.dfg.value_def(value) {
            _ if !function.type_of(value).is_float() || !matters.insert(value) => {}
            ValueDef::Param(block, index) => {
                shown.extend(incoming(function, &entrances[block], index))
            }
            result => match function.access(result.unwrap_inst()) {
                Some(load) => shown.extend(
                    stored
                        .extract_if(.., |store| store.location == load.location)
                        .map(|store| store.value),
                ),
                None => shown.extend(function.dfg.inst_args(result.unwrap_inst())),
            },
        }
    }
    matters
}

pub fn drop_zero_additions(
    function: &mut Function,
    graph: &Graph,
    environment: &Environment,
) -> bool {
    let mut additions = Vec::new();
    for inst in graph.order.iter().flat_map(|&block| instructions(function, block)) {
        if let &[sum] = function.dfg.inst_results(inst)
            && let Expr::Binary(Opcode::Fadd, left, right) = function.expr(sum)
            && let Some(zero) = [left, right]
                .iter()
                .position(|&operand| function.float_constant(operand) == Some(0.0))
        {
            additions.push((inst, sum, [right, left][zero]));
        }
    }
    if !additions.is_empty() {
        let matters = signed_zeros(function, graph, environment);
        additions.retain(|&(_, sum, _)| !matters.contains(sum));
    }
    additions.iter().for_each(|&(inst, _, other)| replace(function, inst, other));
    !additions.is_empty()
}
