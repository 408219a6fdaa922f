//! A value's definition in a form that patterns can match.

use super::Intrinsic;
use alphac_runtime::abi::Function;
use alphac_runtime::float::{Operator, Wide};
use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::immediates::Ieee64;
use cranelift_codegen::ir::{InstBuilder, Opcode, Type, Value, types};

/// The type of an 80-bit float. Cranelift has none, so only intrinsics compute with it.
pub const WIDE: Type = types::I128;

/// How a value is computed from others alone. With its type, this identifies the value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    /// A constant, with its sign extended from its type.
    Integer(i64),
    Float(Ieee64),
    Wide(Wide),
    Unary(Opcode, Value),
    Binary(Opcode, Value, Value),
    Compare(IntCC, Value, Value),
    CompareFloats(FloatCC, Value, Value),
    Select(Value, Value, Value),
    /// A pure intrinsic of one value, such as a sine.
    Apply(Function, Value),
    /// An intrinsic that makes one value of two, such as an exact addition.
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

/// The intrinsic that applies `operator` to 80-bit floats.
pub fn wide_function(operator: Operator) -> Function {
    match operator {
        Operator::Add => Function::WideAdd,
        Operator::Subtract => Function::WideSubtract,
        Operator::Multiply => Function::WideMultiply,
        Operator::Divide => Function::WideDivide,
        Operator::Remainder => Function::WideRemainder,
        Operator::Power => Function::WidePower,
    }
}

fn float_operator(function: Function) -> Option<Operator> {
    Some(match function {
        Function::WideAdd => Operator::Add,
        Function::WideSubtract => Operator::Subtract,
        Function::WideMultiply => Operator::Multiply,
        Function::WideDivide => Operator::Divide,
        Function::WideRemainder | Function::Remainder => Operator::Remainder,
        Function::WidePower | Function::Power => Operator::Power,
        _ => return None,
    })
}

impl Expr {
    pub fn float(value: f64) -> Expr {
        Expr::Float(value.into())
    }

    pub fn is_constant(self) -> bool {
        matches!(self, Expr::Integer(_) | Expr::Float(_) | Expr::Wide(_))
    }

    /// The operator and operands of arithmetic on floats of either width.
    pub fn float_arithmetic(self) -> Option<(Operator, Value, Value)> {
        match self {
            Expr::Binary(Opcode::Fadd, left, right) => Some((Operator::Add, left, right)),
            Expr::Binary(Opcode::Fsub, left, right) => Some((Operator::Subtract, left, right)),
            Expr::Binary(Opcode::Fmul, left, right) => Some((Operator::Multiply, left, right)),
            Expr::Binary(Opcode::Fdiv, left, right) => Some((Operator::Divide, left, right)),
            Expr::Call(function, left, right) => Some((float_operator(function)?, left, right)),
            _ => None,
        }
    }

    /// A constant float of either width, if 64 bits hold it.
    pub fn as_f64(self) -> Option<f64> {
        match self {
            Expr::Float(bits) => Some(f64::from_bits(bits.bits())),
            Expr::Wide(wide) => wide.as_f64(),
            _ => None,
        }
    }

    /// Inserts the instruction that computes this as a `ty`. A call must be to a function that
    /// cannot fault.
    pub fn insert(self, ty: Type, at: &mut FuncCursor) -> Value {
        let inst = match self {
            Expr::Integer(value) => return integer(at.ins(), ty, value),
            Expr::Float(value) => return at.ins().f64const(value),
            Expr::Wide(Wide(words)) => {
                let [low, high] = words.map(|word| at.ins().iconst(types::I64, word as i64));
                return at.ins().iconcat(low, high);
            }
            Expr::Apply(function, operand) => Intrinsic::Runtime(function).insert(&[operand], at),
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
                Intrinsic::Runtime(function).insert(&[left, right], at)
            }
            Expr::Opaque => unreachable!("nothing is known of it"),
        };
        at.func.dfg.first_result(inst)
    }
}
