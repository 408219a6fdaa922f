//! `--engine auto`: nothing but the time shows which engine does what.
//!
//! The tests of streams, stops and limits run under it too. These change tier at one loop after
//! another: with `-Z head-start=N` the interpreter hands over at the first jump back after N steps.

use crate::common::jail::filtered;
use crate::common::process::{send, start, wait_for_spin};
use crate::common::terminal::{Terminal, Watcher};
use crate::common::{ALPHAC, Sandbox, feed, finish, in_shell};
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

/// Calls `check` with the command for `code`, and a fresh folder, for each of the `head_starts`:
/// once to compile at once, and once to stay in the bytecode for long.
fn at_each_hand_over(
    head_starts: impl IntoIterator<Item = u64>,
    language: &str,
    code: &str,
    mut check: impl FnMut(&mut Command, &Sandbox),
) {
    for (steps, warm_up) in head_starts.into_iter().flat_map(|it| [(it, 0), (it, 2000)]) {
        let flags = [format!("-Zhead-start={steps}"), format!("-Zwarm-up={warm_up}")];
        println!("with {flags:?}");
        let sandbox = Sandbox::new();
        let mut command = sandbox.command(ALPHAC);
        command.arg("run").args(flags).args(["--lang", language, "-e", code]);
        check(&mut command, &sandbox);
    }
}

#[test]
fn a_dialogue_is_held_once() {
    let code = "let n 0 :l print '? ' get word print word print '!' more n gotoifislss n 3 l";
    at_each_hand_over(0..8, "alphacode", code, |run, _| {
        let mut child = start(run.stdin(Stdio::piped()));
        let output = Watcher::new(child.stdout.take().unwrap());
        assert_eq!(output.expect("? "), "? ");
        for (line, reply) in [("a\n", "a!? "), ("bb\n", "bb!? "), ("c\n", "c!")] {
            child.stdin.as_ref().unwrap().write_all(line.as_bytes()).unwrap();
            assert_eq!(output.expect(&reply[reply.len() - 2..]), reply);
        }
        assert!(child.wait().unwrap().success());
    });
}

#[test]
fn a_terminal_is_asked_each_question_once() {
    at_each_hand_over(0..4, "alphaton", "IpAIpAIAp", |run, _| {
        let mut terminal = Terminal::start(run);
        terminal.answer("Integer: ", "11\n");
        assert_eq!(terminal.screen.expect("Integer: "), "11\r\n11Integer: ");
        terminal.answer("", "22\n");
        assert_eq!(terminal.screen.expect("Integer: "), "22\r\n22Integer: ");
        terminal.answer("", "33\n");
        assert_eq!(terminal.screen.expect("34"), "33\r\n34");
        assert_eq!(terminal.status(), Some(0));
    });
}

#[test]
fn a_file_is_appended_to_once() {
    let code = "let n 0 :l fappend 'log' n more n gotoifislss n 5 l";
    at_each_hand_over(0..7, "alphacode", code, |run, sandbox| {
        finish(run.arg("--allow-write")).succeeds();
        assert_eq!(sandbox.read("log"), b"01234");
    });
}

#[test]
fn a_random_number_outlasts_a_change_of_tier() {
    let code = "rand x print x print ' ' get rest let n 0 :l more n gotoifislss n 9 l print x";
    at_each_hand_over(0..4, "alphacode", code, |run, _| {
        let done = finish(run);
        let (first, second) = done.succeeds().split_once(' ').unwrap();
        assert_eq!(first, second);
    });
}

#[test]
fn fuel_and_the_state_are_those_of_one_run() {
    let code = "let n 0 :l print n more n goto l";
    at_each_hand_over(0..9, "alphacode", code, |run, _| {
        let done = finish(run.args(["--fuel=6", "--show-state"]));
        assert_eq!(done.ends_with(3, &[]).text(), "0123456");
        assert!(matches!(done.stderr.lines().collect::<Vec<_>>()[..], [_, "n = 7"]), "{done:?}");
    });
}

