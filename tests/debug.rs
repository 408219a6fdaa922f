//! `alphac debug`, from a script and on a terminal.

mod common;

use common::terminal::Terminal;
use common::{ALPHAC, Done, Sandbox, assembled, feed, finish, in_shell};
use std::io::Write;

/// Debugs `code` under `commands`, in which `;` ends a line.
fn debug(sandbox: &Sandbox, language: &str, code: &str, flags: &[&str], commands: &str) -> Done {
    sandbox.write("program", code);
    feed(
        sandbox.command(ALPHAC).args(["debug", "--lang", language, "program"]).args(flags),
        commands.replace(';', "\n"),
    )
}

/// Asserts that the debugger said each of `words`, in this order.
#[track_caller]
fn says(done: &Done, words: &[&str]) {
    let rest =
        words.iter().try_fold(done.stderr.as_str(), |rest, word| Some(rest.split_once(word)?.1));
    assert!(done.status == 0 && rest.is_some(), "expected {words:?} in\n{}", done.stderr);
}

#[test]
fn every_language_steps_watches_and_goes_back() {
    let cases = [
        ("alphabeta", "aaCSI", "memory[1]", "2", "0"),
        ("alphalang", &assembled("PUSH 7;PUSH 8;POP"), "popped", "7", "0"),
        ("alphaton", "RAAs", "saved", "2", "0"),
        ("alphacode", "print 1 let s 'x'", "s", "\"x\"", "not set"),
        ("iebel", "0 0 -2 3 9 -1", "r[3]", "9", "0"),
    ];
    for (language, code, name, new, old) in cases {
        let done = debug(
            &Sandbox::new(),
            language,
            code,
            &[],
            &format!("watch {name};continue;print;back;print {name}"),
        );
        let [new, old] = [new, old].map(|value| format!("{name} = {value}"));
        says(
            &done,
            &[&old, &format!("watch 1: {new} (was"), &format!("{new}\n"), &format!("{old}\n")],
        );
    }
}

#[test]
fn breakpoints_stop_before_their_instruction() {
    let code = "#!/usr/bin/env alphac\nlet i 0\n# count\n:l more i print i\ngotoiflss i 3 l";
    let done = debug(
        &Sandbox::new(),
        "alphacode",
        code,
        &[],
        "b 3;b 4:12;c;c;l;d 2;c;p i;d;;;c;b 9;d 7;p j;s x;go",
    );
    says(
        &done,
        &[
            "[0] 2:1",
            "breakpoint 1 at 4:4",
            "breakpoint 2 at 4:11",
            "breakpoint 1\n[1] 4:4",
            "breakpoint 2\n[2] 4:11",
        ],
    );
    says(
        &done,
        &[
            ">    4  :l more i print i\n                  ^^^^^^^\n",
            "breakpoint 1\n[4]",
            "i = 1\n[5]",
            "[6]",
        ],
    );
    says(
        &done,
        &[
            "[10] the program ended with status 0",
            "no instruction",
            "no breakpoint or watch 7",
            "no `j`",
            "step [N]",
            "`go`",
        ],
    );
    assert_eq!(done.text(), "123");
}

#[test]
fn going_back_undoes_input_and_random_numbers_but_writes_nothing_twice() {
    let sandbox = Sandbox::new();
    let code = "get s print s rand r fappend 'log' s get t print t";
    let done = debug(
        &sandbox,
        "alphacode",
        code,
        &["--allow-write"],
        "s 4;one;p r;ba 4;p s;s 4;p r;c;two;ba 9;c;p t",
    );
    says(&done, &["s = not set", "t = \"two\""]);
    let draws: Vec<_> = done.stderr.lines().filter(|line| line.starts_with("r = 0.")).collect();
    assert!(matches!(draws[..], [first, second] if first == second), "{done:?}");
    assert_eq!((done.text(), &sandbox.read("log")[..]), ("onetwo", &b"one"[..]));
}

