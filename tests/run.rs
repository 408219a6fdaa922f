//! `alphac run`: its arguments, its messages, and the files that people bring.

use crate::common::terminal::Terminal;
use crate::common::{ALPHAC, ENGINES, Engine, Sandbox, feed, finish};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

#[test]
fn the_language_comes_from_the_flag_or_the_extension_in_any_case() {
    let sandbox = Sandbox::new();
    sandbox.write("a.AC", "print 1").write("a.txt", "print 2");
    assert_eq!(sandbox.alphac(["run", "a.AC"]).succeeds(), "1");
    assert_eq!(sandbox.alphac(["run", "--lang", "alphaCode", "a.txt"]).succeeds(), "2");
    sandbox
        .alphac(["run", "a.txt"])
        .ends_with(2, &["--lang", "alphabeta, alphalang, alphaton, alphacode, iebel"]);
    sandbox.alphac(["run", "-e", "print 1"]).ends_with(2, &["<code>", "--lang"]);
    assert!(sandbox.alphac(["languages"]).succeeds().contains("alphaton   .alpton .alphaton\n"));
}

#[test]
fn a_wrong_call_is_status_2() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ac", "");
    for wrong in [
        "",
        "fly",
        "run",
        "run a.ac -e x",
        "run a.ac --fuel -1",
        "run a.ac --max-memory lots",
        "run a.ac --trace --engine jit",
    ] {
        assert!(!sandbox.alphac(wrong.split_whitespace()).ends_with(2, &[]).stderr.is_empty());
    }
}

#[test]
fn every_command_has_help_with_an_example() {
    for command in
        ["run", "build", "runtime", "compare", "check", "explain", "asm", "repl", "completions"]
    {
        assert!(
            Sandbox::new().alphac([command, "--help"]).succeeds().contains("\nExample"),
            "{command}"
        );
    }
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::new().alphac(["completions", shell]);
        assert!(
            ["compare", "max-memory", "alphaton"]
                .iter()
                .all(|word| script.succeeds().contains(word)),
            "{shell}"
        );
    }
}

#[test]
fn a_fault_keeps_the_output_and_shows_its_place() {
    let sandbox = Sandbox::new();
    sandbox.write("a.abc", "ebbbCL\né yu");
    let [interpreted, compiled, auto, hurried, built] =
        ENGINES.map(|engine| finish(&mut sandbox.try_engine(engine, &["a.abc"]).unwrap()));
    assert_eq!([interpreted, auto, hurried].each_ref(), [&compiled; 3]);
    assert_eq!(
        compiled.stderr,
        "error: division by zero\n --> a.abc:2:4\n  |\n2 | é yu\n  |    ^\n"
    );
    assert_eq!(
        (built.status, built.text(), built.stderr.as_str()),
        (1, "a", "a.abc:2:4: error: division by zero\n")
    );
    assert_eq!((compiled.status, compiled.text()), (1, "a"));
}

#[test]
fn refusals_give_hints() {
    let run = |code: &str| Sandbox::new().alphac(["run", "--lang", "alphacode", "-e", code]);
    run("pritn 1").ends_with(2, &["<code>:1:1", "did you mean `print`?"]);
    run(":again goto agian").ends_with(2, &["<code>:1:13", "did you mean `again`?"]);
    run("print “a b”").ends_with(2, &["curly quotes"]);
    run("print “a”").ends_with(1, &["curly quotes"]);
}

#[test]
fn a_long_line_is_cut_and_control_characters_are_escaped() {
    let sandbox = Sandbox::new();
    sandbox.write("\x1b.ac", format!("{}\x1b[2J {0}", "print 1 ".repeat(5000)));
    let done = sandbox.alphac(["run", "\x1b.ac"]);
    done.ends_with(2, &["\\u{1b}.ac:1:40001", "`\\u{1b}[2J`"]);
    assert!(done.stderr.len() < 500 && !done.stderr.contains('\x1b'));
    Sandbox::under_each_engine("alphaton", "I", &[], |run| {
        feed(run, "\x1b[2J").ends_with(1, &["found `\\u{1b}[2J`"]);
    });
}

