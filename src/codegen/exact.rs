//! Exact integers: machine words inline, and the runtime when a value is big. See [`Int`] for why so few checks do.

use super::{Emitter, Site, SlowPath};
use alphac_runtime::abi::Function;
use alphac_runtime::exact::{Int, Operator};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use target_lexicon::Architecture;

/// Applies `operator`. On the slow path, `protect` first shows the collector the integers that are still needed.
pub fn calculate(
    e: &mut Emitter,
    operator: Operator,
    operands: [Value; 2],
    site: Site,
    protect: impl FnOnce(&mut Emitter),
) -> Value {
    if let [Some(left), Some(right)] = operands.map(|operand| e.known(operand))
        && let Some(result) = operator.on_words(left, right).and_then(Int::small)
    {
        return e.word(result.to_word());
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
            let shifted = e.ins().iadd_imm_s(result, Int::SMALL_LIMIT);
            let is_big = e.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, shifted, 2 * Int::SMALL_LIMIT);
            e.bail_if(is_big, slow);
        }
    }
    result
}

fn bail_if_handle(e: &mut Emitter, value: Value, slow: SlowPath) {
    let is_handle = e.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, value, Int::SMALL_LIMIT);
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
    let is_unusual = e.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, less_one, Int::SMALL_LIMIT);
    e.bail_if(is_unusual, slow);
    let is_negative_or_big = e.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, dividend, Int::SMALL_LIMIT);
    let negative = |e: &mut Emitter| {
        bail_if_handle(e, dividend, slow);
        let flipped = e.ins().bnot(dividend);
        let quotient = e.ins().udiv(flipped, divisor);
        [e.ins().bnot(quotient)]
    };
    e.if_else(is_negative_or_big, negative, |e| [e.ins().udiv(dividend, divisor)])[0]
}
