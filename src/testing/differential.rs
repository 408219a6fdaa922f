//! Holds compiled code to the interpreter.

use super::generators::generate;
use super::{Choices, Sample, count_samples, for_all, setting};
use crate::backend::link::Linker;
use crate::backend::{Cpu, Progress, Target, object, runtime};
use crate::budgets::Budgets;
use crate::opt::{Pass, Passes};
use crate::platform::{self, Mode};
use crate::program::IoHost;
use crate::program::Prepared;
use crate::{Engine, Language, Limit, Options, Program, Source};
use std::ffi::OsString;
use std::io::{Seek, Write};
use std::process::Command;
use std::sync::{Mutex, PoisonError};

#[derive(Debug)]
pub struct Case {
    pub language: Language,
    pub sample: Sample,
    pub options: Options,
    pub budgets: Budgets,
}

/// All that a user can see of a run.
#[derive(Debug, PartialEq, Eq)]
pub struct Seen {
    status: i32,
    /// Any message, and then the state.
    remarks: String,
    output: Vec<u8>,
}

impl Seen {
    fn met(&self, limit: Limit) -> bool {
        self.remarks.starts_with(&format!("error: {limit}\n"))
    }
}

pub fn case(language: Language, choices: &mut Choices) -> Case {
    let usual = Budgets { verify: true, ..Budgets::default() };
    let budgets = Budgets {
        region_cost: choices.pick(&[
            usual.region_cost,
            usual.region_cost,
            usual.region_cost,
            1,
            60,
            300,
        ]),
        optimised_cost: choices.pick(&[
            usual.optimised_cost,
            usual.optimised_cost,
            usual.optimised_cost,
            0,
            300,
        ]),
        warm_up: choices.pick(&[0, 0, 0, 0, 1, 1, 2, usual.warm_up]),
        promoted_locations: choices.pick(&[
            usual.promoted_locations,
            usual.promoted_locations,
            usual.promoted_locations,
            0,
            3,
        ]),
        specialisation: choices.pick(&[
            usual.specialisation / 16,
            usual.specialisation / 16,
            0,
            20,
        ]),
        ..usual
    };
    // With much fuel a nest of loops runs to its end, and gets hot enough for the JIT to change
    // tiers as it does for users.
    let fuel = Some(if choices.one_in(20) {
        300_000
    } else {
        choices.pick(&[300, 300, 40, 0, 3000, 30_000])
    });
    let (compat, show_state) = (choices.one_in(3), choices.one_in(2));
    let (extras, no_delay) = (choices.one_in(2), choices.one_in(2));
    let options = Options {
        compat,
        extras,
        show_state,
        fuel,
        seed: Some(7),
        no_delay,
        // Little enough that a number which grows in a loop is soon stopped.
        max_memory: if fuel > Some(3000) { 2 << 10 } else { 64 << 10 },
        ..Options::default()
    };
    let mut case = Case { language, sample: generate(language, choices), options, budgets };
    case.options.compat &= case.program().admit(&case.options).is_ok();
    case
}

impl Case {
    pub fn program(&self) -> Program {
        let mut program =
            Program::parse(Source::new("sample", &self.sample.text).unwrap(), self.language)
                .unwrap();
        program.budgets = self.budgets;
        program
    }

    pub fn run(&self, engine: Engine, options: &Options) -> Seen {
        let (program, mut input, mut output) = (self.program(), &self.sample.input[..], Vec::new());
        let prepared = match engine {
            Engine::Jit => Prepared::Compiled(program.unit(options)),
            Engine::Interpreter => Prepared::Interpreted { trace: false },
        };
        let mut host = IoHost::new(&mut input, &mut output);
        let outcome = program.execute(&prepared, options, &mut host, &|_| {}).unwrap();
        let (status, message) = outcome.map_or_else(
            |stop| (stop.status(), stop.message("sample")),
            |status| (status, String::new()),
        );
        Seen {
            status: status.into(),
            remarks: message + &String::from_utf8_lossy(&host.state),
            output,
        }
    }

    fn run_built(&self, options: &Options) -> Seen {
        // A child started while another thread has an executable open for writing would keep that
        // from running.
        static SPAWNING: Mutex<()> = Mutex::new(());
        let target =
            Target::new(std::env::var("ALPHAC_TEST_TARGET").ok().as_deref(), Cpu::Baseline)
                .unwrap();
        let object = object::emit(
            &self.program().unit(options),
            options.settings(),
            &target,
            &Progress::default(),
        );
        let (folder, _alone) =
            (tempfile::tempdir().unwrap(), SPAWNING.lock().unwrap_or_else(PoisonError::into_inner));
        let executable = folder.path().join("sample").with_extension(target.executable_extension());
        let linked =
            Linker::new(&target, None).link(object.unwrap(), &runtime::library(&target).unwrap());
        std::fs::write(&executable, linked.unwrap()).unwrap();
        if let Some(mode) = platform::permissions(Mode::Executable) {
            std::fs::set_permissions(&executable, mode).unwrap();
        }
        self.run_process(&[executable.into()])
    }

