//! The programs and the input that people bring.

use crate::common::terminal::Terminal;
use crate::common::{ALPHAC, Sandbox, assembled, feed, finish, in_shell};

#[test]
fn a_terminal_is_told_once_if_compat_would_change_a_program() {
    let sandbox = Sandbox::new();
    sandbox.write("jump.abc", "ZUZR     aCM").write("xor.abc", "aaaggqM").write("same.abc", "aCM");
    let shown = |call: &str| {
        let mut command = sandbox.command(ALPHAC);
        let script = r#""$@"; echo " status $?."; read"#;
        let terminal = Terminal::start(&mut in_shell(script, command.args(call.split(' '))));
        terminal.screen.expect(" status 0.").replace(" status 0.", "")
    };
    for (call, place, output) in [
        ("jump.abc", "`R` at 1:4", "0"),
        ("xor.abc", "`q` at 1:6", "0"),
        ("build jump.abc", "`R`", ""),
    ] {
        let text = shown(call);
        let (note, rest) = text.split_once("\r\n").unwrap();
        assert!(
            [place, "--compat", "--no-compat"].iter().all(|word| note.contains(word)),
            "{note}"
        );
        assert_eq!(rest, output);
    }
    assert_eq!(shown("--compat jump.abc"), "1");
    assert_eq!(shown("--no-compat jump.abc"), "0");
    assert_eq!(shown("--compat --no-compat jump.abc"), "0");
    assert_eq!(shown("same.abc"), "1");
    assert_eq!(sandbox.alphac(["jump.abc"]).succeeds(), "0");
}

#[test]
fn input_that_a_program_does_not_take_is_left_in_its_file() {
    let long = "x".repeat(300_000) + "\nrest";
    // The loops get hot, so that they read with the cursor in a register.
    let cases = [
        ("alphacode", "get a", &[][..], "one\r\ntwo\nthree\n", "two\nthree\n"),
        ("alphacode", "get a", &["--compat"], "one two\n", " two\n"),
        ("alphacode", "get a exit 4", &[], "one\ntwo", "two"),
        ("alphacode", "print ''", &[], "all", "all"),
        ("alphaton", "II", &[], "1 2\n3", "\n3"),
        ("alphalang", &assembled("INPUT;INPUT"), &[], "aéz", "z"),
        ("alphabeta", "iJZYSZO", &[], &long, "rest"),
        ("alphabeta", "iJZYSZOyu", &[], &long, "rest"),
        ("alphabeta", "iJZYSZO", &["--fuel=2"], "abcde\n", "de\n"),
    ];
    for (language, code, flags, input, left) in cases {
        Sandbox::under_each_engine(language, code, flags, |run| {
            assert_eq!(feed(&mut in_shell(r#""$@"; cat"#, run), input).text(), left, "{code}");
        });
    }
    let sandbox = Sandbox::with_hello();
    let mut debug = in_shell(r#""$@" debug hello.ac; cat"#, &sandbox.command(ALPHAC));
    assert_eq!(feed(&mut debug, "quit\nrest").text(), "rest");
}

#[test]
fn a_byte_order_mark_is_no_part_of_the_first_line() {
    let code = "get a get b print a print '|' print b";
    let input = "\u{feff}yes\r\n\u{feff}no";
    Sandbox::under_each_engine("alphacode", code, &[], |run| {
        assert_eq!(feed(run, input).succeeds(), "yes|\u{feff}no");
    });
    Sandbox::under_each_engine("alphacode", code, &["--compat"], |run| {
        assert_eq!(feed(run, input).succeeds(), "\u{feff}yes|\u{feff}no");
    });
}

#[test]
fn a_fault_over_utf16_input_says_so() {
    for (language, code) in [("alphacode", "get a num a"), ("alphaton", "I"), ("alphaton", "d")] {
        Sandbox::under_each_engine(language, code, &[], |run| {
            for input in [&b"\xff\xfe1\x002\0\r\0\n\0"[..], b"\xfe\xff\x001\0\n", b"\x001\x002\0\n"]
            {
                feed(run, input).ends_with(1, &["looks like UTF-16"]);
            }
            assert!(!feed(run, "x\n").ends_with(1, &["`x`"]).stderr.contains("UTF-16"));
        });
    }
}

#[test]
fn fuel_takes_powers_of_a_thousand() {
    Sandbox::under_each_engine("alphacode", ":a print 1 goto a", &["--fuel", "2k"], |run| {
        assert_eq!(finish(run).ends_with(3, &["fuel"]).stdout.len(), 2001);
    });
}

#[test]
fn habits_from_other_languages_get_a_hint() {
    let run = |code: &str| Sandbox::new().alphac(["--lang", "alphacode", "-e", code]);
    run("print hello there").ends_with(2, &["quotes", "`\"hello there\"`"]);
    run("let s you got it\nprint s").ends_with(2, &["`\"you got it\"`"]);
    run("goto 2").ends_with(2, &["not to a line number", "`:2`"]);
    run("goto end").ends_with(2, &["`:end`"]);
    run("again: goto again").ends_with(2, &["`:again`"]);
    // Here quotes would change what was plainly meant.
    run("let a 1 print a pritn a").ends_with(2, &["did you mean `print`?"]);
    for code in ["get a get b print a b", "print hello\nthere"] {
        assert!(!run(code).ends_with(2, &[]).stderr.contains("quotes"), "{code}");
    }
}

#[test]
fn the_fault_over_a_bad_character_gives_its_value() {
    for (value, words) in [
        ("1114112", "cannot write 1114112"),
        ("55296", "cannot write 55296"),
        ("-1", "cannot write -1"),
        ("99999999999999999999", "cannot write a number of over 18 digits"),
    ] {
        let code = assembled(&format!("PUSH {value};OUTPUT"));
        Sandbox::under_each_engine("alphalang", &code, &[], |run| {
            finish(run).ends_with(1, &[words]);
        });
    }
}
