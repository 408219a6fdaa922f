//! `alphac explain`, `alphac check` and `alphac run --trace`.

use crate::common::{Done, Sandbox};

fn on_code(command: &str, language: &str, code: &str) -> Done {
    Sandbox::new().alphac(command.split(' ').chain(["--lang", language, "-e", code]))
}

/// The lines of `text`, with single spaces between their columns.
fn rows(text: &str) -> Vec<String> {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

fn explained(language: &str, code: &str) -> Vec<String> {
    rows(on_code("explain", language, code).succeeds())
}

#[test]
fn explain_folds_runs_and_resolves_jumps() {
    let expected = [
        "*0 1:1 cc r1 += 20",
        "> *2 1:3 caa r1 += 12",
        "*5 1:6 K read r2",
        "*6 1:7 Z flip the mode",
        "*7 1:8 YSS position = 2",
        "*10 1:11 Z flip the mode",
        "*11 1:12 O if r1 != r2 goto 2 (1:3)",
    ];
    assert_eq!(explained("alphabeta", "cccaaKZYSSZO"), expected);
    assert_eq!(explained("alphalang", "dCUj"), ["*0 1:1 dCU push 72", "*2 1:4 j output"]);
    assert_eq!(
        explained("alphaton", "AAORRC")[..3],
        ["1:1 AA cell += 2", "1:3 O if cell == 0 goto the end", "> 1:4 RR move right 2"]
    );
    assert_eq!(
        explained("alphacode", ":a more n\ngotoifislss n 9 a"),
        ["> 1:4 more n n += 1", "2:1 gotoifislss n 9 a if n < 9 goto a (1:4)"]
    );
    assert_eq!(
        explained("iebel", "5: 1 2 3")[0],
        "> *5 1:1 5: 1 2 3 if r[1] == r[2] then r[1] = 2 else goto 3 (1:1)"
    );
}

#[test]
fn explain_gives_each_meaning_of_an_alphalang_letter() {
    let expected = [
        "> *0 1:1 dCN push 65 [in line]; nothing [from 1:5]",
        "*2 1:4 h pop",
        "*3 1:5 seE skip -4: goto 0 (1:1)",
    ];
    assert_eq!(explained("alphalang", "dCNhseE"), expected);
}

/// The position and the message of each diagnostic.
fn diagnostics(done: &Done) -> Vec<String> {
    let lines: Vec<_> = done.stderr.lines().collect();
    let place = |pair: &[&str]| {
        Some(format!("{} {}", pair[1].trim().strip_prefix("--> <code>:")?, pair[0]))
    };
    lines.windows(2).filter_map(place).collect()
}

#[test]
fn check_reports_every_error() {
    let places = |language, code| {
        let all = diagnostics(on_code("check", language, code).ends_with(2, &[]));
        all.iter().map(|line| line.split_once(" error: ").unwrap().0.to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(
        places("alphacode", "pritn 1\ngoto x\n:a :a\nadd n 'x'\nlet 5 1\nprint\nprint 'open"),
        ["1:1", "2:6", "3:4", "4:7", "5:5", "6:1", "7:7"]
    );
    assert_eq!(
        places("iebel", "256 0 0\n1 2\n0: 0 0 -6\nhalt"),
        ["1:1", "2:1", "3:1", "3:8", "4:1"]
    );
    assert_eq!(places("alphaton", "OOC\nOA"), ["1:2", "2:1"]);
}

#[test]
fn check_warns_of_each_trap() {
    let cases = [
        ("alphabeta", "JKq", "1:3 warning: this xor, the letter `q`, is logical"),
        ("alphabeta", "cccaaKZYSSZO", "1:12 warning: this jumps to 2 (1:3), inside a run"),
        ("alphabeta", "# hi\naaaCM", "1:3 warning: this looks like a comment"),
        ("alphabeta", "aCM\nadds one to it", "2:6 warning: this looks like a comment"),
        ("alphacode", "get g gotoiflss g 5 a :a", "1:7 warning: this compares a string with a"),
        ("alphacode", "let n 1 skipifis '1' n debug", "1:9 warning: this compares a string"),
        ("alphacode", r"print 'a\e[1m'", r"1:9 warning: `\e` is no escape"),
        ("alphacode", r"print '\\e\x1b'", r"1:11 warning: `\x1b` is no escape"),
        ("rab", "read r1\nr3 = r1 xor r2", "2:1 warning: this xor"),
        ("rab", "goto a\nr1 = 1\na: goto a", "2:1 warning: nothing reaches"),
        ("ral", "PUSH 0\nJUMPZ a\nPOP\na: PUSH 1", "3:1 warning: nothing reaches"),
        ("alphabeta", "aJCZSZR", "1:7 warning: `R` jumps to the position register"),
        ("alphabeta", "JZUZ      N", "1:11 warning: this jumps to itself"),
        ("alphabeta", "JZTZN", "1:5 warning: this jumps to a position below 0"),
        ("alphabeta", "ZWZNaa", "1:5 warning: nothing reaches"),
        ("alphalang", "lxZ", "1:1 warning: this skips to before the first token"),
        ("alphalang", "lZoB", "1:3 warning: nothing reaches"),
        ("alphaton", "ACp", "1:2 warning: this `C` is outside any loop"),
        ("alphaton", "IEOpC", "1:4 warning: nothing reaches"),
        ("alphacode", "let a 1 add a b", "1:9 warning: the variable `b` is read but never set"),
        ("alphacode", "exit 0 print 1", "1:8 warning: nothing reaches"),
        ("iebel", "0 0 -1\n1 1 -2", "2:1 warning: nothing reaches"),
    ];
    for (language, code, warning) in cases {
        let found = diagnostics(on_code("check", language, code).ends_with(0, &[]));
        assert!(matches!(&found[..], [only] if only.starts_with(warning)), "{code}: {found:?}");
        assert!(!on_code("run --fuel=5", language, code).stderr.contains("warning"));
    }
}

#[test]
fn check_is_quiet_where_compat_changes_nothing() {
    for code in ["JKmEnFq", "aCZSZR", "JCZUZR    M"] {
        assert_eq!(on_code("check", "alphabeta", code).succeeds(), "");
    }
}

#[test]
fn check_is_quiet_about_what_is_meant() {
    let cases = [
        ("check --no-compat", "alphabeta", "JKq JCZYSZR"),
        ("check --compat", "alphabeta", "JKq"),
        ("check", "alphabeta", "c caaKZYSSZO"),
        ("check", "alphabeta", "aaa CL  cab CL ;\n# 42"),
        ("check", "alphacode", r"get g num g gotoiflss g 5 a :a print '/\_/\ \\e'"),
    ];
    for (command, language, code) in cases {
        assert_eq!(on_code(command, language, code).succeeds(), "");
    }
}

#[test]
fn check_goes_on_to_the_next_file() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.ac", "pritn").write("odd.alpton", "C");
    sandbox
        .alphac(["check", "missing.ac", "bad.ac", "odd.alpton"])
        .ends_with(2, &["missing.ac", "bad.ac:1:1", "odd.alpton:1:1"]);
}

#[test]
fn a_trace_shows_each_step_and_what_changed() {
    let traced = |language, code| rows(&on_code("run --trace", language, code).stderr);
    assert_eq!(
        traced("alphabeta", "c CI"),
        [
            "1:1 c r1 += 10 r1 = 10",
            "1:3 C r3 = r1 r3 = 10",
            "1:4 I memory[pointer] = r3 memory[0] = 10"
        ]
    );
    assert_eq!(
        traced("alphalang", "dCh"),
        ["1:1 d push 2 queue = [2], pushed = 2", "1:3 h pop queue = [], popped = 2"]
    );
    assert_eq!(traced("alphaton", "RRRA")[3], "1:4 A cell += 1 cells 2..6 = [0, 0, >1<, 0, 0]");
    assert_eq!(
        traced("alphacode", "let a 'x' print b")[..2],
        ["1:1 let a 'x' a = \"x\" a = \"x\"", "1:11 print b write b"]
    );
    assert_eq!(
        traced("iebel", "1 7 -2"),
        ["1:1 1 7 -2 if r[1] == r[7] then r[1] = 7; write r[1] r[1] = 7"]
    );
    assert_eq!(on_code("run --trace", "alphaton", "AAp").text(), "2");
}
