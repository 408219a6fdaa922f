//! Bounds checks, and the part of the array that each computed access can reach.

use super::ranges::{Range, solve};
use crate::clif::{AliasClass, Base, Expr, Inspect, Location};
use crate::opt::Graph;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Function, Inst, Opcode, Value};
use rustc_hash::FxHashMap;

/// A check that can fail only if `index + offset` is not below `length`.
#[derive(Clone, Copy)]
pub struct Check {
    pub index: Value,
    pub offset: i64,
    pub length: i64,
}

impl Check {
    pub fn of(function: &Function, inst: Inst) -> Option<Check> {
        let condition = function.is_check(inst).then(|| function.argument(inst, 0))?;
        let (rare, _) = function.check_condition(condition);
        let Expr::Compare(IntCC::UnsignedGreaterThanOrEqual, sum, length) = function.expr(rare)
        else {
            return None;
        };
        let (index, offset) = function.split_offset(sum);
        let length = function.constant(length).filter(|&length| length > 0)?;
        Some(Check { index, offset, length })
    }
}

/// An address as `start + index × size`, where the index has 32 bits and a sign.
pub fn split_index(function: &Function, address: Value) -> Option<(Value, Value, i64)> {
    let Expr::Binary(Opcode::Iadd, start, scaled) = function.expr(address) else { return None };
    let (wide, size) = match function.expr(scaled) {
        Expr::Binary(Opcode::Imul, wide, size)
            if let Some(size @ 1..=8) = function.constant(size) =>
        {
            (wide, size)
        }
        _ => (scaled, 1),
    };
    let Expr::Unary(Opcode::Sextend, index) = function.expr(wide) else { return None };
    (function.type_of(index) == I32).then_some((start, index, size))
}

/// The offsets in the frame that each access to the array can have, where that is known.
pub fn extents(function: &Function, graph: &Graph) -> FxHashMap<Inst, Range> {
    let mut extents = FxHashMap::default();
    solve(function, graph, |solver, inst| {
        let Some(access) = function.access(inst) else { return };
        let Location { class: AliasClass::Array, base, offset, .. } = access.location else {
            return;
        };
        if let Some((start, index, size)) = split_index(function, base)
            && start == function.base(Base::Frame)
        {
            let scaled = solver.range(index).apply(Opcode::Imul, I64.into(), Range::exactly(size));
            extents.insert(inst, scaled.plus(I64.into(), offset.into()));
        }
    });
    extents
}
