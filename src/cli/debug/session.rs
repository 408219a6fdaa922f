//! The dialogue with the debugger's user.

use super::command::{self, Command};
use super::console::Console;
use crate::cli::prompter::{Prompter, Reply};
use crate::cli::report::Complaint;
use crate::debug::{Debugger, Undone};
use crate::diagnostic::{Excerpt, shorten};
use crate::error::Error;
use crate::lang::wording::describe;
use alphac_runtime::Stop;

/// How many lines `list` shows on each side.
const LISTED_LINES: u32 = 4;

pub struct Session<'a> {
    pub debugger: Debugger<'a, Console<'a>>,
    pub prompter: &'a Prompter,
}

impl Session<'_> {
    /// Follows the user's commands until there are no more, or a stream fails.
    pub fn run(mut self) -> Result<(), Complaint> {
        self.say(&self.place()?);
        let mut repeat = Command::Step(1);
        loop {
            let line = match self.prompter.ask_for_command("(alphac) ")? {
                Reply::Line(line) => line,
                Reply::Interrupted => continue,
                Reply::Ended => return Ok(()),
            };
            let command = match command::parse(&String::from_utf8_lossy(&line)) {
                Ok(command) => command.unwrap_or_else(|| repeat.clone()),
                Err(message) => {
                    self.say(&format!("error: {message}"));
                    continue;
                }
            };
            if let Command::Step(_) | Command::Back(_) = command {
                repeat = command.clone();
            }

            // A move shows where it led. Any other command has an answer or an error.
            let debugger = &mut self.debugger;
            let answer = match command {
                Command::Quit => return Ok(()),
                Command::Step(count) => Ok(self.advance(count, false)?),
                Command::Continue => Ok(match debugger.start() {
                    reasons if reasons.is_empty() => self.advance(u64::MAX, false)?,
                    reasons => self.arrive(&reasons)?,
                }),
                Command::ReverseContinue => {
                    let mut reasons = debugger.reverse();
                    if reasons.is_empty() && debugger.steps() == 0 {
                        reasons.push("the start of the run".into());
                    }
                    Ok(self.arrive(&reasons)?)
                }
                Command::Restart => {
                    debugger.restart();
                    Ok(self.place()?)
                }
                Command::Set(name, value) => (debugger.set(&name, &value))
                    .and_then(|()| Ok(format!("{name} = {}", debugger.inspect(&name)?))),
                Command::Until => Ok(self.advance(u64::MAX, true)?),
                Command::Back(count) => {
                    debugger.back(count);
                    Ok(self.place()?)
                }
                Command::Break(place) => debugger.add_breakpoint(&place).map(|set| set.description),
                Command::Watch(name) => debugger.add_watch(&name).map(|set| set.description),
                Command::Delete(number) => debugger.traps.delete(number).map(|()| String::new()),
                Command::Info => Ok(match debugger.traps.list() {
                    lines if lines.is_empty() => "there are no breakpoints or watches".into(),
                    lines => lines.join("\n"),
                }),
                Command::Print(Some(name)) => {
                    debugger.inspect(&name).map(|value| format!("{name} = {value}"))
                }
                Command::Print(None) => match debugger.write_state() {
                    Ok(()) => Ok(String::new()),
                    Err(_) => Err("there is too little memory to show the state".into()),
                },
                Command::List => Ok(self.list()),
                Command::Help => Ok(command::help()),
            };
            self.say(&answer.unwrap_or_else(|message| format!("error: {message}")));
        }
    }

    fn say(&self, lines: &str) {
        self.debugger.world().say(lines);
    }

    /// Takes at most `count` steps, says why it stopped, and returns the place.
    fn advance(&mut self, count: u64, is_until: bool) -> Result<String, Complaint> {
        self.debugger.set_until(is_until);
        match self.debugger.advance(count) {
            Ok(reasons) => self.arrive(&reasons),
            Err(Undone) if self.prompter.was_called_off() => self.arrive(&[]),
            Err(Undone) => Err(self.debugger.world().failure(&Stop::Host)),
        }
    }

    /// Says why a move has ended, and returns the place.
    fn arrive(&self, reasons: &[String]) -> Result<String, Complaint> {
        self.say(&reasons.join("\n"));
        if self.prompter.was_called_off() {
            self.say("interrupted");
        }
        self.place()
    }

    /// Reports any stop, and returns the count of steps with the next instruction.
    fn place(&self) -> Result<String, Complaint> {
        let debugger @ Debugger { program, machine, context, .. } = &self.debugger;
        let source = program.source();
        let steps = debugger.steps();
        let Some(index) = debugger.next() else {
            return Ok(format!(
                "[{steps}] the program ended with status {}",
                machine.exit_status()
            ));
        };
        let span = machine.span(index);
        match debugger.stop() {
            Some(Stop::Host) => return Err(debugger.world().failure(&Stop::Host)),
            Some(Stop::Fault { message, .. }) => {
                let fault = source.fault(&**message, source.position(span));
                Complaint::from(Error::Fault(Box::new(fault))).report();
            }
            Some(limit) => _ = debugger.world().failure(limit).report(),
            None => {}
        }
        let meaning = machine.meaning(index, source, context);
        Ok(format!("[{steps}] {}", describe(source, span, &meaning, 0)))
    }

    /// The source around the next instruction, which is marked.
    fn list(&self) -> String {
        let source = self.debugger.program.source();
        let span = self.debugger.next().map(|index| self.debugger.machine.span(index));
        let here = match span {
            Some(span) => source.position(span).line,
            None => source.lines().last().map_or(0, |(last, _)| last),
        };
        let mut listed = String::new();
        for (number, line) in source.lines() {
            if let Some(span) = span.filter(|_| number == here) {
                let Excerpt { line, marked } = Excerpt::new(source.text(), source.written(span));
                let indent = " ".repeat(line[..marked.start].chars().count());
                let carets = "^".repeat(line[marked].chars().count());
                listed += &format!("> {number:>4}  {line}\n        {indent}{carets}\n");
            } else if number.abs_diff(here) <= LISTED_LINES {
                listed += &format!("  {number:>4}  {}\n", shorten(&line.replace('\t', " "), 100));
            }
        }
        listed
    }
}
