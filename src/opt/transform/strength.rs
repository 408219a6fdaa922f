//! Replaces multiplications and divisions by constants with cheaper instructions (strength
//! reduction).
//!
//! ```text
//! imul x, 8      =>    ishl x, 3
//! udiv x, 10     =>    umulhi 0x1999_9999_9999_999a, x    ; if x is below 2^60
//! ```
//!
//! A quotient is a product with the divisor's reciprocal, rounded up at a precision where the error
//! cannot reach the next integer (Granlund and Montgomery, PLDI 1994). Each way below says why its
//! error is small enough. A constant divisor below 2 is refused.

use crate::clif::{Expr, Inspect};
use crate::opt::analysis::ranges::{Range, solve};
use crate::opt::edit::{before, replace, resize};
use crate::opt::{Changes, Definition, Environment, Graph};
use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Function, InstBuilder, Opcode, Value, types::I64};
use rustc_hash::{FxHashMap, FxHashSet};

pub const PASS: Definition =
    Definition::new("reduce-strength", reduce_strength, Changes::Instructions);

fn reduce_strength(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    let mut is_changed = false;
    let insts: Vec<_> = function.insts(&graph.order).collect();
    let divisions = insts.iter().filter(|&&inst| function.opcode(inst) == Opcode::Udiv);
    let divided: FxHashSet<_> =
        divisions.map(|&inst| [0, 1].map(|index| function.argument(inst, index))).collect();
    // The fewer bits a dividend has, the less precise the reciprocal needs to be.
    let is_unsigned = |inst| matches!(function.opcode(inst), Opcode::Udiv | Opcode::Urem);
    let mut sizes = FxHashMap::default();
    if insts.iter().copied().any(is_unsigned) {
        solve(function, graph, |solver, inst| {
            if is_unsigned(inst)
                && let Range { min: 0.., max } = solver.range(function.argument(inst, 0))
            {
                sizes.insert(inst, 64 - max.leading_zeros());
            }
        });
    }
    for inst in insts {
        let Some(result) = function.result(inst) else { continue };
        let Expr::Binary(opcode, left, right) = function.expr(result) else { continue };
        let at = &mut before(function, inst);
        if matches!(opcode, Opcode::Sdiv | Opcode::Srem | Opcode::Udiv | Opcode::Urem)
            && let Some(twos) = exponent_of_two(right, at)
        {
            let shifted = divide_by_shifting(opcode, left, right, twos, at);
            replace(function, inst, shifted);
            is_changed = true;
            continue;
        }
        let Some(constant @ 2..) = at.func.constant(right) else {
            // One division gives both, once value numbering has merged it with the other. A signed
            // one could overflow where its remainder does not.
            if opcode == Opcode::Urem && divided.contains(&[left, right]) {
                let quotient = at.ins().udiv(left, right);
                let covered = at.ins().imul(quotient, right);
                let rest = at.ins().isub(left, covered);
                replace(function, inst, rest);
                is_changed = true;
            }
            continue;
        };
        let mut cheaper = match opcode {
            Opcode::Imul if constant.count_ones() == 1 || matches!(constant, 3 | 5 | 9) => {
                multiply(left, constant, at)
            }
            Opcode::Udiv | Opcode::Urem => {
                let bits =
                    sizes.get(&inst).copied().unwrap_or(64).min(at.func.type_of(left).bits());
                divide_unsigned(left, bits, constant as u64, at)
            }
            Opcode::Sdiv | Opcode::Srem => divide_signed(left, constant as u64, at),
            _ => continue,
        };
        if matches!(opcode, Opcode::Urem | Opcode::Srem) {
            let covered = multiply(cheaper, constant, at);
            cheaper = at.ins().isub(left, covered);
        }
        replace(function, inst, cheaper);
        is_changed = true;
    }
    is_changed
}

/// n, if `value` is 2^n or 0.
fn exponent_of_two(value: Value, at: &mut FuncCursor) -> Option<Value> {
    match at.func.expr(value) {
        Expr::Integer(power @ 2..) if power.count_ones() == 1 => {
            Some(at.ins().iconst(I64, i64::from(power.ilog2())))
        }
        Expr::Unary(Opcode::Ireduce, wide) => exponent_of_two(wide, at),
        Expr::Binary(Opcode::Ishl, bit, twos) => match at.func.expr(bit) {
            Expr::Integer(1) => Some(twos),
            Expr::Unary(Opcode::Uextend, truth) if let Expr::Compare(..) = at.func.expr(truth) => {
                Some(twos)
            }
            _ => None,
        },
        _ => None,
    }
}

