//! Holds compiled code to the interpreter, on seeded random programs and on some that once failed.

use super::case::{Case, Seen, case};
use super::filetests::ISA;
use super::generators::{Sample, brainfuck};
use super::{for_all, setting};
use crate::backend::link::system::SystemLinker;
use crate::backend::{Cpu, Progress, Target, object, runtime};
use crate::budgets::Budgets;
use crate::clif::Tier;
use crate::codegen::{BasicBlock, Job};
use crate::opt::{Pass, Passes};
use crate::platform::{self, Mode};
use crate::{Engine, Language, Limit, Options};
use std::cell::Cell;
use std::env;
use std::ffi::OsString;
use std::io::{Seek, Write};
use std::process::Command;
use std::sync::{Mutex, PoisonError};

impl Case {
    /// Runs it as an executable, linked by alphac or else by the command `linker`.
    fn run_built(&self, options: &Options, linker: Option<&str>) -> Seen {
        // A child started while another thread has an executable open for writing would keep that
        // from running.
        static SPAWNING: Mutex<()> = Mutex::new(());

        let triple = env::var("ALPHAC_TEST_TARGET").ok();
        let target = Target::new(triple.as_deref(), Cpu::Baseline).unwrap();
        let program = self.program();
        let unit = program.unit(options);
        let object = object::emit(&unit, options.settings(), &target, &Progress::default());
        let runtime = runtime::library(&target).unwrap();

        let folder = tempfile::tempdir().unwrap();
        let _alone = SPAWNING.lock().unwrap_or_else(PoisonError::into_inner);
        let executable = folder.path().join("sample").with_extension(target.executable_extension());
        let linked = match SystemLinker::choose(&target, linker.map(|name| vec![name.into()])) {
            Some(linker) => linker.link(object.unwrap(), &runtime).unwrap(),
            None => object.unwrap().link(&runtime, &target).unwrap(),
        };
        platform::create_new(&executable, Mode::Executable).unwrap().write_all(&linked).unwrap();
        self.run_process(vec![executable.into()])
    }

    /// Runs the command of `words`, through the emulator in `ALPHAC_TEST_RUNNER` if there is one.
    fn run_process(&self, mut words: Vec<OsString>) -> Seen {
        if let Some(runner) = env::var_os("ALPHAC_TEST_RUNNER") {
            words.insert(0, runner);
        }
        let mut input = tempfile::tempfile().unwrap();
        input.write_all(&self.sample.input).unwrap();
        input.rewind().unwrap();
        let mut command = Command::new(&words[0]);
        let done = command.args(&words[1..]).stdin(input).env_remove("ALPHAC_SEED").output();
        let done = done.unwrap();
        Seen {
            status: done.status.code().expect("no signal"),
            remarks: String::from_utf8_lossy(&done.stderr).into(),
            output: done.stdout,
        }
    }
}

