//! AlphaBeta as nodes: the specialised blocks, then the general form if they need one behind them.

mod data;
mod general;
mod leap;

use super::counted::{self, CountedLoop};
use super::parse::{Condition, Instruction, Mode, Operation, Program, Register};
use super::specialise::{self, Block, Flow, Landing, Place, Version, specialise};
use super::{BELOW_START, CELLS};
use crate::budgets::Budgets;
use crate::codegen::{Emitter, Lowering, NodeId, Outline, Slot};
use crate::diagnostic::Span;
use crate::lang::flow::Found;
use crate::options::Options;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Value, types};
use data::Data;
use general::General;

/// The frame holds the cells, the registers, and the mode as a mask that is all ones for the position register.
const MODE: Slot = Slot::frame(4 * (CELLS + Register::ALL.len()), types::I32);
/// The offset that a jump in the general form is going to.
const TARGET: Slot = Slot::frame(4 * (CELLS + Register::ALL.len() + 1), types::I32);
const FRAME_BYTES: usize = 4 * (CELLS + Register::ALL.len() + 2);

fn slot(register: Register) -> Slot {
    Slot::frame(4 * (CELLS + register as usize), types::I32)
}

pub struct Plan<'a> {
    program: &'a Program,
    compat: bool,
    flow: Flow,
    /// For each block, the counted loop that starts there.
    counted: Vec<Option<CountedLoop>>,
    general: Option<General<'a>>,
}

/// Roughly the Cranelift instructions for `instruction`. Runs of additions fold, and so count for nothing.
fn cost(instruction: Instruction) -> usize {
    match instruction {
        Instruction::Add(..) | Instruction::Clear(_) | Instruction::Copy { .. } | Instruction::Flip => 0,
        Instruction::Compute(Operation::Divide | Operation::Power) => 20,
        Instruction::Compute(_) | Instruction::Load(_) | Instruction::Store | Instruction::Jump(_) => 6,
        Instruction::Read(_) | Instruction::WriteByte | Instruction::WriteNumber => 16,
    }
}

impl<'a> Plan<'a> {
    pub fn new(program: &'a Program, options: &Options, budgets: &Budgets) -> Self {
        let flow = specialise(program, options, budgets);
        let general = (!flow.is_complete).then(|| General::new(program, options.compat, flow.blocks.len(), budgets));
        let counted = counted::find_all(program, &flow, options.compat);
        Plan { program, compat: options.compat, flow, counted, general }
    }

    fn node(&self, place: Place) -> NodeId {
        let unspecialised =
            || self.general.as_ref().map_or(self.flow.node_or_end(None), |general| general.node(place.index));
        self.flow.node(place).unwrap_or_else(unspecialised)
    }

    fn lower_block(&self, found: &Found<Version, Block>, e: &mut Emitter) {
        let mut version = found.start.version;
        let mut data = Data::new(found.block.facts);
        for (offset, instruction) in specialise::instructions(self.program, found.start.index..found.end, self.compat) {
            data.lower(instruction, version.mode, Span::at(offset), e);
            specialise::step(instruction, &mut version, &mut data.facts);
        }
        let jump = found.block.jump.filter(|jump| jump.landing != Landing::NotTaken);
        let holds = jump.map(|jump| test(jump.condition, &mut data, e));
        data.write_back(e);

        let take = |e: &mut Emitter| {
            e.spend_fuel();
            match jump.map(|jump| jump.landing) {
                Some(Landing::At(place)) => self.go(place, e),
                _ => e.fault(Span::at(found.end - 1), BELOW_START),
            }
        };
        let Some(next) = found.block.next else { return take(e) };
        if let Some(holds) = holds {
            e.leave_if(holds, take);
        }
        self.go(next, e);
    }

    /// The general form, which has every node that is not a block.
    fn general(&self) -> &General<'a> {
        self.general.as_ref().expect("the node is past the blocks")
    }

    /// Goes to `place`. Only specialised nodes know the position and the mode, so any other is told them.
    fn go(&self, place: Place, e: &mut Emitter) {
        if self.flow.node(place).is_none() {
            e.set_constant(slot(Register::Position), place.version.position.into());
            e.set_constant(MODE, -i64::from(place.version.mode == Mode::Position));
        }
        e.goto(self.node(place));
    }
}

fn test(condition: Condition, data: &mut Data, e: &mut Emitter) -> Value {
    let comparison = match condition {
        Condition::Equal => IntCC::Equal,
        Condition::NotEqual => IntCC::NotEqual,
        Condition::AtLeast => IntCC::SignedGreaterThanOrEqual,
        Condition::AtMost => IntCC::SignedLessThanOrEqual,
        Condition::ResultIsZero => {
            let (result, zero) = (data.get(Register::R3, e), e.integer(types::I32, 0));
            return e.compare(IntCC::Equal, result, zero);
        }
    };
    let (r1, r2) = (data.get(Register::R1, e), data.get(Register::R2, e));
    e.compare(comparison, r1, r2)
}

impl Lowering for Plan<'_> {
    fn node_count(&self) -> usize {
        self.flow.blocks.len() + self.general.as_ref().map_or(0, General::node_count)
    }

    fn frame_bytes(&self) -> usize {
        FRAME_BYTES
    }

    fn outline(&self, node: NodeId) -> Outline {
        let Some(found) = self.flow.blocks.get(node.index()) else { return self.general().outline(node) };
        let letters: usize = self.program.code[found.start.index..found.end].iter().flatten().copied().map(cost).sum();
        let leap = self.counted[node.index()].as_ref().map_or(0, |counted| 8 * counted.steps.len());
        Outline::new(2 + letters + leap, found.block.successors().map(|place| self.node(place)))
    }

    fn lower(&self, node: NodeId, e: &mut Emitter) {
        let Some(found) = self.flow.blocks.get(node.index()) else { return self.general().lower(node, e) };
        if let Some(counted) = &self.counted[node.index()] {
            leap::to_last_pass(counted, &found.block.facts, e);
        }
        self.lower_block(found, e);
    }

    fn lower_state(&self, e: &mut Emitter) {
        for register in Register::ALL {
            e.write_constant(format!("{} = ", register.name()).as_bytes());
            let value = e.get(slot(register));
            e.write_decimal(value);
            e.write_constant(b"\n");
        }
        let name_mode = |e: &mut Emitter, mode: Mode| {
            e.write_constant(format!("mode = {}\n", mode.register().name()).as_bytes());
            []
        };
        let is_position = e.get(MODE);
        e.if_else(is_position, |e| name_mode(e, Mode::Position), |e| name_mode(e, Mode::Pointer));
        e.list_nonzero("memory", types::I32, CELLS);
    }
}
