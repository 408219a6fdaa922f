//! The commands that are not about loops.

use super::tape::Tape;
use crate::codegen::{Emitter, Site, exact};
use crate::lang::alphaton::fold::Step;
use crate::lang::alphaton::parse::Command;
use alphac_runtime::abi::Function;
use alphac_runtime::exact::Operator;
use alphac_runtime::tape::{GLYPHS, glyph};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};

/// Emits `step`. Only the runtime adds to the saved text, so where that is kept nothing is written inline.
pub fn lower(step: Step, tape: &mut Tape, keeps_text: bool, e: &mut Emitter) {
    match step.command {
        Command::Move(direction) => tape.shift(direction as i64 * step.count, e),
        Command::Carry(direction) => {
            let (value, zero) = (tape.read(e), e.word(0));
            tape.write(zero, e);
            tape.shift(direction as i64, e);
            tape.write(value, e);
        }
        Command::Save => tape.save(tape.read(e), e),
        Command::PrintGlyph => print_glyph(tape.read(e), keeps_text, e),
        Command::PrintNumber => print_number(tape.read(e), keeps_text, e),
        Command::ClearText if keeps_text => e.run(Function::ClearText, &[]),
        Command::AskCell | Command::AskLength => {
            std::mem::replace(tape, Tape::InMemory).release(e);
            let function = if step.command == Command::AskCell { Function::AskCell } else { Function::AskLength };
            [] = e.call_at(step.span, function, &[]);
        }
        Command::AskDelay => [] = e.call_at(step.span, Function::AskDelay, &[]),
        _ => {
            if let Some(value) = new_value(step, tape, e) {
                tape.write(value, e);
            }
        }
    }
}

/// What the current cell becomes, if that is all that the command does.
fn new_value(Step { command, count, span }: Step, tape: &Tape, e: &mut Emitter) -> Option<Value> {
    let calculate = |operator, right: Value, e: &mut Emitter| {
        let cell = tape.read(e);
        exact::calculate(e, operator, [cell, right], Site::At(span), |e| tape.protect(e))
    };
    let ask = |function, arguments: &[Value], e: &mut Emitter| {
        tape.protect(e);
        e.call_at::<1>(span, function, arguments)[0]
    };
    Some(match command {
        Command::Increment => calculate(Operator::Add, e.word(count), e),
        Command::Decrement => calculate(Operator::Add, e.word(-count), e),
        Command::Multiply => calculate(Operator::Multiply, tape.saved(e), e),
        Command::Divide => calculate(Operator::Divide, tape.saved(e), e),
        Command::Zero => e.word(0),
        Command::Load => tape.saved(e),
        Command::AskInteger => ask(Function::AskInteger, &[], e),
        Command::AskRandom => ask(Function::AskRandom, &[], e),
        Command::AskFunction => ask(Function::AskFunction, &[tape.read(e), tape.saved(e)], e),
        _ => return None,
    })
}

fn print_number(cell: Value, keeps_text: bool, e: &mut Emitter) {
    match e.known(cell) {
        Some(known) if !keeps_text => e.write_constant(known.to_string().as_bytes()),
        _ => e.run(Function::PrintNumber, &[cell]),
    }
}

fn print_glyph(cell: Value, keeps_text: bool, e: &mut Emitter) {
    let call = |e: &mut Emitter| e.call(Function::PrintGlyph, &[cell]);
    let fast = |e: &mut Emitter, slow| {
        // What is not ASCII stays so in a byte, which sends it down the slow path.
        let table: Vec<u8> = GLYPHS.chars().map(|glyph| u8::try_from(glyph).unwrap_or(u8::MAX)).collect();
        let index = e.ins().iadd_imm_s(cell, -1);
        let is_glyph = e.ins().icmp_imm_u(IntCC::UnsignedLessThan, index, table.len() as i64);
        e.when(is_glyph, |e| {
            let [table, _] = e.constant_bytes(&table);
            let address = e.ins().iadd(table, index);
            let byte = e.load(types::I8, address, 0);
            let code_point = e.ins().uextend(types::I64, byte);
            e.write_character_or_bail(code_point, slow);
        });
        []
    };
    match e.known(cell) {
        _ if keeps_text => [] = call(e),
        Some(known) => e.write_constant(String::from_iter(glyph(known)).as_bytes()),
        None => [] = e.with_slow_path(fast, call),
    }
}
