//! A random program with a way to run it, and the check that holds compiled code to the
//! interpreter.

use super::generators::{Sample, generate};
use super::{Choices, setting};
use crate::budgets::Budgets;
use crate::program::IoHost;
use crate::{Engine, Language, Limit, Options, Program, Source};
use std::fmt;

pub struct Case {
    pub language: Language,
    pub sample: Sample,
    pub options: Options,
    pub budgets: Budgets,
}

/// All that a user can see of a run.
#[derive(PartialEq, Eq)]
pub struct Seen {
    pub status: i32,
    /// Any message, and then the state.
    pub remarks: String,
    pub output: Vec<u8>,
}

impl Seen {
    pub fn met(&self, limit: Limit) -> bool {
        self.remarks.starts_with(&format!("error: {limit}\n"))
    }
}

/// A random case. Fuel and showing the state each keep values in memory and hold passes back, so
/// most cases have neither, as most runs do.
pub fn case(language: Language, choices: &mut Choices) -> Case {
    let budgets = budgets(choices);
    // A long run gets hot enough to change tiers as it does for users. Memory is scarce, so that a
    // number which grows in a loop is soon stopped.
    let is_long = choices.one_in(20);
    let mut options = Options {
        compat: choices.one_in(3),
        extras: choices.one_in(2),
        no_delay: choices.one_in(3),
        show_state: choices.one_in(5),
        seed: Some(7),
        fuel: Some(if is_long { 300_000 } else { 5000 }),
        max_memory: if is_long { 2 << 10 } else { 8 << 10 },
        ..Options::default()
    };
    let wants_fuel = choices.one_in(5);
    let sample = generate(language, &mut options, choices);
    let mut case = Case { language, sample, options, budgets };

    // The interpreter finds out whether the program stops by itself within that fuel.
    let most = case.options.fuel.expect("generators leave some fuel");
    let trial = case.run(Engine::Interpreter, &case.options);
    case.options.fuel = if trial.met(Limit::Fuel) {
        Some(choices.pick(&[most, most / 16, 3, 0]))
    } else if wants_fuel || case.is_out_of_memory(&trial) {
        // Just enough fuel and just too little show an error of one jump.
        let needed = case.fuel_needed(most);
        Some(choices.pick(&[needed, needed.saturating_sub(1), needed / 2]))
    } else {
        None
    };
    case
}

/// Half are the budgets of `build`. The rest are often tiny, so that a
/// small program crosses regions, changes tiers and falls back to the unspecialised versions.
fn budgets(choices: &mut Choices) -> Budgets {
    // With none, `auto` hands over when it would for a user.
    let max_steps = choices.pick(&[1, 4, 30, 300, 0]);
    let head_start = (max_steps > 0).then(|| choices.below(max_steps) as u64);
    let usual = Budgets { head_start, verify: true, specialisation: 2000, ..Budgets::default() };
    if !choices.one_in(2) {
        return Budgets { warm_up: choices.pick(&[0, 1, 3, 20, usual.warm_up]), ..usual };
    }
    Budgets {
        region_cost: choices.pick(&[usual.region_cost, usual.region_cost, 300, 60, 1]),
        optimised_cost: choices.pick(&[usual.optimised_cost, usual.optimised_cost, 300, 0]),
        warm_up: choices.pick(&[0, 0, 1, 1, 2, usual.warm_up]),
        promoted_locations: choices.pick(&[usual.promoted_locations, 3, 0]),
        registers: choices.pick(&[usual.registers, 2, 0]),
        specialisation: choices.pick(&[usual.specialisation, 20, 0]),
        ..usual
    }
}

impl Case {
    pub fn program(&self) -> Program {
        let source = Source::new("sample", &self.sample.text).unwrap();
        let mut program = Program::parse(source, self.language).unwrap();
        program.admit(&self.options).unwrap();
        program.budgets = self.budgets;
        program
    }

    pub fn run(&self, engine: Engine, options: &Options) -> Seen {
        let program = self.program();
        let mut input = &self.sample.input[..];
        let mut output = Vec::new();
        let mut host = IoHost::new(&mut input, &mut output);
        let outcome = program.run_on(engine, options, &mut host).unwrap().outcome;
        let (status, message) = match outcome {
            Ok(status) => (status, String::new()),
            Err(stop) => (stop.status(), stop.message("sample")),
        };
        let remarks = message + &String::from_utf8_lossy(&host.state);
        Seen { status: status.into(), remarks, output }
    }

    fn is_out_of_memory(&self, seen: &Seen) -> bool {
        seen.met(Limit::Memory(self.options.max_memory))
    }

    /// The least fuel that does not run out, by bisection. `enough` must not.
    fn fuel_needed(&self, mut enough: u64) -> u64 {
        let mut least = 0;
        while least < enough {
            let middle = least.midpoint(enough);
            let options = Options { fuel: Some(middle), ..self.options.clone() };
            if self.run(Engine::Interpreter, &options).met(Limit::Fuel) {
                least = middle + 1;
            } else {
                enough = middle;
            }
        }
        enough
    }

    /// Checks `compiled` against the interpreter, and says whether it ran without fuel.
    pub fn check(&self, compiled: impl Fn(&Options) -> Seen) -> bool {
        // Wrong code that crashes or never ends leaves no other trace of its case.
        if setting("ALPHAC_TEST_SHOW", 0) == 1 {
            eprintln!("{self:?}");
        }
        let expected = self.run(Engine::Interpreter, &self.options);
        let seen = compiled(&self.options);
        if self.is_out_of_memory(&expected) || self.is_out_of_memory(&seen) {
            // Engines may meet this one limit at different points.
            let both = seen.output.len().min(expected.output.len());
            assert_eq!(seen.output[..both], expected.output[..both]);
            // But not far apart: with a quarter of the memory, the interpreter must meet it too.
            let scarce =
                Options { max_memory: self.options.max_memory / 4, ..self.options.clone() };
            let starved = self.run(Engine::Interpreter, &scarce);
            assert!(starved.met(Limit::Memory(scarce.max_memory)), "no need to run out: {seen:?}");
            assert!(starved.output.len() <= seen.output.len(), "out too soon: {seen:?}");
        } else {
            assert_eq!(seen, expected, "the left is compiled, and the right interpreted");
        }
        self.options.fuel.is_none()
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Case { language, sample, options, budgets } = self;
        writeln!(f, "{}:\n{}", language.name(), sample.text)?;
        write!(f, "input: \"{}\"\n{options:?}\n{budgets:?}", sample.input.escape_ascii())
    }
}

impl fmt::Debug for Seen {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Seen { status, remarks, output } = self;
        write!(f, "status {status}, {remarks:?}, output \"{}\"", output.escape_ascii())
    }
}
