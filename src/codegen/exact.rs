//! Exact integers: machine words inline, and the runtime when a value is big. See [`Int`] for why so few checks do.

use super::{Emitter, Site, Slot, SlowPath};
use alphac_runtime::abi::{Function, offset};
use alphac_runtime::exact::{Int, Operator};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use target_lexicon::Architecture;

const SMALL_LIMIT: Slot = Slot::context(offset::SMALL_LIMIT);
const SMALL_COUNT: Slot = Slot::context(offset::SMALL_COUNT);

/// Applies `operator`. On the slow path, `protect` first shows the collector the integers that are still needed.
pub fn calculate(
    e: &mut Emitter,
    operator: Operator,
    operands: [Value; 2],
    site: Site,
    protect: impl FnOnce(&mut Emitter),
) -> Value {
    if let Some(folded) = fold(e, operator, operands) {
        return folded;
    }
    let slow = |e: &mut Emitter| {
        protect(e);
        match operator {
            Operator::Add => e.call(Function::Add, &operands),
            Operator::Subtract => e.call(Function::Subtract, &operands),
            Operator::Multiply => e.call(Function::Multiply, &operands),
            Operator::Divide => e.call_at(site, Function::Divide, &operands),
        }
    };
    e.with_slow_path(|e, slow| [calculate_small(e, operator, operands, slow)], slow)[0]
}

/// The result for two constants, or for a constant and a choice between two, if it is small.
fn fold(e: &mut Emitter, operator: Operator, operands: [Value; 2]) -> Option<Value> {
    let apply = |left, right| operator.on_words(left, right).and_then(Int::small).map(Int::to_word);
    let (condition, [then, otherwise]) =
        match (operands.map(|operand| e.known(operand)), operands.map(|operand| e.known_choice(operand))) {
            ([Some(left), Some(right)], _) => return Some(e.word(apply(left, right)?)),
            ([Some(left), _], [_, Some((condition, rights))]) => (condition, rights.map(|right| apply(left, right))),
            ([_, Some(right)], [Some((condition, lefts)), _]) => (condition, lefts.map(|left| apply(left, right))),
            _ => return None,
        };
    Some(e.choice(condition, [then?, otherwise?]))
}

/// Applies `operator` inline, and bails out unless the operands and the result are small.
pub fn calculate_small(e: &mut Emitter, operator: Operator, [left, right]: [Value; 2], slow: SlowPath) -> Value {
    let result = match operator {
        Operator::Add => e.ins().iadd(left, right),
        Operator::Subtract => {
            // Only the difference of two handles could pass for small.
            if e.known(left).is_none() && e.known(right).is_none() {
                bail_if_handle(e, right, slow);
            }
            e.ins().isub(left, right)
        }
        // A handle times anything but 0, for which the product is right, overflows or is not small.
        Operator::Multiply => multiply(e, left, right, slow),
        Operator::Divide => return floor_divide(e, left, right, slow),
    };
    match (operator, e.known(right)) {
        // A result that cannot have gone down needs only the upper check.
        (Operator::Add, Some(0..)) | (Operator::Subtract, Some(..=0)) => bail_if_handle(e, result, slow),
        _ => {
            let (limit, count) = (e.get(SMALL_LIMIT), e.get(SMALL_COUNT));
            let shifted = e.ins().iadd(result, limit);
            let is_big = e.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, shifted, count);
            e.bail_if(is_big, slow);
        }
    }
    result
}

fn bail_if_handle(e: &mut Emitter, value: Value, slow: SlowPath) {
    let limit = e.get(SMALL_LIMIT);
    let is_handle = e.ins().icmp(IntCC::SignedGreaterThanOrEqual, value, limit);
    e.bail_if(is_handle, slow);
}

fn multiply(e: &mut Emitter, left: Value, right: Value, slow: SlowPath) -> Value {
    let (product, overflowed) = match e.isa().triple().architecture {
        // Cranelift has no `smul_overflow` there.
        Architecture::Riscv64(_) => {
            let (low, high) = (e.ins().imul(left, right), e.ins().smulhi(left, right));
            let sign = e.ins().sshr_imm_u(low, 63);
            (low, e.ins().icmp(IntCC::NotEqual, high, sign))
        }
        _ => e.ins().smul_overflow(left, right),
    };
    e.bail_if(overflowed, slow);
    product
}

/// Divides by a positive divisor. A negative dividend x is handled as !(!x / d), which rounds down.
fn floor_divide(e: &mut Emitter, dividend: Value, divisor: Value, slow: SlowPath) -> Value {
    let less_one = e.ins().iadd_imm_s(divisor, -1);
    let limit = e.get(SMALL_LIMIT);
    let is_unusual = e.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, less_one, limit);
    e.bail_if(is_unusual, slow);
    let is_negative_or_big = e.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, dividend, limit);
    let negative = |e: &mut Emitter| {
        bail_if_handle(e, dividend, slow);
        let flipped = e.ins().bnot(dividend);
        let quotient = e.ins().udiv(flipped, divisor);
        [e.ins().bnot(quotient)]
    };
    e.if_else(is_negative_or_big, negative, |e| [e.ins().udiv(dividend, divisor)])[0]
}
