//! Alphaton as plain IR. Its basic blocks are pieces of main text and of bodies.
//!
//! A program that can pause has each piece twice. The second pauses after each command, and runs
//! only while the delay is not 0.

mod tape;

use super::fold::{Step, fold};
use super::interp::State;
use super::parse::{Command, Instruction, Program};
use crate::clif::Frame;
use crate::codegen::{BasicBlock, Emitter, Lowering, Summary};
use crate::options::Options;
use alphac_runtime::Context;
use alphac_runtime::abi::Function;
use alphac_runtime::tape::FIRST_LENGTH;
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use std::any::Any;
use std::ops::Range;
use tape::{CURSOR, IS_LAST_ITERATION, SAVED, Tape};

/// The most steps in one basic block.
const MAX_PIECE_LENGTH: usize = 160;
/// Roughly the instructions of plain IR for one step.
const STEP_COST: usize = 10;

/// Steps of which only the last can be `Open`, `Repeat` or `AskDelay`.
struct Piece {
    /// Its instructions. They are folded again when it is emitted, which saves much memory.
    code: Range<u32>,
    steps: u8,
    starts_body: bool,
    /// The piece that such a last step jumps to.
    jump: Option<u32>,
    /// The current cell at its start, if that is always the same.
    cursor: Option<u8>,
}

pub struct Plan<'a> {
    code: &'a [Instruction],
    pieces: Vec<Piece>,
    tape: Tape,
    keeps_text: bool,
    pauses: bool,
}

/// The current cell after `steps`, if it is known before them.
fn cursor_after(cursor: Option<u8>, steps: &[Step]) -> Option<u8> {
    let mut cursor = cursor?;
    for step in steps {
        match step.command {
            Command::Move(way) | Command::Carry(way) => {
                let wanted = i64::from(cursor) + way as i64 * i64::from(step.count);
                cursor = wanted.clamp(0, FIRST_LENGTH as i64 - 1) as u8;
            }
            Command::AskCell | Command::AskLength => return None,
            _ => {}
        }
    }
    Some(cursor)
}

impl<'a> Plan<'a> {
    pub fn new(program: &'a Program, options: &Options) -> Self {
        let has = |command| program.code.iter().any(|instruction| instruction.command == command);
        let pauses = !options.no_delay && has(Command::AskDelay);

        // The first piece opens the tape.
        let mut pieces =
            vec![Piece { code: 0..0, steps: 0, starts_body: false, jump: None, cursor: Some(0) }];
        let mut cursor = Some(0);
        let mut opener = 0;
        let jumps = |each: &Instruction| {
            matches!(each.command, Command::Open { .. } | Command::Repeat { .. })
        };
        for stretch in program.code.split_inclusive(jumps) {
            let stretch: Vec<_> = fold(stretch).collect();
            let is_body = matches!(stretch[stretch.len() - 1].command, Command::Repeat { .. });
            // A body that moves the cursor starts each iteration on another cell.
            if is_body && cursor_after(cursor, &stretch) != cursor {
                cursor = None;
            }
            let parts = stretch.split_inclusive(|step| pauses && step.command == Command::AskDelay);
            for (index, chunk) in parts.flat_map(|part| part.chunks(MAX_PIECE_LENGTH)).enumerate() {
                let start = pieces[pieces.len() - 1].code.end;
                pieces.push(Piece {
                    code: start..start + chunk.iter().map(|step| step.count as u32).sum::<u32>(),
                    steps: chunk.len() as u8,
                    starts_body: is_body && index == 0,
                    jump: None,
                    cursor,
                });
                cursor = cursor_after(cursor, chunk);
            }
            let last = pieces.len() - 1;
            if is_body {
                // A loop at the very start never runs, which makes it the way to write a comment.
                if pieces[opener].code == (0..1) {
                    cursor = Some(0);
                }
                // Loops do not nest, so the stretch before this one opened it.
                pieces[opener].jump = Some(last as u32 + 1);
                pieces[last].jump = Some(opener as u32 + 1);
            }
            opener = last;
        }

        let tape = if has(Command::AskLength) { Tape::Resizable } else { Tape::Fixed };
        Plan { code: &program.code, pieces, tape, keeps_text: options.settings().keep_text, pauses }
    }

    fn code(&self, piece: &Piece) -> &[Instruction] {
        &self.code[piece.code.start as usize..piece.code.end as usize]
    }

    /// The block for the piece at `index`, which may be the end.
    fn block(&self, index: usize, is_pausing: bool) -> BasicBlock {
        if index == self.pieces.len() {
            return BasicBlock::new(self.block_count());
        }
        BasicBlock::new(if is_pausing { self.pieces.len() + index } else { index })
    }

    /// The index of the piece of `block`, and whether it pauses there.
    fn piece(&self, block: BasicBlock) -> (usize, bool) {
        (block.index() % self.pieces.len(), block.index() >= self.pieces.len())
    }

