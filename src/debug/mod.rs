//! The debugger that the terminal and the playground both drive. It steps an interpreter, and
//! reaches its user only through a [`World`].

mod checkpoints;
mod condition;
mod loops;
#[cfg(any(feature = "playground", test))]
mod mailbox;
mod recording;
mod reverse;
#[cfg(test)]
mod tests;
mod traps;

#[cfg(any(feature = "playground", test))]
pub use mailbox::Mailbox;
pub use recording::{Recording, World};
pub use traps::first_word;

use crate::lang::machine::Machine;
use crate::lang::profile::Profile;
use crate::options::Options;
use crate::program::Program;
use alphac_runtime::{Context, Host, Stop};
use checkpoints::Checkpoints;
use condition::Reading;
use loops::Loops;
use reverse::Edit;
use rustc_hash::FxHashSet;
use std::cell::RefMut;
use std::mem;
use traps::{Set, Traps};

/// The world failed in the middle of a step, and knows why. The step has been undone.
#[derive(Debug)]
pub struct Undone;

pub struct Debugger<'a, W> {
    pub program: &'a Program,
    pub options: Options,
    pub machine: Box<dyn Machine + 'a>,
    pub context: Context<'a>,
    pub traps: Traps,
    /// Each step counts once, however often it is taken again.
    pub profile: Profile,
    recording: Recording<W>,
    checkpoints: Checkpoints<'a>,
    /// In the order of the run.
    edits: Vec<Edit>,
    /// Whether the run has been told to go on from its start.
    has_started: bool,
    /// The instruction that stopped the run, and why.
    stopped: Option<(usize, Stop)>,
    /// The instruction that ran first.
    entry: usize,
    loops: Loops,
    /// The instructions that the run is to stop outside.
    until: Option<FxHashSet<usize>>,
}

impl<'a, W: World> Debugger<'a, W> {
    /// A run before its first step.
    pub fn new(
        program: &'a Program,
        options: &Options,
        host: &'a mut Recording<W>,
    ) -> Result<Self, Stop> {
        // Each replay must draw the same numbers, and all of the state can be asked for.
        let seed = options.seed.or_else(|| Some(host.entropy()));
        let options = Options { seed, show_state: true, ..options.clone() };
        let recording = host.share();
        let mut context = Context::new(host, options.settings());
        let machine = program.front_end().machine(&options, &mut context)?;
        let mut checkpoints = Checkpoints::new();
        checkpoints.add(recording.reel().now, &*machine, &mut context);
        Ok(Debugger {
            program,
            options,
            entry: machine.next().unwrap_or_default(),
            profile: Profile::new(machine.instructions().last().map_or(0, |last| last + 1)),
            machine,
            context,
            traps: Traps::default(),
            edits: Vec::new(),
            has_started: false,
            recording,
            checkpoints,
            stopped: None,
            loops: Loops::default(),
            until: None,
        })
    }

    pub fn world(&self) -> RefMut<'_, W> {
        RefMut::map(self.recording.reel(), |reel| &mut reel.world)
    }

    /// How many steps lead to the present state.
    pub fn steps(&self) -> u64 {
        self.recording.reel().now.steps
    }

    /// How many bytes those steps wrote.
    #[cfg_attr(not(feature = "playground"), allow(dead_code))]
    pub fn output_length(&self) -> u64 {
        self.recording.reel().now.output
    }

    /// The instruction that runs next or that stopped the run, unless the program has ended.
    pub fn next(&self) -> Option<usize> {
        self.stopped.as_ref().map(|&(index, _)| index).or(self.machine.next())
    }

    /// Why the run cannot go on.
    pub fn stop(&self) -> Option<&Stop> {
        self.stopped.as_ref().map(|(_, stop)| stop)
    }

    /// The value of the part of the state that is called `name`.
    pub fn inspect(&self, name: &str) -> Result<String, String> {
        Ok(Reading::of(name, &*self.machine, &self.context)?.to_string())
    }

    /// Gives the world what `--show-state` shows.
    pub fn write_state(&mut self) -> Result<(), Stop> {
        self.context.describe(|context| self.machine.write_state(context))
    }

    /// Sets a breakpoint from `LINE[:COLUMN]|MARKER|*NUMBER [if NAME OP VALUE]`.
    pub fn add_breakpoint(&mut self, text: &str) -> Result<Set, String> {
        self.traps.add_breakpoint(text, self.program, &self.options, &*self.machine, &self.context)
    }

    pub fn add_watch(&mut self, name: &str) -> Result<Set, String> {
        Ok(self.traps.add_watch(name, Reading::of(name, &*self.machine, &self.context)?))
    }

    /// Says whether [`Debugger::advance`] is to stop on leaving the present loop. Outside any loop
    /// that is after one step, as in gdb.
    pub fn set_until(&mut self, is_wanted: bool) {
        self.until = None;
        if is_wanted && let Some(index) = self.next() {
            let edges = self.program.front_end().edges(&self.options);
            self.until = Some(self.loops.around(index, self.entry, edges));
        }
    }

    /// The breakpoints on the first instruction, if the run has yet to go on from there. No step
    /// leads to that, so [`Debugger::advance`] would never meet them.
    pub fn start(&mut self) -> Vec<String> {
        if mem::replace(&mut self.has_started, true) {
            return Vec::new();
        }
        let sprung = self.traps.met(self.machine.next(), &*self.machine, &self.context);
        self.traps.hit(sprung)
    }

    /// Takes at most `count` steps, and fewer if the run is over or the world wants control. If the
    /// user asked to stop here, it returns the reasons.
    pub fn advance(&mut self, count: u64) -> Result<Vec<String>, Undone> {
        self.has_started = true;
        let mut reasons = Vec::new();
        let mut next = self.machine.next().filter(|_| self.stopped.is_none());
        for _ in 0..count {
            let Some(index) = next.filter(|&index| self.step(index)) else { break };
            next = self.machine.next();
            if !self.traps.is_empty() {
                let mut sprung = self.traps.met(next, &*self.machine, &self.context);
                sprung.extend(self.traps.changed(&*self.machine, &self.context));
                reasons = self.traps.hit(sprung);
            }
            if let Some(next) = next {
                self.loops.add_edge(index, next);
                if let Some(inside) = self.until.take_if(|inside| !inside.contains(&next)) {
                    let reason = if inside.is_empty() { "not in a loop" } else { "left the loop" };
                    reasons.push(reason.into());
                }
            }
            if !reasons.is_empty() {
                self.until = None;
                break;
            }
            if self.world().wants_control() {
                break;
            }
        }
        if self.stop() == Some(&Stop::Host) {
            self.seek(self.steps());
            return Err(Undone);
        }
        Ok(reasons)
    }

    /// Runs the next instruction, which is at `index`, and says whether it was completed.
    fn step(&mut self, index: usize) -> bool {
        if let Err(stop) = self.machine.step(index, &mut self.context) {
            self.stopped = Some((index, stop));
            return false;
        }
        let mut reel = self.recording.reel();
        if reel.count_step() {
            self.profile.count(index);
        }
        if self.checkpoints.is_due(&self.context) {
            self.checkpoints.add(reel.now, &*self.machine, &mut self.context);
        }
        true
    }
}