#[test]
fn going_back_works_a_million_steps_in_and_within_the_memory_limit() {
    let sandbox = Sandbox::new();
    let flags = ["--input", "lines", "--max-memory", "64K"];
    sandbox.write("lines", (1..400_000).map(|number| format!("{number}\n")).collect::<String>());
    let done = debug(
        &sandbox,
        "alphacode",
        ":l get s goto l",
        &flags,
        "s 700000;p s;s 500000;ba 1;ba 499999;p s;ba 2;p s",
    );
    says(
        &done,
        &[
            "s = \"350000\"",
            "[1200000]",
            "[1199999]",
            "[700000]",
            "s = \"350000\"",
            "s = \"349999\"",
        ],
    );
}

#[test]
fn a_fault_leaves_the_state_open() {
    let done = debug(&Sandbox::new(), "alphabeta", "aaCMu", &[], "c;p r1;s;ba;p r3");
    says(
        &done,
        &[
            "division by zero",
            "program:1:5",
            "[4] 1:5",
            "r1 = 2",
            "division by zero",
            "[3] 1:4",
            "r3 = 2",
        ],
    );
    says(
        &debug(&Sandbox::new(), "alphacode", "let s '\x1b' :l goto l", &["--fuel", "2"], "c;p"),
        &["fuel limit", "[3]", "\\u{1b}"],
    );
}

#[test]
fn ctrl_c_breaks_into_a_running_program_and_into_its_question() {
    let sandbox = Sandbox::new();
    let code = "get s print s print '!' :l goto l";
    let mut terminal =
        Terminal::start(sandbox.command(ALPHAC).args(["debug", "--lang", "alphacode", "-e", code]));
    terminal.answer("(alphac) ", "c\r");
    terminal.answer("(input) ", "\x03");
    terminal.screen.expect("[0] 1:1");
    terminal.answer("(alphac) ", "c\r");
    terminal.answer("(input) ", "hi\r");
    terminal.answer("hi!", "\x03");
    terminal.screen.expect("interrupted");
    terminal.answer("(alphac) ", "q\r");
    assert_eq!(terminal.status(), Some(0));
}

#[test]
fn typed_input_reaches_the_program_byte_for_byte_and_can_be_edited() {
    let sandbox = Sandbox::new();
    sandbox.write("echo.ac", "get a get b get c print a print '|' print b print '|' print c");
    let mut command = in_shell(r#"exec "$@" debug echo.ac >output"#, &sandbox.command(ALPHAC));
    let mut terminal = Terminal::start(&mut command);
    terminal.answer("(alphac) ", b"c\r1\t2\rcaf\xe9!\rbd x\x17\x7f\x1b[Dc\x01a\x1b[Fe\rq\r");
    assert_eq!(terminal.status(), Some(0));
    assert_eq!(sandbox.read("output"), b"1\t2|caf\xe9!|abcde");
}

#[test]
fn ctrl_c_ends_a_read_that_waits_for_a_named_pipe() {
    let sandbox = Sandbox::new();
    sandbox.write("echo.ac", "print '?' get s print s print '!'");
    finish(sandbox.command("mkfifo").arg("pipe")).succeeds();
    let mut terminal =
        Terminal::start(sandbox.command(ALPHAC).args(["debug", "echo.ac", "--input", "pipe"]));
    let mut pipe = std::fs::File::options().write(true).open(sandbox.path("pipe")).unwrap();
    terminal.answer("(alphac) ", "c\r");
    terminal.answer("?", "\x03");
    terminal.screen.expect("interrupted");
    pipe.write_all(b"late\n").unwrap();
    terminal.answer("(alphac) ", "c\r");
    terminal.screen.expect("late!");
}

#[test]
fn on_a_dumb_terminal_ctrl_c_calls_off_the_question() {
    let sandbox = Sandbox::new();
    sandbox.write("echo.ac", "get s print s");
    let script = r#"TERM=dumb exec "$@" debug echo.ac"#;
    let mut terminal = Terminal::start(&mut in_shell(script, &sandbox.command(ALPHAC)));
    terminal.answer("(alphac) ", "c\n");
    terminal.answer("(input) ", "\x03");
    terminal.answer("(alphac) ", "print s\n");
    terminal.screen.expect("s = not set");
}
