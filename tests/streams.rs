//! Input and output when the other end is a pipe, a terminal, slow or gone.

use crate::common::process::{start, wait_until};
use crate::common::terminal::{Terminal, Watcher};
use crate::common::{ALPHAC, Sandbox, finish, in_shell};
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Stdio;

const ENDLESS_LINES: &str = ":again print 'y\\n' goto again";
const GREETER: &str = "print 'Name? ' get name print 'Hi ' print name print '.'";

#[test]
fn a_closed_pipe_ends_the_program_silently() {
    Sandbox::under_each_engine("alphacode", ENDLESS_LINES, &[], |run| {
        assert_eq!(
            finish(&mut in_shell(r#""$@" | head -1; echo ${PIPESTATUS[0]}"#, run)).succeeds(),
            "y\n141\n"
        );
    });
}

#[test]
fn a_failed_write_or_read_gives_the_reason() {
    for code in ["print 1", ENDLESS_LINES, "print 1 print unset"] {
        Sandbox::under_each_engine("alphacode", code, &[], |run| {
            finish(&mut in_shell(r#""$@" >/dev/full"#, run))
                .ends_with(1, &["cannot write", "No space left on device"]);
        });
    }
    Sandbox::under_each_engine("alphacode", ENDLESS_LINES, &[], |run| {
        finish(&mut in_shell(r#"ulimit -f 1; "$@" >large"#, run)).ends_with(1, &["File too large"]);
    });
    Sandbox::under_each_engine("alphacode", GREETER, &[], |run| {
        assert_eq!(
            finish(&mut in_shell(r#""$@" </"#, run))
                .ends_with(1, &["cannot read", "Is a directory"])
                .text(),
            "Name? "
        );
    });
    finish(&mut in_shell(
        r#""$@" languages >/dev/full"#,
        Sandbox::new().command(ALPHAC).current_dir("/"),
    ))
    .ends_with(1, &["No space"]);
}

#[test]
fn a_prompt_comes_through_a_pipe_before_the_read() {
    Sandbox::under_each_engine("alphacode", GREETER, &[], |run| {
        let mut child = run.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = Watcher::new(child.stdout.take().unwrap());
        output.expect("Name? ");
        child.stdin.take().unwrap().write_all(b"Ada\n").unwrap();
        assert_eq!(output.expect("."), "Hi Ada.");
        assert!(child.wait().unwrap().success());
    });
}

#[test]
fn output_comes_before_a_pause() {
    Sandbox::under_each_engine("alphaton", "AAdP", &[], |run| {
        let mut child = run.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(b"100000").unwrap();
        assert_eq!(Watcher::new(child.stdout.take().unwrap()).expect("b"), "b");
        assert_eq!(child.try_wait().unwrap(), None);
        child.kill().and_then(|()| child.wait()).unwrap();
    });
}

#[test]
fn a_terminal_gets_prompts_and_immediate_output() {
    // It ends in a loop that spins, so only unbuffered output can show.
    Sandbox::under_each_engine("alphaton", "APrp OPEC AOC", &[], |run| {
        let mut terminal = Terminal::start(run);
        terminal.answer("aMin: ", "7\n");
        terminal.answer("Max: ", "7\n");
        assert!(terminal.screen.expect("g").ends_with("\n7g"));
    });
}

#[test]
fn short_and_unready_reads_and_writes_lose_nothing() {
    let sent: Vec<u8> = (0..400_000u32).map(|index| (index % 251 + 1) as u8).collect();
    Sandbox::under_each_engine("iebel", "2 1 -3\n1 0 3\n0 0 -1\n1 0 -2\n1 0 0", &[], |run| {
        let [(mut input, their_input), (mut output, their_output)] =
            [(); 2].map(|()| UnixStream::pair().unwrap());
        let non_blocking = |stream: UnixStream| {
            stream.set_nonblocking(true).map(|()| OwnedFd::from(stream)).unwrap()
        };
        let mut child = run
            .stdin(non_blocking(their_input))
            .stdout(non_blocking(their_output))
            .spawn()
            .unwrap();
        let mut received = vec![0; sent.len()];
        std::thread::scope(|scope| {
            scope.spawn(|| {
                for chunk in sent.chunks(70_001) {
                    input.write_all(chunk).unwrap();
                }
                input.write_all(&[0]).unwrap();
            });
            for (index, chunk) in received.chunks_mut(13).enumerate() {
                if index % 1000 == 0 {
                    for signal in [libc::SIGSTOP, libc::SIGCONT] {
                        // SAFETY: `kill` takes any numbers, and the child has not been reaped.
                        unsafe { libc::kill(child.id() as i32, signal) };
                    }
                }
                output.read_exact(chunk).unwrap();
            }
        });
        assert!(child.wait().unwrap().success() && received == sent);
    });
}

#[test]
fn a_closed_input_is_empty_and_a_closed_output_is_a_failed_write() {
    Sandbox::under_each_engine("iebel", "2 1 -3\n9 1 -5\n1 0 -2", &[], |run| {
        assert_eq!(finish(&mut in_shell(r#""$@" <&-"#, run)).succeeds(), "\x01");
        for closed in [">&-", "<&- >&-"] {
            finish(&mut in_shell(&format!(r#""$@" {closed}"#), run))
                .ends_with(1, &["cannot write", "Bad file descriptor"]);
        }
        finish(&mut in_shell(r#""$@" <&- >&- 2>&-"#, run)).ends_with(1, &[]);
    });
    // A temporary file must not take the place of standard output.
    let sandbox = Sandbox::with_hello();
    finish(&mut in_shell(r#""$@" compare hello.ac --input - <&- >&-"#, &sandbox.command(ALPHAC)))
        .ends_with(1, &["cannot write"]);
}

#[test]
fn every_command_that_reads_waits_for_a_non_blocking_input() {
    let sandbox = Sandbox::new();
    sandbox.write("echo.ac", "get a print a").write("echo.out", "late");
    for (call, input, shown) in [
        ("repl --lang alphaton", "AAAp\n", "3\n"),
        ("compare echo.ac --input -", "late", "agree"),
        ("debug echo.ac", "continue\nlate\n", "late"),
        ("run --lang alphacode -", "print 5", "5"),
        ("asm -", "PUSH 72", "dCU"),
    ] {
        let (mut ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        let child = start(
            sandbox
                .command(ALPHAC)
                .args(call.split(' '))
                .stdin(OwnedFd::from(theirs))
                .stderr(Stdio::null()),
        );
        wait_until(&child, |fields| fields[0] == "S" || fields[0] == "Z");
        ours.write_all(input.as_bytes()).unwrap();
        drop(ours);
        let done = child.wait_with_output().unwrap();
        assert!(
            done.status.success() && done.stdout.starts_with(shown.as_bytes()),
            "{call}: {done:?}"
        );
    }
}
