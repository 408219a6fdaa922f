//! Holds each pass to the interpreter, on random programs that are shown to reach it.

use super::case::{Case, case};
use super::{Choices, for_all, setting};
use crate::backend::Target;
use crate::budgets::Budgets;
use crate::opt::{Pass, Passes};
use crate::{Engine, Language, Options};
use cranelift_codegen::settings;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// How many programs each pass must change.
const ENOUGH: u64 = 10;

/// A case that is optimised at once, and does not show its state, which holds several passes back.
fn optimised_case(language: Language, choices: &mut Choices) -> Case {
    let mut case = case(language, choices);
    case.budgets = Budgets {
        specialisation: 1000,
        registers: case.budgets.registers,
        verify: true,
        ..Budgets::default()
    };
    case.options.show_state = false;
    case
}

/// The passes that change the program of `case` as the JIT starts it, with no fuel to pay.
fn reached(case: &Case) -> Passes {
    let flags = settings::Flags::new(settings::builder());
    let isa = cranelift_native::builder().unwrap().finish(flags).unwrap();
    let program = case.program();
    let unit = program.unit(&Options { fuel: None, ..case.options.clone() });
    let mut passes = Passes::default();
    for index in 0..unit.regions().len() {
        let job = unit.job(index);
        let mut function = unit.lower(&job, &*isa).function;
        unit.optimise(&job, &mut function, &*isa, &mut |event| {
            if event.is_changed {
                passes = passes.with(event.pass);
            }
        });
    }
    passes
}

#[test]
fn each_pass_keeps_the_meaning_of_programs_that_it_changes() {
    let counts: BTreeMap<_, _> = Pass::ALL.iter().map(|&pass| (pass, 0)).collect();
    let counts = RefCell::new(counts);
    let check = |case: Case| {
        // Only a program that stops by itself is run without fuel, which is the form that is
        // looked at.
        if case.check(|options| case.run(Engine::Jit, options)) {
            let passes = reached(&case);
            for (&pass, count) in counts.borrow_mut().iter_mut() {
                *count += u64::from(passes.contains(pass));
            }
        }
    };
    let programs = setting("ALPHAC_TEST_PROGRAMS", 400);
    for language in Language::all() {
        for_all(programs, |choices| optimised_case(language, choices), check);
    }

    let mut counts = counts.into_inner();
    if !Target::host().name().starts_with("x86_64-unknown-linux") {
        counts.remove(&Pass::X87);
    }
    assert!(counts.values().all(|&count| count >= ENOUGH), "{counts:?}");
}
