//! What is left when a program does not reach its end: its output, and its state.

use crate::common::process::{send, start, wait_for_spin, wait_until};
use crate::common::terminal::Watcher;
use crate::common::{Sandbox, assembled, feed, finish, in_shell};
use libc::{SIGHUP, SIGINT, SIGTERM};
use std::io::Read;
use std::os::unix::process::ExitStatusExt;

#[test]
fn a_signal_delivers_the_output_of_a_loop_that_never_ends() {
    // The first loop gets hot, so that it writes with its cursor in a register.
    let counted = "let i 0 :write print 'a' more i gotoiflss i 200001 write :spin goto spin";
    for (code, length, signal) in [
        ("print 'a' :l goto l", 1, SIGINT),
        ("print 'a' :l goto l", 1, SIGHUP),
        (counted, 200_001, SIGTERM),
    ] {
        Sandbox::under_each_engine("alphacode", code, &[], |run| {
            let mut child = start(run);
            let mut output = child.stdout.take().unwrap();
            let reader = std::thread::spawn(move || std::io::read_to_string(&mut output).unwrap());
            wait_for_spin(&child);
            send(&child, signal);
            assert_eq!(child.wait().unwrap().signal(), Some(signal));
            assert!(reader.join().unwrap() == "a".repeat(length));
        });
    }
}

#[test]
fn a_signal_in_the_middle_of_a_flush_neither_repeats_output_nor_waits_for_ever() {
    for is_read in [true, false] {
        Sandbox::under_each_engine(
            "alphacode",
            "let i 0 :l print i print ' ' more i goto l",
            &[],
            |run| {
                let mut child = start(run);
                let mut output = child.stdout.take().unwrap();
                let mut text = vec![0];
                output.read_exact(&mut text).unwrap();
                wait_until(&child, |fields| fields[0] == "S");
                send(&child, SIGTERM);
                if is_read {
                    output.read_to_end(&mut text).unwrap();
                    let counting = (0..).flat_map(|number: u32| format!("{number} ").into_bytes());
                    assert!(text.iter().copied().eq(counting.take(text.len())));
                }
                assert_eq!(child.wait().unwrap().signal(), Some(SIGTERM));
            },
        );
    }
}

#[test]
fn a_signal_lets_a_write_that_is_larger_than_the_buffer_finish() {
    let code = "let s 'a' let i 0 :double cat s s more i gotoiflss i 20 double print s :l goto l";
    Sandbox::under_each_engine("alphacode", code, &[], |run| {
        let mut child = start(run);
        let mut output = child.stdout.take().unwrap();
        let mut text = vec![0];
        output.read_exact(&mut text).unwrap();
        send(&child, SIGTERM);
        output.read_to_end(&mut text).unwrap();
        assert_eq!(text.len(), 1 << 20);
        assert_eq!(child.wait().unwrap().signal(), Some(SIGTERM));
    });
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    Sandbox::under_each_engine("alphacode", "print 'a' :l goto l", &[], |run| {
        let child = start(&mut in_shell("trap '' HUP; exec \"$@\"", run));
        wait_for_spin(&child);
        send(&child, SIGHUP);
        send(&child, SIGTERM);
        let done = child.wait_with_output().unwrap();
        assert_eq!((done.status.signal(), &done.stdout[..]), (Some(SIGTERM), &b"a"[..]));
    });
}

#[test]
fn unbuffered_output_arrives_while_the_program_runs() {
    Sandbox::under_each_engine("alphacode", "print 'a' :l goto l", &["--unbuffered"], |run| {
        let mut child = start(run);
        assert_eq!(Watcher::new(child.stdout.take().unwrap()).expect("a"), "a");
        child.kill().and_then(|()| child.wait()).unwrap();
    });
}

#[test]
fn the_state_after_a_stop_is_the_one_before_the_instruction() {
    let tape =
        "tape = [2, 7, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]\ncell = 2\nsaved = 0\ntext = \"7\"\n";
    let cases = [
        (
            "alphabeta",
            "aaCIZUZTG",
            1,
            "r1 = 2\nr2 = 0\nr3 = 2\npointer = -1\nposition = 10\nmode = pointer\nmemory[0] = 2\n",
        ),
        (
            "alphabeta",
            "ZSZaO",
            3,
            "r1 = 6\nr2 = 0\nr3 = 0\npointer = 1\nposition = 2\nmode = position\n",
        ),
        (
            "alphalang",
            &assembled("PUSH 1114112;PUSH 5;OUTPUT"),
            1,
            "queue = [1114112, 5]\npopped = 0\npushed = 5\n",
        ),
        ("alphaton", "AARIpD", 1, tape),
        ("alphacode", "let i 0 let s 'x' :l more i gotoiflss i 9 l", 3, "i = 6\ns = \"x\"\n"),
        ("alphacode", "let n 1 get s cat s 'x' num s let s 'no' num s", 1, "n = 1\ns = \"no\"\n"),
        ("iebel", "0 1 -5\n2 1 0", 3, "r[0] = 1\nr[1] = 6\n"),
    ];
    for (language, code, status, state) in cases {
        Sandbox::under_each_engine(language, code, &["--show-state", "--fuel", "5"], |run| {
            let done = feed(run, "7");
            let message = done.ends_with(status, &[]).stderr.strip_suffix(state);
            assert!(
                message
                    .is_some_and(|message| message.contains("error: ") && !message.contains(" = ")),
                "{done:?}"
            );
        });
    }
    Sandbox::under_each_engine(
        "alphacode",
        "let s 'x' :l cat s s goto l",
        &["--show-state", "--max-memory", "1M"],
        |run| {
            assert_eq!(finish(run).ends_with(3, &["memory limit"]).stderr.lines().count(), 1);
        },
    );
}
