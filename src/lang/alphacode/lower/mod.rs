//! alphaCode as plain IR.

mod numbers;
mod settled;
mod strings;

use super::interp::{Held, State};
use super::syntax::{Command, Operand, Program, Test};
use super::types::{Block, Flow, Step, Types, infer};
use crate::budgets::Budgets;
use crate::clif::{Frame, Slot};
use crate::codegen::{BasicBlock, Emitter, Lowering, Site, Summary};
use crate::lang::flow::Point;
use crate::options::Options;
use alphac_runtime::Context;
use alphac_runtime::abi::Function;
use alphac_runtime::float::{Operator, Wide};
use alphac_runtime::strings::{HAS_HEAD, Tag, Variable, VariableId};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types::I8, types::I64};
use numbers::{Emitted, apply};
use settled::{Settled, compare, convert, copy, print};
use std::any::Any;
use std::mem::offset_of;

pub fn plan<'a>(
    program: &'a Program,
    options: &Options,
    budgets: &Budgets,
) -> Box<dyn Lowering + 'a> {
    if options.compat {
        Box::new(Plan::<Wide>::new(program, options, budgets))
    } else {
        Box::new(Plan::<f64>::new(program, options, budgets))
    }
}

/// The frame is an array of [`Variable`], with the scratch strings last, and then the place of their
/// names.
struct Plan<'a, N> {
    program: &'a Program,
    /// What `get` calls.
    read: Function,
    flow: Flow,
    literals: Vec<N>,
    /// The variables' names, with a space between each two.
    names: String,
    has_debug: bool,
    /// See [`signed_variables`].
    is_signed: Vec<bool>,
    /// For each variable, whether anything looks at its tag at run time.
    is_tagged: Vec<bool>,
}

/// For each variable, whether its value may come to be divided by or raised to a power, which is
/// where -0 differs from 0.
fn signed_variables(program: &Program) -> Vec<bool> {
    let mut waiting = Vec::new();
    let mut made_from = vec![Vec::new(); program.names.len()];
    for instruction in &program.code {
        let command = &instruction.command;
        if let Command::Calculate(Operator::Divide, [_, shown])
        | Command::Calculate(Operator::Power, [shown, _]) = command
        {
            waiting.extend(shown.variable());
        }
        if let Some(assigned) = command.assigned() {
            made_from[assigned.0].extend(command.operands().iter().filter_map(Operand::variable));
        }
    }
    let mut is_signed = vec![false; program.names.len()];
    while let Some(variable) = waiting.pop() {
        is_signed[variable.0] = true;
        waiting.append(&mut made_from[variable.0]);
    }
    is_signed
}

fn tag_slot(variable: VariableId) -> Slot {
    Slot::variable(variable.0 * size_of::<Variable>() + offset_of!(Variable, tag), I8)
}

fn has_tag(variable: VariableId, tag: Tag, e: &mut Emitter) -> Value {
    let held = e.get(tag_slot(variable));
    e.ins().icmp_imm_u(IntCC::Equal, held, tag as i64)
}

impl<'a, N: Emitted> Plan<'a, N> {
    fn new(program: &'a Program, options: &Options, budgets: &Budgets) -> Self {
        let flow = infer(program, budgets);
        let has_debug =
            program.code.iter().any(|instruction| instruction.command == Command::Debug);

        // Only a listing of the variables, or an operand of more than one type, reads a tag.
        let mut is_tagged = vec![has_debug || options.show_state; program.names.len()];
        for step in flow.blocks.iter().flat_map(|found| &found.block.steps) {
            let operands = program.code[step.index].command.operands();
            for (operand, types) in operands.iter().zip(step.operands) {
                if let Some(variable) = operand.variable() {
                    is_tagged[variable.0] |= types.is_mixed();
                }
            }
        }

        let literals = program.numbers.iter().map(|decimal| N::from_decimal(decimal)).collect();
        Plan {
            program,
            read: if options.compat { Function::ReadWord } else { Function::ReadLine },
            flow,
            literals,
            names: program.names.join(" "),
            has_debug,
            is_signed: signed_variables(program),
            is_tagged,
        }
    }

    fn block_at(&self, index: usize) -> BasicBlock {
        self.flow.block_or_end(Some(Point::at(index)))
    }

    fn tag(&self, variable: VariableId, tag: Tag, e: &mut Emitter) {
        if self.is_tagged[variable.0] {
            e.set_constant(tag_slot(variable), tag as i64);
        }
    }

