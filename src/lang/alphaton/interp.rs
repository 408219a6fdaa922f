//! The plain interpreter.

use super::explain;
use super::parse::{Command, Direction, Program};
use crate::diagnostic::{Span, shorten};
use crate::lang::machine::{Machine, list_cells, subscript};
use crate::lang::values;
use crate::lang::view::{CHARACTERS, Cells, Register, View};
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::exact::{Int, Operator};
use alphac_runtime::{Context, Stop};
use std::any::Any;

/// What compiled code needs in order to go on from the interpreter.
pub struct State {
    pub next: usize,
}

/// The tape, the saved integer and the saved text are in the context.
#[derive(Clone)]
pub struct Interpreter<'a> {
    program: &'a Program,
    may_pause: bool,
    next: usize,
    is_last_iteration: bool,
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program, options: &Options) -> Self {
        Interpreter { program, may_pause: !options.no_delay, next: 0, is_last_iteration: false }
    }
}

fn shift(direction: Direction, context: &mut Context) {
    context.seek(context.cursor().saturating_add_signed(direction as isize));
}

/// The five cells around the current one, after the number of the first:
/// `cells 2..6 = [0, 7, >1<, 0, 0]`.
pub fn nearby_cells(context: &Context) -> String {
    const SHOWN: usize = 5;
    let cells = context.cells();
    let cursor = context.cursor();
    let first = cursor.saturating_sub(SHOWN / 2).min(cells.len().saturating_sub(SHOWN));
    let show = |(index, &cell): (usize, &Int)| {
        let value = shorten(&context.decimal(cell), 40);
        if index == cursor { format!(">{value}<") } else { value }
    };
    let shown: Vec<_> = cells.iter().enumerate().skip(first).take(SHOWN).map(show).collect();
    format!("cells {}..{} = [{}]", first + 1, first + shown.len(), shown.join(", "))
}

/// The saved text, with dots in place of its start if it is long.
pub fn end_of_text(context: &Context) -> String {
    let text = context.saved_text();
    let start = text.ceil_char_boundary(text.len().saturating_sub(CHARACTERS));
    format!("{}{}", if start > 0 { "..." } else { "" }, &text[start..])
}

impl Machine for Interpreter<'_> {
    fn next(&self) -> Option<usize> {
        (self.next < self.program.code.len()).then_some(self.next)
    }

    #[inline]
    fn step(&mut self, index: usize, context: &mut Context) -> Result<(), Stop> {
        let command = self.program.code[index].command;
        let cell = *context.cell();
        let saved = context.saved();
        self.next = index + 1;
        match command {
            Command::Increment => context.count(1)?,
            Command::Decrement => context.count(-1)?,
            Command::Multiply => {
                *context.cell() = context.calculate(Operator::Multiply, cell, saved)?
            }
            Command::Divide => {
                *context.cell() = context.calculate(Operator::Divide, cell, saved)?
            }
            Command::Zero => *context.cell() = Int::ZERO,
            Command::Save => context.save(cell),
            Command::Load => *context.cell() = saved,
            Command::Move(direction) => shift(direction, context),
            Command::Carry(direction) => {
                *context.cell() = Int::ZERO;
                shift(direction, context);
                *context.cell() = cell;
            }
            Command::PrintGlyph => context.print_glyph(cell)?,
            Command::PrintNumber => context.print_number(cell)?,
            Command::ClearText => context.clear_text(),
            Command::AskInteger => *context.cell() = context.ask_integer()?,
            Command::AskRandom => *context.cell() = context.ask_random()?,
            Command::AskFunction => *context.cell() = context.ask_function(cell, saved)?,
            Command::AskCell => {
                let index = context.ask_cell(context.cells().len())?;
                context.seek(index);
            }
            Command::AskLength => context.ask_length()?,
            Command::AskDelay => return context.ask_delay(),
            Command::Open { after } if cell == Int::ZERO => self.next = after as usize,
            Command::Open { .. } => self.is_last_iteration = false,
            Command::Check => self.is_last_iteration |= cell == Int::ZERO,
            Command::Repeat { .. } if self.is_last_iteration => return Ok(()),
            Command::Repeat { body } => {
                self.next = body as usize;
                return context.spend_fuel();
            }
        }
        if self.may_pause { context.pause() } else { Ok(()) }
    }

    fn state(&self) -> Box<dyn Any> {
        Box::new(State { next: self.next })
    }

    fn instructions(&self) -> Vec<usize> {
        (0..self.program.code.len()).collect()
    }

    fn span(&self, index: usize) -> Span {
        self.program.code[index].span
    }

    fn meaning(&self, index: usize, source: &Source, _: &Context) -> String {
        match self.program.code[index].command {
            Command::Repeat { .. } if self.is_last_iteration => "leave the loop".into(),
            Command::Repeat { .. } => "repeat the loop".into(),
            command => explain::meaning(self.program, command, 1, source),
        }
    }

    fn observe(&self, _: usize, context: &Context) -> Vec<String> {
        vec![
            format!("saved = {}", shorten(&context.decimal(context.saved()), 40)),
            format!("cell count = {}", context.cells().len()),
        ]
    }

    fn view(&self, context: &Context) -> Option<String> {
        Some(nearby_cells(context))
    }

    fn inspect(&self, name: &str, context: &Context) -> Option<String> {
        Some(match name {
            "tape" => list_cells(context),
            "cell" => (context.cursor() + 1).to_string(),
            "saved" => context.decimal(context.saved()),
            "text" => format!("\"{}\"", context.saved_text()),
            _ => context.decimal(*context.cells().get(subscript(name, "tape")?.checked_sub(1)?)?),
        })
    }

    fn assign(&mut self, name: &str, value: &str, context: &mut Context) -> Result<(), String> {
        let store = |index: usize, item: &str, context: &mut Context| {
            let cursor = context.cursor();
            let item = values::exact(item, context)?;
            context.seek(index);
            *context.cell() = item;
            context.seek(cursor);
            Ok::<_, String>(())
        };
        match (name, subscript(name, "tape")) {
            (_, Some(number)) => store(number - 1, value, context)?,
            ("cell", _) => context.seek(values::integer(value, 1..=context.cells().len())? - 1),
            ("saved", _) => values::exact(value, context).map(|saved| context.save(saved))?,
            ("text", _) => {
                let text = values::string(value).ok_or("write the text in quotes")?;
                context.clear_text();
                context.keep_text(&text).map_err(values::limit)?;
            }
            _ => {
                let items = Some(values::list(value)?).filter(|items| !items.is_empty());
                let items = items.ok_or("a tape has at least one cell")?;
                context.reset_tape(items.len()).map_err(values::limit)?;
                (0..).zip(items).try_for_each(|(index, item)| store(index, item, context))?;
            }
        }
        Ok(())
    }

    fn draw(&self, _: Option<usize>, context: &Context) -> View {
        View {
            registers: vec![
                Register::new("cell", context.cursor() + 1),
                Register::new("saved", context.abridged(context.saved())),
                Register::new("text", format!("\"{}\"", end_of_text(context))),
            ],
            cells: Some(Cells::exact("tape", context, Some(context.cursor()))),
            ..View::default()
        }
    }

    fn write_state(&self, context: &mut Context) -> Result<(), Stop> {
        context.write(b"tape = ")?;
        context.write_cells()?;
        context.write(format!("\ncell = {}\nsaved = ", context.cursor() + 1).as_bytes())?;
        context.write_exact(context.saved())?;
        context.write(b"\ntext = \"")?;
        context.write_text()?;
        context.write(b"\"\n")
    }
}
