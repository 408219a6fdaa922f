//! The cells as compiled code reaches them: in memory through the cursor, or as a window held in SSA values.

use crate::codegen::{Emitter, Slot};
use crate::lang::alphaton::window::Window;
use alphac_runtime::abi::{Function, offset};
use alphac_runtime::tape::FIRST_LENGTH;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};
use cranelift_frontend::Variable;

const SAVED: Slot = Slot::context(offset::SAVED);
const CURSOR: Slot = Slot::shared(offset::CELLS_CURSOR);

const CELL_BYTES: i64 = 8;

pub enum Tape {
    InMemory,
    /// The cells of a window from left to right, and the saved integer. The cursor stays where the window was opened.
    Held {
        window: Window,
        cells: Vec<Variable>,
        saved: Variable,
        current: usize,
    },
}

/// The bytes between the current cell and the first, and between it and the last.
fn room(e: &mut Emitter) -> [Value; 2] {
    let (cursor, head, tail) = (e.get(CURSOR), e.context_word(offset::CELLS_HEAD), e.context_word(offset::CELLS_TAIL));
    let last = e.ins().iadd_imm_s(tail, -CELL_BYTES);
    [e.ins().isub(cursor, head), e.ins().isub(last, cursor)]
}

/// Whether all of `window` is on the tape.
pub fn fits(window: Window, e: &mut Emitter) -> Value {
    let [left, right] = room(e);
    let fits_left = e.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, left, CELL_BYTES * window.left);
    let fits_right = e.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, right, CELL_BYTES * window.right);
    e.ins().band(fits_left, fits_right)
}

/// The number of the current cell, from 1.
pub fn cell_number(e: &mut Emitter) -> Value {
    let [left, _] = room(e);
    let index = e.ins().udiv_imm_u(left, CELL_BYTES);
    e.ins().iadd_imm_u(index, 1)
}

fn byte_offsets(window: Window) -> impl Iterator<Item = i32> {
    (-window.left..=window.right).map(|cell| (CELL_BYTES * cell) as i32)
}

impl Tape {
    /// Loads the cells of a `window` that fits.
    pub fn hold(window: Window, e: &mut Emitter) -> Tape {
        let (cursor, saved) = (e.get(CURSOR), e.get(SAVED));
        Tape::held(window, saved, e, |offset, e| e.load(I64, cursor, offset))
    }

    /// Opens the tape, and holds all of it. Its cells are constants, so what a program does before it reads folds.
    pub fn open(e: &mut Emitter) -> Tape {
        e.run(Function::OpenTape, &[]);
        let zero = e.word(0);
        Tape::held(Window { left: 0, right: FIRST_LENGTH as i64 - 1 }, zero, e, |_, _| zero)
    }

    fn held(window: Window, saved: Value, e: &mut Emitter, cell: impl Fn(i32, &mut Emitter) -> Value) -> Tape {
        let hold = |offset| {
            let value = cell(offset, e);
            e.declare_local(value)
        };
        let cells = byte_offsets(window).map(hold).collect();
        Tape::Held { window, cells, saved: e.declare_local(saved), current: window.left as usize }
    }

    /// Puts every live integer in memory, where the collector sees it.
    pub fn protect(&self, e: &mut Emitter) {
        if let Tape::Held { window, cells, saved, .. } = self {
            let (cursor, saved) = (e.get(CURSOR), e.get_local(*saved));
            e.set(SAVED, saved);
            for (offset, &cell) in byte_offsets(*window).zip(cells) {
                let value = e.get_local(cell);
                e.store(value, cursor, offset);
            }
        }
        e.spill(SAVED);
    }

    /// Leaves the tape in memory.
    pub fn release(self, e: &mut Emitter) {
        if let Tape::Held { window, current, .. } = self {
            self.protect(e);
            e.advance(CURSOR, CELL_BYTES * (current as i64 - window.left));
        }
    }

    pub fn saved(&self, e: &mut Emitter) -> Value {
        if let Tape::Held { saved, .. } = self { e.get_local(*saved) } else { e.get(SAVED) }
    }

    pub fn save(&self, value: Value, e: &mut Emitter) {
        if let Tape::Held { saved, .. } = self { e.set_local(*saved, value) } else { e.set(SAVED, value) }
    }

    pub fn read(&self, e: &mut Emitter) -> Value {
        match self {
            Tape::Held { cells, current, .. } => e.get_local(cells[*current]),
            Tape::InMemory => {
                let cursor = e.get(CURSOR);
                e.load(I64, cursor, 0)
            }
        }
    }

    pub fn write(&self, value: Value, e: &mut Emitter) {
        match self {
            Tape::Held { cells, current, .. } => e.set_local(cells[*current], value),
            Tape::InMemory => {
                let cursor = e.get(CURSOR);
                e.store(value, cursor, 0);
            }
        }
    }

    /// Moves by `cells`, or as far as the tape goes.
    pub fn shift(&mut self, cells: i64, e: &mut Emitter) {
        if let Tape::Held { cells: held, current, .. } = self {
            *current = current.saturating_add_signed(cells as isize).min(held.len() - 1);
            return;
        }
        let cursor = e.get(CURSOR);
        let wanted = e.ins().iadd_imm_s(cursor, CELL_BYTES * cells);
        let moved = if cells < 0 {
            let head = e.context_word(offset::CELLS_HEAD);
            e.ins().smax(wanted, head)
        } else {
            let tail = e.context_word(offset::CELLS_TAIL);
            let last = e.ins().iadd_imm_s(tail, -CELL_BYTES);
            e.ins().smin(wanted, last)
        };
        e.set(CURSOR, moved);
    }
}
