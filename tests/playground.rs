//! What the playground's engine calls, held to what the command prints.

use crate::common::{ALPHAC, Sandbox, assembled, finish};
use alphac::Options;
use alphac::playground::{self, Event, Form, Range, Session, Severity, Syntax};
use std::collections::BTreeSet;

fn language(name: &str) -> Syntax {
    Syntax::from_name(name).unwrap()
}

fn start(name: &str, code: &str) -> Session {
    Session::new(code.as_bytes(), language(name), &Options::default()).unwrap()
}

/// The piece of `text` that an editor would mark.
fn marked(text: &str, range: Range) -> String {
    let units: Vec<_> = text.encode_utf16().collect();
    String::from_utf16(&units[range.from as usize..range.to as usize]).unwrap()
}

fn registers(session: &Session) -> Vec<String> {
    let registers = session.view().registers.into_iter();
    registers.map(|register| format!("{} = {}", register.name, register.value)).collect()
}

#[test]
fn ranges_count_as_an_editor_does() {
    let file = "\u{feff}#!/usr/bin/env alphac é\r\nprint '😀é' pritn 1\r\ngoto nowhere".as_bytes();
    let text = playground::decode(file).unwrap();
    assert_eq!(text, "#!/usr/bin/env alphac é\nprint '😀é' pritn 1\ngoto nowhere");
    let problems = playground::check(file, language("alphacode"), &Options::default());
    let ranges: Vec<_> = problems.iter().map(|problem| problem.range.unwrap()).collect();
    assert_eq!(
        ranges.iter().map(|&at| marked(&text, at)).collect::<Vec<_>>(),
        ["pritn", "nowhere"]
    );
    assert_eq!((ranges[0].line, ranges[0].column), (2, 12));
    assert_eq!(problems[0].hint.as_deref(), Some("did you mean `print`?"));

    let text = "a\n😀\0b";
    let refused =
        &playground::check(text.as_bytes(), language("alphabeta"), &Options::default())[0];
    assert_eq!(
        (refused.severity, &marked(text, refused.range.unwrap())[..]),
        (Severity::Error, "\0")
    );
    let warned = &playground::check(b"print x", language("alphacode"), &Options::default())[0];
    assert_eq!(warned.severity, Severity::Warning);
}

#[test]
fn a_run_comes_back_for_input_and_pauses_and_does_neither_twice() {
    let mut session = start("alphaton", "Ip d r p");
    let asks = |question: &str| Event::NeedsInput { question: question.into() };
    let pause = Event::Pause { seconds: 0.5 };
    assert_eq!(session.run(100), asks("Integer: "));
    session.give_input(b"4");
    assert_eq!((session.run(100), session.status().steps), (asks("Integer: "), 0));
    session.give_input(b"2 0.5 7\n");
    assert_eq!(session.run(100), asks("Max: "));
    session.give_input(b"7\n");
    assert_eq!(
        [(); 3].map(|()| session.run(100)),
        [pause.clone(), pause, Event::Ended { status: 0 }]
    );
    assert_eq!(session.take_output(), b"427");

    session.back(3);
    assert_eq!((session.status().steps, session.status().output_length), (2, 2));
    assert_eq!((session.run(100), session.take_output()), (Event::Ended { status: 0 }, Vec::new()));
    assert!(session.profile().iter().all(|line| line.count == 1));
}

#[test]
fn a_run_stops_at_traps_and_faults() {
    let code = "let i 0\n:l more i gotoiflss i 9 l\nprint j";
    let mut session = start("alphacode", code);
    let stopped = |reason: &str| Event::Stopped { reasons: vec![reason.into()] };
    assert_eq!(marked(code, session.add_breakpoint("l if i == 4").unwrap().range), "more i");
    assert_eq!(session.run(2), Event::Running);
    assert_eq!(session.run(100), stopped("breakpoint 1"));
    assert_eq!(registers(&session), ["i = 4", "j = not set"]);
    session.set_until(true);
    assert_eq!([session.run(3), session.run(100)], [Event::Running, stopped("left the loop")]);
    let Event::Failed { status: 1, message, range } = session.run(100) else { panic!() };
    assert_eq!([message, marked(code, range)], ["the variable `j` is not set", "print j"]);
    assert_eq!(session.state(), b"i = 9\n");
    assert_eq!(session.profile().iter().map(|line| line.count).collect::<Vec<_>>(), [1, 9, 9, 0]);
}

