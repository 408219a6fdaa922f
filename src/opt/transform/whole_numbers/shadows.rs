//! The integer code for each kind of whole, with its guards.

use super::Wholes;
use crate::clif::{Expr, Inspect, WIDE};
use crate::opt::Range;
use crate::opt::analysis::wholes::{MAX_WHOLE, Whole, whole_constant};
use crate::opt::edit::fallback::Guards;
use alphac_runtime::abi::Function as Callee;
use alphac_runtime::float::Operator;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::entity::EntitySet;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};
use rustc_hash::FxHashMap;

/// What a loop carries is held to half the exact range, so that a step in its body needs no guard.
/// What comes from a float is held to less, so that a counter that it limits needs none either.
const MAX_CARRIED: i64 = MAX_WHOLE / 2;
const MAX_CONVERTED: i64 = MAX_WHOLE / 8;
/// Next to this, floats are 1 apart and so are their bits. The bits of any other are far away.
const ROUNDING_SHIFT: f64 = 1.5 * (1u64 << 52) as f64;

pub struct Shadows<'a> {
    pub wholes: &'a Wholes,
    /// The floats in which -0 can be told from 0.
    pub signed: EntitySet<Value>,
    pub of: FxHashMap<Value, Value>,
}

/// `shadow` as a float of type `ty`.
pub fn to_float(shadow: Value, ty: Type, at: &mut FuncCursor) -> Value {
    match ty {
        WIDE => Expr::Apply(Callee::WideFromInteger, shadow).insert(WIDE, at),
        _ => at.ins().fcvt_from_sint(F64, shadow),
    }
}

impl Shadows<'_> {
    pub fn get(&self, whole: Value, at: &mut FuncCursor) -> Value {
        match whole_constant(at.func, whole) {
            Some(constant) => at.ins().iconst(I64, constant),
            None => self.of[&whole],
        }
    }

    /// Gives the whole `value` its shadow, or has the comparison `value` use shadows.
    pub fn compute(&mut self, value: Value, code: &mut Guards) {
        let Some(&whole) = self.wholes.get(&value) else { return self.compare(value, code) };
        let is_signed = self.signed.contains(value);
        let shadow = match whole {
            Whole::Parameter => code.within(self.of[&value], Range::within(MAX_CARRIED)),
            Whole::Arithmetic(operator, left, right) => {
                let [left, right] = [left, right].map(|operand| self.get(operand, &mut code.at));
                arithmetic(code, operator, left, right, is_signed)
            }
            // These make no -0: `x - x` is 0, and a dividend that could be -0 has its own guard.
            Whole::Quotient(dividend, divisor) | Whole::ExactQuotient(dividend, divisor) => {
                let [dividend, divisor] =
                    [dividend, divisor].map(|side| self.get(side, &mut code.at));
                let quotient = divide(code, dividend, divisor);
                if let Whole::ExactQuotient(..) = whole {
                    let covered = code.at.ins().imul(quotient, divisor);
                    let has_remainder = code.at.ins().icmp(IntCC::NotEqual, covered, dividend);
                    code.fail_if(has_remainder);
                }
                quotient
            }
            Whole::Rounded(float) => {
                // The sum rounds halves to even, so the last bit is set first. That takes a half
                // away from zero, and nothing else past one.
                let [last_bit, shift] =
                    [f64::from_bits(1), ROUNDING_SHIFT].map(|it| code.at.ins().f64const(it));
                let nudged = code.at.ins().bor(float, last_bit);
                let shifted = code.at.ins().fadd(nudged, shift);
                let bits = code.at.ins().bitcast(I64, MemFlagsData::new(), shifted);
                let shadow = code.at.ins().iadd_imm_s(bits, -(ROUNDING_SHIFT.to_bits() as i64));
                if is_signed {
                    let is_zero = code.at.ins().icmp_imm_s(IntCC::Equal, shadow, 0);
                    code.fail_if(is_zero);
                }
                code.within(shadow, Range::within(MAX_CONVERTED))
            }
            Whole::Truncated(float) => truncate(code, float),
            Whole::Assumed => {
                let shadow = truncate(code, value);
                let ty = code.at.func.type_of(value);
                let back = to_float(shadow, ty, &mut code.at);
                let differs = if ty == WIDE {
                    code.at.ins().icmp(IntCC::NotEqual, back, value)
                } else if is_signed {
                    let [back, value] = [back, value]
                        .map(|float| code.at.ins().bitcast(I64, MemFlagsData::new(), float));
                    code.at.ins().icmp(IntCC::NotEqual, back, value)
                } else {
                    code.at.ins().fcmp(FloatCC::NotEqual, back, value)
                };
                code.fail_if(differs);
                // A count or a seed is seldom negative, and then nor is what is made from it.
                let source =
                    code.at.func.definition(value).and_then(|it| code.at.func.runtime_call(it));
                if source == Some(Callee::LeadingNumber) {
                    code.within(shadow, Range::new(0, MAX_CONVERTED));
                }
                shadow
            }
        };
        self.of.insert(value, shadow);
    }

    /// The result keeps its name, since the copy of the function has a value for it too.
    fn compare(&self, value: Value, code: &mut Guards) {
        let inst = code.at.func.dfg.value_def(value).unwrap_inst();
        code.at.goto_inst(inst);
        match code.at.func.expr(value) {
            Expr::CompareFloats(condition, left, right) => {
                let [left, right] = [left, right].map(|side| self.get(side, &mut code.at));
                let condition = match condition {
                    FloatCC::Equal => IntCC::Equal,
                    FloatCC::NotEqual => IntCC::NotEqual,
                    FloatCC::LessThan => IntCC::SignedLessThan,
                    FloatCC::GreaterThan => IntCC::SignedGreaterThan,
                    _ => return,
                };
                code.at.func.replace(inst).icmp(condition, left, right);
            }
            _ => {
                let float = code.at.func.argument(inst, 0);
                let shadow = match code.at.func.expr(float) {
                    Expr::Call(Callee::WideDivide, left, right)
                        if !self.of.contains_key(&float) =>
                    {
                        let [left, right] = [left, right].map(|side| self.get(side, &mut code.at));
                        divide(code, left, right)
                    }
                    _ => self.get(float, &mut code.at),
                };
                code.within(shadow, Range::full(I32.into()));
                let zero = code.at.ins().iconst(I64, 0);
                code.at.func.replace(inst).iadd(shadow, zero);
            }
        }
    }
}

