//! What an executable needs of the machine that builds it, and of the one that runs it: next to
//! nothing.

use crate::common::jail::filtered;
use crate::common::{ALPHAC, Sandbox, feed, finish, in_shell};
use libc::{SECCOMP_RET_ALLOW, SECCOMP_RET_ERRNO, SECCOMP_RET_KILL_PROCESS, SYS_execve};
use libc::{SYS_brk, SYS_fstat, SYS_lseek, SYS_mprotect, SYS_munmap};
use libc::{SYS_exit_group, SYS_mmap, SYS_read, SYS_write};
use std::os::unix::process::ExitStatusExt;

#[test]
fn a_build_needs_no_process_no_temporary_folder_and_no_large_file() {
    let sandbox = Sandbox::with_hello();
    let script = r#"ulimit -f 64; TMPDIR=/nonexistent PATH= exec "$@" build hello.ac"#;
    finish(&mut in_shell(script, &sandbox.command(ALPHAC))).succeeds();
    assert_eq!(finish(&mut sandbox.command(sandbox.path("hello"))).succeeds(), "hihi");
}

#[test]
fn both_c_libraries_triples_give_the_same_file() {
    let sandbox = Sandbox::with_hello();
    let [gnu, musl] = ["gnu", "musl"].map(|library| {
        let target = format!("--target={}-unknown-linux-{library}", std::env::consts::ARCH);
        sandbox.alphac(["build", "hello.ac", &target, "-o-"]).ends_with(0, &[]).stdout.clone()
    });
    assert!(gnu.starts_with(b"\x7fELF") && gnu == musl);
}

#[test]
fn readelf_finds_it_static_movable_and_never_both_writable_and_executable() {
    let sandbox = Sandbox::with_hello();
    for flags in [&[][..], &["--debug"]] {
        sandbox.alphac([&["build", "hello.ac"], flags].concat()).succeeds();
        for is_stripped in [false, true] {
            if is_stripped {
                finish(sandbox.command("strip").arg("hello")).succeeds();
            }
            let read = finish(sandbox.command("readelf").args(["-aW", "--lint", "hello"]));
            let text = read.succeeds();
            let has = |kind: &str, flags: &str| {
                text.lines().any(|line| line.trim_start().starts_with(kind) && line.contains(flags))
            };
            assert!(
                has("Type:", "DYN (Position-Independent") && has("GNU_STACK", " RW "),
                "{text}"
            );
            assert!(has("LOAD", " R E ") && !has("LOAD", "WE") && !has("INTERP", ""), "{text}");
            assert!(!text.contains("NEEDED") && !text.contains("TEXTREL"), "{text}");
            assert_eq!(finish(&mut sandbox.command(sandbox.path("hello"))).succeeds(), "hihi");
        }
    }
}

/// Reads a line, draws a number, doubles a string to `size` bytes, and faults.
fn busy(size: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    let code = format!(
        "get s rand x let n 1 :more cat s s mul n 2 gotoiflss n {size} more print s print unset"
    );
    sandbox.write("busy.ac", code);
    sandbox
}

#[test]
fn without_signals_it_makes_only_the_calls_that_judges_allow() {
    let sandbox = busy(1 << 18);
    let allowed = [
        SYS_execve,
        SYS_read,
        SYS_write,
        SYS_lseek,
        SYS_fstat,
        SYS_mmap,
        SYS_munmap,
        SYS_mprotect,
        SYS_brk,
        SYS_exit_group,
    ];
    let mut judged = sandbox.command(sandbox.path("busy"));
    filtered(&mut judged, &allowed, [SECCOMP_RET_ALLOW, SECCOMP_RET_KILL_PROCESS]);
    sandbox.alphac(["build", "busy.ac"]).succeeds();
    assert_eq!(judged.status().unwrap().signal(), Some(libc::SIGSYS));

    sandbox.alphac(["build", "--no-signals", "busy.ac"]).succeeds();
    // The first input is /dev/null, which is a device but no terminal.
    assert_eq!(finish(&mut judged).ends_with(1, &["busy.ac:1:"]).text(), "");
    assert_eq!(feed(&mut judged, "a\nb").ends_with(1, &["unset"]).text(), "a".repeat(1 << 18));
}

#[test]
fn it_goes_on_when_every_call_that_it_can_do_without_is_refused() {
    let sandbox = busy(1 << 24);
    sandbox.alphac(["build", "busy.ac"]).succeeds();
    let needed = [SYS_execve, SYS_read, SYS_write, SYS_mmap, SYS_exit_group];
    let mut starved = sandbox.command(sandbox.path("busy"));
    filtered(&mut starved, &needed, [SECCOMP_RET_ALLOW, SECCOMP_RET_ERRNO | libc::EPERM as u32]);
    assert!(feed(&mut starved, "a\nb").ends_with(1, &["unset"]).text() == "a".repeat(1 << 24));
}

