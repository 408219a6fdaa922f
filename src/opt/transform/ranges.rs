//! Uses the range of each integer to decide branches, drop checks and choose cheaper instructions
//! (value-range propagation). A constant is the narrowest range, so this propagates constants too.
//!
//! ```text
//! v1 = band v0, 255                            v1 = band v0, 255
//! FaultIf(icmp uge v1, 1024)            =>
//! v2 = srem v1, 10; v3 = Add(v2, 1)            v2 = urem v1, 10; v3 = iadd v2, 1
//! ```
//!
//! The solver's ranges hold on every run, at the instruction where they are asked for. Each change
//! replaces that instruction by one that agrees with it on all of its operands' ranges. No value
//! changes, so the other changes' reasons still hold.

use crate::clif::{Expr, Inspect, Intrinsic, integer};
use crate::opt::analysis::ranges::{Range, SMALL, Solver, native, solve};
use crate::opt::edit::{before, replace, replace_operand, take_edge};
use crate::opt::{Changes, Definition, Environment, Graph};
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Function, Inst, InstBuilder, Opcode, Value};

pub const PASS: Definition = Definition {
    finishes_in_one_run: true,
    ..Definition::new("ranges", propagate_ranges, Changes::Edges)
};

enum Change {
    /// The operand is this constant, at least here.
    Operand(Value, i64),
    Becomes(Expr),
    SameAs(Value),
    /// The division of words has operands that fit 32 bits, where it is quicker.
    Narrows(Opcode, Value, Value),
    /// The comparison is of the value with a constant.
    Compares(IntCC, Value, i64),
    Remove,
    /// The branch always takes the edge at this index.
    Take(usize),
}

fn propagate_ranges(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    let mut changes = Vec::new();
    solve(function, graph, |solver, inst| {
        for operand in function.dfg.inst_values(inst) {
            // An edge passes a variable in its register for nothing, and a constant by a move.
            if function.constant(operand).is_none()
                && (function.dfg.inst_args(inst).contains(&operand) || solver.is_constant(operand))
                && let Some(constant) = solver.range(operand).constant()
            {
                changes.push((inst, Change::Operand(operand, constant)));
            }
        }
        changes.extend(improvement(solver, inst).map(|change| (inst, change)));
    });

    // Operands go first, while they still have their names.
    changes.sort_by_key(|(_, change)| !matches!(change, Change::Operand(..)));
    let is_changed = !changes.is_empty();
    for (inst, change) in changes {
        apply(function, inst, change);
    }
    is_changed
}

fn apply(function: &mut Function, inst: Inst, change: Change) {
    match change {
        Change::Operand(operand, constant) => {
            let ty = function.type_of(operand);
            let constant = integer(before(function, inst).ins(), ty, constant);
            replace_operand(function, inst, operand, constant);
        }
        Change::Becomes(expr) => {
            let ty = function.type_of(function.dfg.first_result(inst));
            let value = expr.insert(ty, &mut before(function, inst));
            replace(function, inst, value);
        }
        Change::Narrows(opcode, left, right) => {
            let mut at = before(function, inst);
            let [left, right] = [left, right].map(|word| at.ins().ireduce(I32, word));
            let narrow = Expr::Binary(opcode, left, right).insert(I32, &mut at);
            let word = at.ins().uextend(I64, narrow);
            replace(function, inst, word);
        }
        Change::Compares(condition, value, limit) => {
            let holds = before(function, inst).ins().icmp_imm_s(condition, value, limit);
            replace(function, inst, holds);
        }
        Change::SameAs(value) => replace(function, inst, value),
        Change::Remove => function.layout.remove_inst(inst),
        Change::Take(index) => take_edge(function, inst, function.edges(inst)[index]),
    }
}

fn improvement(solver: &Solver, inst: Inst) -> Option<Change> {
    let function = solver.function;
    if let Some((condition, _)) = function.branch(inst) {
        return solver.holds(condition).map(|holds| Change::Take(usize::from(!holds)));
    }
    match function.intrinsic(inst) {
        Some(Intrinsic::FaultIf) => {
            return (!solver.holds(function.argument(inst, 0))?).then_some(Change::Remove);
        }
        Some(Intrinsic::Runtime(Callee::Saturate)) => {
            let operand = function.argument(inst, 0);
            return solver.range(operand).is_within(SMALL).then_some(Change::SameAs(operand));
        }
        _ => {}
    }
    let result = function.result(inst)?;
    match function.expr(result) {
        Expr::Select(condition, then, otherwise) => {
            Some(Change::SameAs(if solver.holds(condition)? { then } else { otherwise }))
        }
        Expr::Call(callee, left, right) => {
            let (opcode, _) = native(callee, solver.range(left), solver.range(right))?;
            Some(
                arithmetic(solver, opcode, left, right)
                    .unwrap_or(Change::Becomes(Expr::Binary(opcode, left, right))),
            )
        }
        // `x + c` is in `0..=n` if x is in `-c..=n - c`. One of those ends may be sure.
        Expr::Compare(IntCC::UnsignedGreaterThan, sum, max) => {
            let (value, offset @ 1..) = function.split_offset(sum) else { return None };
            let max = function.constant(max).filter(|&max| max >= offset)?;
            let Range { min: least, max: greatest } = solver.range(value);
            if least >= -offset {
                return Some(Change::Compares(IntCC::SignedGreaterThan, value, max - offset));
            }
            (greatest <= max - offset).then_some(Change::Compares(
                IntCC::SignedLessThan,
                value,
                -offset,
            ))
        }
        Expr::Binary(opcode, left, right) => arithmetic(solver, opcode, left, right),
        _ => None,
    }
}

fn arithmetic(solver: &Solver, opcode: Opcode, left: Value, right: Value) -> Option<Change> {
    let [range, by] = [left, right].map(|operand| solver.range(operand));
    let have_no_sign = range.min >= 0 && by.min >= 0;
    let fit_half = solver.function.type_of(left) == I64
        && range.hull(by).is_within(Range::new(0, i32::MAX.into()));
    let is_low_mask = by.constant().is_some_and(|mask| mask & mask.wrapping_add(1) == 0);
    Some(match opcode {
        Opcode::Srem | Opcode::Urem if have_no_sign && range.max < by.min => Change::SameAs(left),
        Opcode::Srem | Opcode::Urem if fit_half => Change::Narrows(Opcode::Urem, left, right),
        Opcode::Sdiv | Opcode::Udiv if fit_half => Change::Narrows(Opcode::Udiv, left, right),
        Opcode::Srem if have_no_sign => Change::Becomes(Expr::Binary(Opcode::Urem, left, right)),
        Opcode::Sdiv if have_no_sign => Change::Becomes(Expr::Binary(Opcode::Udiv, left, right)),
        Opcode::Band if have_no_sign && is_low_mask && range.max <= by.min => Change::SameAs(left),
        Opcode::Smin if range.max <= by.min => Change::SameAs(left),
        Opcode::Smax if range.min >= by.max => Change::SameAs(left),
        _ => return None,
    })
}
