//! This test has a process to itself, since it reads the process's size.

#[allow(dead_code, reason = "the rest is for the other tests")]
#[path = "common/process.rs"]
mod process;

use alphac::{Engine, Language, Options, Program, Source};

/// How many mappings there are, and how many of their pages are resident.
fn memory() -> [usize; 2] {
    let read = |name| std::fs::read_to_string(format!("/proc/self/{name}")).unwrap();
    [read("maps").lines().count(), read("statm").split(' ').nth(1).unwrap().parse().unwrap()]
}

fn threads() -> usize {
    std::fs::read_dir("/proc/self/task").unwrap().count()
}

/// A program that outlasts the interpreter's head start by a little or by much, as its input says,
/// so that either engine may end it and a compile is often under way.
const COUNTDOWN: &str = "I O S C R I s M";

#[test]
fn ten_thousand_runs_leave_nothing_behind() {
    let source = Source::new("countdown", COUNTDOWN).unwrap();
    let program = Program::parse(source, Language::from_name("alphaton").unwrap()).unwrap();
    let run = |times| {
        for time in 0..times {
            let (engine, count) = if time % 4 == 0 {
                (Engine::Auto, 2000 << (time / 4 % 8))
            } else {
                (Engine::Jit, 1)
            };
            let input = format!("{count} 99999999999999999999");
            program.run(engine, &Options::default(), input.as_bytes(), std::io::sink()).unwrap();
        }
    };
    let threads_before = threads();
    run(500);
    let [mappings, resident] = memory();
    run(10_000);

    // A run that kept even one page would add thousands. The C library keeps a few stacks and
    // heaps.
    let after = memory();
    assert!(after[0] < mappings + 100 && after[1] < resident + 1000, "{after:?}");
    assert!(process::eventually(|| threads() == threads_before));
}
