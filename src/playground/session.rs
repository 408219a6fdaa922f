//! A run in the playground: the debugger, in a world that never waits.

use super::places::{Places, Range};
use super::{Meaning, Problem, Syntax, View, load};
use crate::debug::{Debugger, Mailbox, Recording, Undone};
use crate::{Options, Program};
use alphac_runtime::Stop;
use self_cell::{MutBorrow, self_cell};
use serde::Serialize;
use std::mem;

/// Why [`Session::run`] has returned.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Event {
    /// The slice is used up.
    Running,
    /// A breakpoint, a watch or the end of `until` was met.
    Stopped {
        /// A line for each.
        reasons: Vec<String>,
    },
    /// The program reads, and has no input left. The step is taken again by the next slice.
    NeedsInput {
        /// What Alphaton asks for. Other languages ask nothing.
        question: String,
    },
    /// The program pauses after the last step.
    Pause {
        /// For how long.
        seconds: f64,
    },
    /// The program has ended.
    Ended {
        /// Its exit status.
        status: u8,
    },
    /// A fault or a limit has stopped the run.
    Failed {
        /// The status with which `alphac run` would end.
        status: u8,
        /// What went wrong. It may quote the program or its input, unescaped.
        message: String,
        /// The instruction.
        range: Range,
    },
}

/// Where a run is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Status {
    /// How many steps lead here.
    pub steps: u64,
    /// The next instruction and its meaning in this state, unless the program has ended.
    pub next: Option<Meaning>,
    /// How many bytes those steps wrote.
    pub output_length: u64,
}

/// A breakpoint that has been set.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Breakpoint {
    /// What [`Session::delete`] knows it by.
    pub number: u64,
    /// The instruction that it stops before.
    pub range: Range,
}

/// A line of `run --profile`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Count {
    /// The source of the line.
    pub range: Range,
    /// How often it ran.
    pub count: u64,
}

type PageDebugger<'a> = Debugger<'a, Mailbox>;

self_cell! {
    /// A debugger together with what it borrows.
    struct Owned {
        owner: (Program, MutBorrow<Recording<Mailbox>>),
        #[not_covariant]
        dependent: PageDebugger,
    }
}

/// A program on the interpreter, which runs a slice at a time and can go back.
pub struct Session {
    owned: Owned,
    places: Places,
}

impl Session {
    /// A run before its first step. Without a seed in `options`, that is 0.
    pub fn new(file: &[u8], syntax: Syntax, options: &Options) -> Result<Session, Problem> {
        let (program, places) = load(file, syntax, options)?;
        let recording = MutBorrow::new(Recording::new(Mailbox::default()));
        let owned = Owned::try_new((program, recording), |(program, recording)| {
            Debugger::new(program, options, recording.borrow_mut())
        });
        Ok(Session { owned: owned.map_err(|stop| Problem::unplaced(message(&stop)))?, places })
    }

    fn look<T>(&self, look: impl FnOnce(&PageDebugger) -> T) -> T {
        self.owned.with_dependent(|_, debugger| look(debugger))
    }

    fn change<T>(&mut self, change: impl FnOnce(&mut PageDebugger) -> T) -> T {
        self.owned.with_dependent_mut(|_, debugger| change(debugger))
    }

    fn range(&self, index: usize) -> Range {
        self.look(|debugger| {
            self.places.range(debugger.program.source(), debugger.machine.span(index))
        })
    }

    /// Adds to the program's input.
    pub fn give_input(&mut self, bytes: &[u8]) {
        self.change(|debugger| debugger.world().input.extend(bytes));
    }

    /// Says that no more input will come.
    pub fn end_input(&mut self) {
        self.change(|debugger| debugger.world().has_input_ended = true);
    }

