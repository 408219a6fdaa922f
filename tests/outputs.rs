//! What `-o` does to links, descriptors and pipes, for each command that has it.

use crate::common::{ALPHAC, Sandbox, finish, in_shell};
use std::os::unix::fs::{FileTypeExt, symlink};
use std::process::Command;

/// Calls `check` with each command that writes a file, up to its `-o`, and the bytes that it
/// writes.
fn with_each_writer(check: impl Fn(&Sandbox, &Command, &[u8])) {
    for arguments in [
        "build hello.ac",
        "build hello.ac --emit obj",
        "build hello.ac --emit asm",
        "asm a.ral",
        "runtime",
    ] {
        println!("for {arguments}");
        let sandbox = Sandbox::with_hello();
        let mut command = sandbox.write("a.ral", "PUSH 72").command(ALPHAC);
        finish(&mut in_shell(r#""$@" plain"#, command.args(arguments.split(' ')).arg("-o")))
            .succeeds();
        check(&sandbox, &command, &sandbox.read("plain"));
    }
}

#[test]
fn an_open_descriptor_is_written_to_where_it_stands() {
    with_each_writer(|sandbox, command, written| {
        symlink("/proc/self/fd/1", sandbox.path("link")).unwrap();
        symlink("link", sandbox.path("chain")).unwrap();
        for call in
            ["link >>log", "chain >>log", "/dev/stdout >>log", "/dev/fd/7 7>>log", "/proc/$$/fd/8"]
        {
            sandbox.write("log", "before\n");
            finish(&mut in_shell(
                &format!(r#"exec 8>>log; "$@" {call} && echo after >>log"#),
                command,
            ))
            .succeeds();
            assert!(sandbox.read("log") == [b"before\n", written, b"after\n"].concat(), "{call}");
        }
        finish(&mut in_shell(r#"{ echo before; "$@" link; echo after; } >log"#, command))
            .succeeds();
        assert!(sandbox.read("log") == [b"before\n", written, b"after\n"].concat());
        assert!(sandbox.path("link").is_symlink() && sandbox.path("chain").is_symlink());
    });
}

#[test]
fn a_link_is_written_through_whether_or_not_it_dangles() {
    with_each_writer(|sandbox, command, written| {
        sandbox.write("folder/old", "earlier");
        for (target, link) in
            [("new", "folder/dangling"), ("folder/dangling", "chain"), ("folder/old", "live")]
        {
            symlink(target, sandbox.path(link)).unwrap();
        }
        finish(&mut in_shell(r#""$@" chain && "$@" live"#, command)).succeeds();
        assert!(sandbox.read("folder/new") == written && sandbox.read("folder/old") == written);

        symlink("ring", sandbox.path("ring")).unwrap();
        finish(&mut in_shell(r#""$@" ring"#, command))
            .ends_with(2, &["cannot write ring", "symbolic links"]);
        assert!(
            ["folder/dangling", "chain", "live", "ring"]
                .iter()
                .all(|link| sandbox.path(link).is_symlink())
        );
    });
}

#[test]
fn a_named_pipe_is_written_to_and_kept() {
    with_each_writer(|sandbox, command, written| {
        let done = finish(&mut in_shell(r#"mkfifo pipe; "$@" pipe & cat pipe; wait $!"#, command));
        assert!(done.ends_with(0, &[]).stdout == written);
        assert!(sandbox.path("pipe").metadata().unwrap().file_type().is_fifo());
    });
}

#[test]
fn a_reader_that_goes_away_ends_the_command_silently() {
    for name in ["-", "/dev/stdout"] {
        let script = format!(r#""$@" runtime -o {name} | head -c7; echo " ${{PIPESTATUS[0]}}""#);
        assert_eq!(
            finish(&mut in_shell(&script, Sandbox::new().command(ALPHAC).current_dir("/")))
                .succeeds(),
            "!<arch> 141\n"
        );
    }
}

#[test]
fn the_source_is_never_the_output() {
    let sandbox = Sandbox::new();
    sandbox.write("plain", "print 1");
    symlink("plain", sandbox.path("soft")).unwrap();
    std::fs::hard_link(sandbox.path("plain"), sandbox.path("hard")).unwrap();
    for output in [&[][..], &["-o", "./plain"], &["-o", "soft"], &["-o", "hard"]] {
        sandbox
            .alphac([&["build", "--lang", "alphacode", "plain"], output].concat())
            .ends_with(2, &["is the source file"]);
    }
    for script in ["- -o plain <plain", "plain -o /dev/stdout >>plain"] {
        finish(&mut in_shell(
            &format!(r#""$@" build --lang alphacode {script}"#),
            &sandbox.command(ALPHAC),
        ))
        .ends_with(2, &["is the source file"]);
    }
    assert_eq!(sandbox.read("plain"), b"print 1");
}
