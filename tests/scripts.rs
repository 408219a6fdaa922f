//! Programs as scripts and in pipes, and files as people save them.

use crate::common::process::eventually;
use crate::common::{ALPHAC, ENGINES, Sandbox, feed, finish, in_shell};
use std::os::fd::AsRawFd;
use std::path::Path;

#[test]
fn a_script_runs_by_its_shebang() {
    let sandbox = Sandbox::new();
    sandbox.write("plain.ac", "#!/usr/bin/env alphac\nprint 'hi' exit 4");
    sandbox.write("flagged", "#!/usr/bin/env -S alphac --compat --lang alphabeta\naaagqM");
    let run = |name: &str| {
        let script = format!("chmod +x {name}; PATH=$(dirname \"$1\"):$PATH ./{name}");
        finish(&mut in_shell(&script, &sandbox.command(Path::new(ALPHAC))))
    };
    assert_eq!(run("plain.ac").ends_with(4, &[]).text(), "hi");
    assert_eq!(run("flagged").succeeds(), "2");
}

#[test]
fn a_command_wins_over_a_file_and_a_slip_gets_a_suggestion() {
    let sandbox = Sandbox::new();
    sandbox.write("languages", "print 1").write("bulid", "print 2");
    assert!(sandbox.alphac(["languages"]).succeeds().contains("iebel"));
    assert_eq!(sandbox.alphac(["bulid", "--lang", "alphacode"]).succeeds(), "2");
    sandbox.alphac(["chekc", "x.ac"]).ends_with(2, &["'check'"]);
    sandbox.alphac(["missing.ac"]).ends_with(2, &["cannot read missing.ac"]);
}

#[test]
fn a_dash_is_a_program_on_standard_input() {
    let sandbox = Sandbox::new();
    sandbox.write("name.txt", "Ada\n");
    let piped = |arguments: &str, program| {
        feed(sandbox.command(ALPHAC).args(arguments.split(' ')), program)
    };
    assert_eq!(piped("run --lang alphacode -", "get s print s print '!'").succeeds(), "!");
    assert_eq!(piped("- --lang alphacode --input name.txt", "get s print s").succeeds(), "Ada");
    piped("run - --lang alphacode --input nothing", "").ends_with(2, &["cannot read nothing"]);
    piped("run -", "print 1").ends_with(2, &["<stdin>", "--lang"]);
    piped("check --lang alphacode -", "print 1\npritn").ends_with(2, &["<stdin>:2:1"]);
    assert!(piped("explain --lang alphacode -", "sqrt x").succeeds().contains("x = sqrt(x)"));
    piped("build --lang alphacode -", "print 1").ends_with(2, &["-o"]);
    piped("build --lang alphacode - -o built", "print 1").succeeds();
    assert_eq!(finish(&mut sandbox.command(sandbox.path("built"))).succeeds(), "1");
    let letters = piped("asm -", "PUSH 72\nOUTPUT").stdout;
    assert_eq!(
        feed(sandbox.command(ALPHAC).args(["--lang", "alphalang", "-"]), letters).succeeds(),
        "H"
    );
}

#[test]
fn check_warns_where_the_bytes_of_a_file_would_move_a_jump() {
    let sandbox = Sandbox::new();
    let check = |bytes: &[u8]| sandbox.write("x.abc", bytes).alphac(["check", "--compat", "x.abc"]);
    check(b"aaaZYUZ\r\naCMbbO").ends_with(0, &["x.abc:1:8", "Try It Online", "LF"]);
    check(b"aaaZYUZ\xe9aCMbbO").ends_with(0, &["x.abc:1:8", "Try It Online"]);
    check(b"aaaZYUZ\naCMbbO").succeeds();
    check(b"aaaZYUZ\naCMbbO\r\n").succeeds();
}

#[test]
fn check_mentions_extras_where_they_seem_to_be_used() {
    let check = |flags: &[&str], code| {
        Sandbox::new().alphac([&["check", "--lang", "alphabeta", "-e", code], flags].concat())
    };
    check(&[], "aag4M").ends_with(0, &["<code>:1:4", "--extras"]);
    check(&["--extras"], "aag4M").succeeds();
    check(&[], "aCM  (2024)").succeeds();
}