#[test]
fn colour_is_for_terminals_that_want_it() {
    let shown = |no_color: &str| {
        let terminal = Terminal::start(
            Sandbox::new().command(ALPHAC).current_dir("/").env("NO_COLOR", no_color).args([
                "run",
                "--lang=iebel",
                "-e=x",
            ]),
        );
        terminal.screen.expect("^")
    };
    assert!(shown("").contains("\x1b["));
    assert!(!shown("1").contains('\x1b'));
}

#[test]
fn awkward_paths_work_and_missing_ones_say_why() {
    let sandbox = Sandbox::new();
    for name in [&b"two words.ac"[..], b"it's \"$(quoted)\".ac", b"caf\xe9.ac", b"-dash.ac"]
        .map(OsStr::from_bytes)
    {
        sandbox.write(name, "print 7");
        for engine in ENGINES {
            assert_eq!(
                finish(&mut sandbox.try_engine(engine, &["--".as_ref(), name]).unwrap()).succeeds(),
                "7"
            );
        }
        assert!(
            sandbox
                .alphac(["compare".as_ref(), "--".as_ref(), name])
                .succeeds()
                .starts_with("agree")
        );
    }
    sandbox.write("folder.ac/inside", "");
    sandbox.alphac(["run", "folder.ac"]).ends_with(2, &["folder.ac", "directory"]);
    sandbox.alphac(["run", "missing.ac"]).ends_with(2, &["missing.ac", "No such file"]);
}

#[test]
fn a_seed_gives_the_same_numbers_everywhere() {
    let code = "rpRrpRrp";
    let input = "1 1000 -5 5 0 1000000000000000000000000000000";
    // From xoshiro256++ seeded by SplitMix64, as the manual describes.
    let drawn = "160-43975201792667046296173211020";
    Sandbox::under_each_engine("alphaton", code, &["--seed", "42"], |run| {
        assert_eq!(feed(run, input).succeeds(), drawn)
    });

    let sandbox = Sandbox::new();
    let mut built = sandbox
        .try_engine(Engine::Executable, &["--lang", "alphaton", "-e", code, "--seed", "1"])
        .unwrap();
    assert_eq!(feed(built.env("ALPHAC_SEED", "42"), input).succeeds(), drawn);
    feed(built.env("ALPHAC_SEED", "x"), input).ends_with(2, &["ALPHAC_SEED"]);
    Sandbox::under_each_engine("alphaton", code, &[], |run| {
        assert_ne!(feed(run, input).succeeds(), feed(run, input).succeeds())
    });
}

#[test]
fn no_delay_reads_the_delay_and_does_not_wait() {
    Sandbox::under_each_engine("alphaton", "dIp", &["--no-delay"], |run| {
        assert_eq!(feed(run, "1e9 5").succeeds(), "5")
    });
}

#[test]
fn remainders_are_exact_on_both_sides_of_the_inline_path() {
    let cases = [
        ("9007199254740991 10", "1"),
        ("9223372036854775808 7", "1"),
        ("-7 2", "-1"),
        ("7.5 2", "1.5"),
        ("7 -2", "1"),
        ("1 0.25", "0"),
        ("1 0", "nan"),
        ("3 1e999", "3"),
    ];
    let step = |(operands, _): &(&str, &str)| {
        operands
            .split_once(' ')
            .map(|(a, b)| format!("let a {a} let b {b} mod a b print a print ' '\n"))
            .unwrap()
    };
    let code = format!(
        "let n 0 :again {} more n gotoifislss n 1 again",
        cases.iter().map(step).collect::<String>()
    );
    let expected: String = cases.map(|(_, result)| format!("{result} ")).concat();
    Sandbox::under_each_engine("alphacode", &code, &[], |run| {
        assert_eq!(finish(run).succeeds(), expected)
    });
}
