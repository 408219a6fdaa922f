//! The integer code for each kind of whole, with its guards.

use super::Wholes;
use crate::clif::{Expr, Inspect, WIDE};
use crate::opt::analysis::wholes::{MOST_WHOLE, RoundedQuotient, Whole, whole_constant};
use crate::opt::edit::{ROUNDING_SHIFT, round_shifted, split_block};
use alphac_runtime::abi::Function as Callee;
use alphac_runtime::float::Operator;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::entity::EntitySet;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Type, Value};
use rustc_hash::FxHashMap;

/// What a loop carries is held to half the exact range, so that a step in its body needs no guard.
/// What comes from a float is held to less, so that a counter that it limits needs none either.
const MOST_CARRIED: i64 = MOST_WHOLE / 2;
const MOST_CONVERTED: i64 = MOST_WHOLE / 8;

pub struct Twins<'a> {
    pub wholes: &'a Wholes,
    /// The floats in which -0 can be told from 0.
    pub signed: EntitySet<Value>,
    pub of: FxHashMap<Value, Value>,
}

/// A cursor, and where its guards go when they fail.
struct Guarded<'a, 'f> {
    at: &'a mut FuncCursor<'f>,
    fallback: Block,
}

/// `twin` as a float of type `ty`.
pub fn to_float(twin: Value, ty: Type, at: &mut FuncCursor) -> Value {
    match ty {
        WIDE => Expr::Apply(Callee::WideFromInteger, twin).insert(WIDE, at),
        _ => at.ins().fcvt_from_sint(F64, twin),
    }
}

impl Twins<'_> {
    pub fn get(&self, whole: Value, at: &mut FuncCursor) -> Value {
        match whole_constant(at.func, whole) {
            Some(constant) => at.ins().iconst(I64, constant),
            None => self.of[&whole],
        }
    }

    /// Gives the whole `value` its twin, or has the comparison `value` use twins.
    pub fn compute(&mut self, value: Value, fallback: Block, at: &mut FuncCursor) {
        let code = &mut Guarded { at, fallback };
        let Some(&whole) = self.wholes.get(&value) else { return self.compare(value, code) };
        let is_signed = self.signed.contains(value);
        let twin = match whole {
            Whole::Parameter => code.within(self.of[&value], -MOST_CARRIED, MOST_CARRIED),
            Whole::Arithmetic(operator, left, right) => {
                let [left, right] = [left, right].map(|operand| self.get(operand, code.at));
                code.arithmetic(operator, left, right, is_signed)
            }
            Whole::Quotient(dividend, divisor) | Whole::ExactQuotient(dividend, divisor) => {
                let [dividend, divisor] = [dividend, divisor].map(|side| self.get(side, code.at));
                let quotient = code.divide(dividend, divisor);
                if let Whole::ExactQuotient(..) = whole {
                    let covered = code.at.ins().imul(quotient, divisor);
                    let has_remainder = code.at.ins().icmp(IntCC::NotEqual, covered, dividend);
                    code.fail_if(has_remainder);
                }
                quotient
            }
            Whole::RoundedQuotient(RoundedQuotient { dividend, divisor, bias, least, most }) => {
                let dividend = self.get(dividend, code.at);
                let sum = code.at.ins().iadd_imm_s(dividend, bias);
                // A number just below 0 rounds to -0.
                code.within(sum, if is_signed { divisor } else { least }, most);
                code.at.ins().udiv_imm_u(sum, divisor)
            }
            Whole::Rounded(float) => {
                // Next to the shift, floats are 1 apart and so are their bits. The bits of any
                // other sum are far away.
                let shifted = round_shifted(float, code.at);
                let bits = code.at.ins().bitcast(I64, MemFlagsData::new(), shifted);
                let twin = code.at.ins().iadd_imm_s(bits, -(ROUNDING_SHIFT.to_bits() as i64));
                if is_signed {
                    let is_zero = code.at.ins().icmp_imm_s(IntCC::Equal, twin, 0);
                    code.fail_if(is_zero);
                }
                code.within(twin, -MOST_CONVERTED, MOST_CONVERTED)
            }
            Whole::Truncated(float) => code.truncate(float),
            Whole::Hoped => {
                let twin = code.truncate(value);
                let ty = code.at.func.type_of(value);
                let back = to_float(twin, ty, code.at);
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
                twin
            }
        };
        self.of.insert(value, twin);
    }

    /// The result keeps its name, since the copy of the function has a value for it too.
    fn compare(&self, value: Value, code: &mut Guarded) {
        let inst = code.at.func.dfg.value_def(value).unwrap_inst();
        match code.at.func.expr(value) {
            Expr::CompareFloats(condition, left, right) => {
                let [left, right] = [left, right].map(|side| self.get(side, code.at));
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
                let twin = match code.at.func.expr(float) {
                    Expr::Call(Callee::WideDivide, left, right)
                        if !self.of.contains_key(&float) =>
                    {
                        let [left, right] = [left, right].map(|side| self.get(side, code.at));
                        code.divide(left, right)
                    }
                    _ => self.get(float, code.at),
                };
                code.within(twin, i32::MIN.into(), i32::MAX.into());
                let zero = code.at.ins().iconst(I64, 0);
                code.at.func.replace(inst).iadd(twin, zero);
            }
        }
    }
}

