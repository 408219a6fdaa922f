//! Holds each pass to the interpreter, on random programs that are shown to reach it.

use super::differential::{Case, case};
use super::{for_all, setting};
use crate::budgets::Budgets;
use crate::opt::{Pass, Passes};
use crate::{Engine, Language, Options};
use cranelift_codegen::settings;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// The passes that change the program of `case` as the JIT starts it, with no fuel to pay.
fn reached(case: &Case) -> Passes {
    let isa = cranelift_native::builder()
        .unwrap()
        .finish(settings::Flags::new(settings::builder()))
        .unwrap();
    let program = case.program();
    let (unit, mut passes) =
        (program.unit(&Options { fuel: None, ..case.options.clone() }), Passes::default());
    for job in (0..unit.regions().len()).map(|index| unit.job(index)) {
        unit.optimise(&job, &mut unit.lower(&job, &*isa).function, &*isa, &mut |event| {
            passes = if event.is_changed { passes.with(event.pass) } else { passes };
        });
    }
    passes
}

#[test]
fn each_pass_keeps_the_meaning_of_programs_that_it_changes() {
    const ENOUGH: u64 = 15;
    let programs = setting("ALPHAC_TEST_PROGRAMS", 400);
    let checked = RefCell::new(BTreeMap::from_iter(Pass::ALL.iter().map(|&pass| (pass, 0))));
    for language in Language::all() {
        let budgets =
            Budgets { warm_up: 0, specialisation: 1000, verify: true, ..Budgets::default() };
        for_all(
            programs,
            |choices| {
                // Showing the state holds several passes back.
                let case = case(language, choices);
                Case { budgets, options: Options { show_state: false, ..case.options }, ..case }
            },
            |case| {
                let passes = reached(&case);
                // Only a program that stops by itself is also run without fuel, which is the form
                // that was looked at.
                if case.check(|options| case.run(Engine::Jit, options)) {
                    checked
                        .borrow_mut()
                        .iter_mut()
                        .for_each(|(&pass, count)| *count += u64::from(passes.contains(pass)));
                }
            },
        );
    }
    let has_x87 = crate::backend::Target::host().name().starts_with("x86_64-unknown-linux");
    let checked = checked.into_inner();
    assert!(
        checked.iter().all(|(&pass, &count)| count >= ENOUGH || pass == Pass::X87 && !has_x87),
        "{checked:?}"
    );
}
