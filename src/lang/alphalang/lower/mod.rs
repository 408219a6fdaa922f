//! AlphaLang as nodes: the blocks of its routes. A program whose routes are too many takes the general form.

mod general;
mod queue;

use super::BELOW_START;
use super::parse::{Opcode, Operand, Program};
use super::routes::{Block, Exit, Flow, Place, Step, find_routes, likely_amounts, place, target};
use super::values::MOST_HELD;
use crate::budgets::Budgets;
use crate::codegen::{Effort, Emitter, Lowering, NodeId, Outline, Site, Slot};
use crate::options::Options;
use alphac_runtime::abi::Function;
use alphac_runtime::exact::Numeral;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I64};
use queue::{POPPED, PUSHED, Queue};

/// The frame holds the slots of a queue whose depth is known, then the token that a skip is going to.
const TOKEN: Slot = Slot::frame(8 * MOST_HELD, I64);
const FRAME_BYTES: usize = 8 * (MOST_HELD + 1);

/// Roughly the Cranelift instructions for one instruction.
const STEP_COST: usize = 12;

pub fn plan<'a>(program: &'a Program, options: &Options, budgets: &Budgets) -> Box<dyn Lowering + 'a> {
    match find_routes(program, budgets) {
        flow if flow.is_complete => {
            Box::new(Plan { program, show_state: options.show_state, flow, likely_amounts: likely_amounts(program) })
        }
        _ => Box::new(general::General::new(program)),
    }
}

struct Plan<'a> {
    program: &'a Program,
    show_state: bool,
    flow: Flow,
    likely_amounts: Vec<i64>,
}

impl Plan<'_> {
    /// Puts the queue where the node for `place` expects it, and goes there.
    fn go(&self, place: Option<Place>, mut queue: Queue, e: &mut Emitter) {
        let node = self.flow.node_or_end(place);
        match self.flow.blocks.get(node.index()) {
            Some(found) if found.block.held.is_some() => queue.put_in_slots(e),
            None if !self.show_state => {}
            _ => queue.put_in_memory(e),
        }
        e.goto(node);
    }

    /// For a `block` that ends in a skip by an unknown amount: the likely ones, and the nodes that they lead to.
    /// Only a skip in line has any. Those that other skips make of a letter are many, and mostly never run.
    fn guesses(&self, block: &Block) -> Vec<(i64, NodeId)> {
        let is_in_line = |skip: &&Step| self.program.is_skip_in_line(skip.index);
        let (Exit::SkipAnywhere(_), Some(skip)) = (&block.exit, block.steps.last().filter(is_in_line)) else {
            return Vec::new();
        };
        let origin = self.program.tokens[skip.index].origin_after_skip;
        let guess = |&amount: &i64| {
            Some((amount, self.flow.node(place(self.program.landing(target(skip.index, amount)?, origin)?))?))
        };
        self.likely_amounts.iter().filter_map(guess).collect()
    }

    fn lower_block(&self, block: &Block, e: &mut Emitter) {
        let mut queue = Queue::on_entry(block.held.as_deref(), e);
        for step in block.steps.iter().filter(|step| step.opcode != Opcode::Skip) {
            let site = self.program.tokens[step.index].span.into();
            queue.lower(step.opcode, site, |queue, e| self.operand(step, queue, e), e);
        }
        match (&block.exit, block.steps.last()) {
            (Exit::Onward(next), _) => self.go(*next, queue, e),
            (Exit::Skip(offsets), Some(skip)) => self.lower_skip(skip, offsets, queue, e),
            (Exit::SkipAnywhere(table), Some(skip)) => {
                let (offset, own) = (self.operand(skip, &queue, e), e.word(skip.index as i64));
                queue.put_in_memory(e);
                e.spend_fuel();
                if e.effort() == Effort::Tuned {
                    e.goto_if_guessed(offset, &self.guesses(block));
                }
                let site = self.program.tokens[skip.index].span.into();
                let target = skip_target(self.program, [own, offset], site, self.flow.node_or_end(None), e);
                e.set(TOKEN, target);
                e.goto(self.flow.node_or_end(Some(*table)));
            }
            _ => {
                let target = e.get(TOKEN);
                e.goto_indexed(
                    target,
                    &block.successors.iter().map(|&place| self.flow.node_or_end(place)).collect::<Vec<_>>(),
                );
            }
        }
    }

    fn operand(&self, step: &Step, queue: &Queue, e: &mut Emitter) -> Value {
        match step.operand {
            Some(known) => e.word(known),
            None => operand(&self.program.tokens[step.index].operand, queue, e),
        }
    }

    fn lower_skip(&self, skip: &Step, offsets: &[i64], queue: Queue, e: &mut Emitter) {
        let (token, offset) = (&self.program.tokens[skip.index], self.operand(skip, &queue, e));
        e.spend_fuel();
        e.switch(offset, offsets, |e, offset| match target(skip.index, offset) {
            Some(index) => self.go(self.program.landing(index, token.origin_after_skip).map(place), queue.clone(), e),
            None => e.fault(token.span, BELOW_START),
        });
    }
}

