//! What intrinsics make of ranges, and when a machine instruction can stand in for one.

use super::Range;
use alphac_runtime::abi::Function;
use alphac_runtime::exact::{Int, Operator};
use cranelift_codegen::ir::Opcode;
use cranelift_codegen::ir::types::{I32, I64};

/// The exact integers that are their own words.
pub const SMALL: Range = Range::new(-Int::SMALL_LIMIT, Int::SMALL_LIMIT - 1);

/// What `callee` does, if it is arithmetic on exact integers.
pub fn exact_operator(callee: Function) -> Option<Operator> {
    match callee {
        Function::Add => Some(Operator::Add),
        Function::Subtract => Some(Operator::Subtract),
        Function::Multiply => Some(Operator::Multiply),
        Function::Divide => Some(Operator::Divide),
        _ => None,
    }
}

/// The instruction that does what `callee` does on these operands, and its results.
pub fn native(callee: Function, left: Range, right: Range) -> Option<(Opcode, Range)> {
    let (opcode, words) = match callee {
        Function::Add => (Opcode::Iadd, SMALL),
        Function::Subtract => (Opcode::Isub, SMALL),
        Function::Multiply => (Opcode::Imul, SMALL),
        Function::Divide if left.min >= 0 && right.min > 0 => (Opcode::Sdiv, SMALL),
        Function::SaturatingMultiply => (Opcode::Imul, Range::full(I64.into())),
        _ => return None,
    };
    let (min, max) = left.unbounded(opcode, right)?;
    let results = Range::new(min.try_into().ok()?, max.try_into().ok()?);
    [left, right, results].iter().all(|range| range.is_within(words)).then_some((opcode, results))
}

/// The results of a `callee` that is not [`native`], given the range of each argument.
pub fn call_range(callee: Function, argument: impl Fn(usize) -> Range) -> Range {
    match callee {
        Function::ReadByte => argument(0).hull(Range::new(0, 255)),
        Function::ReadCharacter => Range::new(0, u32::from(char::MAX).into()),
        Function::AskCell => Range::new(0, argument(0).max.max(1) - 1),
        Function::WideComparable => Range::full(I32.into()),
        Function::SaturatingMultiply => {
            let (min, max) = argument(0).unbounded(Opcode::Imul, argument(1)).expect("it is one");
            let nearest = |end: i128| end.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
            Range::new(nearest(min), nearest(max))
        }
        Function::Saturate if argument(0).is_within(SMALL) => argument(0),
        // A handle is positive, even if its integer is not.
        _ if exact_operator(callee).is_some() => Range::new(SMALL.min, i64::MAX),
        _ => Range::full(I64.into()),
    }
}
