//! The loop that runs any language's interpreter, with or without a trace and a profile.

use super::profile::Profile;
use super::view::View;
use super::wording::describe;
use crate::diagnostic::Span;
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::{Context, Escaped, Stop};
use std::any::Any;

/// A language's machine, which follows the specification one instruction at a time.
pub trait Machine: Duplicate {
    /// The index of the instruction that runs next, or none if the program has ended.
    fn next(&self) -> Option<usize>;

    /// Runs the instruction at `index`, which is the next. If it stops, the state is as it was.
    fn step(&mut self, index: usize, context: &mut Context) -> Result<(), Stop>;

    /// The indices of the instructions that can run.
    fn instructions(&self) -> Vec<usize>;

    fn span(&self, index: usize) -> Span;

    /// What the instruction at `index` means in the present state.
    fn meaning(&self, index: usize, source: &Source, context: &Context) -> String;

    /// The parts of the state that the instruction at `index` might change, each as `name = value`.
    fn observe(&self, index: usize, context: &Context) -> Vec<String>;

    /// What a trace shows after every step, changed or not.
    fn view(&self, _context: &Context) -> Option<String> {
        None
    }

    /// The value of the part of the state that is called `name`, if there is such a part. Text is
    /// in quotes, with nothing escaped.
    fn inspect(&self, name: &str, context: &Context) -> Option<String>;

    /// Gives the part of the state that is called `name` the `value`. [`Machine::inspect`] must
    /// know the name. If the value is refused, the state may be in between.
    fn assign(&mut self, name: &str, value: &str, context: &mut Context) -> Result<(), String>;

    /// The value of such a part, if it is a float. [`Machine::inspect`] rounds one.
    fn float(&self, _name: &str) -> Option<f64> {
        None
    }

    /// The state for drawing, before the instruction at `next`.
    #[cfg_attr(not(feature = "playground"), allow(dead_code))]
    fn draw(&self, next: Option<usize>, context: &Context) -> View;

    /// Roughly how many bytes a copy of it takes, without what is in the context.
    fn footprint(&self) -> usize {
        size_of_val(self)
    }

    /// Writes what `--show-state` shows.
    fn write_state(&self, context: &mut Context) -> Result<(), Stop>;

    fn exit_status(&self) -> u8 {
        0
    }

    /// What it keeps outside the context, for
    /// [`Lowering::resume`](crate::codegen::Lowering::resume).
    fn state(&self) -> Box<dyn Any>;

    /// Runs the program to its end, and returns the exit status.
    fn complete(&mut self, run: Run, context: &mut Context) -> Result<u8, Stop> {
        match self.advance(u64::MAX, run, context) {
            Advanced::Ended(outcome) => outcome,
            Advanced::JumpedBack { .. } => unreachable!("no run lasts for centuries"),
        }
    }

    /// Takes this many `steps`, and then goes on until the program jumps back.
    fn advance(&mut self, mut steps: u64, run: Run, context: &mut Context) -> Advanced {
        let is_observed = run.trace || run.profile.is_some();
        let mut outcome = Ok(());
        while let Some(index) = self.next() {
            let stepped = if is_observed {
                run.observed_step(self, index, context)
            } else {
                self.step(index, context)
            };
            if let Err(stop) = stepped {
                outcome = Err(stop.at(run.source.position(self.span(index))));
                break;
            }
            if steps > 0 {
                steps -= 1;
            } else if self.next().is_some_and(|next| next <= index) {
                return Advanced::JumpedBack { from: index };
            }
        }

        // The state is shown here after a normal end, and by `finish` after a stop.
        let show_state = |context: &mut Context| {
            if run.options.show_state {
                context.begin_state()?;
                self.write_state(context)?;
            }
            Ok(())
        };
        let outcome = outcome.and_then(|()| show_state(context)).map(|()| self.exit_status());
        Advanced::Ended(context.finish(outcome, run.report, show_state))
    }
}

/// Why [`Machine::advance`] has returned.
pub enum Advanced {
    /// The run is over, with this exit status.
    Ended(Result<u8, Stop>),
    /// The instruction at this index has just jumped back.
    JumpedBack { from: usize },
}

/// `Clone`, for a machine whose type is not known.
pub trait Duplicate {
    fn duplicate<'a>(&self) -> Box<dyn Machine + 'a>
    where
        Self: 'a;
}

impl<M: Machine + Clone> Duplicate for M {
    fn duplicate<'a>(&self) -> Box<dyn Machine + 'a>
    where
        Self: 'a,
    {
        Box::new(self.clone())
    }
}

/// The index in a name such as `memory[7]`.
pub fn subscript(name: &str, array: &str) -> Option<usize> {
    name.strip_prefix(array)?.strip_prefix('[')?.strip_suffix(']')?.parse().ok()
}

/// The queue or the tape, as `[3, -2, 0]`.
pub fn list_cells(context: &Context) -> String {
    let cells: Vec<_> = context.cells().iter().map(|&cell| context.decimal(cell)).collect();
    format!("[{}]", cells.join(", "))
}

/// What an interpreter is asked to do.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub source: &'a Source,
    pub options: &'a Options,
    pub trace: bool,
    pub profile: Option<&'a Profile>,
    /// See [`Context::finish`].
    pub report: &'a dyn Fn(&Stop),
}

impl Run<'_> {
    /// Takes a step that is traced, counted or both.
    #[cold]
    #[inline(never)]
    fn observed_step<M: Machine + ?Sized>(
        self,
        machine: &mut M,
        index: usize,
        context: &mut Context,
    ) -> Result<(), Stop> {
        if self.trace {
            self.traced_step(machine, index, context)?;
        } else {
            machine.step(index, context)?;
        }
        if let Some(profile) = self.profile {
            profile.count(index);
        }
        Ok(())
    }

    fn traced_step<M: Machine + ?Sized>(
        self,
        machine: &mut M,
        index: usize,
        context: &mut Context,
    ) -> Result<(), Stop> {
        let meaning = machine.meaning(index, self.source, context);
        let before = machine.observe(index, context);
        let stepped = machine.step(index, context);
        let changed =
            machine.observe(index, context).into_iter().filter(|part| !before.contains(part));
        let effects: Vec<_> = machine.view(context).into_iter().chain(changed).collect();
        let columns = describe(self.source, machine.span(index), &meaning, 32);
        let line = format!("{columns} {}", Escaped(&effects.join(", ")));
        context.trace(&format!("{}\n", line.trim_end())).and(stepped)
    }
}
