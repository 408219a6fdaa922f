//! `alphac build` and `alphac runtime`.

use crate::common::{ALPHAC, Sandbox, finish, in_shell};
use object::{Object, ObjectSymbol};

#[test]
fn an_executable_runs_without_its_source_or_any_environment() {
    let sandbox = Sandbox::with_hello();
    assert_eq!(sandbox.alphac(["build", "hello.ac"]).succeeds(), "");
    std::fs::remove_file(sandbox.path("hello.ac")).unwrap();
    assert_eq!(sandbox.files(), ["hello"]);
    assert_eq!(finish(sandbox.command(sandbox.path("hello")).env_clear()).succeeds(), "hihi");
}

#[test]
fn an_object_links_by_hand() {
    let sandbox = Sandbox::with_hello();
    sandbox.alphac(["build", "--emit", "obj", "--cpu", "native", "hello.ac"]).succeeds();
    sandbox.alphac(["runtime", "-o", "runtime.a"]).succeeds();
    finish(sandbox.command("cc").args(["hello.o", "runtime.a"])).succeeds();
    assert_eq!(finish(&mut sandbox.command(sandbox.path("a.out"))).succeeds(), "hihi");
}

#[test]
fn an_object_links_only_with_a_runtime_of_its_own_layout() {
    let sandbox = Sandbox::with_hello();
    sandbox.alphac(["build", "--emit", "obj", "hello.ac"]).succeeds();
    sandbox.alphac(["runtime", "-o", "runtime.a"]).succeeds();
    let bytes = sandbox.read("hello.o");
    let object = object::File::parse(&*bytes).unwrap();
    let mut names = object.symbols().filter_map(|symbol| symbol.name().ok());
    let start = names.find(|name| name.starts_with("alphac_start_")).unwrap();
    // The second is what objects named while the symbol held a version.
    for other in ["alphac_start_0123456789abcdef", "alphac_start_0_1"] {
        finish(sandbox.command("objcopy").args([
            &format!("--redefine-sym={start}={other}"),
            "hello.o",
            "other.o",
        ]))
        .succeeds();
        finish(sandbox.command("cc").args(["other.o", "runtime.a"])).ends_with(1, &[other]);
    }
}

#[test]
fn an_executable_asks_the_system_for_its_seed() {
    let sandbox = Sandbox::new();
    let stand_in =
        "int getentropy(char *at, unsigned long n) { while (n--) at[n] = n ? 0 : 42; return 0; }";
    sandbox.write("entropy.c", stand_in).write("draw.ac", "rand x print x");
    sandbox.alphac(["build", "draw.ac", "--linker", "cc entropy.c"]).succeeds();
    assert_eq!(
        finish(&mut sandbox.command(sandbox.path("draw"))).succeeds(),
        sandbox.alphac(["run", "--seed=42", "draw.ac"]).succeeds()
    );
}

/// Not every machine has a static C library, so this links what one would bring.
#[test]
fn the_runtime_yields_to_a_real_unwinder() {
    let sandbox = Sandbox::with_hello();
    sandbox.write("unwinder.c", "void _Unwind_Resume(void *exception) {}");
    sandbox.alphac(["build", "hello.ac", "--linker", "cc unwinder.c"]).succeeds();
    assert_eq!(finish(&mut sandbox.command(sandbox.path("hello"))).succeeds(), "hihi");
}

#[test]
fn listings_go_to_standard_output() {
    let sandbox = Sandbox::new();
    sandbox.write("hello.ac", "let n 0 :again print 'hi' add n 0.5 gotoifislss n 2 again");
    for (flags, instruction) in [
        (&["--emit", "clif"][..], "fadd"),
        (&["--emit", "asm", "--target", "x86_64-unknown-linux-gnu"], "addsd"),
        (&["--emit", "asm", "--target", "riscv64gc-unknown-linux-gnu"], "fadd.d"),
    ] {
        let listing = sandbox.alphac([&["build", "hello.ac"], flags].concat());
        assert!(listing.succeeds().contains(instruction));
    }
    assert_eq!(sandbox.files(), ["hello.ac"]);
}

