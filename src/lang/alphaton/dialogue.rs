//! Alphaton a line at a time, as the original runs it. The terminal's side of this is
//! `alphac repl`.

use super::interp::{Interpreter, end_of_text, nearby_cells};
use super::parse::{COMMANDS, Command, Instruction, Program, Sections, assemble, sections};
use crate::diagnostic::{Span, shorten};
use crate::error::Error;
use crate::lang::machine::Machine;
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::exact::Int;
use alphac_runtime::tape::GLYPHS;
use alphac_runtime::{Context, Escaped, Stop};

/// The name of the language that this is the dialogue of.
pub const LANGUAGE: &str = super::DEFINITION.name;

const WORDS: &str = "Alone on a line, help or ? shows this, * the characters, and exit or quit leaves.\n\
                     To run those letters, put a space among them, as in `e xit`.\n";

/// Why a line was not run to its end.
pub enum Setback {
    /// It is not valid.
    Refused(Error),
    /// A command on this line stopped.
    Stopped(Stop, Box<Source>),
    /// The user called it off.
    Cancelled,
}

/// The person at the other end.
pub trait Partner {
    /// Asks for a loop command line, after what has been written so far. None calls the main line
    /// off.
    fn loop_line(&mut self) -> Option<Vec<u8>>;

    fn has_interrupted(&self) -> bool;
}

pub struct Dialogue<'a, 'host> {
    pub context: &'a mut Context<'host>,
    pub options: &'a Options,
    pub partner: &'a mut dyn Partner,
}

impl Dialogue<'_, '_> {
    /// Runs a main command line. An `O` with no `C` after it asks for its body, unless the cell is
    /// 0.
    pub fn run_line(&mut self, line: &Source) -> Result<(), Setback> {
        let Sections { main, bodies } = sections(line.text());
        if !bodies.is_empty() {
            return self.run(&checked(Sections { main, bodies }, line)?, line);
        }
        // An `O` has its body on the line if a `C` comes before the next `O`.
        for stretch in main.chunk_by(|_, next| !next.is_open()) {
            let needs_body =
                stretch[0].is_open() && !stretch.iter().any(|next| next.command == Command::Check);
            if needs_body && *self.context.cell() != Int::ZERO {
                self.ask_and_run_loop(stretch[0])?;
            }
            let main = stretch[usize::from(needs_body)..].to_vec();
            self.run(&checked(Sections { main, bodies: Vec::new() }, line)?, line)?;
        }
        Ok(())
    }

    fn ask_and_run_loop(&mut self, open: Instruction) -> Result<(), Setback> {
        self.context.flush().map_err(|_| Setback::Cancelled)?;
        let bytes = self.partner.loop_line().ok_or(Setback::Cancelled)?;
        let line = Source::new("LCL", bytes).map_err(Setback::Refused)?;
        let Sections { main, bodies } = sections(line.text());
        let body = main.into_iter().chain(bodies.into_iter().flat_map(|(_, body)| body)).collect();
        let start = Span::at(0);
        let sections = Sections {
            main: vec![Instruction { span: start, ..open }],
            bodies: vec![(start, body)],
        };
        self.run(&checked(sections, &line)?, &line)
    }

    fn run(&mut self, program: &Program, line: &Source) -> Result<(), Setback> {
        let mut machine = Interpreter::new(program, self.options);
        while let Some(index) = machine.next() {
            if self.partner.has_interrupted() {
                return Err(Setback::Cancelled);
            }
            if let Err(stop) = machine.step(index, self.context) {
                let stop = stop.at(line.position(machine.span(index)));
                return Err(Setback::Stopped(stop, Box::new(line.clone())));
            }
        }
        Ok(())
    }
}

fn checked(sections: Sections, line: &Source) -> Result<Program, Setback> {
    assemble(sections).map_err(|mut problems| Setback::Refused(line.refuse(problems.remove(0))))
}

/// What is shown after each line.
pub fn status(context: &Context) -> String {
    let count = context.cells().len();
    let saved = shorten(&context.decimal(context.saved()), 40);
    format!(
        "{}, cell count = {count}, saved = {saved}, text = \"{}\"",
        nearby_cells(context),
        Escaped(&end_of_text(context))
    )
}

/// The answer to `?`.
pub fn command_help() -> String {
    COMMANDS
        .iter()
        .map(|&(letter, _, meaning)| format!("{}  {meaning}\n", char::from(letter)))
        .chain([WORDS.into()])
        .collect()
}

/// The answer to `*`.
pub fn character_help() -> String {
    let entry = |(number, glyph): (usize, char)| {
        let name =
            if glyph == ' ' { "space".into() } else { Escaped(&glyph.to_string()).to_string() };
        format!("{number:>2} {name:<5}")
    };
    let entries: Vec<_> = (1..).zip(GLYPHS.chars()).map(entry).collect();
    entries.chunks(8).map(|row| format!("{}\n", row.join(" ").trim_end())).collect()
}