    /// Faults if `variable`, which has one of `types`, holds what the command cannot use.
    fn check(&self, variable: VariableId, types: Types, forbidden: Option<Tag>, e: &mut Emitter) {
        for tag in [Some(Tag::Unset), forbidden].into_iter().flatten() {
            if !types.contains(tag) {
                continue;
            }
            let is_forbidden =
                if types.is_mixed() { has_tag(variable, tag, e) } else { e.integer(I8, 1) };
            e.fault_if(is_forbidden, Site::Here, &self.program.fault(variable, tag));
        }
    }

    fn number(&self, operand: &Operand, e: &mut Emitter) -> Value {
        match *operand {
            Operand::Number(literal) => self.literals[literal.0].constant(e),
            Operand::Variable(variable) => e.get(N::slot(variable)),
            Operand::Text(_) => unreachable!("a string is refused where a number is needed"),
        }
    }

    /// Emits `code` for each tag that a checked `operand` can have, and returns the values of the
    /// one that runs.
    fn by_type<const COUNT: usize>(
        &self,
        operand: &Operand,
        types: Types,
        e: &mut Emitter,
        code: impl Fn(Settled, &mut Emitter) -> [Value; COUNT],
    ) -> [Value; COUNT] {
        let as_number = |e: &mut Emitter| code(Settled::Number(self.number(operand, e)), e);
        match *operand {
            Operand::Text(ref text) => code(Settled::Literal(text), e),
            Operand::Variable(variable)
                if types.contains(Tag::Text) && types.contains(Tag::Number) =>
            {
                let is_number = has_tag(variable, Tag::Number, e);
                e.if_else(is_number, as_number, |e| code(Settled::String(variable), e))
            }
            Operand::Variable(variable) if types.contains(Tag::Text) => {
                code(Settled::String(variable), e)
            }
            _ => as_number(e),
        }
    }

    fn assign(&self, variable: VariableId, value: Settled, e: &mut Emitter) -> [Value; 0] {
        self.tag(variable, if let Settled::Number(_) = value { Tag::Number } else { Tag::Text }, e);
        copy::<N>(variable, value, e)
    }

    /// Adds what `print` would write to the string of `to`.
    fn append(&self, to: VariableId, operand: &Operand, types: Types, e: &mut Emitter) {
        [] = self.by_type(operand, types, e, |value, e| (strings::append(to, value, e), []).1);
    }

    fn test(
        &self,
        Test { comparison, operands: [left, right] }: &Test,
        types: [Types; 2],
        e: &mut Emitter,
    ) -> Value {
        self.by_type(left, types[0], e, |left, e| {
            self.by_type(right, types[1], e, |right, e| [compare::<N>(*comparison, left, right, e)])
        })[0]
    }

    fn variable_bytes(&self) -> usize {
        (self.program.names.len() + self.program.scratch().len()) * size_of::<Variable>()
    }

    /// The slots for the address and length of the list of names. Each region would otherwise need
    /// a copy of it.
    fn name_slots(&self) -> [Slot; 2] {
        [0, 8].map(|offset| Slot::variable(self.variable_bytes() + offset, I64))
    }

    fn store_names(&self, e: &mut Emitter) {
        let names = e.constant_bytes(self.names.as_bytes());
        for (slot, word) in self.name_slots().into_iter().zip(names) {
            e.set(slot, word);
        }
    }

    fn list_variables(&self, e: &mut Emitter) {
        let [names, length] = self.name_slots().map(|slot| e.get(slot));
        let variables = e.frame();
        let count = e.word(self.program.names.len() as i64);
        e.run(N::LIST_VARIABLES, &[names, length, variables, count]);
    }

