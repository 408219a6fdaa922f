//! What differs most between machines, for `scripts/check-targets` to run under each emulator.

use crate::common::process::eventually;
use crate::common::terminal::Terminal;
use crate::common::{ALPHAC, ENGINES, Sandbox, feed, finish, in_shell, is_windows, project};

#[test]
#[ignore = "needs an emulator"]
fn every_byte_passes_through_unchanged() {
    let bytes: Vec<_> = (1..=255).chain(*b"\r\n\n\r\x1a\x04.").cycle().take(200_000).collect();
    Sandbox::under_each_engine("iebel", "2 1 -3\n1 0 3\n0 0 -1\n1 0 -2\n1 0 0", &[], |run| {
        assert!(feed(run, &bytes).ends_with(0, &[]).stdout == bytes)
    });
}

#[test]
#[ignore = "needs an emulator"]
fn floats_and_random_numbers_are_those_of_this_machine() {
    let doubles = "rand x let y x mul y i sin y let z i cos z tan z add y z \
                   let z x sqrt z mul y z mod y 0.3 add x y";
    for (body, flag) in [
        (doubles, "--seed=9"),
        ("let x i div x 7 mul x x add x 0.1 mul x 1e20 mod x 1000.3", "--compat"),
    ] {
        let code =
            format!("let i 0 :again {body} print x print ' ' more i gotoifislss i 20000 again");
        let here = Sandbox::new().alphac([
            "run",
            "--engine=interp",
            "--lang=alphacode",
            "-e",
            &code,
            flag,
        ]);
        Sandbox::under_each_engine("alphacode", &code, &[flag], |run| {
            assert!(finish(run).succeeds() == here.succeeds())
        });
    }
    Sandbox::under_each_engine("alphacode", "rand x print x", &[], |run| {
        assert_ne!(finish(run).succeeds(), finish(run).succeeds())
    });
}

#[test]
#[ignore = "needs an emulator"]
fn a_frame_of_many_pages_works() {
    let each = |words: fn(u32) -> String| (0..1500).map(words).collect::<String>();
    let set = each(|n| format!("rand v{n} "));
    let add = each(|n| format!("add s v{n} "));
    let code = format!("let i 0 let s 0 :again {set} {add} more i gotoifislss i 3 again print s");
    let here = Sandbox::new().alphac([
        "run",
        "--engine=interp",
        "--seed=1",
        "--lang=alphacode",
        "-e",
        &code,
    ]);
    Sandbox::under_each_engine("alphacode", &code, &["--seed=1", "-Zregion-cost=1000000"], |run| {
        assert_eq!(finish(run).succeeds(), here.succeeds())
    });
}

#[test]
#[ignore = "needs an emulator"]
fn a_terminal_takes_and_shows_utf8_and_ctrl_c_delivers_the_output() {
    Sandbox::under_each_engine(
        "alphacode",
        "print 'é?' get word print '€' print word print '!'",
        &[],
        |run| {
            let is_under_wine = is_windows() && run.get_program() != ALPHAC;
            let mut terminal = Terminal::start(run);
            terminal.screen.expect("é?");
            // Wine's console takes the terminal over only when it is first read.
            assert!(!is_under_wine || eventually(|| !terminal.is_cooked()));
            terminal.answer("", "ñż\r");
            terminal.screen.expect("€");
            terminal.screen.expect("ñż");
            assert_eq!(terminal.status(), Some(0));
        },
    );
    let code = "print 'kept' let name 'ready' let text 'x' fappend name text :spin goto spin";
    for engine in ENGINES {
        let sandbox = Sandbox::new();
        let run =
            sandbox.try_engine(engine, &["--lang=alphacode", "--allow-write", "-e", code]).unwrap();
        let mut terminal = Terminal::start(&mut in_shell(r#"exec "$@" >output"#, &run));
        assert!(eventually(|| sandbox.path("ready").exists()));
        terminal.answer("", "\x03");
        assert_ne!(terminal.status(), Some(0));
        assert_eq!(sandbox.read("output"), b"kept");
    }
}

#[test]
#[ignore = "needs an emulator"]
fn its_alphac_builds_and_compares() {
    if std::env::var_os("ALPHAC_TEST_ALPHAC").is_none() {
        return println!("skipped: no alphac has been built for this target");
    }
    let sandbox = Sandbox::new();
    sandbox.write("größe 1.ac", "print 'hi'").write("spin.ac", ":a goto a");
    let alphac = |arguments: &[&str]| finish(sandbox.chosen_alphac().args(arguments));
    alphac(&["build", "größe 1.ac"]).succeeds();
    let built = if is_windows() { "größe 1.exe" } else { "größe 1" };
    assert_eq!(finish(&mut sandbox.emulated(sandbox.path(built))).succeeds(), "hi");

    let done = alphac(&["compare", "--timeout=100", project("examples").to_str().unwrap()]);
    assert!(done.succeeds().lines().filter(|line| line.starts_with("agree")).count() >= 20);
    assert!(
        alphac(&["compare", "--timeout=1", "spin.ac"])
            .ends_with(2, &[])
            .text()
            .starts_with("undecided")
    );
    assert_eq!(sandbox.files().len(), 3);
}
