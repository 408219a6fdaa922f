//! A value's definition in a form that patterns can match.

use alphac_runtime::abi::Function;
use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::immediates::Ieee64;
use cranelift_codegen::ir::{InstBuilder, Opcode, Type, Value};

/// How a value is computed from others alone. With its type, this identifies the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    /// A constant, with its sign extended from its type.
    Integer(i64),
    Float(Ieee64),
    Unary(Opcode, Value),
    Binary(Opcode, Value, Value),
    Compare(IntCC, Value, Value),
    CompareFloats(FloatCC, Value, Value),
    Select(Value, Value, Value),
    /// An intrinsic that makes one word of two, such as an exact addition.
    Call(Function, Value, Value),
    /// A parameter, a load or the result of any other call.
    Opaque,
}

/// The low bits of `value` that fit `ty`, with their sign extended.
pub fn wrap(ty: Type, value: i64) -> i64 {
    let spare = 64 - ty.bits();
    value << spare >> spare
}

/// A constant of any integer type, from the low bits of `value`.
pub fn integer<'f>(ins: impl InstBuilder<'f>, ty: Type, value: i64) -> Value {
    ins.iconst(ty, value & (u64::MAX >> (64 - ty.bits())) as i64)
}

impl Expr {
    pub fn float(value: f64) -> Expr {
        Expr::Float(value.into())
    }

    /// Inserts the instruction that computes this as a `ty`. A call must be to a function that
    /// cannot fault.
    pub fn insert(self, ty: Type, at: &mut FuncCursor) -> Value {
        let inst = match self {
            Expr::Integer(value) => return integer(at.ins(), ty, value),
            Expr::Float(value) => return at.ins().f64const(value),
            Expr::Unary(opcode, operand) => at.ins().Unary(opcode, ty, operand).0,
            Expr::Binary(opcode, left, right) => at.ins().Binary(opcode, ty, left, right).0,
            Expr::Compare(condition, left, right) => return at.ins().icmp(condition, left, right),
            Expr::CompareFloats(condition, left, right) => {
                return at.ins().fcmp(condition, left, right);
            }
            Expr::Select(condition, then, otherwise) => {
                return at.ins().select(condition, then, otherwise);
            }
            Expr::Call(function, left, right) => {
                super::Intrinsic::Runtime(function).insert(&[left, right], at)
            }
            Expr::Opaque => unreachable!("nothing is known of it"),
        };
        at.func.dfg.first_result(inst)
    }
}
