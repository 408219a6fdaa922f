//! Recognises bounds checks.

use crate::clif::{Expr, Inspect};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Function, Inst, Value};

/// A check that can fail only if `index + offset` is not below `length`.
#[derive(Clone, Copy)]
pub struct Check {
    pub inst: Inst,
    pub index: Value,
    pub offset: i64,
    pub length: i64,
}

impl Check {
    pub fn of(function: &Function, inst: Inst) -> Option<Check> {
        if !function.is_check(inst) {
            return None;
        }
        let (rare, _) = function.check_condition(inst);
        let Expr::Compare(IntCC::UnsignedGreaterThanOrEqual, sum, length) = function.expr(rare)
        else {
            return None;
        };
        let (index, offset) = function.split_offset(sum);
        let length = function.constant(length).filter(|&length| length > 0)?;
        Some(Check { inst, index, offset, length })
    }
}
