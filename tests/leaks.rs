//! This test has a process to itself, since it reads the process's size.

use alphac::{Engine, Language, Options, Program, Source};

/// The pages that are mapped, and those that are resident.
fn pages() -> [usize; 2] {
    let sizes = std::fs::read_to_string("/proc/self/statm").unwrap();
    [0, 1].map(|field| sizes.split(' ').nth(field).unwrap().parse().unwrap())
}

#[test]
fn ten_thousand_jit_runs_leave_nothing_behind() {
    let program = Program::parse(
        Source::new("square", "IsM").unwrap(),
        Language::from_name("alphaton").unwrap(),
    )
    .unwrap();
    let run = |times| {
        for _ in 0..times {
            let input = &b"99999999999999999999"[..];
            program.run(Engine::Jit, &Options::default(), input, std::io::sink()).unwrap();
        }
    };
    run(100);
    let before = pages();
    run(10_000);
    // A run that kept even one page would add 10,000.
    assert!(
        pages().into_iter().zip(before).all(|(after, before)| after < before + 250),
        "{before:?} became {:?}",
        pages()
    );
}
