//! The plain interpreter.

use super::parse::{ALPHABET, Letter, Opcode, Operand, Program};
use super::{BELOW_START, explain};
use crate::diagnostic::{Span, shorten};
use crate::lang::machine::{Machine, list_cells};
use crate::lang::values;
use crate::lang::view::{self, Cells, Register, View};
use crate::source::Source;
use alphac_runtime::exact::{Int, Operator};
use alphac_runtime::{Context, Stop};
use std::any::Any;

/// What compiled code needs in order to go on from the interpreter.
pub struct State {
    pub next: usize,
    pub origin: Letter,
}

/// The queue, `popped` and `pushed` are in the context.
#[derive(Clone)]
pub struct Interpreter<'a> {
    program: &'a Program,
    next: usize,
    origin: Letter,
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program) -> Self {
        Interpreter { program, next: program.letter_from(0), origin: Letter::A }
    }
}

fn evaluate(operand: &Operand, context: &mut Context) -> Result<Int, Stop> {
    match operand {
        Operand::Small(value) => Ok(*value),
        Operand::Large { numeral, .. } => context.numeral(numeral),
        Operand::Popped => Ok(context.popped()),
        Operand::Pushed => Ok(context.pushed()),
    }
}

impl Machine for Interpreter<'_> {
    fn next(&self) -> Option<usize> {
        (self.next < self.program.tokens.len()).then_some(self.next)
    }

    #[inline]
    fn step(&mut self, index: usize, context: &mut Context) -> Result<(), Stop> {
        let token = &self.program.tokens[index];
        let opcode = self.program.opcode(index, self.origin);
        let mut next = index + 1;
        let mut origin = token.letter.expect("numerals are skipped");
        match opcode {
            None => {}
            Some(Opcode::Push) => {
                let value = evaluate(self.program.operand(token), context)?;
                context.push(value)?;
            }
            Some(Opcode::Pop) => _ = context.pop(),
            Some(Opcode::Input) => context.push_input()?,
            Some(Opcode::Output) => context.write_front()?,
            Some(Opcode::Add) => context.combine(Operator::Add)?,
            Some(Opcode::Subtract) => context.combine(Operator::Subtract)?,
            Some(Opcode::Multiply) => context.combine(Operator::Multiply)?,
            Some(Opcode::Not) => context.negate()?,
            Some(Opcode::Skip) => {
                let offset = evaluate(self.program.operand(token), context)?;
                context.spend_fuel()?;
                let target = context.saturate(offset).saturating_add(next as i64);
                let target = u64::try_from(target).map_err(|_| Stop::fault(BELOW_START))?;
                next = target.try_into().unwrap_or(usize::MAX);
                origin = token.origin_after_skip;
            }
        }
        self.origin = origin;
        self.next = self.program.letter_from(next);
        Ok(())
    }

    fn state(&self) -> Box<dyn Any> {
        Box::new(State { next: self.next, origin: self.origin })
    }

    fn instructions(&self) -> Vec<usize> {
        (0..self.program.tokens.len())
            .filter(|&index| self.program.tokens[index].letter.is_some())
            .collect()
    }

    fn span(&self, index: usize) -> Span {
        self.program.tokens[index].span
    }

    fn meaning(&self, index: usize, source: &Source, context: &Context) -> String {
        let offset = match *self.program.operand(&self.program.tokens[index]) {
            Operand::Popped => Some(context.saturate(context.popped())),
            Operand::Pushed => Some(context.saturate(context.pushed())),
            _ => None,
        };
        let opcode = self.program.opcode(index, self.origin);
        explain::meaning(self.program, index, opcode, offset.as_slice(), source)
    }

    fn observe(&self, _: usize, context: &Context) -> Vec<String> {
        const SHOWN: usize = 8;
        let number = |value: &Int| shorten(&context.decimal(*value), 40);
        let mut queue: Vec<_> = context.cells().iter().take(SHOWN).map(number).collect();
        if context.cells().len() > SHOWN {
            queue.push(format!("... {} more", context.cells().len() - SHOWN));
        }
        let popped = number(&context.popped());
        let pushed = number(&context.pushed());
        vec![
            format!("queue = [{}]", queue.join(", ")),
            format!("popped = {popped}"),
            format!("pushed = {pushed}"),
        ]
    }

    fn inspect(&self, name: &str, context: &Context) -> Option<String> {
        match name {
            "queue" => Some(list_cells(context)),
            "popped" => Some(context.decimal(context.popped())),
            "pushed" => Some(context.decimal(context.pushed())),
            _ => None,
        }
    }

    fn assign(&mut self, name: &str, value: &str, context: &mut Context) -> Result<(), String> {
        let mut last = [context.popped(), context.pushed()];
        if name == "queue" {
            let items = values::list(value)?;
            context.forget_cells();
            for item in items {
                let item = values::exact(item, context)?;
                context.push(item).map_err(values::limit)?;
                context.set_last(last);
            }
        } else {
            last[usize::from(name == "pushed")] = values::exact(value, context)?;
            context.set_last(last);
        }
        Ok(())
    }

    fn draw(&self, _: Option<usize>, context: &Context) -> View {
        let letter = |distance| view::Letter {
            letter: self.origin.plus(distance).as_char(),
            meaning: Opcode::from_distance(distance).map(explain::name).unwrap_or_default(),
        };
        View {
            registers: vec![
                Register::new("popped", context.abridged(context.popped())),
                Register::new("pushed", context.abridged(context.pushed())),
            ],
            cells: Some(Cells::exact("queue", context, None)),
            alphabet: (0..ALPHABET).map(letter).collect(),
            ..View::default()
        }
    }

    fn write_state(&self, context: &mut Context) -> Result<(), Stop> {
        context.write(b"queue = ")?;
        context.write_cells()?;
        for (label, value) in [("\npopped = ", context.popped()), ("\npushed = ", context.pushed())]
        {
            context.write(label.as_bytes())?;
            context.write_exact(value)?;
        }
        context.write(b"\n")
    }
}