#[test]
fn large_output_and_input_pass_once_and_the_rest_is_left() {
    // It copies up to a zero. The interpreter takes two steps for each byte.
    let code = "2 1 -3\n1 0 3\n0 0 -1\n1 0 -2\n1 0 0";
    let text: String = (0..100_000).map(|number| format!("{number} ")).collect();
    at_each_hand_over([0, 1, 30_000, 200_000, 3_000_000], "iebel", code, |run, _| {
        let done = feed(&mut in_shell(r#""$@"; cat"#, run), format!("{text}\0rest"));
        assert!(done.succeeds() == format!("{text}rest"));
    });
}

#[test]
fn a_closed_pipe_ends_any_tier() {
    at_each_hand_over([0, 10_000, u64::MAX], "alphacode", ":l print 'y\\n' goto l", |run, _| {
        let script = r#""$@" | head -1; echo ${PIPESTATUS[0]}"#;
        assert_eq!(finish(&mut in_shell(script, run)).succeeds(), "y\n141\n");
    });
}

#[test]
fn a_signal_delivers_the_output_once_whichever_tier_has_it() {
    let code = "print 'a' get x print 'b' :l goto l";
    at_each_hand_over([0, 1, 20_000_000, u64::MAX], "alphacode", code, |run, _| {
        let child = start(run);
        wait_for_spin(&child);
        send(&child, libc::SIGTERM);
        let done = child.wait_with_output().unwrap();
        assert_eq!((done.status.signal(), &done.stdout[..]), (Some(libc::SIGTERM), &b"ab"[..]));
    });
}

#[test]
fn compiling_needs_no_thread() {
    // The interpreter would need hours, and no system has room for a thread with this stack.
    let code = "let n 0 :l more n gotoifislss n 1000000000000 l print 'done'";
    let mut run = Sandbox::new().command(ALPHAC);
    run.current_dir("/").env("RUST_MIN_STACK", (1u64 << 60).to_string());
    let done = finish(run.args(["run", "--time", "--lang=alphacode", "-e", code]));
    assert_eq!(done.ends_with(0, &["ended in optimised code"]).text(), "done");
}

#[test]
fn a_counter_that_the_snapshot_knows_has_a_closed_form_at_any_size() {
    for count in [1u128 << 59, (1 << 60) + 99_999, (1 << 61) - 1, (1 << 61) + 99_999, 1 << 70] {
        let mut run = Sandbox::new().command(ALPHAC);
        run.current_dir("/").args(["run", "--lang=alphaton", "-e", "I O S R A L C R p"]);
        assert_eq!(feed(&mut run, count.to_string()).succeeds(), count.to_string());
    }
}

#[test]
fn an_inner_loop_is_compiled_while_its_outer_one_waits() {
    // The run never comes round to the header of the region that is planned first.
    let code = "let k 0 :outer let n 0 :l more n gotoifislss n 99999 l more k gotoifis k 0 outer";
    let done = Sandbox::new().alphac(["run", "--time", "--lang=alphacode", "-e", code]);
    done.ends_with(0, &["ended in optimised code"]);
}

#[test]
fn a_loop_of_many_regions_is_compiled() {
    let body: String = (0..40).map(|k| format!("gotoifis n {k} s{k} more m :s{k} ")).collect();
    let code = format!("let n 0 let m 0 :l {body} more n gotoifislss n 9000 l print m");
    let flags = ["run", "--time", "-Zregion-cost=60", "--lang=alphacode", "-e", &code];
    let done = Sandbox::new().alphac(flags);
    assert_eq!(done.ends_with(0, &["ended in optimised code"]).text(), "359960");
}

#[test]
fn time_names_the_tier_in_which_the_run_ended() {
    let code = "let n 0 :l more n gotoifislss n 50 l print n";
    for (flags, tier) in [
        ("--engine=interp", "the interpreter"),
        ("--engine=auto", "the interpreter"),
        ("--engine=auto -Zhead-start=1", "bytecode"),
        ("--engine=auto -Zturn=1 -Zwarm-up=1", "optimised code"),
        ("--engine=jit", "optimised code"),
    ] {
        let words = ["--time", "--lang=alphacode", "-e", code].into_iter().chain(flags.split(' '));
        let done = Sandbox::new().alphac(["run"].into_iter().chain(words));
        let words = ["time: reading", "compiling", "running", &format!("ended in {tier}\n")];
        assert_eq!(done.ends_with(0, &words).text(), "50");
        assert_eq!(done.stderr.lines().count(), 1);
    }
}

/// What `alphac run` prints for the alphaCode `code`, with `flags` and after the shell's `limit`.
fn output_under(limit: &str, flags: &[&str], code: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", code);
    let mut run = sandbox.command(ALPHAC);
    let script = format!(r#"{limit}; exec "$@""#);
    finish(&mut in_shell(&script, run.args(["run", "a.ac"]).args(flags))).succeeds().to_owned()
}

#[test]
fn the_data_exists_once() {
    let code = "let s '0123456789' let i 0 :l cat s s more i gotoiflss i 24 l \
                let i 0 :m more i gotoiflss i 50000000 m print i";
    assert_eq!(output_under("ulimit -v 300000", &[], code), "50000000");
}

#[test]
fn a_source_too_large_to_analyse_is_interpreted() {
    let branch = |n| format!("gotoifislss n {n} label{n} more n :label{n} more m\n");
    let branches: String = (0..60_000).map(branch).collect();
    let code = format!("let n 0 let m 0 let i 0 :l more i gotoifislss i 9 l {branches} print m");
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", &code);
    let mut run = sandbox.command(ALPHAC);
    run.args(["run", "-Zhead-start=0", "a.ac"]);
    let done = finish(&mut in_shell(r#"ulimit -v 120000; exec "$@""#, &run));
    assert_eq!(done.ends_with(0, &[]).text(), "60000");
}

#[test]
fn a_small_stack_is_enough_for_every_engine() {
    let code = "let n 0 :l more n gotoifislss n 3000000 l print n";
    for engine in ["--engine=jit", "--engine=auto"] {
        assert_eq!(output_under("ulimit -s 64", &[engine], code), "3000000");
    }
}

#[test]
fn nothing_asks_to_choose_its_core() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", "let n 0 :l more n gotoifislss n 3000000 l print n");
    for (call, output) in [("run a.ac", "3000000"), ("build -Zregion-cost=1 a.ac", "")] {
        let mut command = sandbox.command(ALPHAC);
        let actions = [libc::SECCOMP_RET_KILL_PROCESS, libc::SECCOMP_RET_ALLOW];
        filtered(command.args(call.split(' ')), &[libc::SYS_sched_setaffinity], actions);
        assert_eq!(finish(&mut command).succeeds(), output);
    }
}

#[test]
fn a_loop_behind_computed_jumps_is_compiled_although_the_first_blocks_never_run_again() {
    // Its position register never settles, so all its letters are one loop through a table.
    let code = "\
        SSSSJCISSSyigggDISSJCISyiiihhhDITTTTTTTTTTxaaayitIZWVVVVSS..ZOSSSSSSGyiigvErEvIGyZWVVVTT\
        .ZNZVVV...Z.xbHrISSSxbHrITTTZZHnRZUUU...Z.sMZWUUTT...ZGSHTQTTTTTGyggvGHZXUUSSS..ZRiiirIS\
        SSSSSSSGyZWVVVVVZ.ZNZVVSS.Z.xbHrIHnZZRZUUTT.Z.LTTTZUUUUUTT..ZANZVVTT..Z.TTTTxbHrISSSSZUU\
        SS..Z.TTTTyggggDIGyZWUUUUSSS..ZNZXVSSS..Z.xbHrISSSSSSGyZWVVTTTTT..ZNZVVVVSSS..Z.SGCMTTTT\
        TTHDLSSSSSzIHnZZRZUUUUTTT..Z.MTTTTTTZXUUSSSSS..ZHnRZWUTTT..Z.TGyiivEyjjZUUTT.Z.SCITdZZPS\
        GyigggggggvEAtIGyZWUSSZNZXUUUSSSS..Z.SSSSSSxaHrITTTTTTxbbHrISSSSSSSSxdaaaaHrITTTTTTTTHnZ\
        ZRZWVVVTTTT..Z.TTZXXXXXUUT..ZGbCIyOMCMDMSGCMxcCLSGCMxcCLSGCMxcCLSGCMxcCLSGCMxcCLSGCMxcCL\
        SGCMxcCLSGCMxcCLSGCMxcCLSGCMxcCL";
    let sandbox = Sandbox::new();
    sandbox.write("a.abc", code);
    let done = feed(sandbox.command(ALPHAC).args(["a.abc", "--fuel=400k", "--time"]), b":\xe0");
    done.ends_with(3, &["ended in optimised code"]);
}

#[test]
fn the_dead_results_of_a_long_block_are_collected() {
    // Each pass multiplies by 10^100 and adds 1, sixty times, and then divides all that away.
    let code = format!("RIs L AAA O R {}{} L SC Rp", "MA".repeat(60), "D".repeat(60));
    let start = format!("1{}", "0".repeat(100));
    at_each_hand_over([0], "alphaton", &code, |run, _| {
        assert_eq!(feed(run.arg("--max-memory=32K"), &start).succeeds(), start);
    });
}
