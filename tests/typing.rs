//! What people really type, and when: early keys, pastes, and each kind of line end.

use super::debug::{debug, says};
use crate::common::process::{send, start, wait_for_spin};
use crate::common::terminal::{Terminal, Watcher};
use crate::common::{ALPHAC, Sandbox, feed, in_shell};
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

const THREE: &str = "get a get b get c print a print '|' print b print '|' print c";

#[test]
fn a_lone_carriage_return_ends_a_line_and_nothing_more_is_waited_for() {
    Sandbox::under_each_engine("alphacode", THREE, &[], |run| {
        assert_eq!(feed(run, "1\r\r\n3\n").succeeds(), "1||3");
    });
    Sandbox::under_each_engine("alphacode", "get a print a get a print a", &[], |run| {
        let mut child = start(run.stdin(Stdio::piped()));
        let output = Watcher::new(child.stdout.take().unwrap());
        for (sent, wanted) in [("one\r", "one"), ("\ntwo\r", "two")] {
            child.stdin.as_ref().unwrap().write_all(sent.as_bytes()).unwrap();
            assert_eq!(output.expect(wanted), wanted);
        }
        assert!(child.wait().unwrap().success());
    });
    let done = debug(&Sandbox::new(), "alphacode", THREE, &[], "c\r1\r\r\n3\rp c\r");
    says(&done, &["c = \"3\""]);
    assert_eq!(done.text(), "1||3");
}

#[test]
fn the_dialogue_takes_help_and_exit_at_their_word() {
    let repl = Sandbox::new();
    let lines = "AA\rhelp\rh elp\rEXIT\rp\r";
    let done = feed(repl.command(ALPHAC).args(["repl", "--lang", "alphaton"]), lines);
    let states: Vec<_> = done.succeeds().lines().filter(|it| it.starts_with("cells")).collect();
    assert!(done.text().contains("e xit"));
    assert!(matches!(states[..], [two, zero] if two.contains(">2<") && zero.contains(">0<")));
}

/// Types `keys` while a command runs, before the program's `reads`, and returns its output.
fn typed_early(reads: &str, keys: Vec<u8>) -> Vec<u8> {
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", format!("let i 0 :l more i gotoiflss i 3000000 l {reads}"));
    let script = r#"exec "$@" debug a.ac >output"#;
    let mut terminal = Terminal::start(&mut in_shell(script, &sandbox.command(ALPHAC)));
    terminal.answer("(alphac) ", "c\r");
    terminal.answer("\n", keys);
    terminal.screen.expect("ended with status 0");
    sandbox.read("output")
}

#[test]
fn keys_that_come_while_a_command_runs_keep_their_meaning() {
    assert_eq!(typed_early(THREE, b"\r2\r3\r".into()), b"|2|3");
    assert_eq!(typed_early(THREE, b"1\r\x04".into()), b"1||");
    let line = "x".repeat(6000);
    let echo = "let i 0 :m get s print s more i gotoiflss i 20 m";
    let output = typed_early(echo, format!("{line}\r").repeat(20).into());
    assert!(output == line.repeat(20).as_bytes(), "{} bytes", output.len());
}

#[test]
fn a_lone_escape_and_a_function_key_are_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", "get s print s print '!'");
    let mut terminal = Terminal::start(sandbox.command(ALPHAC).args(["debug", "a.ac"]));
    terminal.answer("(alphac) ", "c\r");
    terminal.answer("(input) ", "a\x1b[[A\x1bOPb\x1b");
    // The line is drawn once the Escape has been given up on.
    terminal.answer("ab\x1b[K", "c\r");
    terminal.screen.expect("abc!");
    terminal.answer("(alphac) ", "q\r");
    assert!(crate::common::process::eventually(|| terminal.is_cooked()));
}

#[test]
fn a_profile_is_told_after_ctrl_c() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", "print 'hi' :l goto l");
    let child = start(sandbox.command(ALPHAC).args(["--profile", "a.ac"]).stderr(Stdio::piped()));
    wait_for_spin(&child);
    send(&child, libc::SIGINT);
    let done = child.wait_with_output().unwrap();
    let told = String::from_utf8(done.stderr).unwrap();
    let counts = told.lines().map(|line| line.split_whitespace().next().unwrap().parse().unwrap());
    let counts: Vec<u64> = counts.collect();
    assert!(
        matches!(counts[..], [1, jumps, all] if jumps > 9 && all.abs_diff(jumps) <= 1),
        "{told}"
    );
    assert_eq!((done.status.signal(), &done.stdout[..]), (Some(libc::SIGINT), &b"hi"[..]));
}
