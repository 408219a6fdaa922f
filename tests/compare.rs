//! `alphac compare`. To make engines really differ, a stand-in linker swaps the executable for
//! another program.

use crate::common::terminal::Terminal;
use crate::common::{ALPHAC, Done, Sandbox, feed, finish, in_shell};
use object::{Object, ObjectSection};
use serde_json::{Value, json};

fn reports(done: &Done) -> Vec<Value> {
    done.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Compares `code` with an executable that is built from `impostor`, and returns the JSON
/// difference and the text.
fn against_impostor(code: &str, impostor: &str) -> (Value, String) {
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", impostor);
    sandbox.alphac(["build", "a.ac", "-o", "plain", "--tell-ending"]).succeeds();
    sandbox.alphac(["build", "a.ac", "-o", "showing", "--show-state", "--tell-ending"]).succeeds();
    sandbox.write("a.ac", code);
    sandbox.write(
        "swap",
        r#"if grep -q BeginState "$1"; then cp showing "$4"; else cp plain "$4"; fi"#,
    );
    let arguments = ["compare", "a.ac", "--linker", "sh swap"];
    let report =
        reports(sandbox.alphac([&arguments[..], &["--json"]].concat()).ends_with(1, &[])).remove(0);
    assert_eq!(report["verdict"], "differ");
    (report["difference"].clone(), sandbox.alphac(arguments).ends_with(1, &[]).text().into())
}

#[test]
fn the_executable_has_the_code_that_build_makes() {
    let sandbox = Sandbox::with_hello();
    sandbox.write("keep", r#"[ -e first.o ] || cp "$1" first.o; exec cc "$@""#);
    sandbox.alphac(["compare", "hello.ac", "--fuel=9", "--linker", "sh keep"]).succeeds();
    sandbox.alphac(["build", "hello.ac", "--fuel=9", "--emit=obj"]).succeeds();
    let [compared, built] = ["first.o", "hello.o"].map(|name| {
        let bytes = sandbox.read(name);
        let object = object::File::parse(&*bytes).unwrap();
        object.section_by_name(".text").unwrap().data().unwrap().to_vec()
    });
    assert!(compared == built && !built.is_empty());
}

#[test]
fn the_verdict_stands_if_only_the_runs_for_the_state_time_out() {
    let sandbox = Sandbox::with_hello();
    sandbox
        .write("stuck", "#!/bin/sh\nexec sleep 1000")
        .write("swap", r#"if grep -q BeginState "$1"; then cp stuck "$4"; else exec cc "$@"; fi"#);
    let done = sandbox.alphac(["compare", "hello.ac", "--timeout=3", "--linker", "sh swap"]);
    let text = done.succeeds();
    assert!(text.starts_with("agree") && text.contains("the state was not compared"), "{text}");
    assert!(!text.contains("timed out"));
}

#[test]
fn an_engine_that_fails_differs_in_status_and_the_other_programs_are_still_compared() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", ":a get s gotoifisnt s '' a print 1 exit 101").write("b.ac", "exit 101");
    let done = sandbox.alphac(["compare", "--json", "-Zpanic", "a.ac", "b.ac"]);
    let found = reports(done.ends_with(1, &["alphac's own fault"]));
    assert_eq!(
        found[0]["difference"],
        json!({"kind": "status", "engines": ["interp", "jit"], "offset": null})
    );
    assert_eq!(found[0]["runs"][2]["status"], 101);
    assert_eq!(found[1]["verdict"], "agree");
}

#[test]
fn a_difference_with_another_interpreter_says_whether_compat_matters() {
    let sandbox = Sandbox::new();
    sandbox.write("jump.abc", "ZUZR     aCM").write("plain.abc", "CM");
    sandbox.write("million.ac", "print 1000000");
    let against = |name, output| {
        let command = format!("sh -c 'printf {output}'");
        sandbox.alphac(["compare", name, "--against", &command]).ends_with(1, &[]).text().to_owned()
    };
    assert!(against("jump.abc", "1").contains("with --compat, the output is that of `against`"));
    assert!(against("million.ac", "1e+06").contains("with --compat, the output is that of"));
    assert!(against("jump.abc", "7").contains("--compat changes this program's output"));
    assert!(!against("plain.abc", "7").contains("--compat"));
}

#[test]
fn a_difference_in_output_is_shown_in_context() {
    let (difference, text) = against_impostor("print 'one\\ntwo\\n'", "print 'one\\ntoo\\n'");
    assert_eq!(difference, json!({"kind": "output", "engines": ["interp", "aot"], "offset": 5}));
    let expected = [
        "  the output differs at byte 5, line 2\n",
        "    interp: \"one\\ntwo\\n\"\n",
        "       aot: \"one\\ntoo\\n\"\n",
    ];
    assert!(text.ends_with(&expected.concat()), "{text}");
}

#[test]
fn differences_in_status_state_and_fault_are_reported() {
    assert_eq!(
        against_impostor("exit 4", "exit 5").0,
        json!({"kind": "status", "engines": ["interp", "aot"], "offset": null})
    );
    let (difference, text) = against_impostor("let a 1", "let a 2");
    assert!(difference["kind"] == "state" && text.contains("a = 1") && text.contains("a = 2"));
    let (difference, text) = against_impostor("print a", " print a");
    assert!(
        difference["kind"] == "fault" && text.contains("a.ac:1:1") && text.contains("a.ac:1:2")
    );
}

#[test]
fn a_folder_is_searched_and_its_inputs_and_outputs_are_used() {
    let sandbox = Sandbox::new();
    sandbox
        .write("all/echo.ac", "get a print a")
        .write("all/echo.in", "hi")
        .write("all/echo.out", "hi")
        .write("all/notes.txt", "");
    sandbox
        .write("all/deep/fault.abc", "u")
        .write("all/random.alpton", "rp")
        .write("all/random.in", "0 99999999999999");
    let found = reports(sandbox.alphac(["compare", "--json", "all"]).ends_with(0, &[]));
    assert_eq!(
        found.iter().map(|report| report["path"].clone()).collect::<Vec<_>>(),
        ["all/deep/fault.abc", "all/echo.ac", "all/random.alpton"]
    );
    let runs = found[1]["runs"].as_array().unwrap();
    assert_eq!(
        runs.iter().map(|run| run["engine"].clone()).collect::<Vec<_>>(),
        ["interp", "jit", "aot"]
    );
    assert!(
        runs.iter()
            .all(|run| run["status"] == 0 && run["output_bytes"] == 2 && run["seconds"].is_f64())
    );
    assert!(
        found[1]["language"] == "alphacode"
            && found[1]["verdict"] == "agree"
            && found[1]["difference"].is_null()
    );

    let wrong = feed(
        sandbox.command(ALPHAC).args(["compare", "--json", "--input", "-", "all/echo.ac"]),
        "ho",
    );
    assert_eq!(
        reports(wrong.ends_with(1, &[]))[0]["difference"],
        json!({"kind": "output", "engines": ["interp", "expected"], "offset": 1})
    );
    assert_eq!(sandbox.files(), ["all"]);

    let terminal = Terminal::start(sandbox.command(ALPHAC).args(["compare", "all"]));
    terminal.screen.expect("[2/3] all/echo.ac");
    assert_eq!(terminal.status(), Some(0));
}

#[test]
fn another_interpreter_counts_for_its_output_alone_and_meets_no_shell() {
    let sandbox = Sandbox::new();
    let name = "$(touch x); 'a\n.abc";
    sandbox.write(name, "xcbbbbygggqM");
    let against = |command: &str| sandbox.alphac(["compare", "--json", "--against", command, name]);
    assert_eq!(reports(against("sh -c 'printf 0; exit 9' {}").ends_with(0, &[]))[0]["path"], name);
    let compatible = against(&format!("'{ALPHAC}' run --compat {{}}"));
    assert_eq!(reports(compatible.ends_with(1, &[]))[0]["difference"]["engines"][1], "against");
    let missing = against("no-such-interpreter {}");
    assert_eq!(reports(missing.ends_with(2, &["no-such-interpreter"]))[0]["verdict"], "error");
    assert_eq!(sandbox.files(), [name]);
}

#[test]
fn a_program_that_is_redirected_to_standard_input_reaches_every_party() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", "print 'four'");
    let mut compare = sandbox.command(ALPHAC);
    let against = format!("'{ALPHAC}' run {{}}");
    compare.args(["compare", "--json", "--lang", "alphacode", "--against", &against, "/dev/stdin"]);
    let report =
        reports(finish(&mut in_shell(r#""$@" < a.ac"#, &compare)).ends_with(0, &[])).remove(0);
    assert_eq!(
        report["runs"]
            .as_array()
            .unwrap()
            .iter()
            .map(|run| run["output_bytes"].clone())
            .collect::<Vec<_>>(),
        [4; 4]
    );
}

#[test]
fn a_timeout_or_the_memory_limit_is_undecided() {
    let sandbox = Sandbox::new();
    sandbox
        .write("endless.ac", ":a print 'y' goto a")
        .write("greedy.ac", "let a 'more than it may'")
        .write("quiet.ac", "");
    for arguments in ["endless.ac --timeout=0.2", "greedy.ac --max-memory=4"] {
        let done = sandbox.alphac(["compare", "--json"].into_iter().chain(arguments.split(' ')));
        assert_eq!(reports(done.ends_with(2, &[]))[0]["verdict"], "undecided");
    }
    let stuck = sandbox.alphac([
        "compare",
        "quiet.ac",
        "--timeout=1",
        "--against",
        "sh -c 'sleep 1000 & sleep 1000'",
    ]);
    assert!(stuck.ends_with(2, &[]).text().contains("(timed out)"));
}

#[test]
fn a_difference_outranks_what_could_not_run() {
    let sandbox = Sandbox::new();
    sandbox
        .write("refused.ac", "pritn")
        .write("wrong.ac", "print 1")
        .write("wrong.out", "12")
        .write("empty/notes.txt", "");
    assert!(
        sandbox
            .alphac(["compare", "refused.ac", "missing.ac", "empty"])
            .ends_with(2, &["refused.ac:1:1", "missing.ac", "no program"])
            .text()
            .lines()
            .all(|line| line.starts_with("error"))
    );
    assert_eq!(sandbox.alphac(["compare", "refused.ac", "wrong.ac"]).status, 1);
}

#[test]
fn json_escapes_what_a_terminal_would_act_on_or_hide() {
    let sandbox = Sandbox::new();
    let name = "a\x1b\x7f\u{9b}\u{202e}\u{2066}\u{200b}\u{2028}\u{e0041}é.ac";
    let done = sandbox.write(name, "").alphac(["compare", "--json", name]);
    assert!(
        done.succeeds()
            .contains(r#""a\u001b\u007f\u009b\u202e\u2066\u200b\u2028\udb40\udc41é.ac""#),
        "{done:?}"
    );
    assert_eq!(reports(&done)[0]["path"], name);
}
