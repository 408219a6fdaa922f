//! Linkers and other people's interpreters that outstay their welcome. Each stand-in lasts until
//! its test removes the file `stay`, so a command that waits for one never ends.

mod common;

use common::process::{eventually, send, start};
use common::{ALPHAC, Sandbox, finish, in_shell};
use libc::{SIGHUP, SIGINT, SIGTERM};
use std::os::unix::process::ExitStatusExt;

fn with_lingerer() -> Sandbox {
    let sandbox = Sandbox::with_hello();
    sandbox.write("stay", "").write(
        "linger",
        "trap '' HUP INT TERM; echo $$ >pid; while [ -e stay ]; do sleep 0.1; done",
    );
    sandbox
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
        let pid = || std::fs::read_to_string(sandbox.path("pid")).unwrap_or_default();
        assert!(eventually(|| pid().ends_with('\n')));
        send(&alphac, signal);
        assert_eq!(alphac.wait().unwrap().signal(), Some(signal));
        assert_eq!(sandbox.files(), ["hello.ac", "linger", "pid", "stay"]);
        let stat = || std::fs::read_to_string(format!("/proc/{}/stat", pid().trim()));
        assert!(eventually(|| stat().ok().is_none_or(|stat| stat.contains(") Z "))));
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
    alphac("build hello.ac").succeeds();
    assert!(alphac("compare hello.ac").succeeds().starts_with("agree"));
    alphac("build hello.ac --linker false").ends_with(2, &["`false` failed"]);
}
