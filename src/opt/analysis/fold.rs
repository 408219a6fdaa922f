//! What instructions make of constants. Every integer has its sign extended from its width.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Opcode, Type};

/// How many bits an integer has. Tests take fewer than any type has, and try every value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Width(pub u32);

impl From<Type> for Width {
    fn from(ty: Type) -> Width {
        Width(ty.bits().min(64))
    }
}

impl Width {
    /// The low bits of `value`, read with a sign.
    pub fn wrap(self, value: i64) -> i64 {
        value << (64 - self.0) >> (64 - self.0)
    }

    /// The low bits of `value`, read without a sign.
    pub fn unsigned(self, value: i64) -> u64 {
        value as u64 & u64::MAX >> (64 - self.0)
    }
}

/// The result of a binary `opcode`. A division by 0 has none, and one that overflows may have none.
pub fn fold(opcode: Opcode, width: Width, left: i64, right: i64) -> Option<i64> {
    let [wide_left, wide_right] = [left, right].map(|operand| width.unsigned(operand));
    let count = right as u32 % width.0;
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
    Some(width.wrap(result))
}

/// Extending the sign keeps the unsigned order too, so the width does not matter.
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