fn operand(operand: &Operand, queue: &Queue, e: &mut Emitter) -> Value {
    match operand {
        Operand::Small(value) => e.word(value.to_word()),
        Operand::Popped => e.get(POPPED),
        Operand::Pushed => e.get(PUSHED),
        Operand::Large { numeral, .. } => {
            let Numeral::Big(bytes) = &**numeral else { return e.call::<1>(Function::TooBig, &[])[0] };
            let bytes = e.constant_bytes(bytes);
            queue.big_numeral(bytes, e)
        }
    }
}

/// The target of a skip from token `own` by `offset`. If that is no token, the program ends or faults.
fn skip_target(program: &Program, [own, offset]: [Value; 2], site: Site, end: NodeId, e: &mut Emitter) -> Value {
    let next = e.ins().iadd_imm_u(own, 1);
    let target = e.ins().iadd(next, offset);
    let is_outside = e.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, target, program.tokens.len() as i64);
    e.leave_rarely_if(is_outside, |e| {
        let [offset] = e.call(Function::Saturate, &[offset]);
        let is_backwards = e.ins().icmp_imm_s(IntCC::SignedLessThan, offset, 0);
        e.fault_if(is_backwards, site, BELOW_START);
        e.goto(end);
    });
    target
}

fn lower_state(e: &mut Emitter) {
    e.write_constant(b"queue = ");
    e.run(Function::WriteCells, &[]);
    for (label, slot) in [("\npopped = ", POPPED), ("\npushed = ", PUSHED)] {
        let value = e.get(slot);
        e.write_constant(label.as_bytes());
        e.run(Function::WriteExact, &[value]);
    }
    e.write_constant(b"\n");
}

impl Lowering for Plan<'_> {
    fn node_count(&self) -> usize {
        self.flow.blocks.len()
    }

    fn frame_bytes(&self) -> usize {
        FRAME_BYTES
    }

    fn outline(&self, node: NodeId) -> Outline {
        let block @ Block { held, steps, successors, .. } = &self.flow.blocks[node.index()].block;
        let guessed: Vec<_> = self.guesses(block).into_iter().map(|(_, node)| node).collect();
        let cost =
            STEP_COST * steps.len() + 4 * guessed.len() + successors.len() * (1 + held.as_ref().map_or(0, Vec::len));
        Outline::new(cost, successors.iter().map(|&place| self.flow.node_or_end(place)).chain(guessed))
    }

    fn lower(&self, node: NodeId, e: &mut Emitter) {
        self.lower_block(&self.flow.blocks[node.index()].block, e);
    }

    fn lower_state(&self, e: &mut Emitter) {
        lower_state(e);
    }
}
