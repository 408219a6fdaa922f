//! Systems that give little memory, or none that can be executed.

use crate::common::terminal::Terminal;
use crate::common::{ALPHAC, Sandbox, assembled, feed, finish, in_shell};
use std::os::unix::process::CommandExt;
use std::process::Command;

/// `command` with at most `kib` of address space.
fn within(kib: u32, command: &Command) -> Command {
    in_shell(&format!(r#"ulimit -S -v {kib}; exec "$@""#), command)
}

#[test]
fn each_command_works_or_meets_the_limit_however_little_memory_there_is() {
    let sandbox = Sandbox::with_hello();
    // The linker is spared the limit, since it is not ours.
    sandbox
        .write("link", r#"ulimit -S -v unlimited; exec cc "$@""#)
        .write("literal.ac", format!("let s '{}' print 'a'", "x".repeat(8 << 20)))
        .write("long.alpton", "AOsRAMLSCp".repeat(100))
        .write("long.ral", "PUSH 72\nOUTPUT\n".repeat(50_000));
    // Below this the system cannot load alphac at all.
    let starts = |&kib: &u32| {
        within(kib, sandbox.command(ALPHAC).arg("--version")).output().unwrap().status.success()
    };
    let least = (4000..200_000).step_by(100).find(starts).unwrap();
    let files = sandbox.files();
    for call in [
        "run --engine jit hello.ac",
        "run -Z head-start=0 -Z warm-up=0 hello.ac",
        "run literal.ac",
        "run --engine interp literal.ac",
        "run --engine jit long.alpton",
        "build long.alpton -o /dev/null --linker LINK",
        "build long.alpton -o /dev/null",
        "compare hello.ac",
        "compare hello.ac --linker LINK",
        "check literal.ac",
        "explain long.alpton",
        "asm long.ral -o -",
        "debug hello.ac",
        "repl --lang alphaton",
        "runtime -o /dev/null",
    ] {
        let mut command = sandbox.command(ALPHAC);
        command.args(call.split(' ').map(|word| word.replace("LINK", "bash link")));
        // Each limit is a little further from the last, until the command has room.
        let has_room = (0..)
            .map(|step| least + step * step * 60)
            .take_while(|&kib| kib < 1 << 20)
            .any(|kib| {
                let done = feed(&mut within(kib, &command), "help\n");
                let is_undecided = done.status == 2 && done.text().starts_with("undecided");
                let is_limit = done.status == 3 && done.stderr.contains("memory limit");
                assert!(
                    done.status == 0 || is_limit || is_undecided,
                    "{call} in {kib} KiB: {} {}",
                    done.status,
                    done.stderr
                );
                assert_eq!(sandbox.files(), files, "{call} in {kib} KiB");
                done.status == 0
            });
        assert!(has_room, "{call}");
    }
}

#[test]
fn auto_goes_on_interpreting_where_the_compiler_has_no_room() {
    let sandbox = Sandbox::new();
    sandbox.write("count.ac", "let i 0 :a more i rand x gotoiflss i 30000 a print i");
    let run = |kib, engine| {
        within(kib, sandbox.command(ALPHAC).args(["count.ac", "--engine", engine]))
            .output()
            .unwrap()
    };
    let least = (4000..200_000).step_by(500).find(|&kib| run(kib, "interp").status.success());
    let tight = least.unwrap() + 1000;
    assert_eq!(run(tight, "jit").status.code(), Some(3));
    for kib in (tight..tight + 16_000).step_by(1000) {
        assert_eq!(run(kib, "auto").stdout, b"30000", "{kib} KiB");
    }
}

#[test]
fn many_small_big_integers_meet_the_limit_and_keep_the_output() {
    let code = assembled(
        "PUSH 'a'; OUTPUT; again: PUSH 99999999999999999999999999999999999999999999; \
         PUSH QUEUEB; JUMP again",
    );
    Sandbox::under_each_engine("alphalang", &code, &[], |run| {
        for kib in (70_000..130_000).step_by(7001) {
            let done = finish(&mut within(kib, run));
            assert_eq!(done.ends_with(3, &["memory limit"]).text(), "a");
        }
    });
}

#[test]
fn where_memory_cannot_become_executable_the_other_engines_are_named_and_work() {
    let sandbox = Sandbox::with_hello();
    // SAFETY: this option takes no other arguments.
    if unsafe { libc::prctl(libc::PR_GET_MDWE, 0usize, 0usize, 0usize, 0usize) } < 0 {
        return println!("skipped: Linux has had PR_SET_MDWE only since 6.3");
    }
    let harden = |command: &mut Command| {
        let deny = || {
            // SAFETY: `prctl` is safe to call between fork and exec, and this option takes no
            // pointers.
            unsafe {
                libc::prctl(
                    libc::PR_SET_MDWE,
                    libc::PR_MDWE_REFUSE_EXEC_GAIN as usize,
                    0usize,
                    0usize,
                    0usize,
                )
            };
            Ok(())
        };
        // SAFETY: as above.
        unsafe { command.pre_exec(deny) };
    };
    let hardened = |command: &mut Command| {
        harden(command);
        finish(command)
    };
    let alphac = |call: &str| hardened(sandbox.command(ALPHAC).args(call.split(' ')));
    let advice = ["executable memory", "`--engine interp`", "`alphac build`"];
    alphac("run --engine jit hello.ac").ends_with(2, &advice);
    assert_eq!(alphac("run -Zhead-start=0 -Zwarm-up=0 hello.ac").succeeds(), "hihi");
    assert!(alphac("compare hello.ac").ends_with(2, &advice).text().starts_with("error"));
    assert_eq!(alphac("run --engine interp hello.ac").succeeds(), "hihi");
    alphac("build hello.ac").succeeds();
    assert_eq!(hardened(&mut sandbox.command(sandbox.path("hello"))).succeeds(), "hihi");

    // Only a person is told that `auto` does without the JIT, and only once.
    let mut auto = sandbox.command(ALPHAC);
    let loops = "let n 0 :a more n gotoiflss n 1e6 a :b more n gotoiflss n 2e6 b print 'done'";
    harden(auto.args(["run", "--lang=alphacode", "-e", loops]));
    let screen = Terminal::start(&mut auto).screen.expect("done");
    assert!(screen.starts_with("note: interpreting") && screen.contains("executable memory"));
    assert_eq!(screen.lines().count(), 2, "{screen}");
}
