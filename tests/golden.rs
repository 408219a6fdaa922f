//! `alphac compare` as a test runner: cases, statuses, flags and `--record`.

use crate::common::Sandbox;
use serde_json::Value;

/// The path, case and verdict of each line.
fn verdicts(sandbox: &Sandbox, status: i32) -> Vec<String> {
    let done = sandbox.alphac(["compare", ".", "--json"]);
    let row = |line| {
        let report: Value = serde_json::from_str(line).unwrap();
        format!("{} {} {}", report["path"], report["case"], report["verdict"]).replace('"', "")
    };
    done.ends_with(status, &[]).text().lines().map(row).collect()
}

#[test]
fn each_case_has_a_line_unless_a_program_has_its_stem() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", "get s print s").write("a.in", "x").write("a.out", "x");
    sandbox.write("a.2.in", "y").write("a.2.out", "z").write("a.b.c.out", "");
    sandbox.write("a.old.ac", "print 1").write("a.old.out", "1").write("a.old.3.out", "1");
    let lines = ["null agree", "2 differ", "b.c agree"].map(|rest| format!("./a.ac {rest}"));
    let others = ["null agree", "3 agree"].map(|rest| format!("./a.old.ac {rest}"));
    assert_eq!(verdicts(&sandbox, 1), [&lines[..], &others].concat());
    assert!(sandbox.alphac(["compare", "a.ac"]).text().contains("differ    a.ac [2]"));
}

#[test]
fn a_fault_after_the_right_output_differs_unless_it_is_expected() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", "print 1 print x").write("a.out", "1");
    let text = sandbox.alphac(["compare", "a.ac"]).ends_with(1, &[]).text().to_owned();
    assert!(text.contains("the status differs") && text.contains(".status"), "{text}");
    sandbox.write("a.status", "\u{feff}1\r\n").alphac(["compare", "a.ac"]).succeeds();
    sandbox.write("a.status", "0").alphac(["compare", "a.ac"]).ends_with(1, &[]);
    sandbox.write("a.status", "one").alphac(["compare", "a.ac"]).ends_with(2, &["a.status"]);
}

#[test]
fn flags_hold_for_the_program_and_for_one_case() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", "let i 0 :l print 1e6 more i gotoifislss i 3 l");
    sandbox.write("a.flags", "--compat\r\n").write("a.out", "1e+06".repeat(3));
    sandbox.write("a.dry.flags", "--fuel 1").write("a.dry.out", "1e+06".repeat(2));
    sandbox.write("a.dry.status", "3");
    assert_eq!(verdicts(&sandbox, 0), ["./a.ac null agree", "./a.ac dry agree"]);
    for flag in ["--allow-write", "--linker=x", "--fuel=x", "word"] {
        sandbox.write("a.flags", flag).alphac(["compare", "a.ac"]).ends_with(2, &["a.flags"]);
    }
}

#[test]
fn recording_replaces_what_was_expected() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", "get n print n num n exit n").write("a.in", "0").write("a.bad.in", "4");
    sandbox.write("a.out", "stale").write("a.status", "9");
    sandbox.alphac(["compare", "--record", "a.ac"]).succeeds();
    assert_eq!(
        ["a.out", "a.bad.out", "a.bad.status"].map(|it| sandbox.read(it)),
        [&b"0"[..], b"4", b"4\n"]
    );
    assert!(!sandbox.path("a.status").exists());
    assert_eq!(verdicts(&sandbox, 0).len(), 2);

    sandbox.alphac(["compare", "--record", "a.ac", "--input", "a.bad.in"]).ends_with(2, &[]);
    sandbox.write("a.iebel", "1 65 -2").alphac(["compare", "--record", "."]).ends_with(1, &[]);
    assert_eq!(sandbox.read("a.out"), b"0");

    sandbox.write("b.ac", ":l goto l");
    sandbox.alphac(["compare", "--record", "--timeout=0.05", "b.ac"]).ends_with(2, &[]);
    assert!(!sandbox.path("b.out").exists());
}

#[test]
fn an_interpreter_that_fails_shows_its_status_and_last_words() {
    let sandbox = Sandbox::with_hello();
    sandbox.write("theirs", r"printf 'no such\033 file\n' >&2; exit 7");
    let done = sandbox.alphac(["compare", "hello.ac", "--against", "sh theirs"]);
    let text = done.ends_with(1, &[]).text();
    assert!(text.contains("status 7") && text.contains(r"no such\u{1b} file"), "{text}");
}
