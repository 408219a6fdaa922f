//! `alphac repl`, from a pipe and on a terminal.

use crate::common::process::send;
use crate::common::terminal::{self, Terminal, Watcher};
use crate::common::{ALPHAC, Done, Sandbox, feed, in_shell};
use std::io::Write;
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;

const ARGUMENTS: [&str; 3] = ["repl", "--lang", "alphaton"];

fn piped(lines: &str) -> Done {
    feed(Sandbox::new().command(ALPHAC).args(ARGUMENTS), lines)
}

#[test]
fn state_lasts_between_lines_and_is_shown_after_each() {
    let expected = "cells 1..5 = [2, >0<, 0, 0, 0], cell count = 15, saved = 2, text = \"\"\n\
        g\ncells 1..3 = [0, >7<, 0], cell count = 3, saved = 2, text = \"g\"\n";
    assert_eq!(piped("AAsR\ncIP\n3\n7\n").succeeds(), expected);
}

#[test]
fn a_body_is_asked_for_only_when_it_is_missing_and_will_run() {
    let first_lines = |lines| {
        piped(lines)
            .succeeds()
            .lines()
            .filter(|line| !line.starts_with("cells"))
            .map(String::from)
            .collect::<Vec<_>>()
    };
    assert_eq!(first_lines("AAOAp\npSC\n"), ["211"]);
    assert_eq!(first_lines("OAp\nAp\n"), ["1", "2"]);
    assert_eq!(first_lines("AAOpSC\nMCL: AO | LCL: SCp\n"), ["21", "0"]);
}

#[test]
fn an_error_returns_to_the_prompt() {
    let done = piped("AD\nO\nA\nI\nx\nAp\n");
    done.ends_with(0, &["division by zero", "MCL:1:2", "has no `C`", "found `x`"]);
    assert!(done.text().ends_with("[>2<, 0, 0, 0, 0], cell count = 15, saved = 0, text = \"2\"\n"));
}

#[test]
fn there_is_help_and_only_for_alphaton() {
    assert!(
        ["D  cell /= saved", "53 space", "75 £"]
            .iter()
            .all(|part| piped("?\n*\n").succeeds().contains(part))
    );
    Sandbox::new().alphac(["repl", "--lang", "iebel"]).ends_with(2, &["only alphaton"]);
}

#[test]
fn a_terminal_has_prompts_history_and_control_keys() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(sandbox.command(ALPHAC).args(ARGUMENTS));
    terminal.answer("MCL: ", "rAX\x7f\r");
    terminal.answer("Min: ", "4\r");
    terminal.answer("Max: ", "4\r");
    terminal.screen.expect("[>5<, 0");
    terminal.answer("MCL: ", "AA\r");
    terminal.screen.expect("[>7<, 0");
    terminal.answer("MCL: ", "\x1b[A\r");
    terminal.screen.expect("[>9<, 0");
    terminal.answer("MCL: ", "O\r");
    terminal.answer("LCL: ", "RAAAPELC\r");
    terminal.answer("ccc", "\x03");
    terminal.screen.expect("interrupted");
    terminal.answer("MCL: ", "\x04");
    assert_eq!(terminal.status(), Some(0));
}

#[test]
fn each_line_of_a_paste_answers_a_prompt() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(sandbox.command(ALPHAC).args(ARGUMENTS));
    terminal.answer("MCL: ", "I\r40\rA\rA\r");
    terminal.screen.expect("[>42<, 0");
    terminal.answer("MCL: ", "A\nA\n");
    terminal.screen.expect("[>44<, 0");
    terminal.answer("MCL: ", "\x1b[200~A\rA\r\x1b[201~\r");
    terminal.screen.expect("[>46<, 0");
}

#[test]
fn a_byte_that_is_not_utf8_loses_nothing() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(sandbox.command(ALPHAC).args(ARGUMENTS));
    terminal.answer("MCL: ", b"A\xa3A\r\nAAA\r\n");
    terminal.screen.expect("[>2<, 0");
    terminal.screen.expect("[>5<, 0");
    assert!(
        feed(sandbox.command(ALPHAC).args(ARGUMENTS), b"A\xffA\nAp\n").succeeds().contains("\n3\n")
    );
}

#[test]
fn a_signal_leaves_the_terminal_as_it_was() {
    let sandbox = Sandbox::with_hello();
    for (arguments, prompt) in [(&ARGUMENTS[..], "MCL: "), (&["debug", "hello.ac"], "(alphac) ")] {
        let mut terminal = Terminal::start(sandbox.command(ALPHAC).args(arguments));
        terminal.screen.expect(prompt);
        assert!(!terminal.is_cooked());
        send(&terminal.child, libc::SIGTERM);
        assert_eq!(terminal.child.wait().unwrap().signal(), Some(libc::SIGTERM));
        assert!(terminal.is_cooked());
    }
}

#[test]
fn prompts_stay_on_the_terminal_when_the_output_is_a_file() {
    for kind in ["xterm", "dumb"] {
        let sandbox = Sandbox::new();
        let script = format!(r#"TERM={kind} exec "$@" >file"#);
        let mut terminal =
            Terminal::start(&mut in_shell(&script, sandbox.command(ALPHAC).args(ARGUMENTS)));
        terminal.answer("MCL: ", "AAp\r");
        terminal.screen.expect("\n");
        terminal.answer("MCL: ", "\x04");
        assert_eq!(terminal.status(), Some(0));
        assert_eq!(sandbox.read("file"), piped("AAp\n").stdout);
    }
}

#[test]
fn commands_come_from_standard_input_even_if_that_is_another_terminal() {
    let sandbox = Sandbox::new();
    let (mut keyboard, line) = terminal::open();
    let name = std::fs::read_link(format!("/proc/self/fd/{}", line.as_raw_fd())).unwrap();
    let script = format!(r#"exec "$@" <{}"#, name.display());
    let terminal = Terminal::start(&mut in_shell(&script, sandbox.command(ALPHAC).args(ARGUMENTS)));
    let screen = Watcher::new(keyboard.try_clone().unwrap());
    screen.expect("MCL: ");
    keyboard.write_all(b"AAA\r").unwrap();
    terminal.screen.expect("[>3<, 0");
    screen.expect("MCL: ");
    keyboard.write_all(b"\x04").unwrap();
    assert_eq!(terminal.status(), Some(0));
}

#[test]
fn ctrl_z_gives_the_terminal_back_and_keeps_the_line() {
    let sandbox = Sandbox::new();
    let script = r#"set -m; "$@"; echo stopped; read; fg"#;
    let mut terminal =
        Terminal::start(&mut in_shell(script, sandbox.command(ALPHAC).args(ARGUMENTS)));
    terminal.answer("MCL: ", "AA\x1a");
    terminal.answer("stopped", "\n");
    terminal.answer("MCL: AA", "A\r");
    terminal.screen.expect("[>3<, 0");
    terminal.answer("MCL: ", "\x04");
    assert_eq!(terminal.status(), Some(0));
}