/// Does `check` for `cases` programs of each language, on a thread for each.
fn for_each_language(cases: u64, check: impl Fn(Case) + Sync) {
    let languages = match env::var("ALPHAC_TEST_LANGUAGE") {
        Ok(name) => vec![Language::from_name(&name).expect("a language's name")],
        Err(_) => Language::all().collect(),
    };
    let check = &check;
    std::thread::scope(|scope| {
        for language in languages {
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
fn auto_agrees_with_the_interpreter_wherever_it_changes_tier() {
    for_each_language(setting("ALPHAC_TEST_PROGRAMS", 400), |case| {
        case.check(|options| case.run(Engine::Auto, options));
    });
}

#[test]
fn a_computed_jump_reaches_the_blocks_of_its_own_region() {
    let text = ["aaa", "aaZSZGbCIyO", "aGa"].map(|line| format!("{line:119}\n")).concat();
    let case = Case {
        language: Language::from_name("alphabeta").unwrap(),
        sample: Sample { text, input: Vec::new() },
        options: Options { fuel: Some(300), ..Options::default() },
        budgets: Budgets { region_cost: 150, specialisation: 1000, ..Budgets::default() },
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
        budgets: Budgets { region_cost: 1, promoted_locations: 0, ..Budgets::default() },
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
        budgets: Budgets::default(),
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
            input: (1..=20).flat_map(|base| [base, 1]).collect(),
        },
        options: Options::default(),
        budgets: Budgets::default(),
    };
    assert_eq!(case.run(Engine::Jit, &case.options).output, (1..=20).collect::<Vec<_>>());
}

#[test]
fn each_tier_hands_over_its_state_and_fuel_at_any_iteration() {
    // Three loops deep, so that inner loops are replaced on their own first.
    let text = brainfuck::to_alphabeta("+++[>++++[>+++++[>+.<+-+-+-+-+--]<-]<-]");
    for (warm_up, steps) in (0..3).flat_map(|it| (0..40).map(move |steps| (it, 37 * steps))) {
        let case = Case {
            language: Language::from_name("alphabeta").unwrap(),
            sample: Sample { text: text.clone(), input: Vec::new() },
            options: Options { fuel: Some(59), ..Options::default() },
            budgets: Budgets { warm_up, head_start: Some(steps), ..Budgets::default() },
        };
        assert_eq!(
            case.run(Engine::Auto, &case.options),
            Seen { status: 0, remarks: String::new(), output: (1..=60).collect() }
        );
        assert!(
            case.run(Engine::Auto, &Options { fuel: Some(58), ..Options::default() })
                .met(Limit::Fuel)
        );
    }
}

#[test]
fn the_jit_agrees_with_each_pass_left_out() {
    for &pass in Pass::ALL.iter().filter(|pass| pass.is_optional()) {
        for_each_language(setting("ALPHAC_TEST_PROGRAMS", 400) / 20, |mut case| {
            case.budgets.skipped = Passes::default().with(pass);
            case.check(|options| case.run(Engine::Jit, options));
        });
    }
}

#[test]
fn executables_agree_with_the_interpreter() {
    for_each_language(setting("ALPHAC_TEST_EXECUTABLES", 40), |mut case| {
        case.budgets.has_debug_info = case.options.no_delay;
        case.check(|options| case.run_built(options, None));
    });
}

#[test]
fn executables_agree_whichever_linker_made_them() {
    let linker = env::var("ALPHAC_TEST_LINKER").unwrap_or("cc".into());
    for_each_language(setting("ALPHAC_TEST_EXECUTABLES", 40) / 5, |case| {
        assert_eq!(
            case.run_built(&case.options, None),
            case.run_built(&case.options, Some(&linker))
        );
    });
}

#[test]
#[ignore = "scripts/check-targets builds the alphac that this runs"]
fn the_optimising_jit_of_another_alphac_agrees_with_the_interpreter() {
    let alphac = env::var("ALPHAC_TEST_ALPHAC").unwrap();
    for_each_language(setting("ALPHAC_TEST_EXECUTABLES", 8), |case| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("sample");
        std::fs::write(&path, &case.sample.text).unwrap();
        case.check(|options| {
            let call = [
                &alphac,
                "run",
                "--engine=jit",
                "--as-built=sample",
                "--lang",
                case.language.name(),
            ];
            let mut words = call.map(OsString::from).to_vec();
            words.extend(crate::cli::flags_for(options).into_iter().map(OsString::from));
            words.push(path.clone().into());
            let mut seen = case.run_process(words);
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
fn most_samples_loop_and_end_by_themselves_and_some_do_not() {
    for language in Language::all() {
        let [plain, stopped, faulty, cut] = [const { Cell::new(0) }; 4];
        let count = |case: Case| {
            let seen = case.run(Engine::Interpreter, &case.options);
            let scarce = Options { fuel: Some(2), ..case.options.clone() };
            let loops = case.run(Engine::Interpreter, &scarce).met(Limit::Fuel);
            let is_watched = case.options.fuel.is_some() || case.options.show_state;
            for (total, holds) in [
                (&plain, loops && !is_watched && !seen.output.is_empty()),
                (&stopped, seen.met(Limit::Fuel)),
                (&faulty, seen.remarks.starts_with("sample:")),
                (&cut, case.program().unit(&case.options).regions().len() > 2),
            ] {
                total.set(total.get() + u32::from(holds));
            }
        };
        for_all(200, |choices| case(language, choices), count);
        let [plain, stopped, faulty, cut] = [plain, stopped, faulty, cut].map(Cell::into_inner);
        let can_fault = language.name() != "iebel";
        assert!(
            plain >= 25 && stopped >= 10 && (faulty >= 5 || !can_fault) && cut >= 10,
            "{language:?}: {plain} loop unwatched, {stopped} stop, {faulty} fault, {cut} are cut"
        );
    }
}

#[test]
fn an_exit_keeps_what_any_path_reads_and_clears_the_rest() {
    // After the loop, t is read only when n is odd, and u is set before it is read.
    let text = "get n num n let i 0
        :top let t i mul t 3 let u i mul u 5 more i gotoiflss i n top
        let u n mod u 2 gotoifis u 0 even print t :even print u";
    for (input, output) in [("501", "15001"), ("500", "0")] {
        let case = Case {
            language: Language::from_name("alphacode").unwrap(),
            sample: Sample { text: text.into(), input: input.into() },
            options: Options::default(),
            budgets: Budgets { warm_up: 1, head_start: Some(0), ..Budgets::default() },
        };
        assert_eq!(case.run(Engine::Auto, &case.options).output, output.as_bytes());

        // Compiled on its own, the loop multiplies for t alone.
        let program = case.program();
        let unit = program.unit(&case.options);
        let mut blocks = (0..unit.block_count()).map(BasicBlock::new);
        let top = blocks.find(|it| unit.summary(*it).successors.contains(it)).unwrap();
        let (blocks, entries) = (vec![top], vec![top]);
        let job = Job { blocks, entries, snapshot: None, is_in_loop: false, tier: Tier::Optimised };
        let mut function = unit.lower(&job, &**ISA).function;
        unit.optimise(&job, &mut function, &**ISA, &mut |_| {});
        let listing = function.to_string();
        let [three, five] = ["0x1.8000000000000p1", "0x1.4000000000000p2"];
        assert!(listing.contains(three) && !listing.contains(five), "{listing}");
    }
}