    /// Runs the command of `words`, through the emulator in `ALPHAC_TEST_RUNNER` if there is one.
    fn run_process(&self, words: &[OsString]) -> Seen {
        let mut input = tempfile::tempfile().unwrap();
        input.write_all(&self.sample.input).and_then(|()| input.rewind()).unwrap();
        let words = Vec::from_iter(
            std::env::var_os("ALPHAC_TEST_RUNNER").into_iter().chain(words.iter().cloned()),
        );
        let done = Command::new(&words[0])
            .args(&words[1..])
            .stdin(input)
            .env_remove("ALPHAC_SEED")
            .output()
            .unwrap();
        Seen {
            status: done.status.code().expect("no signal"),
            remarks: String::from_utf8_lossy(&done.stderr).into(),
            output: done.stdout,
        }
    }

    /// Checks `compiled` against the interpreter: with fuel, and without if the program stops by
    /// itself. Says whether it does.
    pub fn check(&self, compiled: impl Fn(&Options) -> Seen) -> bool {
        let expected = self.run(Engine::Interpreter, &self.options);
        let is_out_of_memory = |seen: &Seen| seen.met(Limit::Memory(self.options.max_memory));
        let stops = !expected.met(Limit::Fuel) && !is_out_of_memory(&expected);
        for fuel in [self.options.fuel].into_iter().chain(stops.then_some(None)) {
            let seen = compiled(&Options { fuel, ..self.options.clone() });
            if is_out_of_memory(&expected) || is_out_of_memory(&seen) {
                // Engines may meet this one limit at different points.
                assert!(
                    seen.output
                        .iter()
                        .zip(&expected.output)
                        .all(|(seen, expected)| seen == expected)
                );
            } else {
                assert_eq!(seen, expected, "with fuel {fuel:?}");
            }
        }
        stops
    }
}

/// Does `check` for `cases` programs of each language, on a thread for each.
fn for_each_language(cases: u64, check: impl Fn(Case) + Sync) {
    let (check, chosen) = (&check, std::env::var("ALPHAC_TEST_LANGUAGE").ok());
    assert!(
        chosen
            .as_ref()
            .is_none_or(|name| Language::from_name(name).is_some_and(|known| known.name() == name))
    );
    std::thread::scope(|scope| {
        for language in Language::all()
            .filter(|language| chosen.as_ref().is_none_or(|name| name == language.name()))
        {
            scope.spawn(move || for_all(cases, |choices| case(language, choices), check));
        }
    });
}

#[test]
fn the_jit_agrees_with_the_interpreter() {
    for_each_language(setting("ALPHAC_TEST_PROGRAMS", 400), |case| {
        case.check(|options| case.run(Engine::Jit, options));
    });
}

#[test]
fn a_computed_jump_reaches_the_blocks_of_its_own_region() {
    let text = ["aaa", "aaZSZGbCIyO", "aGa"].map(|line| format!("{line:119}\n")).concat();
    let case = Case {
        language: Language::from_name("alphabeta").unwrap(),
        sample: Sample { text, input: Vec::new() },
        options: Options { fuel: Some(300), ..Options::default() },
        budgets: Budgets {
            region_cost: 150,
            specialisation: 1000,
            warm_up: 0,
            ..Budgets::default()
        },
    };
    assert!(case.run(Engine::Jit, &case.options).met(Limit::Fuel));
}

#[test]
fn a_table_of_letters_jumps_and_places_a_fault() {
    let case = Case {
        language: Language::from_name("alphabeta").unwrap(),
        sample: Sample { text: "aaa CM bZYSSSSZO\né  u".into(), input: Vec::new() },
        options: Options::default(),
        budgets: Budgets { specialisation: 0, ..Budgets::default() },
    };
    let remarks = "sample:2:4: error: division by zero\n".into();
    assert_eq!(
        case.run(Engine::Jit, &case.options),
        Seen { status: 1, remarks, output: b"321".into() }
    );
}

#[test]
fn moving_the_queue_to_memory_leaves_pushed_as_it_was() {
    let case = Case {
        language: Language::from_name("alphalang").unwrap(),
        sample: Sample { text: "epqtBagjCNpxiuM".into(), input: Vec::new() },
        options: Options { show_state: true, ..Options::default() },
        budgets: Budgets {
            region_cost: 1,
            promoted_locations: 0,
            warm_up: 0,
            ..Budgets::default()
        },
    };
    assert_eq!(
        case.run(Engine::Jit, &case.options).remarks,
        "queue = [1, 0]\npopped = 65\npushed = 0\n"
    );
}

#[test]
fn a_loop_that_meets_the_end_of_the_tape_leaves_the_cursor_there() {
    let case = Case {
        language: Language::from_name("alphaton").unwrap(),
        sample: Sample { text: "c i A O RRR LLL C A".into(), input: b"5 4".to_vec() },
        options: Options { show_state: true, ..Options::default() },
        budgets: Budgets { warm_up: 0, ..Budgets::default() },
    };
    assert_eq!(
        case.run(Engine::Jit, &case.options).remarks,
        "tape = [0, 1, 0, 1, 0]\ncell = 2\nsaved = 0\ntext = \"\"\n"
    );
}

