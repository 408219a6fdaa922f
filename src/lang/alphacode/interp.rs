//! The plain interpreter, for either width of number.

use super::explain;
use super::syntax::{Command, Operand, Program, Test};
use crate::diagnostic::{Span, quoted, shorten};
use crate::lang::machine::Machine;
use crate::lang::values;
use crate::lang::view::{CHARACTERS, Register, View};
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::float::{Number, is_decimal};
use alphac_runtime::strings::{Keep, Tag, VariableId};
use alphac_runtime::{Context, Stop};
use std::any::Any;

/// What compiled code needs in order to go on from the interpreter.
pub struct State<N> {
    pub next: usize,
    pub variables: Vec<Option<Held<N>>>,
}

const NOT_SET: &str = "not set";

#[derive(Clone, Copy)]
pub enum Held<N> {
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

#[derive(Clone)]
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
            Operand::Variable(variable) => self.variables[variable.0]
                .ok_or_else(|| Stop::fault(self.program.fault(variable, Tag::Unset))),
        }
    }

    #[inline(always)]
    fn number(&self, operand: &Operand) -> Result<N, Stop> {
        match (self.value(operand)?, operand.variable()) {
            (Held::Number(number), _) => Ok(number),
            (Held::Text, variable) => Err(Stop::fault(
                self.program.fault(variable.expect("a literal is refused"), Tag::Text),
            )),
        }
    }

    #[inline(always)]
    fn comparable<'b>(
        &self,
        operand: &'b Operand,
        context: &'b Context,
    ) -> Result<Comparable<'b>, Stop> {
        Ok(match (self.value(operand)?, operand) {
            (Held::Number(number), _) => Comparable::Number(number.comparable()),
            (_, Operand::Text(text)) => Comparable::Text(text.as_bytes()),
            (_, &Operand::Variable(variable)) => Comparable::Text(context.string(variable)),
            (Held::Text, Operand::Number(_)) => unreachable!("a numeral is a number"),
        })
    }

    #[inline(always)]
    fn holds(
        &self,
        Test { comparison, operands: [left, right] }: &Test,
        context: &Context,
    ) -> Result<bool, Stop> {
        let left = self.comparable(left, context)?;
        let right = self.comparable(right, context)?;
        Ok(comparison.holds(left.partial_cmp(&right)))
    }

    #[inline(always)]
    fn store(
        &mut self,
        variable: VariableId,
        operand: &Operand,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let value = self.value(operand)?;
        match (value, operand) {
            (_, Operand::Text(text)) => {
                context.put_bytes(variable, Keep::Nothing, text.as_bytes())?
            }
            (Held::Text, &Operand::Variable(from)) => {
                context.put_string(variable, Keep::Nothing, from)?
            }
            _ => {}
        }
        self.variables[variable.0] = Some(value);
        Ok(())
    }

    /// Faults unless `operand` is a string.
    fn check_string(&self, operand: &Operand) -> Result<(), Stop> {
        match (self.value(operand)?, operand.variable()) {
            (Held::Number(_), Some(variable)) => {
                Err(Stop::fault(self.program.fault(variable, Tag::Number)))
            }
            _ => Ok(()),
        }
    }

    /// Adds what `print` would write to the string of `to`.
    fn append(&self, to: VariableId, operand: &Operand, context: &mut Context) -> Result<(), Stop> {
        match (self.value(operand)?, operand) {
            (Held::Number(number), _) => {
                context.put_bytes(to, Keep::All, number.formatted().as_bytes())
            }
            (_, Operand::Text(text)) => context.put_bytes(to, Keep::All, text.as_bytes()),
            (_, &Operand::Variable(from)) => context.put_string(to, Keep::All, from),
            (Held::Text, Operand::Number(_)) => unreachable!("a numeral is a number"),
        }
    }

    fn variable(&self, name: &str) -> Option<VariableId> {
        self.program.names.binary_search_by(|other| other.as_str().cmp(name)).ok().map(VariableId)
    }

    /// The value of `variable`, if it is set, with at most `most` characters of a string.
    fn show(&self, variable: VariableId, most: usize, context: &Context) -> Option<String> {
        Some(match self.variables[variable.0]? {
            Held::Number(number) => number.formatted().to_string(),
            Held::Text => {
                // No character has over four bytes, so this is enough to know whether there are
                // more.
                let string = context.string(variable);
                let start = &string[..string.len().min(most.saturating_add(1).saturating_mul(4))];
                format!("\"{}\"", shorten(&String::from_utf8_lossy(start), most))
            }
        })
    }

    fn print(&self, operand: &Operand, context: &mut Context) -> Result<(), Stop> {
        match (self.value(operand)?, operand) {
            (Held::Number(number), _) => context.write(number.formatted().as_bytes()),
            (_, Operand::Text(text)) => context.write(text.as_bytes()),
            (_, &Operand::Variable(variable)) => context.write_string(variable),
            (Held::Text, Operand::Number(_)) => unreachable!("a numeral is a number"),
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
        let assigned = || command.assigned().expect("the result has a variable");
        self.next = index + 1;
        match command {
            Command::Let(variable, operand) => self.store(*variable, operand, context)?,
            Command::Print(operand) => self.print(operand, context)?,
            &Command::Get(variable) => {
                if self.compat {
                    context.read_word(variable)?;
                } else {
                    context.read_line(variable)?;
                }
                self.variables[variable.0] = Some(Held::Text);
            }
            Command::Calculate(operator, [left, right]) => {
                let result = self.number(left)?.apply(*operator, self.number(right)?);
                self.variables[assigned().0] = Some(Held::Number(result));
            }
            Command::Goto(..) | Command::Skip(_) => {
                let is_taken = match command.test() {
                    Some(test) => self.holds(test, context)?,
                    None => true,
                };
                if is_taken {
                    context.spend_fuel()?;
                    self.next = self.program.target(index).expect("it jumps");
                }
            }
            Command::Exit(operand) => {
                self.status = self.number(operand)?.exit_status()?;
                self.next = self.program.code.len();
            }
            Command::Debug => self.write_state(context)?,
            Command::Convert(tag, operand) => {
                self.variables[assigned().0] = Some(match (self.value(operand)?, tag) {
                    (Held::Text, Tag::Number) => {
                        Held::Number(N::from_double(context.leading_number(assigned())?))
                    }
                    (Held::Number(number), Tag::Text) => {
                        context.put_bytes(
                            assigned(),
                            Keep::Nothing,
                            number.formatted().as_bytes(),
                        )?;
                        Held::Text
                    }
                    (unchanged, _) => unchanged,
                })
            }
            Command::Append([string, more]) => {
                self.check_string(string)?;
                self.append(assigned(), more, context)?;
            }
            Command::Apply(function, operand) => {
                let result = function.apply(self.number(operand)?.to_double());
                self.variables[assigned().0] = Some(Held::Number(N::from_double(result)));
            }
            Command::Random(variable) => {
                self.variables[variable.0] =
                    Some(Held::Number(N::from_double(context.random_fraction())))
            }
            Command::AppendToFile(operands) => {
                self.check_string(&operands[0])?;
                let scratch @ [name, text] = self.program.scratch();
                for (string, operand) in scratch.into_iter().zip(operands) {
                    context.put_bytes(string, Keep::Nothing, b"")?;
                    self.append(string, operand, context)?;
                }
                context.append_to_file(name, text)?;
            }
        }
        Ok(())
    }

    fn state(&self) -> Box<dyn Any> {
        Box::new(State { next: self.next, variables: self.variables.clone() })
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

    fn observe(&self, index: usize, context: &Context) -> Vec<String> {
        if let Some(variable) = self.program.code[index].command.assigned()
            && let Some(value) = self.show(variable, 40, context)
        {
            return vec![format!("{} = {value}", self.program.name(variable))];
        }
        Vec::new()
    }

    fn inspect(&self, name: &str, context: &Context) -> Option<String> {
        Some(self.show(self.variable(name)?, usize::MAX, context).unwrap_or_else(|| NOT_SET.into()))
    }

    fn float(&self, name: &str) -> Option<f64> {
        match self.variables[self.variable(name)?.0]? {
            Held::Number(number) => Some(number.to_double()),
            Held::Text => None,
        }
    }

    fn assign(&mut self, name: &str, value: &str, context: &mut Context) -> Result<(), String> {
        let variable = self.variable(name).expect("the state has it");
        self.variables[variable.0] = Some(match values::string(value) {
            Some(text) => {
                context
                    .put_bytes(variable, Keep::Nothing, text.as_bytes())
                    .map_err(values::limit)?;
                Held::Text
            }
            None if is_decimal(value) => Held::Number(N::from_decimal(value)),
            None => {
                return Err(format!("{} is neither a number nor text in quotes", quoted(value)));
            }
        });
        Ok(())
    }

    fn draw(&self, _: Option<usize>, context: &Context) -> View {
        const MOST: usize = 512;
        let register = |(index, name): (usize, &String)| {
            // `print` gives six digits, with which a change may not show.
            let value = match self.variables[index] {
                Some(Held::Number(number)) if number.to_double().is_normal() => {
                    Some(format!("{:?}", number.to_double()).trim_end_matches(".0").into())
                }
                _ => self.show(VariableId(index), CHARACTERS, context),
            };
            Register::new(&shorten(name, CHARACTERS), value.as_deref().unwrap_or(NOT_SET))
        };
        let names = &self.program.names;
        View {
            registers: names.iter().enumerate().take(MOST).map(register).collect(),
            omitted: names.len().saturating_sub(MOST),
            ..View::default()
        }
    }

    fn footprint(&self) -> usize {
        size_of_val(&self.literals[..]) + size_of_val(&self.variables[..])
    }

    fn write_state(&self, context: &mut Context) -> Result<(), Stop> {
        for (index, value) in self.variables.iter().enumerate() {
            let Some(value) = value else { continue };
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
