//! One run under the debugger, from the program's start until the user leaves or goes back.

use super::command::{self, Command};
use super::recording::Recording;
use crate::cli::prompter::{Prompter, Reply};
use crate::cli::report::Complaint;
use crate::diagnostic::{Excerpt, quoted, shorten};
use crate::error::Error;
use crate::lang::machine::Machine;
use crate::lang::wording::describe;
use crate::source::Source;
use alphac_runtime::{Context, Position, Stop};

/// How many lines `list` shows on each side.
const LISTED_LINES: u32 = 4;

enum Trap {
    /// Before the instruction with this index.
    Breakpoint(usize),
    /// On a part of the state, with the value that it last had.
    Watch { name: String, value: Option<String> },
}

/// What lasts when the program is run again.
pub struct Settings {
    /// Each with the number that the user knows it by.
    traps: Vec<(u64, Trap)>,
    traps_set: u64,
    /// What an empty line does.
    repeat: Command,
}

impl Default for Settings {
    fn default() -> Self {
        Settings { traps: Vec::new(), traps_set: 0, repeat: Command::Step(1) }
    }
}

pub enum Parting {
    Quit,
    /// Run the program again, for this many steps.
    Replay(u64),
}

pub struct Session<'a, 'host> {
    pub source: &'a Source,
    pub machine: &'a mut dyn Machine,
    pub context: &'a mut Context<'host>,
    pub recording: &'a Recording<'a>,
    pub prompter: &'a Prompter,
    pub settings: &'a mut Settings,
    /// The instruction that stopped the run, and why.
    pub stopped: Option<(usize, Stop)>,
}

impl Session<'_, '_> {
    /// Takes the first `steps` in silence, and then follows the user's commands.
    pub fn run(mut self, steps: u64) -> Result<Parting, Complaint> {
        while self.recording.steps() < steps && self.step() {}
        self.sprung_traps();
        self.show_place();
        loop {
            let line = match self.prompter.ask_for_command("(alphac) ")? {
                Reply::Line(line) => line,
                Reply::Interrupted => continue,
                Reply::Ended => return Ok(Parting::Quit),
            };
            let command = command::parse(&String::from_utf8_lossy(&line));
            let command =
                command.map(|command| command.unwrap_or_else(|| self.settings.repeat.clone()));
            if let Ok(repeatable @ (Command::Step(_) | Command::Back(_))) = &command {
                self.settings.repeat = repeatable.clone();
            }
            let answer = command.and_then(|command| self.obey(command));
            match (answer, &self.stopped) {
                // The step was left half done, so it is undone.
                (_, Some((_, Stop::Host))) if self.prompter.was_called_off() => {
                    self.recording.say("interrupted");
                    return Ok(Parting::Replay(self.recording.steps()));
                }
                (_, Some((_, Stop::Host))) => return Err(self.recording.failure(&Stop::Host)),
                (Ok(Some(parting)), _) => return Ok(parting),
                (Ok(None), _) => {}
                (Err(message), _) => self.recording.say(&format!("error: {message}")),
            }
        }
    }

    fn obey(&mut self, command: Command) -> Result<Option<Parting>, String> {
        match command {
            Command::Step(count) => self.advance(count),
            Command::Continue => self.advance(u64::MAX),
            Command::Back(count) => {
                return Ok(Some(Parting::Replay(self.recording.steps().saturating_sub(count))));
            }
            Command::Quit => return Ok(Some(Parting::Quit)),
            Command::Break(position) => {
                let index = self
                    .instruction_at(position)
                    .ok_or("there is no instruction there or after it")?;
                let place = self.source.position(self.machine.span(index));
                self.set(Trap::Breakpoint(index), |number| {
                    format!("breakpoint {number} at {place}")
                });
            }
            Command::Watch(name) => {
                let value = self.inspect(&name)?;
                let trap = Trap::Watch { name: name.clone(), value: Some(value.clone()) };
                self.set(trap, |number| {
                    format!("watch {number}: {name} = {}", shorten(&value, 200))
                });
            }
            Command::Delete(None) => self.settings.traps.clear(),
            Command::Delete(Some(number)) => {
                let index = self.settings.traps.iter().position(|&(other, _)| other == number);
                self.settings
                    .traps
                    .remove(index.ok_or(format!("there is no breakpoint or watch {number}"))?);
            }
            Command::Print(Some(name)) => {
                self.recording.say(&format!("{name} = {}", self.inspect(&name)?))
            }
            Command::Print(None) => {
                let described = self.context.describe(|context| self.machine.write_state(context));
                described.map_err(|_| "there is too little memory to show the state")?;
            }
            Command::List => self.list(),
            Command::Help => self.recording.say(&command::help()),
        }
        Ok(None)
    }