#[test]
fn it_has_a_new_seed_each_time_unless_the_environment_names_one() {
    let sandbox = Sandbox::new();
    sandbox.write("draw.ac", "rand x print x").alphac(["build", "draw.ac"]).succeeds();
    let draw = |variables: &[(&str, &str)]| {
        let mut command = sandbox.command(sandbox.path("draw"));
        finish(command.env_clear().envs(variables.iter().copied())).succeeds().to_owned()
    };
    let near_misses = [("ALPHAC_SEE", "1"), ("ALPHAC_SEEDS", "1")];
    assert_ne!(draw(&near_misses), draw(&near_misses));
    assert_eq!(
        draw(&[("A", ""), ("ALPHAC_SEED", "42")]),
        sandbox.alphac(["run", "--seed=42", "draw.ac"]).succeeds()
    );
}

/// Runs a shell's `script` on alphac where it may mount, or gives none if the system forbids that.
fn with_mounts(sandbox: &Sandbox, script: &str) -> Option<crate::common::Done> {
    let unshare = || {
        let mut command = sandbox.command("unshare");
        command.args(["--map-root-user", "--mount"]);
        command
    };
    if !unshare().arg("true").output().is_ok_and(|done| done.status.success()) {
        println!("skipped: no namespace can be made here");
        return None;
    }
    Some(finish(unshare().args(["bash", "-ec", script, "bash", ALPHAC])))
}

#[test]
fn an_output_whose_name_cannot_be_taken_over_is_overwritten() {
    // The second is a container with a read-only root, into which one file is mounted.
    for folder in ["", "mount --bind -o ro folder folder"] {
        let sandbox = Sandbox::with_hello();
        sandbox.write("folder/out", "").write("real", "earlier".repeat(9999));
        let script = format!(
            "{folder}\nmount --bind real folder/out; \"$1\" build hello.ac -o folder/out; ls -A folder; ./real"
        );
        let Some(done) = with_mounts(&sandbox, &script) else { return };
        assert_eq!(done.succeeds(), "out\nhihi");
    }
}

#[test]
fn compare_names_a_temporary_folder_that_allows_no_executables() {
    let script = r#"mount -t tmpfs -o noexec none "$TMPDIR"; "$1" compare hello.ac"#;
    let Some(done) = with_mounts(&Sandbox::with_hello(), script) else { return };
    assert!(done.ends_with(2, &["noexec", "set TMPDIR"]).text().starts_with("error"));
}

#[test]
fn compare_works_when_alphac_is_started_through_the_loader() {
    let sandbox = Sandbox::with_hello();
    let script = r#"loader=$(ldd "$1" | grep -o '/[^ ]*/ld-[^ ]*' | tail -1); "$loader" "$1" compare hello.ac"#;
    assert!(
        finish(&mut in_shell(script, &sandbox.command(ALPHAC))).succeeds().starts_with("agree")
    );
}

#[test]
fn a_party_that_could_not_start_is_an_error_and_no_difference() {
    let sandbox = Sandbox::with_hello();
    sandbox.write("link", r#"printf '#!/bin/sh\necho no libc.so.7 >&2; exit 127' >"$4""#);
    let done = sandbox.alphac(["compare", "hello.ac", "--linker", "sh link"]);
    assert!(
        done.ends_with(2, &["aot could not start", "no libc.so.7"]).text().starts_with("error")
    );
}

#[test]
fn a_linker_that_the_system_will_not_start_is_not_called_missing() {
    let sandbox = Sandbox::with_hello();
    let mut build = sandbox.command(ALPHAC);
    build.args(["build", "hello.ac", "--linker", "cc"]);
    let refusal = SECCOMP_RET_ERRNO | libc::EAGAIN as u32;
    filtered(&mut build, &[libc::SYS_clone, libc::SYS_clone3], [refusal, SECCOMP_RET_ALLOW]);
    let done = finish(&mut build);
    assert!(done.ends_with(2, &["cannot start the linker `cc`: Resource"]).stderr.ends_with(")\n"));
}

#[test]
fn the_debugger_needs_no_temporary_folder_for_a_little_input() {
    let sandbox = Sandbox::new();
    sandbox.write("echo.ac", "get a print a");
    let mut debug = sandbox.command(ALPHAC);
    debug.args(["debug", "echo.ac"]).env("TMPDIR", "/nonexistent");
    assert_eq!(feed(&mut debug, "c\ntyped\n").ends_with(0, &[]).text(), "typed");
}
