//! The plain interpreter.

use super::parse::{Action, Instruction, Program};
use super::{REGISTERS, explain};
use crate::diagnostic::Span;
use crate::lang::machine::{Machine, subscript};
use crate::lang::values;
use crate::lang::view::{Cells, Register, View};
use crate::source::Source;
use alphac_runtime::{Context, Stop};
use std::any::Any;

/// What compiled code needs in order to go on from the interpreter.
pub struct State {
    pub next: usize,
    pub registers: [u8; REGISTERS],
}

#[derive(Clone)]
pub struct Interpreter<'a> {
    program: &'a Program,
    next: usize,
    registers: [u8; REGISTERS],
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program) -> Self {
        Interpreter { program, next: 0, registers: [0; REGISTERS] }
    }

    fn line(&self, register: usize) -> String {
        format!("r[{register}] = {}", self.registers[register])
    }
}

impl Machine for Interpreter<'_> {
    fn next(&self) -> Option<usize> {
        (self.next < self.program.code.len()).then_some(self.next)
    }

    #[inline]
    fn step(&mut self, index: usize, context: &mut Context) -> Result<(), Stop> {
        let Instruction { a, b, action, .. } = self.program.code[index];
        let registers = &mut self.registers;
        self.next = index + 1;
        if registers[a.index()] == registers[b.index()] {
            registers[a.index()] = b.0;
        } else if let Action::Jump { index, .. } = action {
            context.spend_fuel()?;
            self.next = index;
        }
        match action {
            Action::Jump { .. } => {}
            Action::Increment => registers[b.index()] = registers[b.index()].wrapping_add(1),
            Action::Decrement => registers[b.index()] = registers[b.index()].wrapping_sub(1),
            Action::Read => registers[b.index()] = context.read_byte()?.unwrap_or(0),
            Action::Write => context.write(&[registers[a.index()]])?,
            Action::Halt => self.next = self.program.code.len(),
        }
        Ok(())
    }

    fn state(&self) -> Box<dyn Any> {
        Box::new(State { next: self.next, registers: self.registers })
    }

    fn instructions(&self) -> Vec<usize> {
        (0..self.program.code.len()).collect()
    }

    fn span(&self, index: usize) -> Span {
        self.program.code[index].span
    }

    fn meaning(&self, index: usize, source: &Source, _: &Context) -> String {
        explain::meaning(self.program, index, source)
    }

    fn observe(&self, index: usize, _: &Context) -> Vec<String> {
        let Instruction { a, b, .. } = self.program.code[index];
        let mut lines = vec![self.line(a.index())];
        if b != a {
            lines.push(self.line(b.index()));
        }
        lines
    }

    fn inspect(&self, name: &str, _: &Context) -> Option<String> {
        self.registers.get(subscript(name, "r")?).map(u8::to_string)
    }

    fn assign(&mut self, name: &str, value: &str, _: &mut Context) -> Result<(), String> {
        let register = subscript(name, "r").expect("the state has nothing else");
        self.registers[register] = values::integer(value, 0..=u8::MAX)?;
        Ok(())
    }

    fn draw(&self, next: Option<usize>, _: &Context) -> View {
        let operands = |index: usize| {
            let Instruction { a, b, .. } = self.program.code[index];
            vec![Register::new("a", a.0), Register::new("b", b.0)]
        };
        View {
            registers: next.map(operands).unwrap_or_default(),
            cells: Some(Cells::whole("r", &self.registers, None)),
            ..View::default()
        }
    }

    fn write_state(&self, context: &mut Context) -> Result<(), Stop> {
        for register in (0..REGISTERS).filter(|&register| self.registers[register] != 0) {
            context.write((self.line(register) + "\n").as_bytes())?;
        }
        Ok(())
    }
}
