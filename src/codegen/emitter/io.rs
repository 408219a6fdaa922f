//! Reading and writing. In tuned code a byte is an inline buffer access, and constant output is merged everywhere.

use super::{Emitter, Site, Slot, SlowPath};
use alphac_runtime::abi::{Function, offset};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Type, Value, types};

const FIRST_NON_ASCII: i64 = 0x80;

impl Emitter<'_> {
    /// `value` as a word, with its sign extended.
    pub fn widen(&mut self, value: Value) -> Value {
        if self.builder.func.dfg.value_type(value) == types::I64 {
            value
        } else {
            self.ins().sextend(types::I64, value)
        }
    }

    /// The next unread byte, without taking it.
    fn peek_byte(&mut self, slow: SlowPath) -> Value {
        let (next, end) = (self.get(Slot::INPUT_NEXT), self.context_word(offset::INPUT_END));
        let is_empty = self.ins().icmp(IntCC::Equal, next, end);
        self.bail_if(is_empty, slow);
        self.load(types::I8, next, 0)
    }

    /// Adds `bytes` to the pointer in `slot`.
    pub fn advance(&mut self, slot: Slot, bytes: i64) {
        let pointer = self.get(slot);
        let advanced = self.ins().iadd_imm_s(pointer, bytes);
        self.set(slot, advanced);
    }

    /// Reads a byte. At the end of input gives `at_end`, whose type, narrower than a word, is that of the result.
    pub fn read_byte(&mut self, at_end: Value) -> Value {
        let ty = self.builder.func.dfg.value_type(at_end);
        let fast = |e: &mut Self, slow| {
            let byte = e.peek_byte(slow);
            e.advance(Slot::INPUT_NEXT, 1);
            [if ty == types::I8 { byte } else { e.ins().uextend(ty, byte) }]
        };
        let slow = |e: &mut Self| {
            let at_end = e.widen(at_end);
            let [word] = e.call(Function::ReadByte, &[at_end]);
            [e.ins().ireduce(ty, word)]
        };
        self.with_slow_path(fast, slow)[0]
    }

    /// Reads a UTF-8 character, as a word.
    pub fn read_character(&mut self) -> Value {
        self.with_slow_path(|e, slow| [e.read_character_or_bail(slow)], |e| e.call(Function::ReadCharacter, &[]))[0]
    }

    /// Reads a character that is ASCII and in the buffer already.
    pub fn read_character_or_bail(&mut self, slow: SlowPath) -> Value {
        let byte = self.peek_byte(slow);
        let code_point = self.ins().uextend(types::I64, byte);
        self.bail_unless_ascii(code_point, slow);
        self.advance(Slot::INPUT_NEXT, 1);
        code_point
    }

    fn bail_unless_ascii(&mut self, code_point: Value, slow: SlowPath) {
        let is_wide = self.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, code_point, FIRST_NON_ASCII);
        self.bail_if(is_wide, slow);
    }

    /// Stores all of `bytes`, an integer, in the output buffer, and counts the first `length` as written.
    fn put(&mut self, bytes: Value, length: i64, slow: SlowPath) {
        let (next, end) = (self.get(Slot::OUTPUT_NEXT), self.context_word(offset::OUTPUT_END));
        let last = self.builder.func.dfg.value_type(bytes).bytes() - 1;
        let last = if last == 0 { next } else { self.ins().iadd_imm_u(next, i64::from(last)) };
        let is_full = self.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, last, end);
        self.bail_if(is_full, slow);
        self.store(bytes, next, 0);
        self.advance(Slot::OUTPUT_NEXT, length);
    }

    /// Writes the low byte of the integer `value`.
    pub fn write_byte(&mut self, value: Value) {
        if let Some(known) = self.known(value) {
            return self.write_constant(&[known as u8]);
        }
        let is_byte = self.builder.func.dfg.value_type(value) == types::I8;
        let fast = |e: &mut Self, slow| {
            let byte = if is_byte { value } else { e.ins().ireduce(types::I8, value) };
            e.put(byte, 1, slow);
            []
        };
        self.with_slow_path(fast, |e| {
            let word = e.widen(value);
            e.call(Function::WriteByte, &[word])
        });
    }

    /// Writes the word `code_point` as UTF-8, or faults at `site`.
    pub fn write_character(&mut self, code_point: Value, site: Site) {
        if let Some(known) = self.known(code_point).and_then(|known| char::from_u32(known.try_into().ok()?)) {
            return self.write_constant(known.encode_utf8(&mut [0; 4]).as_bytes());
        }
        let fast = |e: &mut Self, slow| {
            e.write_character_or_bail(code_point, slow);
            []
        };
        self.with_slow_path(fast, |e| e.call_at(site, Function::WriteCharacter, &[code_point]));
    }

    /// Writes a character that is ASCII and fits in the buffer.
    pub fn write_character_or_bail(&mut self, code_point: Value, slow: SlowPath) {
        self.bail_unless_ascii(code_point, slow);
        let byte = self.ins().ireduce(types::I8, code_point);
        self.put(byte, 1, slow);
    }

    /// Writes the signed integer `value` in decimal.
    pub fn write_decimal(&mut self, value: Value) {
        let word = self.widen(value);
        self.run(Function::WriteDecimal, &[word]);
    }

    /// Writes `bytes`, together with any constant output just before or after.
    pub fn write_constant(&mut self, bytes: &[u8]) {
        self.pending_output.extend(bytes);
    }

    /// Emits the constant output that is waiting. Every call and every branch does this first.
    pub(super) fn flush_output(&mut self) {
        let bytes = std::mem::take(&mut self.pending_output);
        let call = |e: &mut Self| {
            let constant = e.constant_bytes(&bytes);
            e.call(Function::WriteBytes, &constant)
        };
        let [] = match bytes.len() {
            0 => [],
            length @ 1..=8 => {
                let fast = |e: &mut Self, slow| {
                    let packed = bytes.iter().rev().fold(0, |packed, &byte| packed << 8 | i64::from(byte));
                    let packed = e.integer(if length == 1 { types::I8 } else { types::I64 }, packed);
                    e.put(packed, length as i64, slow);
                    []
                };
                self.with_slow_path(fast, call)
            }
            _ => call(self),
        };
    }

    /// Writes a line `name[index] = value` for each of the frame's first `count` values of `ty` that is not 0.
    /// Bytes are unsigned, and wider values signed.
    pub fn list_nonzero(&mut self, name: &str, ty: Type, count: usize) {
        let (frame, zero) = (self.publish_frame(), self.word(0));
        let counter = self.declare_local(zero);
        let pass = |e: &mut Self| {
            let index = e.get_local(counter);
            let offset = e.ins().imul_imm_u(index, i64::from(ty.bytes()));
            let address = e.ins().iadd(frame, offset);
            let value = e.load(ty, address, 0);
            e.when(value, |e| {
                e.write_constant(format!("{name}[").as_bytes());
                e.write_decimal(index);
                e.write_constant(b"] = ");
                let value = if ty == types::I8 { e.ins().uextend(types::I64, value) } else { value };
                e.write_decimal(value);
                e.write_constant(b"\n");
            });
            let next = e.ins().iadd_imm_u(index, 1);
            e.set_local(counter, next);
            e.ins().icmp_imm_u(IntCC::Equal, next, count as i64)
        };
        self.repeat_until(pass, |_| {});
    }
}