    fn lower_step(&self, step: &Step, e: &mut Emitter) {
        let command = &self.program.code[step.index].command;
        e.begin(self.program.code[step.index].span);
        // The operands are checked first, so the command itself meets only tags that it can use.
        let operands = command.operands().iter().zip(step.operands);
        for ((operand, types), forbidden) in operands.zip(command.forbidden()) {
            if let Some(variable) = operand.variable() {
                self.check(variable, types, forbidden, e);
            }
        }

        let assigned = || command.assigned().expect("the result has a variable");
        match command {
            Command::Let(variable, operand) => {
                [] = self.by_type(operand, step.operands[0], e, |value, e| {
                    self.assign(*variable, value, e)
                })
            }
            Command::Print(operand) => [] = self.by_type(operand, step.operands[0], e, print::<N>),
            &Command::Get(variable) => {
                self.tag(variable, Tag::Text, e);
                strings::set_by(self.read, variable, &[], e);
            }
            Command::Calculate(operator, operands) => {
                let operands = operands.each_ref().map(|operand| self.number(operand, e));
                let result = N::calculate(*operator, operands, e);
                e.set(N::slot(assigned()), result);
            }
            Command::Goto(Some(test), _) | Command::Skip(test) => {
                let holds = self.test(test, step.operands, e);
                e.jump_if(holds, self.block_at(self.program.target(step.index).expect("it jumps")));
            }
            Command::Goto(None, _) => e.spend_fuel(None),
            Command::Exit(operand) => {
                let number = self.number(operand, e);
                let status = e.call(N::EXIT_STATUS, &[number]);
                e.set_exit_status(status);
            }
            Command::Debug => self.list_variables(e),
            // The rest are refused under `--compat`, so their numbers have 64 bits.
            Command::Convert(tag, operand) => {
                [] = self.by_type(operand, step.operands[0], e, |value, e| {
                    convert(assigned(), value, *tag, e)
                });
                self.tag(assigned(), *tag, e);
            }
            Command::Append([_, more]) => self.append(assigned(), more, step.operands[1], e),
            Command::Apply(function, _) => {
                let operand = e.get(f64::slot(assigned()));
                let result = apply(*function, operand, e);
                e.set(f64::slot(assigned()), result);
            }
            &Command::Random(variable) => {
                let fraction = e.call(Function::RandomFraction, &[]);
                e.set(f64::slot(variable), fraction);
                self.tag(variable, Tag::Number, e);
            }
            Command::AppendToFile(operands) => {
                let scratch = self.program.scratch();
                for ((string, operand), types) in
                    scratch.into_iter().zip(operands).zip(step.operands)
                {
                    copy::<N>(string, Settled::Literal(""), e);
                    self.append(string, operand, types, e);
                }
                let ids = scratch.map(|string| strings::flush(string, e));
                e.run(Function::AppendToFile, &ids);
            }
        }
    }
}

impl<N: Emitted> Lowering for Plan<'_, N> {
    fn block_count(&self) -> usize {
        self.flow.blocks.len()
    }

    fn frame(&self) -> Frame {
        Frame { bytes: self.variable_bytes() + 2 * size_of::<u64>(), ..Frame::default() }
    }

    fn summary(&self, id: BasicBlock) -> Summary {
        let Block { steps, next, jump } = &self.flow.blocks[id.index()].block;
        let cost = |step: &Step| match &self.program.code[step.index].command {
            _ if step.operands.iter().any(|types| types.is_mixed()) => 32,
            Command::Print(_) => 6,
            Command::Convert(..) => 24,
            _ if step.operands.contains(&Types::only(Tag::Text)) => 24,
            _ => 6,
        };
        Summary::new(
            steps.iter().map(cost).sum(),
            next.iter().chain(jump).map(|&index| self.block_at(index)),
        )
    }

    fn lower(&self, id: BasicBlock, e: &mut Emitter) {
        if id.index() == 0 && self.has_debug {
            self.store_names(e);
        }
        let Block { steps, next, jump } = &self.flow.blocks[id.index()].block;
        for step in steps {
            self.lower_step(step, e);
        }
        e.goto(self.block_at(next.or(*jump).expect("a block goes somewhere")));
    }

    fn resume(&self, _: usize, state: &dyn Any, context: &mut Context) -> Option<BasicBlock> {
        let State::<N> { next, variables } = state.downcast_ref()?;
        let block = self.flow.block_at(Point::at(*next))?;
        let frame = context.frame_bytes();
        for (variable, held) in (0..).map(VariableId).zip(variables) {
            let tag = match *held {
                None => Tag::Unset,
                Some(Held::Text) => Tag::Text,
                Some(Held::Number(number)) => {
                    N::slot(variable).write(frame, number.bits());
                    Tag::Number
                }
            };
            tag_slot(variable).write(frame, tag as i128);
            if tag == Tag::Text {
                strings::slots(variable)[1].write(frame, HAS_HEAD.into());
            }
        }
        // The first block would have done this.
        let names = [self.names.as_ptr().expose_provenance(), self.names.len()];
        for (slot, word) in self.name_slots().into_iter().zip(names) {
            slot.write(frame, word as i128);
        }
        Some(block)
    }

    fn shows_sign_of_zero(&self, offset: usize) -> bool {
        self.is_signed.get(offset / size_of::<Variable>()) == Some(&true)
    }

    fn lower_state(&self, e: &mut Emitter) {
        self.store_names(e);
        self.list_variables(e);
    }
}
