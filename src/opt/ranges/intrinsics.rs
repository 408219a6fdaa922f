//! What intrinsics make of ranges, and when a machine instruction can stand in for one.

use super::Range;
use super::solver::Solver;
use crate::clif::{Expr, Inspect};
use alphac_runtime::abi::Function;
use alphac_runtime::exact::Int;
use alphac_runtime::float::Packed;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Opcode, Value};

/// The exact integers that are their own words.
pub const SMALL: Range = Range::new(-Int::SMALL_LIMIT, Int::SMALL_LIMIT - 1);

/// The packed floats that are their own words.
pub const PACKED: Range = Range::new(-Packed::MOST, Packed::MOST);

/// The instruction that does what `callee` does on these operands, and its results.
pub fn native(callee: Function, left: Range, right: Range) -> Option<(Opcode, Range)> {
    let (opcode, words) = match callee {
        Function::Add => (Opcode::Iadd, SMALL),
        Function::Subtract => (Opcode::Isub, SMALL),
        Function::Multiply => (Opcode::Imul, SMALL),
        Function::Divide if left.least >= 0 && right.least > 0 => (Opcode::Sdiv, SMALL),
        Function::PackedAdd => (Opcode::Iadd, PACKED),
        Function::PackedSubtract => (Opcode::Isub, PACKED),
        Function::PackedMultiply => (Opcode::Imul, PACKED),
        Function::PackedRemainder if right.least > 0 => (Opcode::Srem, PACKED),
        Function::PackedQuotient if right.least > 0 => (Opcode::Sdiv, PACKED),
        _ => return None,
    };
    let (least, most) = left.unbounded(opcode, right)?;
    let results = Range::new(least.try_into().ok()?, most.try_into().ok()?);
    [left, right, results].iter().all(|range| range.is_within(words)).then_some((opcode, results))
}

/// The results of `callee`, given the range of each argument.
pub fn call_range(callee: Function, argument: impl Fn(usize) -> Range) -> Range {
    match callee {
        Function::ReadByte => argument(0).hull(Range::new(0, 255)),
        Function::ReadCharacter => Range::new(0, u32::from(char::MAX).into()),
        Function::AskCell => Range::new(0, argument(0).most.max(1) - 1),
        Function::Saturate if argument(0).is_within(SMALL) => argument(0),
        Function::Add | Function::Subtract | Function::Multiply | Function::Divide
            if native(callee, argument(0), argument(1)).is_none() =>
        {
            // A handle is positive, even if its integer is not.
            Range::new(SMALL.least, i64::MAX)
        }
        _ if callee.is_operator() => native(callee, argument(0), argument(1))
            .map_or(Range::full(I64), |(_, results)| results),
        _ => Range::full(I64),
    }
}

/// The comparison of integers that `condition` comes to, if any. Packed floats compare as their
/// words if they are small.
pub fn comparison(solver: &Solver, condition: Value) -> Option<(IntCC, Value, Value)> {
    let Expr::Compare(comparison, left, right) = solver.function.expr(condition) else {
        return None;
    };
    let is_small = |word| solver.range(word).is_within(PACKED);
    Some(match (solver.function.expr(left), solver.function.constant(right)) {
        (Expr::Call(Function::PackedOrder, left, right), Some(0))
            if is_small(left) && is_small(right) =>
        {
            (comparison, left, right)
        }
        (Expr::Call(Function::PackedDiffers, left, right), Some(0))
            if is_small(left) || is_small(right) =>
        {
            (comparison, left, right)
        }
        _ => (comparison, left, right),
    })
}
