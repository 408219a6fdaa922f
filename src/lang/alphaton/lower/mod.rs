//! Alphaton as nodes: pieces of main text and of bodies.

mod commands;
mod tape;

use super::fold::{Step, fold};
use super::parse::{Command, Program};
use super::window::stationary_window;
use crate::codegen::{Effort, Emitter, Lowering, NodeId, Outline, Slot};
use crate::options::Options;
use alphac_runtime::abi::Function;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};
use tape::Tape;

/// Whether a `C` has found a 0 in this pass.
const IS_LAST_PASS: Slot = Slot::frame(0, types::I8);

/// The most steps in one node.
const LONGEST_PIECE: usize = 160;
/// Roughly the Cranelift instructions for one step.
const STEP_COST: usize = 16;

/// Steps of which only the last can be `Open` or `Repeat`.
struct Piece {
    steps: Vec<Step>,
    starts_body: bool,
    /// Where that last step jumps to.
    jump: Option<NodeId>,
}

pub struct Plan {
    pieces: Vec<Piece>,
    keeps_text: bool,
    pauses: bool,
}

impl Plan {
    pub fn new(program: &Program, options: &Options) -> Plan {
        let pauses =
            !options.no_delay && program.code.iter().any(|instruction| instruction.command == Command::AskDelay);
        let steps: Vec<_> =
            if pauses { program.code.iter().map(Step::from).collect() } else { fold(&program.code).collect() };
        let mut pieces: Vec<Piece> = Vec::new();
        let mut opener = None;
        let stretches =
            steps.split_inclusive(|step| matches!(step.command, Command::Open { .. } | Command::Repeat { .. }));
        for steps in stretches.flat_map(|stretch| stretch.chunks(LONGEST_PIECE)) {
            let index = pieces.len();
            pieces.push(Piece {
                steps: steps.to_vec(),
                starts_body: opener.is_some_and(|opener| opener + 1 == index),
                jump: None,
            });
            match (steps[steps.len() - 1].command, opener) {
                (Command::Open { .. }, _) => opener = Some(index),
                (Command::Repeat { .. }, Some(opener)) => {
                    pieces[opener].jump = Some(NodeId::new(index + 1));
                    pieces[index].jump = Some(NodeId::new(opener + 1));
                }
                _ => {}
            }
        }
        if pieces.is_empty() {
            // The first piece opens the tape, so there must be one.
            pieces.push(Piece { steps: Vec::new(), starts_body: false, jump: None });
        }
        Plan { pieces, keeps_text: options.settings().keep_text, pauses }
    }

    fn lower_piece(&self, node: NodeId, piece: &Piece, e: &mut Emitter) {
        let next = NodeId(node.0 + 1);
        if let Some(window) =
            stationary_window(&piece.steps).filter(|_| piece.jump == Some(node) && e.effort() == Effort::Tuned)
        {
            let fits = tape::fits(window, e);
            e.leave_if(fits, |e| {
                let mut tape = Tape::hold(window, e);
                e.repeat_until(
                    |e| self.lower_steps(piece, &mut tape, e).expect("a body has a `C`"),
                    Emitter::spend_fuel,
                );
                tape.release(e);
                e.goto(next);
            });
        }
        let mut tape = if node.0 == 0 { Tape::open(e) } else { Tape::InMemory };
        let is_last_pass = self.lower_steps(piece, &mut tape, e);
        tape.release(e);
        match (piece.steps.last().map(|last| last.command), piece.jump) {
            (Some(Command::Open { .. }), Some(after)) => {
                let cell = Tape::InMemory.read(e);
                let is_zero = e.ins().icmp_imm_s(IntCC::Equal, cell, 0);
                e.goto_if(is_zero, after);
            }
            (_, Some(body)) => {
                let is_last_pass = is_last_pass.unwrap_or_else(|| e.get(IS_LAST_PASS));
                e.goto_if(is_last_pass, next);
                e.spend_fuel();
                return e.goto(body);
            }
            _ => match is_last_pass {
                Some(is_last_pass) => e.set(IS_LAST_PASS, is_last_pass),
                None if piece.starts_body => e.set_constant(IS_LAST_PASS, 0),
                None => {}
            },
        }
        e.goto(next);
    }

    /// Emits the steps of `piece`. If there is a `C` among them, returns whether this pass is the last so far.
    fn lower_steps(&self, piece: &Piece, tape: &mut Tape, e: &mut Emitter) -> Option<Value> {
        let mut is_last_pass = None;
        for &step in &piece.steps {
            if step.command == Command::Check {
                let cell = tape.read(e);
                let is_zero = e.ins().icmp_imm_s(IntCC::Equal, cell, 0);
                let earlier = is_last_pass.or_else(|| (!piece.starts_body).then(|| e.get(IS_LAST_PASS)));
                is_last_pass = Some(earlier.map_or(is_zero, |earlier| e.ins().bor(earlier, is_zero)));
            } else {
                commands::lower(step, tape, self.keeps_text, e);
            }
            if self.pauses && !matches!(step.command, Command::AskDelay | Command::Repeat { .. }) {
                e.run(Function::Pause, &[]);
            }
        }
        is_last_pass
    }
}

impl Lowering for Plan {
    fn node_count(&self) -> usize {
        self.pieces.len()
    }

    fn frame_bytes(&self) -> usize {
        1
    }

    fn outline(&self, node: NodeId) -> Outline {
        let piece = &self.pieces[node.index()];
        let copies = if piece.jump == Some(node) { 2 } else { 1 };
        Outline::new(copies * STEP_COST * piece.steps.len(), piece.jump.into_iter().chain([NodeId(node.0 + 1)]))
    }

    fn lower(&self, node: NodeId, e: &mut Emitter) {
        self.lower_piece(node, &self.pieces[node.index()], e);
    }

    fn lower_state(&self, e: &mut Emitter) {
        let (number, saved) = (tape::cell_number(e), Tape::InMemory.saved(e));

        e.write_constant(b"tape = ");
        e.run(Function::WriteCells, &[]);
        e.write_constant(b"\ncell = ");
        e.write_decimal(number);
        e.write_constant(b"\nsaved = ");
        e.run(Function::WriteExact, &[saved]);
        e.write_constant(b"\ntext = \"");
        e.run(Function::WriteText, &[]);
        e.write_constant(b"\"\n");
    }
}
