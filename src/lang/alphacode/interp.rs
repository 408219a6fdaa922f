//! The plain interpreter, for either width of number.

use super::explain;
use super::syntax::{Command, Operand, Program, Test};
use crate::diagnostic::{Span, shorten};
use crate::lang::machine::Machine;
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::float::Number;
use alphac_runtime::strings::VariableId;
use alphac_runtime::{Context, Stop};

#[derive(Clone, Copy)]
enum Held<N> {
    Number(N),
    /// The context has the string.
    Text,
}

/// Numbers come before strings, which is the order that comparisons go by.
#[derive(PartialEq, PartialOrd)]
enum Comparable<'a> {
    Number(f64),
    Text(&'a [u8]),
}

pub struct Interpreter<'a, N> {
    program: &'a Program,
    compat: bool,
    literals: Vec<N>,
    variables: Vec<Option<Held<N>>>,
    next: usize,
    status: u8,
}

impl<'a, N: Number> Interpreter<'a, N> {
    pub fn new(program: &'a Program, options: &Options) -> Self {
        let literals = program.numbers.iter().map(|decimal| N::from_decimal(decimal)).collect();
        Interpreter {
            program,
            compat: options.compat,
            literals,
            variables: vec![None; program.names.len()],
            next: 0,
            status: 0,
        }
    }

    #[inline(always)]
    fn value(&self, operand: &Operand) -> Result<Held<N>, Stop> {
        match *operand {
            Operand::Number(literal) => Ok(Held::Number(self.literals[literal.0])),
            Operand::Text(_) => Ok(Held::Text),
            Operand::Variable(variable) => {
                self.variables[variable.0].ok_or_else(|| Stop::fault(self.program.unset_fault(variable)))
            }
        }
    }

    #[inline(always)]
    fn number(&self, operand: &Operand) -> Result<N, Stop> {
        match (self.value(operand)?, operand.variable()) {
            (Held::Number(number), _) => Ok(number),
            (Held::Text, variable) => {
                Err(Stop::fault(self.program.string_fault(variable.expect("a literal is refused"))))
            }
        }
    }

    #[inline(always)]
    fn comparable<'b>(&self, operand: &'b Operand, context: &'b Context) -> Result<Comparable<'b>, Stop> {
        Ok(match (self.value(operand)?, operand) {
            (Held::Number(number), _) => Comparable::Number(number.comparable()),
            (_, Operand::Text(text)) => Comparable::Text(text.as_bytes()),
            (_, operand) => Comparable::Text(operand.variable().map_or(&[], |variable| context.string(variable))),
        })
    }

    #[inline(always)]
    fn holds(&self, Test { comparison, operands: [left, right] }: &Test, context: &Context) -> Result<bool, Stop> {
        Ok(comparison.holds(self.comparable(left, context)?.partial_cmp(&self.comparable(right, context)?)))
    }

    #[inline(always)]
    fn assign(&mut self, variable: VariableId, operand: &Operand, context: &mut Context) -> Result<(), Stop> {
        let value = self.value(operand)?;
        match (value, operand) {
            (_, Operand::Text(text)) => context.set_string(variable, text.as_bytes())?,
            (Held::Text, &Operand::Variable(from)) => context.copy_string(variable, from)?,
            _ => {}
        }
        self.variables[variable.0] = Some(value);
        Ok(())
    }

    fn print(&self, operand: &Operand, context: &mut Context) -> Result<(), Stop> {
        match (self.value(operand)?, operand) {
            (Held::Number(number), _) => context.write(number.formatted().as_bytes()),
            (_, Operand::Text(text)) => context.write(text.as_bytes()),
            (_, operand) => operand.variable().map_or(Ok(()), |variable| context.write_string(variable)),
        }
    }
}

impl<N: Number> Machine for Interpreter<'_, N> {
    fn next(&self) -> Option<usize> {
        (self.next < self.program.code.len()).then_some(self.next)
    }

    #[inline]
    fn step(&mut self, index: usize, context: &mut Context) -> Result<(), Stop> {
        let command = &self.program.code[index].command;
        self.next = index + 1;
        match command {
            Command::Let(variable, operand) => self.assign(*variable, operand, context)?,
            Command::Print(operand) => self.print(operand, context)?,
            &Command::Get(variable) => {
                if self.compat { context.read_word(variable) } else { context.read_line(variable) }?;
                self.variables[variable.0] = Some(Held::Text);
            }
            Command::Calculate(operator, [left, right]) => {
                let result = self.number(left)?.apply(*operator, self.number(right)?);
                self.variables[command.assigned().expect("the result has a variable").0] = Some(Held::Number(result));
            }
            Command::Goto(test, marker) => {
                if test.as_ref().map_or(Ok(true), |test| self.holds(test, context))? {
                    context.spend_fuel()?;
                    self.next = self.program.target(*marker);
                }
            }
            Command::Exit(operand) => {
                (self.status, self.next) = (self.number(operand)?.exit_status()?, self.program.code.len())
            }
            Command::Debug => self.write_state(context)?,
        }
        Ok(())
    }

    fn span(&self, index: usize) -> Span {
        self.program.code[index].span
    }

    fn meaning(&self, index: usize, source: &Source, _: &Context) -> String {
        explain::meaning(self.program, index, source)
    }

    fn observe(&self, index: usize, context: &Context) -> Vec<String> {
        let show = |variable: VariableId| {
            let value = match self.variables[variable.0]? {
                Held::Number(number) => number.formatted().to_string(),
                Held::Text => format!("\"{}\"", shorten(&String::from_utf8_lossy(context.string(variable)), 40)),
            };
            Some(format!("{} = {value}", self.program.name(variable)))
        };
        self.program.code[index].command.assigned().and_then(show).into_iter().collect()
    }

    fn write_state(&self, context: &mut Context) -> Result<(), Stop> {
        for (index, value) in self.variables.iter().enumerate().filter_map(|(index, value)| Some((index, (*value)?))) {
            let quote = if let Held::Text = value { "\"" } else { "" };
            context.write(format!("{} = {quote}", self.program.names[index]).as_bytes())?;
            self.print(&Operand::Variable(VariableId(index)), context)?;
            context.write(format!("{quote}\n").as_bytes())?;
        }
        Ok(())
    }

    fn exit_status(&self) -> u8 {
        self.status
    }
}