fn fail_unless_positive(code: &mut Guards, divisor: Value) {
    let fails = code.at.ins().icmp_imm_s(IntCC::SignedLessThanOrEqual, divisor, 0);
    code.fail_if(fails);
}

fn divide(code: &mut Guards, dividend: Value, divisor: Value) -> Value {
    fail_unless_positive(code, divisor);
    code.at.ins().sdiv(dividend, divisor)
}

fn arithmetic(
    code: &mut Guards,
    operator: Operator,
    left: Value,
    right: Value,
    is_signed: bool,
) -> Value {
    let result = match operator {
        Operator::Add => code.at.ins().iadd(left, right),
        Operator::Subtract => code.at.ins().isub(left, right),
        Operator::Multiply if left == right => {
            code.within(left, Range::within(MAX_WHOLE.isqrt()));
            return code.at.ins().imul(left, left);
        }
        Operator::Multiply => {
            Expr::Call(Callee::SaturatingMultiply, left, right).insert(I64, &mut code.at)
        }
        // A base within 2^b in size has a power within 2^(b n), which must fit a word.
        Operator::Power => {
            code.within(right, Range::new(0, 62));
            let at = &mut code.at;
            let [size, one, width] =
                [at.ins().iabs(left), at.ins().iconst(I64, 1), at.ins().iconst(I64, 64)];
            let size = at.ins().smax(size, one);
            let below = at.ins().isub(size, one);
            let zeros = at.ins().clz(below);
            let bits = at.ins().isub(width, zeros);
            let all_bits = at.ins().imul(bits, right);
            code.within(all_bits, Range::new(0, 62));
            Expr::Call(Callee::WrappingPower, left, right).insert(I64, &mut code.at)
        }
        _ => {
            fail_unless_positive(code, right);
            code.at.ins().srem(left, right)
        }
    };
    // A product or a remainder that is 0 has the sign of a negative operand. A sum has none.
    let is_scaled = operator == Operator::Multiply && code.at.func.constant(right) > Some(0);
    if is_signed && !is_scaled && matches!(operator, Operator::Multiply | Operator::Remainder) {
        let is_zero = code.at.ins().icmp_imm_s(IntCC::Equal, result, 0);
        let signs = code.at.ins().bor(left, right);
        let has_sign = code.at.ins().icmp_imm_s(IntCC::SignedLessThan, signs, 0);
        let is_minus_zero = code.at.ins().band(is_zero, has_sign);
        code.fail_if(is_minus_zero);
    }
    code.within(result, Range::within(MAX_WHOLE))
}

/// The whole part of `float`, which must be a number and not large.
fn truncate(code: &mut Guards, float: Value) -> Value {
    if code.at.func.type_of(float) == WIDE {
        let shadow = Expr::Apply(Callee::WideComparable, float).insert(I64, &mut code.at);
        return code.within(shadow, Range::within(i32::MAX.into()));
    }
    let is_nan = code.at.ins().fcmp(FloatCC::Unordered, float, float);
    code.fail_if(is_nan);
    let shadow = code.at.ins().fcvt_to_sint_sat(I64, float);
    code.within(shadow, Range::within(MAX_CONVERTED))
}