#[test]
fn baseline_code_makes_every_call_to_a_function_that_it_calls_often() {
    let case = Case {
        language: Language::from_name("alphabeta").unwrap(),
        sample: Sample {
            text: "JKwL".repeat(20),
            input: Vec::from_iter((1..=20).flat_map(|base| [base, 1])),
        },
        options: Options::default(),
        budgets: Budgets::default(),
    };
    assert_eq!(case.run(Engine::Jit, &case.options).output, Vec::from_iter(1..=20));
}

#[test]
fn baseline_code_hands_over_its_state_and_fuel_at_any_iteration() {
    // Three loops deep, so that inner loops are replaced on their own first.
    let text =
        super::generators::brainfuck::to_alphabeta("+++[>++++[>+++++[>+.<+-+-+-+-+--]<-]<-]");
    for warm_up in 0..3 {
        let case = Case {
            language: Language::from_name("alphabeta").unwrap(),
            sample: Sample { text: text.clone(), input: Vec::new() },
            options: Options { fuel: Some(59), ..Options::default() },
            budgets: Budgets { warm_up, ..Budgets::default() },
        };
        assert_eq!(
            case.run(Engine::Jit, &case.options),
            Seen { status: 0, remarks: String::new(), output: Vec::from_iter(1..=60) }
        );
        assert!(
            case.run(Engine::Jit, &Options { fuel: Some(58), ..Options::default() })
                .met(Limit::Fuel)
        );
    }
}

#[test]
fn the_jit_agrees_with_each_pass_left_out() {
    for &pass in Pass::ALL.iter().filter(|pass| pass.is_optional()) {
        for_each_language(setting("ALPHAC_TEST_PROGRAMS", 400) / 20, |mut case| {
            (case.budgets.skipped, case.budgets.warm_up) = (Passes::default().with(pass), 0);
            case.check(|options| case.run(Engine::Jit, options));
        });
    }
}

#[test]
fn executables_agree_with_the_interpreter() {
    for_each_language(setting("ALPHAC_TEST_EXECUTABLES", 8), |case| {
        _ = case.check(|options| case.run_built(options))
    });
}

#[test]
#[ignore = "scripts/check-targets builds the alphac that this runs"]
fn the_optimising_jit_of_another_alphac_agrees_with_the_interpreter() {
    let alphac = std::env::var("ALPHAC_TEST_ALPHAC").unwrap();
    for_each_language(setting("ALPHAC_TEST_EXECUTABLES", 8), |case| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("sample");
        std::fs::write(&path, &case.sample.text).unwrap();
        case.check(|options| {
            let call = [
                &alphac,
                "run",
                "-Zwarm-up=0",
                "--as-built=sample",
                "--lang",
                case.language.name(),
            ];
            let words = call
                .map(String::from)
                .into_iter()
                .chain(crate::cli::flags_for(options))
                .map(OsString::from);
            let mut seen = case.run_process(&Vec::from_iter(words.chain([path.clone().into()])));
            // The last byte tells `compare` how the run ended.
            seen.remarks.pop();
            seen
        });
    });
}

#[test]
fn every_target_has_the_instructions_that_programs_need() {
    for_each_language(setting("ALPHAC_TEST_EXECUTABLES", 30), |case| {
        for (target, magic) in [
            ("aarch64-unknown-linux-gnu", &b"\x7fELF"[..]),
            ("riscv64gc-unknown-linux-gnu", b"\x7fELF"),
            ("x86_64-pc-windows-gnu", b"\x64\x86"),
            ("x86_64-apple-darwin", b"\xcf\xfa\xed\xfe"),
            ("aarch64-apple-darwin", b"\xcf\xfa\xed\xfe"),
        ] {
            let mut program = case.program();
            program.budgets.has_debug_info = case.options.extras;
            assert!(program.emit_object(&case.options, Some(target)).unwrap().starts_with(magic));
        }
    });
}

#[test]
fn the_samples_loop_write_and_cross_regions() {
    for language in Language::all() {
        let count = |property: fn(&Case) -> bool| {
            count_samples(|choices| case(language, choices), property)
        };
        let loops = count(|case| {
            case.run(Engine::Interpreter, &Options { fuel: Some(3), ..case.options.clone() })
                .met(Limit::Fuel)
        });
        let ends = count(
            |case| matches!(case.run(Engine::Interpreter, &case.options), Seen { status: 0, output, .. } if !output.is_empty()),
        );
        let faults = count(|case| {
            case.run(Engine::Interpreter, &case.options).remarks.starts_with("sample:")
        });
        let cut = count(|case| case.program().unit(&case.options).regions().len() > 2);
        let least = [loops, ends, cut]
            .into_iter()
            .chain((language.name() != "iebel").then_some(faults))
            .min();
        assert!(
            least >= Some(15),
            "{language:?}: {loops} loop, {ends} write and end, {faults} fault, {cut} are cut"
        );
    }
}