#[test]
fn what_cannot_be_built_says_what_to_do() {
    let sandbox = Sandbox::with_hello();
    let build =
        |flags: &str| sandbox.alphac(["build", "hello.ac"].into_iter().chain(flags.split(' ')));
    build("--linker no-such-linker").ends_with(2, &["no-such-linker", "--linker"]);
    build("-o new/folder/hello").ends_with(2, &["new/folder/hello: there is no folder new\n"]);
    build("-o hello.ac/hello").ends_with(2, &["hello.ac/hello: Not a directory"]);
    sandbox.alphac(["build", "--lang", "alphacode", "-e", "print 1"]).ends_with(2, &["-o"]);
    assert_eq!(sandbox.files(), ["hello.ac"]);
}

#[test]
fn a_failed_build_leaves_everything_as_it_was() {
    let sandbox = Sandbox::with_hello();
    sandbox
        .write("hello", "earlier")
        .write("wrong.ac", "pritn")
        .write("half.sh", "echo half >\"$4\"; echo it broke >&2; exit 1");
    sandbox.alphac(["build", "hello.ac", "--linker", "sh half.sh"]).ends_with(2, &["it broke"]);
    sandbox.alphac(["build", "wrong.ac", "-o", "hello"]).ends_with(2, &["wrong.ac:1:1"]);
    finish(&mut in_shell(r#"ulimit -f 1; "$@" runtime -o hello"#, &sandbox.command(ALPHAC)))
        .ends_with(2, &["too large"]);
    assert_eq!(sandbox.read("hello"), b"earlier");
    assert_eq!(sandbox.files(), ["half.sh", "hello", "hello.ac", "wrong.ac"]);
}

#[test]
fn the_optimiser_can_be_watched_and_bisected() {
    let sandbox = Sandbox::new();
    let ir = |switches: &[&str]| {
        let program = [
            "build",
            "--emit",
            "clif",
            "--lang",
            "iebel",
            "-e",
            "9 1 -3\n9 1 -4\n9 2 -5\n1 0 1\n2 0 -2",
        ];
        sandbox.alphac([&program[..], switches].concat()).succeeds().to_owned()
    };
    let plain = ir(&["-Z", "ir=plain"]);
    assert!(
        plain.contains("    ; 3:1 9 2 -5\n")
            && plain.contains("; ReadByte")
            && plain.contains("icmp ne"),
        "{plain}"
    );
    assert!(ir(&["-Z", "ir=closed-forms"]).contains("; after closed-forms"));
    assert!(!ir(&[]).contains("icmp ne") && ir(&["-Z", "skip=closed-forms"]).contains("icmp ne"));
}

#[test]
fn parallel_builds_of_many_regions_give_the_same_bytes() {
    let sandbox = Sandbox::new();
    sandbox.write("long.alpton", "AOsRAMLSCp".repeat(100));
    let outputs = ["one", "one", "one", "two"];
    let builds = outputs.map(|output| {
        sandbox.command(ALPHAC).args(["build", "long.alpton", "-o", output]).spawn().unwrap()
    });
    assert!(builds.into_iter().all(|mut build| build.wait().unwrap().success()));
    assert!(sandbox.read("one") == sandbox.read("two"));
    assert_eq!(sandbox.files(), ["long.alpton", "one", "two"]);
    assert_eq!(finish(&mut sandbox.command(sandbox.path("one"))).succeeds(), "0".repeat(100));
}

/// `scripts/check-targets` installs them all.
#[test]
fn each_linker_that_is_here_links_without_a_warning() {
    let sandbox = Sandbox::with_hello();
    for name in ["bfd", "gold", "lld", "mold"] {
        if sandbox.command(format!("ld.{name}")).arg("--version").output().is_err() {
            println!("skipped: there is no ld.{name}");
            continue;
        }
        let linker = format!("cc -fuse-ld={name} -Wl,--fatal-warnings");
        for flags in [&[][..], &["--debug"]] {
            sandbox
                .alphac([&["build", "hello.ac", "--linker", &linker], flags].concat())
                .succeeds();
            assert_eq!(finish(&mut sandbox.command(sandbox.path("hello"))).succeeds(), "hihi");
        }
    }
}