    fn next(&self) -> Option<usize> {
        self.stopped.as_ref().map(|&(index, _)| index).or(self.machine.next())
    }

    /// Takes one step, and says whether that could be done.
    fn step(&mut self) -> bool {
        let Some(index) = self.machine.next().filter(|_| self.stopped.is_none()) else {
            return false;
        };
        match self.machine.step(index, self.context) {
            Ok(()) => self.recording.count_step(),
            Err(stop) => self.stopped = Some((index, stop)),
        }
        self.stopped.is_none()
    }

    fn advance(&mut self, count: u64) {
        for _ in 0..count {
            if !self.step() {
                break;
            }
            let mut reasons = self.sprung_traps();
            if self.prompter.was_called_off() {
                reasons.push("interrupted".into());
            }
            if !reasons.is_empty() {
                self.recording.say(&reasons.join("\n"));
                break;
            }
        }
        self.show_place();
    }

    /// Brings the watches up to date, and returns a line for each reason to stop here.
    fn sprung_traps(&mut self) -> Vec<String> {
        let show = |value: &Option<String>| shorten(value.as_deref().unwrap_or("nothing"), 200);
        let mut reasons = Vec::new();
        for (number, trap) in &mut self.settings.traps {
            match trap {
                Trap::Breakpoint(index) if self.machine.next() == Some(*index) => {
                    reasons.push(format!("breakpoint {number}"));
                }
                Trap::Breakpoint(_) => {}
                Trap::Watch { name, value } => {
                    let new = self.machine.inspect(name, self.context);
                    if new != *value {
                        let change = format!("{} (was {})", show(&new), show(value));
                        reasons.push(format!("watch {number}: {name} = {change}"));
                        *value = new;
                    }
                }
            }
        }
        reasons
    }

    fn set(&mut self, trap: Trap, announce: impl FnOnce(u64) -> String) {
        self.settings.traps_set += 1;
        self.settings.traps.push((self.settings.traps_set, trap));
        self.recording.say(&announce(self.settings.traps_set));
    }

    fn inspect(&self, name: &str) -> Result<String, String> {
        self.machine
            .inspect(name, self.context)
            .ok_or_else(|| format!("the state has no {}", quoted(name)))
    }

    /// The instruction that has `position` in it, or else the first after it.
    fn instruction_at(&self, position: Position) -> Option<usize> {
        let ends_after =
            |&index: &usize| self.source.position(self.machine.span(index).end()) > position;
        self.machine
            .instructions()
            .into_iter()
            .filter(ends_after)
            .min_by_key(|&index| self.machine.span(index))
    }

    fn show_place(&self) {
        let steps = self.recording.steps();
        let Some(index) = self.next() else {
            return self.recording.say(&format!(
                "[{steps}] the program ended with status {}",
                self.machine.exit_status()
            ));
        };
        let span = self.machine.span(index);
        self.recording.say("");
        match &self.stopped {
            Some((_, Stop::Host)) => return,
            Some((_, Stop::Fault { message, .. })) => {
                let fault = self.source.fault(&**message, self.source.position(span));
                Complaint::from(Error::Fault(Box::new(fault))).report();
            }
            Some((_, limit)) => {
                self.recording.failure(limit).report();
            }
            None => {}
        }
        let meaning = self.machine.meaning(index, self.source, self.context);
        self.recording.say(&format!("[{steps}] {}", describe(self.source, span, &meaning, 0)));
    }

    fn list(&self) {
        let span = self.next().map(|index| self.machine.span(index));
        let here = span.map_or(self.source.lines().last().map_or(0, |(last, _)| last), |span| {
            self.source.position(span).line
        });
        for (number, line) in
            self.source.lines().filter(|(number, _)| number.abs_diff(here) <= LISTED_LINES)
        {
            self.recording.say(&match span.filter(|_| number == here) {
                Some(span) => {
                    let Excerpt { line, marked } = Excerpt::new(self.source.text(), span);
                    let [indent, width] =
                        [&line[..marked.start], &line[marked]].map(|part| part.chars().count());
                    format!(
                        "> {number:>4}  {line}\n        {}{}",
                        " ".repeat(indent),
                        "^".repeat(width)
                    )
                }
                None => format!("  {number:>4}  {}", shorten(&line.replace('\t', " "), 100)),
            });
        }
    }
}