#[test]
fn invisible_characters_are_space_in_a_source_and_escaped_in_a_message() {
    let runs = |language, code, input: &str, output| {
        Sandbox::under_each_engine(language, code, &[], |run| {
            assert_eq!(feed(run, input).succeeds(), output)
        })
    };
    runs("alphacode", "print 1\n\u{feff}print\u{200b}2\u{2060} print '\u{200b}'", "", "12\u{200b}");
    runs("iebel", "\n\u{feff}1\u{200b}65 -2", "", "A");
    runs("alphaton", "IpIp", "\u{feff}12 3", "123");
    runs("alphaton", "Ip", "\u{feff}\n4", "4");
    Sandbox::under_each_engine("alphaton", "II", &[], |run| {
        feed(run, "1 \u{feff}2").ends_with(1, &["`\\u{feff}2`"]);
    });
    Sandbox::new()
        .alphac(["--lang", "alphacode", "-e", "pri\u{ad}nt 1"])
        .ends_with(2, &["pri\\u{ad}nt"]);
}

#[test]
fn a_hint_never_guesses_at_a_meaning() {
    let refusal = |code| Sandbox::new().alphac(["--lang", "alphacode", "-e", code]).stderr;
    assert!(
        refusal("gotoifne 1 2 m :m")
            .contains("`gotoifis`, `gotoifisnt`, `gotoiflss` and `gotoifgtr`")
    );
    assert!(refusal("sqtr x").contains("did you mean `sqrt`?"));
    for code in ["gotoifisgte 1 2 m :m", "set x 1", "min x 1", "tanh x", "exce 'ls'"] {
        assert!(
            refusal(code).contains("expected a command") && !refusal(code).contains("did you mean"),
            "{code}"
        );
    }
    Sandbox::new()
        .alphac(["--compat", "--lang", "alphacode", "-e", "rand x"])
        .ends_with(2, &["drop --compat"]);
}

#[test]
fn fappend_needs_its_flag_and_stays_in_the_current_folder() {
    for engine in ENGINES {
        let sandbox = Sandbox::new();
        sandbox
            .write("x.ac", "get name let n 0.5 fappend name n fappend name '\\n'")
            .write("folder/kept", "");
        std::os::unix::fs::symlink("folder/kept", sandbox.path("link")).unwrap();
        std::os::unix::fs::symlink("folder/new", sandbox.path("dangling")).unwrap();
        finish(sandbox.command("mkfifo").arg("pipe")).succeeds();
        let refused = sandbox
            .try_engine(engine, &["x.ac"])
            .map_or_else(|refused| refused, |mut run| finish(&mut run));
        refused.ends_with(2, &["x.ac:1:20", "--allow-write"]);

        let run = &mut sandbox.try_engine(engine, &["--allow-write", "x.ac"]).unwrap();
        for _ in 0..2 {
            feed(run, "log é").succeeds();
        }
        assert_eq!(sandbox.read("log é"), b"0.5\n0.5\n");
        for name in [
            "",
            ".",
            "..",
            "folder",
            "folder/kept",
            "./log",
            "a\\b",
            "a\0b",
            "link",
            "dangling",
            "pipe",
        ] {
            feed(run, name).ends_with(1, &["x.ac:1:20", "cannot append"]);
        }
        assert!(sandbox.read("folder/kept").is_empty() && !sandbox.path("folder/new").exists());
    }
    let code = "let f 1 fappend f 2";
    Sandbox::under_each_engine("alphacode", code, &["--allow-write"], |run| {
        finish(run).ends_with(1, &["holds a number"]);
    });
    Sandbox::new()
        .alphac(["compare", "--allow-write", "--lang", "alphacode", "-e", code])
        .ends_with(2, &["writes to files"]);
}

#[test]
fn fappend_waits_for_a_lease_to_be_given_up() {
    /// Chooses the signal that tells a holder to give its lease up. The `libc` crate lacks it.
    const F_SETSIG: i32 = 10;
    Sandbox::under_each_engine("alphacode", "fappend 'log' 'new'", &["--allow-write"], |run| {
        let path = run.get_current_dir().unwrap().join("log");
        std::fs::write(&path, "old ").unwrap();
        let file = std::fs::File::open(&path).unwrap();
        // SAFETY: the descriptor is open, and each of these commands takes a number.
        let control =
            |command, value: i32| unsafe { libc::fcntl(file.as_raw_fd(), command, value) };
        assert_eq!(control(F_SETSIG, libc::SIGURG), 0);
        // Another test's child holds the descriptor of that write until it has started.
        assert!(eventually(|| control(libc::F_SETLEASE, libc::F_RDLCK) == 0));
        let mut child = run.spawn().unwrap();
        assert!(eventually(|| control(libc::F_GETLEASE, 0) == libc::F_UNLCK));
        assert_eq!(control(libc::F_SETLEASE, libc::F_UNLCK), 0);
        assert!(child.wait().unwrap().success());
        assert_eq!(std::fs::read(&path).unwrap(), b"old new");
    });
}
