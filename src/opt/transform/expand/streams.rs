//! Reading and writing, as accesses to the buffers.

use super::Expander;
use crate::clif::{Inspect, Slot, integer};
use alphac_runtime::abi::{Function, offset};
use alphac_runtime::tape::GLYPHS;
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

impl Expander<'_> {
    pub(super) fn streams(&mut self, callee: Function, operands: &[Value]) -> Option<Vec<Value>> {
        match callee {
            Function::ReadByte | Function::ReadCharacter => {
                // The end is only compared with, which costs no more from memory than from a
                // register.
                let next = self.get(Slot::INPUT_NEXT);
                let end = self.load(I64, self.context, offset::INPUT_END);
                self.bail_if(IntCC::Equal, next, end);
                let word = self.at.ins().uload8(I64, MemFlagsData::new().with_notrap(), next, 0);
                if callee == Function::ReadCharacter {
                    self.bail_unless_below(word, 0x80);
                }
                self.advance(Slot::INPUT_NEXT, 1);
                return Some(vec![word]);
            }
            Function::WriteByte => self.write_byte(operands[0]),
            Function::WriteCharacter => self.write_ascii(operands[0]),
            Function::WriteGlyph => {
                // What is not ASCII stays so in a byte, which sends it down the slow path.
                let table: Vec<_> =
                    GLYPHS.chars().map(|glyph| glyph.try_into().unwrap_or(u8::MAX)).collect();
                let index = self.at.ins().iadd_imm_s(operands[0], -1);
                let is_none = self.at.ins().icmp_imm_u(
                    IntCC::UnsignedGreaterThanOrEqual,
                    index,
                    table.len() as i64,
                );
                let done = self.new_block();
                self.divert_if(is_none, done);
                let table = self.address_of(table);
                let address = self.at.ins().iadd(table, index);
                let byte = self.load(I8, address, 0);
                let code_point = self.at.ins().uextend(I64, byte);
                self.write_ascii(code_point);
                self.at.ins().jump(done, []);
                self.at.goto_bottom(done);
            }
            _ => return None,
        }
        Some(Vec::new())
    }

    /// Writes up to 8 bytes in one store.
    pub(super) fn write_constant(&mut self, text: Value) -> Option<Vec<Value>> {
        let bytes = Some(self.at.func.bytes(text)).filter(|bytes| bytes.len() <= 8)?;
        let length = bytes.len() as i64;
        let packed = bytes.iter().rev().fold(0, |packed, &byte| packed << 8 | i64::from(byte));
        let packed = integer(self.at.ins(), if length == 1 { I8 } else { I64 }, packed);
        self.put(packed, length);
        Some(Vec::new())
    }

    pub(super) fn write_ascii(&mut self, code_point: Value) {
        self.bail_unless_below(code_point, 0x80);
        self.write_byte(code_point);
    }

    fn bail_unless_below(&mut self, word: Value, limit: i64) {
        let limit = self.word(limit);
        self.bail_if(IntCC::UnsignedGreaterThanOrEqual, word, limit);
    }

    fn write_byte(&mut self, word: Value) {
        let byte = self.at.ins().ireduce(I8, word);
        self.put(byte, 1);
    }

    /// Stores all of the integer `bytes` in the output buffer, and counts the first `length` as
    /// written.
    fn put(&mut self, bytes: Value, length: i64) {
        let next = self.get(Slot::OUTPUT_NEXT);
        let end = self.load(I64, self.context, offset::OUTPUT_END);
        let size = self.at.func.type_of(bytes).bytes();
        let last = self.at.ins().iadd_imm_u(next, i64::from(size - 1));
        self.bail_if(IntCC::UnsignedGreaterThanOrEqual, last, end);
        self.store(bytes, next, 0);
        self.advance(Slot::OUTPUT_NEXT, length);
    }
}
