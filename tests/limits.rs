//! Programs and inputs that would go on growing, and those that must not.

use crate::common::{ALPHAC, Sandbox, assembled, feed, finish, in_shell};

/// Asserts that `code`, fed by the shell command `input`, stops with status 3 and `words`, and
/// keeps its output `a`.
fn meets_limit(language: &str, code: &str, input: &str, flags: &[&str], words: &[&str]) {
    Sandbox::under_each_engine(language, code, flags, |run| {
        let done =
            finish(&mut in_shell(&format!(r#"ulimit -v 400000; {input} | timeout 120 "$@""#), run));
        assert_eq!(done.ends_with(3, words).text(), "a");
    });
}

const SMALL: &[&str] = &["--max-memory", "8M"];
const NAMES_MEMORY: &[&str] = &["memory limit", "8 MiB", "--max-memory"];

#[test]
fn a_queue_that_grows_for_ever_meets_the_memory_limit() {
    for growth in ["PUSH 1", "PUSH QUEUEB; PUSH 99999999999999999999999"] {
        let code = assembled(&format!("PUSH 'a'; OUTPUT; again: {growth}; JUMP again"));
        meets_limit("alphalang", &code, "true", SMALL, NAMES_MEMORY);
        meets_limit("alphalang", &code, "true", &[], &["memory limit", "the system"]);
    }
}

#[test]
fn a_vast_tape_and_endless_input_meet_the_memory_limit() {
    meets_limit("alphaton", "APc", "echo 1000000000000000", &[], &["1 GiB", "--max-memory"]);
    meets_limit("alphaton", "API", "cat /dev/zero", SMALL, NAMES_MEMORY);
    meets_limit("alphacode", "print 'a' get line", "cat /dev/zero", SMALL, NAMES_MEMORY);
    meets_limit(
        "alphacode",
        "print 'a' get word",
        "cat /dev/zero",
        &["--compat", "--max-memory=8M"],
        NAMES_MEMORY,
    );
}

#[test]
fn numbers_that_grow_meet_the_size_limit() {
    let names_size = &["integer size limit", "2^24 bits"];
    meets_limit("alphaton", "APAOsMC", "true", &[], names_size);
    meets_limit("alphaton", "API", r"tr '\0' 1 </dev/zero", &[], names_size);
    meets_limit(
        "alphalang",
        &assembled("PUSH 'a'; OUTPUT; again: PUSH QUEUEB; MUL; JUMP again"),
        "true",
        &[],
        names_size,
    );
}

#[test]
fn a_numeral_past_the_size_limit_is_a_limit_only_when_it_is_used() {
    let numeral = "Z".repeat(3_600_000);
    meets_limit("alphalang", &format!("dDTjm{numeral}"), "true", &[], &["integer size limit"]);
    Sandbox::under_each_engine("alphalang", &format!("dDTj{numeral}"), &[], |run| {
        assert_eq!(finish(run).succeeds(), "a")
    });
}

#[test]
fn a_million_digits_are_read_and_written() {
    let digits = "9".repeat(1_000_000);
    Sandbox::under_each_engine("alphaton", "IAp", &[], |run| {
        assert!(feed(run, &digits).succeeds() == format!("1{}", "0".repeat(1_000_000)))
    });
}

#[test]
fn a_source_over_16_mib_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("large.iebel", vec![b' '; 17 << 20]).write("largest.iebel", vec![b' '; 16 << 20]);
    sandbox.alphac(["run", "large.iebel"]).ends_with(2, &["16 MiB"]);
    sandbox.alphac(["run", "--lang", "iebel", "/dev/zero"]).ends_with(2, &["16 MiB"]);
    sandbox.alphac(["run", "largest.iebel"]).succeeds();
}

#[test]
fn too_little_memory_to_compile_is_a_limit_too() {
    let sandbox = Sandbox::new();
    sandbox.write("large.alpton", "AOSC".repeat(1 << 18));
    let script = |engine| format!(r#"ulimit -v 120000; "$@" run --engine {engine} large.alpton"#);
    let run = |engine| finish(&mut in_shell(&script(engine), &sandbox.command(ALPHAC)));
    // There is room to read it and to run it.
    run("interp").succeeds();
    run("jit").ends_with(3, &["memory limit"]);
}

#[test]
fn a_tape_that_shrinks_gives_its_memory_back() {
    let input = format!("8000 1 {}", "9".repeat(10_000));
    Sandbox::under_each_engine("alphaton", "ccI", &["--max-memory=64K"], |run| {
        _ = feed(run, &input).succeeds()
    });
}

#[test]
fn the_state_is_shown_although_a_held_queue_would_not_fit_in_memory() {
    let code = assembled(&format!("{} again: JUMP again", "PUSH 7;".repeat(200)));
    let sandbox = Sandbox::new();
    let mut run = sandbox.command(ALPHAC);
    run.args(["run", "--engine=jit", "--max-memory=1K", "--fuel=3", "--show-state"]);
    let queue = format!("queue = {:?}", [7; 200]);
    finish(run.args(["--lang=alphalang", "-e", &code])).ends_with(3, &["fuel limit", &queue]);
}

#[test]
fn what_is_dropped_is_reclaimed() {
    let big = "99999999999999999999999";
    let programs = [
        ("alphaton", "RAAsMsMsMsMsMsMsM L AO RAPp L C".to_owned()),
        ("alphaton", "AAO P C".to_owned()),
        ("alphalang", assembled(&format!("PUSH {big}; again: PUSH {big}; ADD; JUMP again"))),
        ("alphacode", format!(":again let a '{}' let b a let a 1 goto again", big.repeat(20))),
    ];
    for (language, code) in programs {
        Sandbox::under_each_engine(
            language,
            &code,
            &["--max-memory=64K", "--fuel=200000"],
            |run| {
                finish(run.stdout(std::process::Stdio::null())).ends_with(3, &["fuel limit"]);
            },
        );
    }
}

#[test]
fn counting_a_huge_integer_leaves_its_copies_alone_and_crosses_powers_of_two() {
    // 2^4096 is saved, and the cell goes two below it and three up again.
    let code = format!("AA{}s SSAAA Rlp Lp", "sM".repeat(12));
    Sandbox::under_each_engine("alphaton", &code, &[], |run| {
        let done = feed(run, "");
        let (power, counted) = done.succeeds().split_at(done.stdout.len() / 2);
        assert!(power.ends_with("190336") && counted == power.replace("190336", "190337"));
    });
}
