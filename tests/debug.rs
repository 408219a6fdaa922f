//! `alphac debug`, from a script and on a terminal.

use crate::common::terminal::Terminal;
use crate::common::{ALPHAC, Done, Sandbox, assembled, feed, finish, in_shell};
use std::io::Write;

/// Debugs `code` under `commands`, in which `;` ends a line.
pub fn debug(
    sandbox: &Sandbox,
    language: &str,
    code: &str,
    flags: &[&str],
    commands: &str,
) -> Done {
    sandbox.write("program", code);
    feed(
        sandbox.command(ALPHAC).args(["debug", "--lang", language, "program"]).args(flags),
        commands.replace(';', "\n"),
    )
}

/// Asserts that the debugger said each of `words`, in this order.
#[track_caller]
pub fn says(done: &Done, words: &[&str]) {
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

#[test]
fn a_breakpoint_can_be_on_a_marker_and_have_a_condition() {
    let code = "let i 0 let s 'a' let x 1000000\n:again more i cat s 'b' add x 0.25\n\
                gotoiflss i 9 again :end";
    let commands = "b again if i == 2;b :again if s>='abbbb';b 3 if x > 1000000.6;\
                    c;p i;c;p i;d 3;c;p i;c;watch i;info breakpoints;d;i b;\
                    b agian;b end;b 2 if j == 1;b 2 if i = 1;b 2 if i == x;b 2 when i";
    says(
        &debug(&Sandbox::new(), "alphacode", code, &[], commands),
        &[
            "breakpoint 1 at 2:8 if i == 2\n",
            "breakpoint 1\n[11] 2:8",
            "i = 2\nbreakpoint 3\n[14] 3:1",
            "i = 3\nbreakpoint 2\n[19] 2:8",
            "breakpoint 1 at 2:8 if i == 2, hit once\n",
            "breakpoint 2 at 2:8 if s >= 'abbbb', hit 2 times\nwatch 4: i = 5\n",
            "no breakpoints or watches",
            "did you mean `again`?",
            "no instruction there",
            "no `j`",
            "OP is ==",
            "`x` is neither a number nor text",
            "write `break LINE",
        ],
    );
}

#[test]
fn conditions_know_words_lists_and_integers_of_any_size() {
    let sandbox = Sandbox::new();
    let commands = "b 1:2 if mode == position;b 1:3 if mode == position;b 1 if mode < 2;c";
    says(
        &debug(&sandbox, "alphabeta", "aZa", &[], commands),
        &["by == or !=", "breakpoint 2\n[2]"],
    );
    let code = assembled("PUSH 7;PUSH 8;POP");
    let commands = format!("b 1:{} if queue == [7,8];c", code.trim().len());
    says(&debug(&sandbox, "alphalang", &code, &[], &commands), &["breakpoint 1\n"]);
    // 2^64 + 2 is the same float as 2^64.
    let commands = "b 2:3 if tape[1] == 18446744073709551618;c;p tape[1]";
    let done = debug(&sandbox, "alphaton", "AAsMsMsMsMsMsM\nOAC", &[], commands);
    says(&done, &["breakpoint 1\n[19]", "tape[1] = 18446744073709551618"]);
}

#[test]
fn text_is_escaped_alike_in_conditions_and_when_it_is_shown() {
    let sandbox = Sandbox::new();
    let code = r#"let s "a\n\\n\"" :m print 1"#;
    let done = debug(&sandbox, "alphacode", code, &[], r#"b m if s == "a\n\\n\"";c;p s"#);
    says(&done, &["breakpoint 1\n[1]", r#"s = "a\n\\n"""#]);
    sandbox.write("in", "61");
    let commands = r#"b 1:3 if text == "\n";c;p text"#;
    let done = debug(&sandbox, "alphaton", "IPA", &["--input", "in"], commands);
    says(&done, &["breakpoint 1\n[2]", r#"text = "\n""#]);
}

#[test]
fn a_watch_sees_a_change_that_printing_rounds_away() {
    let done = debug(&Sandbox::new(), "alphacode", "let x 0.5 add x 1e-9 print x", &[], "s;w x;c");
    says(&done, &["watch 1: x = 0.5 (was 0.5)\n[2]"]);
}

#[test]
fn until_leaves_the_innermost_loop_in_every_language() {
    let nested = "let i 0\n:outer let j 0\n:inner more j\ngotoiflss j 3 inner\nmore i\n\
                  gotoiflss i 2 outer\nprint i";
    let countdown = assembled(
        "PUSH 3;again: PUSH 1;SUB;PUSH QUEUEB;JUMPZ done;JUMP again;done: POP;PUSH 9;POP",
    );
    let subroutine = "let i 0 :a more i goto s :r gotoiflss i 3 a  exit 0 :s goto r";
    let iebel_subroutine = "1 3 0\n2 7 0\n2 0 5\n1 0 2\n0 0 -1\n9 1 -4\n2 0 3";
    let far_countdown = assembled(
        "PUSH 3;again: JUMP far;near: PUSH QUEUEB;JUMPZ done;JUMP again;\
         far: PUSH 1;SUB;JUMP near;done: POP;PUSH 9;POP",
    );
    let cases = [
        (
            "alphacode",
            nested,
            "u;s;u;u",
            &["not in a loop\n[1]", "loop\n[8] 5:1", "loop\n[19] 7:1"][..],
        ),
        // A loop that never repeats is still one, and a breakpoint comes first.
        ("alphacode", ":l print 1 gotoifis 1 2 l print 2 print 3", "u", &["left the loop\n[2]"]),
        ("alphacode", nested, "s 2;b 4 if j == 2;until;c", &["breakpoint 1\n[5]", "[14] 4:1"]),
        // A body may lie anywhere, and a jump back need not be a loop.
        ("alphacode", subroutine, "s;u;p i", &["left the loop\n[13] 1:46", "i = 3"]),
        ("alphacode", subroutine, "s 3;u", &["left the loop\n[13] 1:46"]),
        ("alphacode", "goto m :x exit 0 :m print 2 goto x", "s;u", &["not in a loop\n[2]"]),
        ("iebel", iebel_subroutine, "s 2;u", &["left the loop\n[14] 5:1"]),
        (
            "alphalang",
            &far_countdown,
            "w pushed;c;d;s 3;u;p queue",
            &["left the", "queue = [0, 0]"],
        ),
        ("alphaton", "AAAOSCpp", "s 4;u", &["left the loop\n[13] 1:7"]),
        ("iebel", "1 3 -5\n9 1 -4\n1 0 1\n0 0 -2", "s;u", &["left the loop\n[7] 4:1"]),
        ("alphabeta", "aaaZUU              bOMM", "s 6;u", &["left the loop\n[12] 1:23"]),
        (
            "alphalang",
            &countdown,
            "w pushed;c;d;s 3;u;p queue",
            &["left the loop", "queue = [0, 0]"],
        ),
    ];
    for (language, code, commands, words) in cases {
        says(&debug(&Sandbox::new(), language, code, &[], commands), words);
    }
}

#[test]
fn an_empty_line_repeats_the_last_step_or_back() {
    let done = debug(&Sandbox::new(), "alphabeta", "aaaaaaaa", &[], "s 3;p r1;;ba 2;;");
    says(&done, &["[3]", "r1 = 3\n[6]", "[4]", "[2]"]);
}

#[test]
fn a_profile_counts_each_line_of_the_listing() {
    let sandbox = Sandbox::new();
    let profile = |language: &str, code: &str, flags: &[&str]| {
        let words = ["run", "--profile", "--lang", language, "-e", code];
        finish(sandbox.command(ALPHAC).args(words).args(flags))
    };
    let counts = |done: &Done| -> Vec<u64> {
        done.stderr
            .lines()
            .filter_map(|line| line.split_whitespace().next()?.parse().ok())
            .collect()
    };
    // The end of the loop is a step, but has no line of its own.
    let done = profile("alphaton", "AAAOSCp", &[]);
    assert_eq!((done.status, done.text(), counts(&done)), (0, "0", vec![1, 1, 3, 3, 1, 14]));
    let explained =
        finish(sandbox.command(ALPHAC).args(["explain", "--lang", "alphaton", "-e", "AAAOSCp"]));
    let listed: Vec<_> = done.stderr.lines().take(5).map(|line| &line[3..]).collect();
    assert_eq!(listed, explained.text().lines().collect::<Vec<_>>());

    // A stop keeps its status, and the step that it cut short does not count.
    let done = profile("alphacode", ":l print 1 goto l print 2", &["--fuel", "2"]);
    assert_eq!((done.status, done.text(), counts(&done)), (3, "111", vec![3, 2, 0, 5]));
    let refused = profile("iebel", "1 65 -2", &["--engine", "jit"]);
    assert!(refused.status == 2 && refused.stderr.contains("--profile interprets"));
}
