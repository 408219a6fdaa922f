//! All passes of a counted loop but its last, at once.

use super::data::Cell;
use super::slot;
use crate::codegen::Emitter;
use crate::lang::alphabeta::CELLS;
use crate::lang::alphabeta::counted::{CountedLoop, Location};
use crate::lang::alphabeta::facts::Facts;
use crate::lang::alphabeta::interval::Interval;
use crate::lang::alphabeta::parse::Register;
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;

/// Brings the machine to the start of the loop's last pass, unless the first is going to fault.
pub fn to_last_pass(counted: &CountedLoop, facts: &Facts, e: &mut Emitter) {
    let Some(safe) = (CELLS as i32 - 1).checked_sub(counted.reach.most).zip(counted.reach.least.checked_neg()) else {
        return;
    };
    let Some(pointers) = Interval::new(safe.1, safe.0).intersection(facts.of(Register::Pointer)) else { return };
    if pointers == facts.of(Register::Pointer) {
        return leap(counted, pointers, e);
    }
    let pointer = e.get(slot(Register::Pointer));
    let above_least = e.ins().iadd_imm_s(pointer, -i64::from(pointers.least));
    let is_safe =
        e.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, above_least, i64::from(pointers.most - pointers.least));
    e.when(is_safe, |e| leap(counted, pointers, e));
}

fn leap(counted: &CountedLoop, pointers: Interval, e: &mut Emitter) {
    let find = |location, e: &mut Emitter| match location {
        Location::Register(register) => Cell::Slot(slot(register)),
        Location::Cell(offset) => Cell::at(pointers.plus(offset), e, |e| {
            let pointer = e.get(slot(Register::Pointer));
            e.ins().iadd_imm_s(pointer, i64::from(offset))
        }),
    };
    let counter = find(counted.counter.base, e).get(e);
    let past_goal = e.ins().iadd_imm_s(counter, i64::from(counted.counter.delta.wrapping_neg()));
    let passes = e.ins().imul_imm_s(past_goal, i64::from(counted.inverse.wrapping_neg()));
    let passes = e.ins().band_imm_s(passes, i64::from(counted.counter.mask));
    let jumps = e.ins().uextend(I64, passes);
    e.spend_fuel_for(jumps);
    for step in &counted.steps {
        let place = find(step.base, e);
        let (value, total) = (place.get(e), e.ins().imul_imm_s(passes, i64::from(step.delta)));
        let sum = e.ins().iadd(value, total);
        let masked = e.ins().band_imm_s(sum, i64::from(step.mask));
        place.set(masked, e);
    }
}