    /// Emits a step, less any jump or question for a delay. Only the runtime adds to the saved
    /// text, so where that is kept it does the writing. `before` and `after` are the current cell
    /// on each side of the step, where that is known.
    fn lower_step(
        &self,
        Step { command, count, .. }: Step,
        [before, after]: [Option<u8>; 2],
        e: &mut Emitter,
    ) {
        let tape = self.tape;
        let count = i64::from(count);
        let on_cell = |function, right, e: &mut Emitter| {
            let cell = tape.read(before, e);
            e.call(function, &[cell, right])
        };
        let print = |keeping, plain, e: &mut Emitter| {
            let cell = tape.read(before, e);
            e.run(if self.keeps_text { keeping } else { plain }, &[cell]);
        };

        // A command that gives the current cell no new value returns from its arm.
        let value = match command {
            Command::Increment => on_cell(Function::Add, e.word(count), e),
            Command::Decrement => on_cell(Function::Add, e.word(-count), e),
            Command::Multiply => on_cell(Function::Multiply, e.get(SAVED), e),
            Command::Divide => on_cell(Function::Divide, e.get(SAVED), e),
            Command::AskFunction => on_cell(Function::AskFunction, e.get(SAVED), e),
            Command::AskInteger => e.call(Function::AskInteger, &[]),
            Command::AskRandom => e.call(Function::AskRandom, &[]),
            Command::Zero => e.word(0),
            Command::Load => e.get(SAVED),
            Command::Carry(direction) => {
                let value = tape.read(before, e);
                let zero = e.word(0);
                tape.write(before, zero, e);
                tape.shift(direction as i64, after, e);
                value
            }
            Command::Move(direction) => return tape.shift(direction as i64 * count, after, e),
            Command::Save => {
                let cell = tape.read(before, e);
                return e.set(SAVED, cell);
            }
            Command::Check => {
                let cell = tape.read(before, e);
                let was_last = e.get(IS_LAST_ITERATION);
                let is_zero = e.ins().icmp_imm_s(IntCC::Equal, cell, 0);
                let is_last = e.ins().bor(was_last, is_zero);
                return e.set(IS_LAST_ITERATION, is_last);
            }
            Command::AskCell => {
                let last = tape.last(e);
                let length = e.ins().iadd_imm_s(last, 1);
                let index = e.call(Function::AskCell, &[length]);
                return e.set(CURSOR, index);
            }
            Command::AskLength => return tape.resize(e),
            Command::PrintGlyph => return print(Function::PrintGlyph, Function::WriteGlyph, e),
            Command::PrintNumber => return print(Function::PrintNumber, Function::WriteExact, e),
            Command::ClearText if self.keeps_text => return e.run(Function::ClearText, &[]),
            Command::ClearText
            | Command::AskDelay
            | Command::Open { .. }
            | Command::Repeat { .. } => return,
        };
        tape.write(after, value, e);
    }
}

impl Lowering for Plan<'_> {
    fn block_count(&self) -> usize {
        self.pieces.len() * if self.pauses { 2 } else { 1 }
    }

    fn frame(&self) -> Frame {
        self.tape.frame()
    }

    fn summary(&self, id: BasicBlock) -> Summary {
        let (index, is_pausing) = self.piece(id);
        let piece = &self.pieces[index];
        let mut successors = vec![self.block(index + 1, is_pausing)];
        successors.extend(piece.jump.map(|target| self.block(target as usize, is_pausing)));
        if self.pauses
            && self.code(piece).last().is_some_and(|last| last.command == Command::AskDelay)
        {
            successors.push(self.block(index + 1, !is_pausing));
        }
        Summary::new(STEP_COST * usize::from(piece.steps), successors)
    }

    fn lower(&self, id: BasicBlock, e: &mut Emitter) {
        let (index, is_pausing) = self.piece(id);
        let piece = &self.pieces[index];
        if id.0 == 0 {
            self.tape.open(e);
        }
        if piece.starts_body {
            e.set_constant(IS_LAST_ITERATION, 0);
        }
        let mut cursor = piece.cursor;
        for step in fold(self.code(piece)) {
            e.begin(step.span);
            let before = cursor;
            cursor = cursor_after(before, &[step]);
            self.lower_step(step, [before, cursor], e);
            if is_pausing && !matches!(step.command, Command::AskDelay | Command::Repeat { .. }) {
                let count = e.word(step.count.into());
                e.run(Function::Pause, &[count]);
            }
            match (step.command, piece.jump.map(|target| target as usize)) {
                (Command::Open { .. }, Some(after)) => {
                    let cell = self.tape.read(cursor, e);
                    let is_zero = e.ins().icmp_imm_s(IntCC::Equal, cell, 0);
                    e.goto_if(is_zero, self.block(after, is_pausing));
                }
                (Command::Repeat { .. }, Some(body)) => {
                    let is_last = e.get(IS_LAST_ITERATION);
                    let repeats = e.ins().icmp_imm_s(IntCC::Equal, is_last, 0);
                    e.jump_if(repeats, self.block(body, is_pausing));
                }
                (Command::AskDelay, _) => {
                    let has_delay = e.call(Function::AskDelay, &[]);
                    if self.pauses {
                        let changes = e.ins().bxor_imm_u(has_delay, i64::from(is_pausing));
                        e.goto_if(changes, self.block(index + 1, !is_pausing));
                    }
                }
                _ => {}
            }
        }
        e.goto(self.block(index + 1, is_pausing));
    }

    fn resume(&self, _: usize, state: &dyn Any, context: &mut Context) -> Option<BasicBlock> {
        let &State { next } = state.downcast_ref()?;
        let piece = self.pieces.partition_point(|piece| piece.code.end as usize <= next);
        self.tape.take_over(context);
        Some(self.block(piece, self.pauses && context.has_delay()))
    }

    fn lower_state(&self, e: &mut Emitter) {
        let cursor = e.get(CURSOR);
        let saved = e.get(SAVED);
        let number = e.ins().iadd_imm_s(cursor, 1);
        e.write_constant("tape = ");
        self.tape.list(e);
        e.write_constant("\ncell = ");
        e.run(Function::WriteDecimal, &[number]);
        e.write_constant("\nsaved = ");
        e.run(Function::WriteExact, &[saved]);
        e.write_constant("\ntext = \"");
        e.run(Function::WriteText, &[]);
        e.write_constant("\"\n");
    }
}
