//! The loop that runs any language's interpreter, with or without a trace.

use super::wording::describe;
use crate::diagnostic::Span;
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::{Context, Escaped, Stop};

/// A language's machine, which follows the specification one instruction at a time.
pub trait Machine {
    /// The index of the instruction that runs next, or none if the program has ended.
    fn next(&self) -> Option<usize>;

    /// Runs the instruction at `index`, which is the next.
    fn step(&mut self, index: usize, context: &mut Context) -> Result<(), Stop>;

    fn span(&self, index: usize) -> Span;

    /// What the instruction at `index` means in the present state.
    fn meaning(&self, index: usize, source: &Source, context: &Context) -> String;

    /// The parts of the state that the instruction at `index` might change, each as `name = value`.
    fn observe(&self, index: usize, context: &Context) -> Vec<String>;

    /// What a trace shows after every step, changed or not.
    fn view(&self, _context: &Context) -> Option<String> {
        None
    }

    /// Writes what `--show-state` shows.
    fn write_state(&self, context: &mut Context) -> Result<(), Stop>;

    fn exit_status(&self) -> u8 {
        0
    }
}

/// What an interpreter is asked to do.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub source: &'a Source,
    pub options: &'a Options,
    pub trace: bool,
}

impl Run<'_> {
    /// Runs `machine` to its end, and returns the exit status.
    pub fn complete(self, mut machine: impl Machine, context: &mut Context) -> Result<u8, Stop> {
        while let Some(index) = machine.next() {
            let stepped =
                if self.trace { self.traced_step(&mut machine, index, context) } else { machine.step(index, context) };
            stepped.map_err(|stop| self.blame(stop, machine.span(index)))?;
        }
        if self.options.show_state {
            let shown = context.begin_state().and_then(|()| machine.write_state(context));
            shown.map_err(|stop| self.blame(stop, Span::at(0)))?;
        }
        Ok(machine.exit_status())
    }

    pub fn blame(self, stop: Stop, span: Span) -> Stop {
        stop.at(self.source.position(span))
    }

    #[cold]
    fn traced_step(self, machine: &mut impl Machine, index: usize, context: &mut Context) -> Result<(), Stop> {
        let (meaning, before) = (machine.meaning(index, self.source, context), machine.observe(index, context));
        let stepped = machine.step(index, context);
        let changed = machine.observe(index, context).into_iter().filter(|part| !before.contains(part));
        let effects: Vec<_> = machine.view(context).into_iter().chain(changed).collect();
        let line =
            format!("{} {}", describe(self.source, machine.span(index), &meaning, 32), Escaped(&effects.join(", ")));
        context.trace(&format!("{}\n", line.trim_end())).and(stepped)
    }
}