    /// The output since the last call.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.change(|debugger| mem::take(&mut debugger.world().output))
    }

    /// Takes at most that many steps, and fewer once much output waits to be taken.
    pub fn run(&mut self, max_steps: u32) -> Event {
        let advanced = self.change(|debugger| match debugger.start() {
            reasons if reasons.is_empty() => debugger.advance(max_steps.into()),
            reasons => Ok(reasons),
        });
        let event = self.look(|debugger| {
            let pause = debugger.world().pause.take();
            match (advanced, pause, debugger.next(), debugger.stop()) {
                (Err(Undone), ..) => {
                    Event::NeedsInput { question: debugger.world().question.clone() }
                }
                (Ok(reasons), ..) if !reasons.is_empty() => Event::Stopped { reasons },
                (_, Some(pause), ..) => Event::Pause { seconds: pause.as_secs_f64() },
                (_, _, None, _) => Event::Ended { status: debugger.machine.exit_status() },
                (_, _, Some(index), Some(stop)) => {
                    let range = self.range(index);
                    Event::Failed { status: stop.status(), message: message(stop), range }
                }
                _ => Event::Running,
            }
        });
        // The step may have been half taken, and the machine is drawn as it was before.
        if matches!(event, Event::Failed { .. }) {
            self.back(0);
        }
        event
    }

    /// Undoes that many steps. Taking them again writes nothing and makes no pause.
    pub fn back(&mut self, steps: u64) {
        self.change(|debugger| debugger.back(steps));
    }

    /// Says whether the run is to stop on leaving the loop that it is in now.
    pub fn set_until(&mut self, is_wanted: bool) {
        self.change(|debugger| debugger.set_until(is_wanted));
    }

    /// Sets a breakpoint from `LINE[:COLUMN]|MARKER [if NAME OP VALUE]`.
    pub fn add_breakpoint(&mut self, place: &str) -> Result<Breakpoint, String> {
        let set = self.change(|debugger| debugger.add_breakpoint(place))?;
        let range = self.range(set.index.expect("it is a breakpoint"));
        Ok(Breakpoint { number: set.number, range })
    }

    /// Sets a watch, and returns its number.
    pub fn add_watch(&mut self, name: &str) -> Result<u64, String> {
        Ok(self.change(|debugger| debugger.add_watch(name))?.number)
    }

    /// Removes the breakpoint or watch with `number` if there is one, or with none all of them.
    pub fn delete(&mut self, number: Option<u64>) {
        let _ = self.change(|debugger| debugger.traps.delete(number));
    }

    /// Where each instruction starts in the editor's text.
    pub fn instruction_starts(&self) -> Vec<u32> {
        let indices = self.look(|debugger| debugger.machine.instructions());
        indices.into_iter().map(|index| self.range(index).from).collect()
    }

    /// Where the run is.
    pub fn status(&self) -> Status {
        self.look(|debugger| {
            let Debugger { machine, program, context, .. } = debugger;
            let meaning = |index| Meaning {
                range: self.range(index),
                text: machine.meaning(index, program.source(), context),
            };
            Status {
                steps: debugger.steps(),
                next: debugger.next().map(meaning),
                output_length: debugger.output_length(),
            }
        })
    }

    /// The machine, for drawing.
    pub fn view(&self) -> View {
        self.look(|debugger| debugger.machine.draw(debugger.next(), &debugger.context))
    }

    /// How often each line of `explain` has run, up to the furthest step so far.
    pub fn profile(&self) -> Vec<Count> {
        self.look(|Debugger { program, options, profile, .. }| {
            let lines = program.front_end().explain(program.source(), options);
            let range = |span| self.places.range(program.source(), span);
            lines.iter().map(|it| Count { range: range(it.span), count: profile.of(it) }).collect()
        })
    }

    /// What `--show-state` prints, however long that is. It is cut short if memory runs out.
    pub fn state(&mut self) -> Vec<u8> {
        self.change(|debugger| {
            let _ = debugger.write_state();
            mem::take(&mut debugger.world().state)
        })
    }
}

fn message(stop: &Stop) -> String {
    match stop {
        Stop::Fault { message, .. } => message.to_string(),
        Stop::Limit(limit) => limit.to_string(),
        Stop::Host => unreachable!("a step that waits for input is undone"),
    }
}