/// The quotient or remainder for a `divisor` of 2^`twos`, which a division may take not to be 0.
/// Shifting rounds down, so a negative dividend is first raised by almost the divisor.
fn divide_by_shifting(
    opcode: Opcode,
    dividend: Value,
    divisor: Value,
    twos: Value,
    at: &mut FuncCursor,
) -> Value {
    let top = i64::from(at.func.type_of(dividend).bits() - 1);
    let low_bits = at.ins().iadd_imm_s(divisor, -1);
    let sign = at.ins().sshr_imm_u(dividend, top);
    let bias = match opcode {
        Opcode::Udiv => return at.ins().ushr(dividend, twos),
        Opcode::Urem => return at.ins().band(dividend, low_bits),
        _ if at.func.constant(divisor) == Some(2) => at.ins().ushr_imm_u(dividend, top),
        _ => at.ins().band(sign, low_bits),
    };
    let raised = at.ins().iadd(dividend, bias);
    if opcode == Opcode::Srem {
        let low = at.ins().band(raised, low_bits);
        return at.ins().isub(low, bias);
    }
    // The top bit alone is a negative divisor.
    let quotient = at.ins().sshr(raised, twos);
    let negated = at.ins().ineg(quotient);
    let is_negative = at.ins().icmp_imm_s(IntCC::SignedLessThan, divisor, 0);
    at.ins().select(is_negative, negated, quotient)
}

fn multiply(value: Value, factor: i64, at: &mut FuncCursor) -> Value {
    match factor {
        _ if factor.count_ones() == 1 => at.ins().ishl_imm_u(value, i64::from(factor.ilog2())),
        // Processors add a shifted value in one step.
        3 | 5 | 9 => {
            let shifted = at.ins().ishl_imm_u(value, i64::from(factor.ilog2()));
            at.ins().iadd(value, shifted)
        }
        _ => at.ins().imul_imm_s(value, factor),
    }
}

/// 2^`power` / `divisor`, rounded up.
fn reciprocal(power: u32, divisor: u64) -> i64 {
    (1u128 << power).div_ceil(divisor.into()) as i64
}

/// A reciprocal of 2^p is less than 1 too large, so a product with x is less than `x / 2^p` too
/// large. That is under `1 / d`, and so harmless, if p has room for the `bits` of x and those of d.
fn divide_unsigned(dividend: Value, bits: u32, divisor: u64, at: &mut FuncCursor) -> Value {
    let ty = at.func.type_of(dividend);
    let wide = resize(dividend, I64, at);
    let precision = bits + divisor.ilog2() + 1;
    if bits < 32 && precision < 64 {
        let product = at.ins().imul_imm_u(wide, reciprocal(precision, divisor));
        let quotient = at.ins().ushr_imm_u(product, i64::from(precision));
        return resize(quotient, ty, at);
    }
    // x86 ties the first factor to a register that it overwrites, so the constant goes there.
    let factor = at.ins().iconst(I64, reciprocal(precision.max(64), divisor));
    let mut high = at.ins().umulhi(factor, wide);
    let mut shift = precision.saturating_sub(64);
    if bits == 64 {
        // The factor needs 65 bits. Its top one adds the dividend, which is done by halves so that
        // it cannot carry.
        let rest = at.ins().isub(wide, high);
        let half = at.ins().ushr_imm_u(rest, 1);
        (high, shift) = (at.ins().iadd(half, high), shift - 1);
    }
    let quotient = at.ins().ushr_imm_u(high, i64::from(shift));
    resize(quotient, ty, at)
}

/// A dividend with a sign has one bit less, which leaves room for any error. The product rounds
/// down, so a negative dividend's quotient is 1 too low.
fn divide_signed(dividend: Value, divisor: u64, at: &mut FuncCursor) -> Value {
    let ty = at.func.type_of(dividend);
    let ceiling = (divisor - 1).ilog2() + 1;
    let sign = at.ins().sshr_imm_u(dividend, i64::from(ty.bits() - 1));
    let factor = reciprocal(ty.bits() - 1 + ceiling, divisor);
    let floor = if ty == I64 {
        // The factor has 64 bits, so with a sign it is 2^64 too small.
        let factor = at.ins().iconst(I64, factor);
        let high = at.ins().smulhi(factor, dividend);
        let high = at.ins().iadd(high, dividend);
        at.ins().sshr_imm_u(high, i64::from(ceiling - 1))
    } else {
        let wide = at.ins().sextend(I64, dividend);
        let product = at.ins().imul_imm_u(wide, factor);
        let floor = at.ins().sshr_imm_u(product, i64::from(ty.bits() - 1 + ceiling));
        at.ins().ireduce(ty, floor)
    };
    at.ins().isub(floor, sign)
}
