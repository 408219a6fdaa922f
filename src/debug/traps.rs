//! Breakpoints and watches.

use super::condition::{Condition, Reading};
use crate::diagnostic::{nearest_name, quoted, shorten};
use crate::lang::machine::Machine;
use crate::options::Options;
use crate::program::Program;
use alphac_runtime::{Context, Position};

const NO_NUMBER: &str = "no instruction has that number or a later one; `alphac explain` shows any";

enum Trap {
    /// Before the instruction with this index, which is at this position.
    Breakpoint { index: usize, position: Position, condition: Option<Condition> },
    /// On a part of the state, with the value that it last had. A tape can lose a cell.
    Watch { name: String, value: Option<Reading> },
}

struct Numbered {
    number: u64,
    trap: Trap,
    /// How often it has stopped the run.
    hits: u64,
}

/// The number of a trap that stops the run, and the line that says so.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sprung(u64, String);

#[derive(Default)]
pub struct Traps {
    set: Vec<Numbered>,
    last_number: u64,
}

fn show(value: &Option<Reading>) -> String {
    value.as_ref().map_or("nothing".into(), |value| shorten(&value.to_string(), 200))
}

impl Numbered {
    fn describe(&self) -> String {
        let number = self.number;
        match &self.trap {
            Trap::Breakpoint { position, condition: None, .. } => {
                format!("breakpoint {number} at {position}")
            }
            Trap::Breakpoint { position, condition: Some(condition), .. } => {
                format!("breakpoint {number} at {position} if {condition}")
            }
            Trap::Watch { name, value } => format!("watch {number}: {name} = {}", show(value)),
        }
    }
}

/// A trap that has just been set. The terminal needs only its description.
#[cfg_attr(not(feature = "playground"), allow(dead_code))]
pub struct Set {
    pub number: u64,
    pub description: String,
    /// The index of a breakpoint's instruction.
    pub index: Option<usize>,
}

impl Traps {
    /// Sets a breakpoint from `LINE[:COLUMN]|MARKER|*NUMBER [if NAME OP VALUE]`.
    pub fn add_breakpoint(
        &mut self,
        text: &str,
        program: &Program,
        options: &Options,
        machine: &dyn Machine,
        context: &Context,
    ) -> Result<Set, String> {
        let (place, rest) = first_word(text);
        let condition = match first_word(rest) {
            ("", _) if !place.is_empty() => None,
            ("if", condition) => Some(Condition::parse(condition, machine, context)?),
            _ => return Err("write `break LINE[:COLUMN]|MARKER|*NUMBER [if NAME OP VALUE]`".into()),
        };
        let index = match place.strip_prefix('*').map(str::parse) {
            Some(Ok(number)) => program.front_end().landing(number, options).ok_or(NO_NUMBER)?,
            _ => instruction_at(place, program, machine)?,
        };
        let position = program.source().position(machine.span(index));
        Ok(self.add(Trap::Breakpoint { index, position, condition }, Some(index)))
    }

    pub fn add_watch(&mut self, name: &str, value: Reading) -> Set {
        self.add(Trap::Watch { name: name.into(), value: Some(value) }, None)
    }

    fn add(&mut self, trap: Trap, index: Option<usize>) -> Set {
        self.last_number += 1;
        let added = Numbered { number: self.last_number, trap, hits: 0 };
        let set = Set { number: added.number, description: added.describe(), index };
        self.set.push(added);
        set
    }

    /// Removes the trap with `number`, or else all.
    pub fn delete(&mut self, number: Option<u64>) -> Result<(), String> {
        let count = self.set.len();
        self.set.retain(|trap| number.is_some_and(|number| trap.number != number));
        match number {
            Some(number) if self.set.len() == count => {
                Err(format!("there is no breakpoint or watch {number}"))
            }
            _ => Ok(()),
        }
    }

    /// A line for each trap.
    pub fn list(&self) -> Vec<String> {
        let line = |trap: &Numbered| match trap.hits {
            0 => trap.describe(),
            1 => format!("{}, hit once", trap.describe()),
            hits => format!("{}, hit {hits} times", trap.describe()),
        };
        self.set.iter().map(line).collect()
    }

    /// The breakpoints that stop a run before the instruction `next`.
    #[inline]
    pub(super) fn met(
        &self,
        next: Option<usize>,
        machine: &dyn Machine,
        context: &Context,
    ) -> Vec<Sprung> {
        let is_met = |it: &Numbered| match &it.trap {
            Trap::Breakpoint { index, condition, .. } => {
                next == Some(*index)
                    && condition.as_ref().is_none_or(|it| it.holds(machine, context))
            }
            Trap::Watch { .. } => false,
        };
        let sprung = |it: &Numbered| Sprung(it.number, format!("breakpoint {}", it.number));
        self.set.iter().filter(|it| is_met(it)).map(sprung).collect()
    }

    /// The watches whose values have changed since they were last looked at.
    #[inline]
    pub(super) fn changed(&mut self, machine: &dyn Machine, context: &Context) -> Vec<Sprung> {
        let mut sprung = Vec::new();
        for Numbered { number, trap, .. } in &mut self.set {
            let Trap::Watch { name, value } = trap else { continue };
            let new = Reading::of(name, machine, context).ok();
            if new != *value {
                let change = format!("{} (was {})", show(&new), show(value));
                sprung.push(Sprung(*number, format!("watch {number}: {name} = {change}")));
                *value = new;
            }
        }
        sprung
    }

    /// Counts a hit for each of `sprung`, and returns their lines.
    pub(super) fn hit(&mut self, mut sprung: Vec<Sprung>) -> Vec<String> {
        sprung.sort_unstable();
        for trap in &mut self.set {
            trap.hits += u64::from(sprung.iter().any(|it| it.0 == trap.number));
        }
        sprung.into_iter().map(|it| it.1).collect()
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.set.is_empty()
    }
}

/// The first word of `text`, and the rest with no space around it.
pub fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

/// The index of the instruction that is at `place`, or else the first after it. A marker that looks
/// like a line's number is written with its colon.
fn instruction_at(place: &str, program: &Program, machine: &dyn Machine) -> Result<usize, String> {
    let (line, column) = place.split_once(':').unwrap_or((place, "1"));
    let mut instructions = machine.instructions().into_iter();
    let found = if let (Ok(line), Ok(column)) = (line.parse(), column.parse()) {
        let source = program.source();
        let end = |index| source.position_in_text(source.written(machine.span(index)).end);
        let later = instructions.filter(|&index| end(index) > Position { line, column });
        later.min_by_key(|&index| machine.span(index))
    } else {
        let markers = program.front_end().markers();
        let name = place.strip_prefix(':').unwrap_or(place);
        let Some(&(_, marked)) = markers.iter().find(|&&(known, _)| known == name) else {
            let near = nearest_name(name, markers.iter().map(|&(known, _)| known));
            let hint = near.map_or(String::new(), |near| format!("; did you mean `{near}`?"));
            return Err(format!(
                "{} is neither LINE[:COLUMN] nor a marker or label{hint}",
                quoted(place)
            ));
        };
        instructions.find(|&index| index == marked)
    };
    found.ok_or_else(|| "there is no instruction there or after it".into())
}