#[test]
fn a_form_is_run_by_statement_and_stops_before_the_first() {
    let code = "# é\nr1 = 300\nr3 = r1";
    let mut session = start("rab", code);
    assert_eq!(session.instruction_starts(), [4, 13]);
    session.add_breakpoint("1").unwrap();
    assert_eq!(session.run(1), Event::Stopped { reasons: vec!["breakpoint 1".into()] });
    assert_eq!(session.run(1), Event::Running);
    assert_eq!(marked(code, session.status().next.unwrap().range), "r3 = r1");
    assert_eq!(registers(&session)[0], "r1 = 300");
}

#[test]
fn endless_output_comes_in_bounded_pieces() {
    let mut session = start("alphacode", ":l print 'abcdefgh' goto l");
    assert_eq!((session.run(u32::MAX), session.take_output().len()), (Event::Running, 64 << 10));
}

#[test]
fn each_machine_is_drawn() {
    let ended = |name, code: &str| {
        let mut session = start(name, code);
        assert_eq!(session.run(1000), Event::Ended { status: 0 });
        session
    };
    let session = ended("alphabeta", "aaCSI");
    let memory = session.view().cells.unwrap();
    assert_eq!((memory.length, memory.pointer, &memory.values[1][..]), (1024, Some(1), "2"));
    assert_eq!(registers(&session)[..3], ["r1 = 2", "r2 = 0", "r3 = 2"]);

    let session = ended("alphalang", &assembled("PUSH 7;PUSH 8;POP"));
    assert_eq!(session.view().cells.unwrap().values, ["8"]);
    assert_eq!(registers(&session), ["popped = 7", "pushed = 8"]);
    let push = &ended("alphalang", "y").view().alphabet[3];
    assert_eq!((push.letter, &push.meaning[..]), ('b', "push"));

    let mut session = start("iebel", "3 9 -1");
    assert_eq!(registers(&session), ["a = 3", "b = 9"]);
    session.run(1);
    assert_eq!(session.view().cells.unwrap().values[3], "9");
}

#[test]
fn a_view_is_small_however_large_the_state_is() {
    // A million cells, and -(2^1048576) in the 300,000th.
    let mut session = start("alphaton", &format!("ciAA{}sESM", "sM".repeat(20)));
    session.give_input(b"1000000 300000\n");
    assert_eq!(session.run(1000), Event::Ended { status: 0 });
    let tape = session.view().cells.unwrap();
    assert_eq!((tape.length, tape.pointer, tape.values.len()), (1_000_000, Some(299_999), 256));
    assert_eq!(tape.values[299_999 - tape.first], "-...940335579136 (1048577 bits)");

    let mut session = start("alphacode", "let s 'é' :l cat s s goto l");
    session.run(41);
    assert_eq!(registers(&session), [format!("s = \"{}...\"", "é".repeat(197))]);
}

const TARGETS: [&str; 3] =
    ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu", "riscv64gc-unknown-linux-gnu"];

#[test]
fn listings_are_the_commands_and_know_where_their_lines_came_from() {
    let code = "get s num s\nlet i 1\n:l mul i s\ngotoiflss i 1000 l\nprint i";
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", code);
    let forms = [
        (Form::PlainIr, &["--emit", "clif", "-Z", "ir=plain"][..]),
        (Form::OptimisedIr, &["--emit", "clif"]),
        (Form::Assembly, &["--emit", "asm"]),
    ];
    for target in TARGETS {
        for (form, flags) in forms {
            let options = &Options::default();
            let listing =
                playground::listing(code.as_bytes(), language("alphacode"), options, form, target);
            let playground::Listing { text, origins } = listing.unwrap();
            let mut build = sandbox.command(ALPHAC);
            build.args(["build", "a.ac", "--target", target]).args(flags);
            assert_eq!(text, finish(&mut build).succeeds());
            assert_eq!(origins.len(), text.lines().count());
            assert!(!text.contains("debug"), "{text}");

            // The multiplication has a tag, and the comparison is part of a branch.
            let lines_of = |words: &[&str]| -> BTreeSet<_> {
                let has_word = |line: &str| words.iter().any(|word| line.contains(word));
                let found = text.lines().zip(&origins).filter(|(line, _)| has_word(line));
                found.map(|(_, origin)| origin.map(|range| range.line)).collect()
            };
            assert_eq!(lines_of(&["fmul", "mulsd"]), [Some(3)].into(), "{text}");
            assert_eq!(lines_of(&["fcmp", "ucomisd", "flt."]), [Some(4)].into(), "{text}");
        }
    }
}