impl Guarded<'_, '_> {
    fn fail_if(&mut self, condition: Value) {
        let next = self.at.current_inst().expect("code goes before an instruction");
        let block = self.at.func.block_of(next);
        let rest = split_block(self.at.func, next);
        self.at.goto_bottom(block);
        self.at.ins().brif(condition, self.fallback, [], rest, []);
        self.at.goto_inst(next);
    }

    /// Fails unless `twin`, which is returned, lies in `least..=most`.
    fn within(&mut self, twin: Value, least: i64, most: i64) -> Value {
        let above_least = self.at.ins().iadd_imm_s(twin, -least);
        let is_outside =
            self.at.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, above_least, most - least);
        self.fail_if(is_outside);
        twin
    }

    fn fail_unless_positive(&mut self, divisor: Value) {
        let fails = self.at.ins().icmp_imm_s(IntCC::SignedLessThanOrEqual, divisor, 0);
        self.fail_if(fails);
    }

    fn divide(&mut self, dividend: Value, divisor: Value) -> Value {
        self.fail_unless_positive(divisor);
        self.at.ins().sdiv(dividend, divisor)
    }

    fn arithmetic(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
        is_signed: bool,
    ) -> Value {
        let result = match operator {
            Operator::Add => self.at.ins().iadd(left, right),
            Operator::Subtract => self.at.ins().isub(left, right),
            Operator::Multiply => {
                Expr::Call(Callee::SaturatingMultiply, left, right).insert(I64, self.at)
            }
            _ => {
                self.fail_unless_positive(right);
                self.at.ins().srem(left, right)
            }
        };
        // A product or a remainder that is 0 has the sign of a negative operand. A sum has none.
        if is_signed && matches!(operator, Operator::Multiply | Operator::Remainder) {
            let is_zero = self.at.ins().icmp_imm_s(IntCC::Equal, result, 0);
            let signs = self.at.ins().bor(left, right);
            let has_sign = self.at.ins().icmp_imm_s(IntCC::SignedLessThan, signs, 0);
            let is_minus_zero = self.at.ins().band(is_zero, has_sign);
            self.fail_if(is_minus_zero);
        }
        self.within(result, -MOST_WHOLE, MOST_WHOLE)
    }

    /// The whole part of `float`, which must be a number and not large.
    fn truncate(&mut self, float: Value) -> Value {
        if self.at.func.type_of(float) == WIDE {
            let twin = Expr::Apply(Callee::WideComparable, float).insert(I64, self.at);
            return self.within(twin, (-i32::MAX).into(), i32::MAX.into());
        }
        let is_nan = self.at.ins().fcmp(FloatCC::Unordered, float, float);
        self.fail_if(is_nan);
        let twin = self.at.ins().fcvt_to_sint_sat(I64, float);
        self.within(twin, -MOST_CONVERTED, MOST_CONVERTED)
    }
}
