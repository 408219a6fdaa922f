//! The tape as compiled code reaches it.

use crate::clif::{AliasClass, Frame, Location, Slot};
use crate::codegen::Emitter;
use alphac_runtime::Context;
use alphac_runtime::abi::Function;
use alphac_runtime::exact::Int;
use alphac_runtime::tape::FIRST_LENGTH;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

/// The index of the current cell.
pub const CURSOR: Slot = Slot::variable(0, I64);
pub const SAVED: Slot = Slot::variable(8, I64);
/// Whether a `C` has found a 0 in this iteration.
pub const IS_LAST_ITERATION: Slot = Slot::variable(16, I8);
/// The index of the last cell of a resizable tape.
const LAST: Slot = Slot::variable(24, I64);
const FIRST_CELL: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tape {
    /// The program has no `c`, so the cells are in the frame.
    Fixed,
    /// The cells are the runtime's.
    Resizable,
}

impl Tape {
    pub fn frame(self) -> Frame {
        let bytes = FIRST_CELL + if self == Tape::Fixed { 8 * FIRST_LENGTH } else { 0 };
        Frame { bytes, array: FIRST_CELL..bytes, margin: 0 }
    }

    pub fn open(self, e: &mut Emitter) {
        if self == Tape::Resizable {
            e.run(Function::OpenTape, &[]);
            e.set_constant(LAST, FIRST_LENGTH as i64 - 1);
        }
    }

    /// Moves into the frame what the interpreter keeps in the context.
    pub fn take_over(self, context: &mut Context) {
        let last = context.cells().len() as i64 - 1;
        let mut words = vec![
            (CURSOR, context.cursor() as i64),
            (SAVED, context.saved().to_word()),
            (LAST, last),
        ];
        context.save(Int::ZERO);
        if self == Tape::Fixed {
            let slots = (FIRST_CELL..).step_by(8).map(|offset| Slot::variable(offset, I64));
            words.extend(slots.zip(context.cells().iter().map(|cell| cell.to_word())));
            context.forget_cells();
        }
        for (slot, word) in words {
            slot.write(context.frame_bytes(), word.into());
        }
    }

    pub fn last(self, e: &mut Emitter) -> Value {
        if self == Tape::Fixed { e.word(FIRST_LENGTH as i64 - 1) } else { e.get(LAST) }
    }

    /// The cell at `index`, or else at [`CURSOR`].
    fn cell(self, index: Option<u8>, e: &mut Emitter) -> Location {
        let (base, offset) =
            if self == Tape::Fixed { (e.frame(), FIRST_CELL) } else { (e.get(Slot::HEAD), 0) };
        if let Some(index) = index {
            let offset = offset as i32 + 8 * i32::from(index);
            return Location { class: AliasClass::Array, base, offset, ty: I64 };
        }
        let cursor = e.get(CURSOR);
        e.cell((base, offset), cursor, I64)
    }

    pub fn read(self, index: Option<u8>, e: &mut Emitter) -> Value {
        let cell = self.cell(index, e);
        e.load(cell)
    }

    pub fn write(self, index: Option<u8>, value: Value, e: &mut Emitter) {
        let cell = self.cell(index, e);
        e.store(cell, value);
    }

    /// Moves by `cells`, or as far as the tape goes. `end` is where that leads, if it is known.
    pub fn shift(self, cells: i64, end: Option<u8>, e: &mut Emitter) {
        if let Some(end) = end {
            return e.set_constant(CURSOR, end.into());
        }
        let cursor = e.get(CURSOR);
        let bound = if cells < 0 { e.word(0) } else { self.last(e) };
        let wanted = e.ins().iadd_imm_s(cursor, cells);
        let moved =
            if cells < 0 { e.ins().smax(wanted, bound) } else { e.ins().smin(wanted, bound) };
        e.set(CURSOR, moved);
    }

    /// Reads a count, and makes a resizable tape that long.
    pub fn resize(self, e: &mut Emitter) {
        let length = e.call(Function::AskLength, &[]);
        let last = e.ins().iadd_imm_s(length, -1);
        e.set(LAST, last);
        self.shift(0, None, e);
    }

    /// Writes the cells as `[3, -2, 0]`.
    pub fn list(self, e: &mut Emitter) {
        if self == Tape::Resizable {
            return e.run(Function::WriteCells, &[]);
        }
        for index in 0..FIRST_LENGTH {
            e.write_constant(if index == 0 { "[" } else { ", " });
            let value = self.read(Some(index as u8), e);
            e.run(Function::WriteExact, &[value]);
        }
        e.write_constant("]");
    }
}
