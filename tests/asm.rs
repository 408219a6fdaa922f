//! `alphac asm`, judged by running what it writes.

use crate::common::{Done, Sandbox, assembled, feed};

fn assemble(mnemonics: &str) -> Done {
    Sandbox::new().alphac(["asm", "-e", &mnemonics.replace(';', "\n")])
}

/// Asserts the output and the final state of `mnemonics` under each engine.
fn behaves(mnemonics: &str, input: &str, output: &str, state: &str) {
    Sandbox::under_each_engine(
        "alphalang",
        &assembled(mnemonics),
        &["--show-state", "--fuel=1000"],
        |run| {
            let done = feed(run, input);
            assert_eq!(
                (done.status, done.text(), done.stderr.replace('\n', " ").trim_end()),
                (0, output, state),
                "{mnemonics}"
            );
        },
    );
}

#[test]
fn without_labels_each_line_is_exactly_its_letters() {
    assert_eq!(assembled("PUSH 72;OUTPUT"), "dCUj");
    assert_eq!(assembled("PASS;LASTP;QUEUEB;pop;Input;ADD;SUB;MUL;NOT"), "abdhmtbku");
    assert_eq!(
        assembled("PUSH -5 # five;;SKIP 0;SKIP -26;PUSH lastp;SKIP QUEUEB"),
        "dpFaAlxBAabmo"
    );
}

#[test]
fn characters_and_large_numbers_are_pushed() {
    behaves(
        "PUSH '#' # a comment; OUTPUT; POP; PUSH '€'; OUTPUT; \
         PUSH ' '; PUSH '\\''; PUSH -18446744073709551617",
        "",
        "#€",
        "queue = [8364, 32, 39, -18446744073709551617] popped = 35 pushed = -18446744073709551617",
    );
}

#[test]
fn a_jump_lands_well_after_any_shift_of_the_alphabet() {
    let hops = (0..26).map(|shift| {
        format!(
            "JUMP b{shift}; c{shift}: {} PUSH 1; ADD; JUMP d{shift}; \
             b{shift}: JUMP c{shift}; d{shift}:",
            "LASTP;".repeat(shift)
        )
    });
    behaves(
        &format!("PUSH 0; {}", hops.collect::<Vec<_>>().join(";")),
        "",
        "",
        "queue = [26] popped = 1 pushed = 26",
    );
}

#[test]
fn jumpz_is_a_pop_and_a_jump_and_disturbs_nothing_else() {
    let program = |rest: &str| format!("INPUT; {rest}; JUMPZ end; PUSH LASTP; end:");
    behaves(&program(""), "", "", "queue = [] popped = 0 pushed = 0");
    behaves(&program(""), "A", "", "queue = [65] popped = 65 pushed = 65");
    behaves(&program("PUSH 7; PUSH 8"), "", "", "queue = [7, 8] popped = 0 pushed = 8");
    behaves(&program("PUSH 7; PUSH 8"), "A", "", "queue = [7, 8, 65] popped = 65 pushed = 65");
    behaves(
        "PUSH 1; PUSH 0; back: JUMPZ out; PUSH 5; JUMP back; out: SKIP 0",
        "",
        "",
        "queue = [5] popped = 0 pushed = 5",
    );
}

#[test]
fn a_depth_that_is_not_known_is_an_error_at_the_jumpz() {
    assemble("a: PUSH 1;PUSH 1;JUMPZ a").ends_with(2, &["<code>:3:1", "depth"]);
    assemble("JUMPZ a;a:").ends_with(2, &["<code>:1:1", "empty"]);
    assemble("PUSH 1;SKIP 3;PUSH 2;b: JUMPZ a;a:").ends_with(2, &["<code>:4:4", "SKIP"]);
}

#[test]
fn every_error_has_its_position() {
    let errors = [
        "<code>:1:1",
        "did you mean `PUSH`?",
        "<code>:2:1",
        "<code>:3:6",
        "<code>:4:5",
        "<code>:5:6",
        "<code>:6:4",
        "6 errors",
    ];
    assert_eq!(
        assemble("PSUH 1;PUSH;PUSH x;POP 1;JUMP nowhere;a: a:").ends_with(2, &errors).text(),
        ""
    );
}

#[test]
fn the_output_can_be_a_file_but_not_the_source() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox
            .write("h.ral", "PUSH 'H'\r\nOUTPUT\r\n")
            .alphac(["asm", "h.ral", "-o", "h.al"])
            .succeeds(),
        ""
    );
    assert_eq!(sandbox.alphac(["run", "h.al"]).succeeds(), "H");
    sandbox.alphac(["asm", "h.ral", "-o", "h.ral"]).ends_with(2, &["source"]);
}
