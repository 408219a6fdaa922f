//! Linkers and other people's interpreters that outstay their welcome. Each stand-in lasts until
//! its test removes the file `stay`, so a command that waits for one never ends.

use crate::common::process::{eventually, send, start, status_of};
use crate::common::terminal::Terminal;
use crate::common::{ALPHAC, Sandbox, finish, in_shell};
use libc::{SIGHUP, SIGINT, SIGTERM};
use std::os::unix::process::ExitStatusExt;

fn with_lingerer() -> Sandbox {
    let sandbox = Sandbox::with_hello();
    sandbox.write("stay", "").write(
        "linger",
        "trap '' HUP INT QUIT TERM; echo $$ >pid; while [ -e stay ]; do sleep 0.1; done",
    );
    sandbox
}

/// Waits until the stand-in has started, and returns its number.
fn lingerer(sandbox: &Sandbox) -> u32 {
    let pid = || std::fs::read_to_string(sandbox.path("pid")).unwrap_or_default();
    assert!(eventually(|| pid().ends_with('\n')));
    pid().trim().parse().unwrap()
}

fn has_ended(process: u32) -> bool {
    status_of(process).is_none_or(|fields| fields[0] == "Z")
}

#[test]
fn a_process_that_keeps_the_pipes_open_does_not_hold_compare() {
    let sandbox = with_lingerer();
    let compare = |against: &str| {
        sandbox.alphac(["compare", "hello.ac", "--timeout=2", "--against", against])
    };
    assert!(
        compare("sh -c 'setsid sh linger & sh linger'")
            .ends_with(2, &[])
            .text()
            .contains("(timed out)")
    );
    assert!(compare("sh -c 'setsid sh linger & printf hihi'").succeeds().starts_with("agree"));
}

#[test]
fn a_signal_ends_the_command_and_its_child_and_leaves_no_files() {
    for (arguments, signal) in [
        (["build", "--linker"], SIGTERM),
        (["build", "--linker"], SIGINT),
        (["compare", "--linker"], SIGHUP),
        (["compare", "--against"], SIGTERM),
    ] {
        let sandbox = with_lingerer();
        let mut command = sandbox.command(ALPHAC);
        command
            .args(arguments)
            .args(["sh linger", "hello.ac"])
            .args((arguments[0] == "compare").then_some("--timeout=1e6"));
        let mut alphac = start(&mut command);
        let lingerer = lingerer(&sandbox);
        send(&alphac, signal);
        assert_eq!(alphac.wait().unwrap().signal(), Some(signal));
        assert_eq!(sandbox.files(), ["hello.ac", "linger", "pid", "stay"]);
        assert!(eventually(|| has_ended(lingerer)));
    }
}

#[test]
fn a_parent_that_ignores_sigchld_changes_nothing() {
    let sandbox = Sandbox::with_hello();
    let alphac = |call: &str| {
        finish(&mut in_shell(
            &format!(r#"trap '' CHLD; exec "$@" {call}"#),
            &sandbox.command(ALPHAC),
        ))
    };
    alphac("build hello.ac --linker cc").succeeds();
    assert!(alphac("compare hello.ac").succeeds().starts_with("agree"));
    alphac("build hello.ac --linker false").ends_with(2, &["`false` failed"]);
}

#[test]
fn what_a_child_leaves_behind_is_killed_and_a_child_from_before_is_not() {
    for against in ["sh orphan", "timeout 1000 sh orphan"] {
        let sandbox = with_lingerer();
        sandbox.write("orphan", "sh linger & until [ -s pid ]; do sleep 0.01; done; printf hihi");
        let mut command = sandbox.command(ALPHAC);
        command.args(["compare", "hello.ac", "--against", against]);
        let done = finish(&mut in_shell(r#"exec > >(cat) 63>&-; exec "$@""#, &command));
        assert!(done.succeeds().starts_with("agree"));
        assert!(eventually(|| has_ended(lingerer(&sandbox))), "{against}");
    }
}

#[test]
fn a_child_stops_at_ctrl_z_and_ends_at_ctrl_backslash() {
    let sandbox = with_lingerer();
    let mut command = sandbox.command(ALPHAC);
    command.args(["compare", "hello.ac", "--timeout=1e6", "--against", "sh linger"]);
    let script = r#"ulimit -c 0; set -m; "$@"; echo stopped; read; fg; echo "status $?."; read"#;
    let mut terminal = Terminal::start(&mut in_shell(script, &command));
    let lingerer = lingerer(&sandbox);
    // A shell that is stopped in the middle of a `vfork` shows as waiting for the disk.
    let is_stopped = || ["T", "D"].contains(&&*status_of(lingerer).unwrap()[0]);
    terminal.answer("", "\x1a");
    terminal.screen.expect("stopped");
    assert!(eventually(is_stopped));
    terminal.answer("", "\n");
    assert!(eventually(|| !is_stopped()));
    terminal.answer("", "\x1c");
    terminal.screen.expect("status 131.");
    assert!(eventually(|| has_ended(lingerer)));
    assert_eq!(sandbox.files(), ["hello.ac", "linger", "pid", "stay"]);
}

#[test]
fn a_linker_can_ask_for_a_password() {
    let sandbox = Sandbox::with_hello();
    let asking = r#"printf Password: >/dev/tty; read word </dev/tty; [ $word = open ] && cc "$@""#;
    sandbox.write("ask", asking);
    let mut terminal =
        Terminal::start(sandbox.command(ALPHAC).args(["build", "hello.ac", "--linker", "sh ask"]));
    terminal.answer("Password:", "open\n");
    assert_eq!(terminal.status(), Some(0));
}

#[test]
fn a_child_ignores_no_signal_that_alphac_does_for_itself() {
    let sandbox = Sandbox::with_hello();
    sandbox.write("link", r#"grep SigIgn /proc/self/status | cut -f2 >ignored; exec cc "$@""#);
    let mut command = sandbox.command(ALPHAC);
    assert!(
        start(command.args(["build", "hello.ac", "--linker", "sh link"])).wait().unwrap().success()
    );
    let ignored = String::from_utf8(sandbox.read("ignored")).unwrap();
    let ignored = u64::from_str_radix(ignored.trim(), 16).unwrap();
    assert_eq!(ignored & (1 << (libc::SIGXFSZ - 1) | 1 << (libc::SIGPIPE - 1)), 0);
}
