//! The plain interpreter.

use super::parse::{Condition, Instruction, Mode, Program, Register};
use super::{BELOW_START, CELLS, OUTSIDE_MEMORY, explain};
use crate::diagnostic::Span;
use crate::lang::machine::{Machine, subscript};
use crate::lang::values;
use crate::lang::view::{self, Cells, View};
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::{Context, Stop};
use std::any::Any;

/// What compiled code needs in order to go on from the interpreter.
pub struct State {
    pub registers: [i32; 5],
    pub mode: Mode,
    pub memory: [i32; CELLS],
}

#[derive(Clone)]
pub struct Interpreter<'a> {
    program: &'a Program,
    compat: bool,
    offset: usize,
    registers: [i32; 5],
    mode: Mode,
    memory: [i32; CELLS],
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program, options: &Options) -> Self {
        let offset = program.skip_blanks(0);
        Interpreter {
            program,
            compat: options.compat,
            offset,
            registers: [0; 5],
            mode: Mode::Pointer,
            memory: [0; CELLS],
        }
    }

    fn register(&mut self, register: Register) -> &mut i32 {
        &mut self.registers[register as usize]
    }

    fn address(&self) -> Result<usize, Stop> {
        match usize::try_from(self.registers[Register::Pointer as usize]) {
            Ok(address) if address < CELLS => Ok(address),
            _ => Err(Stop::fault(OUTSIDE_MEMORY)),
        }
    }

    /// Where the jump at `offset` goes, if it is taken.
    fn jump_target(&self, condition: Condition, offset: usize) -> Option<i64> {
        let [r1, r2, r3, _, position] = self.registers;
        let holds = match condition {
            Condition::Equal => r1 == r2,
            Condition::NotEqual => r1 != r2,
            Condition::AtLeast => r1 >= r2,
            Condition::AtMost => r1 <= r2,
            Condition::ResultIsZero => r3 == 0,
        };
        let target = i64::from(position) - condition.shortfall(self.compat);
        (holds && !(self.compat && target == offset as i64)).then_some(target)
    }

    fn register_lines(&self) -> Vec<String> {
        let registers = Register::ALL
            .map(|register| format!("{} = {}", register.name(), self.registers[register as usize]));
        [&registers[..], &[format!("mode = {}", self.mode.register().name())]].concat()
    }

    fn cell_line(&self, address: usize) -> String {
        format!("memory[{address}] = {}", self.memory[address])
    }
}

impl Machine for Interpreter<'_> {
    fn next(&self) -> Option<usize> {
        (self.offset < self.program.code.len()).then_some(self.offset)
    }

    #[inline(always)]
    fn step(&mut self, offset: usize, context: &mut Context) -> Result<(), Stop> {
        let [r1, r2, r3, ..] = self.registers;
        let mut next = offset + 1;
        match self.program.code[offset].expect("blanks are skipped") {
            Instruction::Add(target, amount) => {
                let register = self.register(target.register(self.mode));
                *register = register.wrapping_add(amount.into());
            }
            Instruction::Clear(target) => *self.register(target.register(self.mode)) = 0,
            Instruction::Compute(operation) => {
                *self.register(Register::R3) =
                    operation.under(self.compat).apply([r1, r2, r3]).map_err(Stop::fault)?;
            }
            Instruction::Copy { to, from } => *self.register(to) = *self.register(from),
            Instruction::Load(to) => *self.register(to) = self.memory[self.address()?],
            Instruction::Store => self.memory[self.address()?] = r3,
            Instruction::Read(to) => {
                if let Some(byte) = context.read_byte()? {
                    *self.register(to) = byte.into();
                }
            }
            Instruction::WriteByte => context.write(&[r3 as u8])?,
            Instruction::WriteNumber => context.write_decimal(r3.into())?,
            Instruction::Flip => self.mode = self.mode.flipped(),
            Instruction::Swap => self.registers.swap(Register::R1 as usize, Register::R2 as usize),
            Instruction::Halt => next = self.program.code.len(),
            Instruction::Jump(condition) => {
                if let Some(target) = self.jump_target(condition, offset) {
                    context.spend_fuel()?;
                    next = target.try_into().map_err(|_| Stop::fault(BELOW_START))?;
                }
            }
        }
        self.offset = self.program.skip_blanks(next);
        Ok(())
    }

    fn state(&self) -> Box<dyn Any> {
        Box::new(State { registers: self.registers, mode: self.mode, memory: self.memory })
    }

    fn instructions(&self) -> Vec<usize> {
        (0..self.program.code.len()).filter(|&offset| self.program.code[offset].is_some()).collect()
    }

    fn span(&self, offset: usize) -> Span {
        Span::at(offset)
    }

    fn meaning(&self, offset: usize, source: &Source, _: &Context) -> String {
        let position = self.registers[Register::Position as usize];
        let wording = explain::Wording { program: self.program, source, compat: self.compat };
        wording.meaning(offset..offset + 1, self.mode.register().name(), &[position])
    }

    fn observe(&self, offset: usize, _: &Context) -> Vec<String> {
        let mut lines = self.register_lines();
        if self.program.code[offset] == Some(Instruction::Store)
            && let Ok(address) = self.address()
        {
            lines.push(self.cell_line(address));
        }
        lines
    }

    fn inspect(&self, name: &str, _: &Context) -> Option<String> {
        match Register::ALL.into_iter().find(|register| register.name() == name) {
            Some(register) => Some(self.registers[register as usize].to_string()),
            None if name == "mode" => Some(self.mode.register().name().into()),
            None => self.memory.get(subscript(name, "memory")?).map(i32::to_string),
        }
    }

    fn assign(&mut self, name: &str, value: &str, _: &mut Context) -> Result<(), String> {
        let register = Register::ALL.into_iter().find(|register| register.name() == name);
        let word = || values::integer(value, i32::MIN..=i32::MAX);
        match (register, subscript(name, "memory")) {
            (Some(register), _) => *self.register(register) = word()?,
            (_, Some(address)) => self.memory[address] = word()?,
            _ => {
                let mut modes = [Mode::Pointer, Mode::Position].into_iter();
                let mode = modes.find(|mode| mode.register().name() == value);
                self.mode = mode.ok_or("the mode is `pointer` or `position`")?;
            }
        }
        Ok(())
    }

    fn draw(&self, _: Option<usize>, _: &Context) -> View {
        let named = Register::ALL.into_iter().zip(self.registers);
        let mut registers: Vec<_> =
            named.map(|(register, value)| view::Register::new(register.name(), value)).collect();
        registers.push(view::Register::new("mode", self.mode.register().name()));
        let pointer = self.registers[Register::Pointer as usize].into();
        let cells = Some(Cells::whole("memory", &self.memory, Some(pointer)));
        View { registers, cells, ..View::default() }
    }

    fn write_state(&self, context: &mut Context) -> Result<(), Stop> {
        let cells = (0..CELLS)
            .filter(|&address| self.memory[address] != 0)
            .map(|address| self.cell_line(address));
        for line in self.register_lines().into_iter().chain(cells) {
            context.write((line + "\n").as_bytes())?;
        }
        Ok(())
    }
}
