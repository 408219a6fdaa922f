//! What instructions make of constants. Every integer has its sign extended from its type.

use crate::clif::wrap;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Opcode, Type};

pub fn unsigned(ty: Type, value: i64) -> u64 {
    value as u64 & u64::MAX >> (64 - ty.bits())
}

/// The result of a binary `opcode`, unless it traps.
pub fn fold(opcode: Opcode, ty: Type, left: i64, right: i64) -> Option<i64> {
    let (wide_left, wide_right, count) =
        (unsigned(ty, left), unsigned(ty, right), right as u32 % ty.bits());
    let result = match opcode {
        Opcode::Iadd => left.wrapping_add(right),
        Opcode::Isub => left.wrapping_sub(right),
        Opcode::Imul => left.wrapping_mul(right),
        Opcode::Band => left & right,
        Opcode::Bor => left | right,
        Opcode::Bxor => left ^ right,
        Opcode::Smin => left.min(right),
        Opcode::Smax => left.max(right),
        Opcode::Umin => wide_left.min(wide_right) as i64,
        Opcode::Sdiv => left.checked_div(right)?,
        Opcode::Srem => left.checked_rem(right)?,
        Opcode::Udiv => wide_left.checked_div(wide_right)? as i64,
        Opcode::Urem => wide_left.checked_rem(wide_right)? as i64,
        Opcode::Ishl => left << count,
        Opcode::Sshr => left >> count,
        Opcode::Ushr => (wide_left >> count) as i64,
        _ => return None,
    };
    Some(wrap(ty, result))
}

pub fn fold_floats(opcode: Opcode, left: f64, right: f64) -> Option<f64> {
    Some(match opcode {
        Opcode::Fadd => left + right,
        Opcode::Fsub => left - right,
        Opcode::Fmul => left * right,
        Opcode::Fdiv => left / right,
        _ => return None,
    })
}

/// Extending the sign keeps the unsigned order too, so the type does not matter.
pub fn compare(condition: IntCC, left: i64, right: i64) -> bool {
    let order = if condition.unsigned() == condition {
        (left as u64).cmp(&(right as u64))
    } else {
        left.cmp(&right)
    };
    match condition.unsigned() {
        IntCC::Equal => order.is_eq(),
        IntCC::NotEqual => order.is_ne(),
        IntCC::UnsignedLessThan => order.is_lt(),
        IntCC::UnsignedLessThanOrEqual => order.is_le(),
        IntCC::UnsignedGreaterThan => order.is_gt(),
        _ => order.is_ge(),
    }
}

pub fn compare_floats(condition: FloatCC, left: f64, right: f64) -> Option<bool> {
    Some(match condition {
        FloatCC::Equal => left == right,
        FloatCC::NotEqual => left != right,
        FloatCC::LessThan => left < right,
        FloatCC::GreaterThan => left > right,
        _ => return None,
    })
}
