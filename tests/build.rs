//! `alphac build` and `alphac runtime`.

mod common;

use common::{ALPHAC, Sandbox, finish, in_shell};
use object::{Architecture, BinaryFormat, Object, ObjectKind, ObjectSection, ObjectSymbol};

fn with_hello() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("hello.ac", "let n 0 :again print 'hi' more n gotoifislss n 2 again");
    sandbox
}

#[test]
fn an_executable_runs_without_its_source_or_any_environment() {
    let sandbox = with_hello();
    assert_eq!(sandbox.alphac(["build", "hello.ac"]).succeeds(), "");
    std::fs::remove_file(sandbox.path("hello.ac")).unwrap();
    assert_eq!(sandbox.files(), ["hello"]);
    assert_eq!(finish(sandbox.command(sandbox.path("hello")).env_clear()).succeeds(), "hihi");
}

#[test]
fn an_object_links_by_hand() {
    let sandbox = with_hello();
    sandbox.alphac(["build", "--emit", "obj", "--cpu", "native", "hello.ac"]).succeeds();
    sandbox.alphac(["runtime", "-o", "runtime.a"]).succeeds();
    finish(sandbox.command("cc").args(["hello.o", "runtime.a"])).succeeds();
    assert_eq!(finish(&mut sandbox.command(sandbox.path("a.out"))).succeeds(), "hihi");
}

/// Not every machine has a static C library, so this links what one would bring.
#[test]
fn the_runtime_yields_to_a_real_unwinder() {
    let sandbox = with_hello();
    sandbox.write("unwinder.c", "void _Unwind_Resume(void *exception) {}");
    sandbox.alphac(["build", "hello.ac", "--linker", "cc unwinder.c"]).succeeds();
    assert_eq!(finish(&mut sandbox.command(sandbox.path("hello"))).succeeds(), "hihi");
}

#[test]
fn objects_are_elf_for_their_target() {
    let sandbox = with_hello();
    for (name, architecture) in
        [("x86_64", Architecture::X86_64), ("aarch64", Architecture::Aarch64), ("riscv64gc", Architecture::Riscv64)]
    {
        sandbox
            .alphac(["build", "hello.ac", "--emit", "obj", "--target", &format!("{name}-unknown-linux-gnu")])
            .succeeds();
        let bytes = sandbox.read("hello.o");
        let object = object::File::parse(&*bytes).unwrap();
        assert_eq!(
            (object.format(), object.kind(), object.architecture()),
            (BinaryFormat::Elf, ObjectKind::Relocatable, architecture)
        );
        assert!(
            object.symbols().any(|symbol| symbol.name() == Ok("main") && symbol.is_global() && symbol.is_definition())
        );
    }
}

#[test]
fn a_riscv64_object_needs_no_vector_extension() {
    const VECTOR_OPCODE: u8 = 0x57;
    let sandbox = with_hello();
    sandbox.alphac(["build", "hello.ac", "--emit", "obj", "--target", "riscv64gc-unknown-linux-gnu"]).succeeds();
    let bytes = sandbox.read("hello.o");
    let code = object::File::parse(&*bytes).unwrap().section_by_name(".text").unwrap().data().unwrap();
    assert!(code.len() > 100 && code.chunks(4).all(|instruction| instruction[0] & 0x7f != VECTOR_OPCODE));
}

#[test]
fn listings_go_to_standard_output() {
    let sandbox = with_hello();
    assert!(sandbox.alphac(["build", "hello.ac", "--emit", "clif"]).succeeds().contains("fadd"));
    assert!(
        sandbox
            .alphac(["build", "hello.ac", "--emit", "asm", "--target", "x86_64-unknown-linux-gnu"])
            .succeeds()
            .contains("addsd")
    );
    assert!(
        sandbox
            .alphac(["build", "hello.ac", "--emit", "asm", "--target", "riscv64gc-unknown-linux-gnu"])
            .succeeds()
            .contains("fadd.d")
    );
    assert_eq!(sandbox.files(), ["hello.ac"]);
}

#[test]
fn what_cannot_be_built_says_what_to_do() {
    let sandbox = with_hello();
    let build = |flags: &str| sandbox.alphac(["build", "hello.ac"].into_iter().chain(flags.split(' ')));
    build("--target riscv64gc-unknown-linux-gnu").ends_with(2, &["--emit obj", "alphac runtime"]);
    build("--emit obj --target x86_64-apple-darwin").ends_with(2, &["not supported", "aarch64-unknown-linux-gnu"]);
    build("--emit obj --target nonsense").ends_with(2, &["nonsense"]);
    build("--emit obj --target riscv64gc-unknown-linux-gnu --cpu native").ends_with(2, &["--cpu native"]);
    build("--linker no-such-linker").ends_with(2, &["no-such-linker", "--linker"]);
    build("-o missing/hello").ends_with(2, &["missing/hello"]);
    sandbox.alphac(["build", "--lang", "alphacode", "-e", "print 1"]).ends_with(2, &["-o"]);
    assert_eq!(sandbox.files(), ["hello.ac"]);
}

#[test]
fn a_failed_build_leaves_everything_as_it_was() {
    let sandbox = with_hello();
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
fn a_build_that_is_told_to_stop_leaves_no_temporary_files() {
    let sandbox = with_hello();
    let stopped =
        sandbox.command(ALPHAC).args(["build", "hello.ac", "--linker", "sh -c 'kill $PPID'"]).status().unwrap();
    assert_eq!(std::os::unix::process::ExitStatusExt::signal(&stopped), Some(libc::SIGTERM));
    assert_eq!(sandbox.files(), ["hello.ac"]);
}

#[test]
fn the_source_is_never_the_output() {
    let sandbox = Sandbox::new();
    sandbox.write("plain", "print 1");
    std::os::unix::fs::symlink("plain", sandbox.path("soft")).unwrap();
    std::fs::hard_link(sandbox.path("plain"), sandbox.path("hard")).unwrap();
    for output in [&[][..], &["-o", "./plain"], &["-o", "soft"], &["-o", "hard"]] {
        sandbox
            .alphac([&["build", "--lang", "alphacode", "plain"], output].concat())
            .ends_with(2, &["is the source file"]);
    }
    assert_eq!(sandbox.read("plain"), b"print 1");
}

#[test]
fn the_optimiser_can_be_watched_and_bisected() {
    let sandbox = Sandbox::new();
    let ir = |switches: &[&str]| {
        let program = ["build", "--emit", "clif", "--lang", "iebel", "-e", "9 1 -3\n9 1 -4\n9 2 -5\n1 0 1\n2 0 -2"];
        sandbox.alphac([&program[..], switches].concat()).succeeds().to_owned()
    };
    let plain = ir(&["-Z", "ir=plain"]);
    assert!(
        plain.contains("    ; 3:1 9 2 -5\n") && plain.contains("; ReadByte") && plain.contains("icmp ne"),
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
    let builds =
        outputs.map(|output| sandbox.command(ALPHAC).args(["build", "long.alpton", "-o", output]).spawn().unwrap());
    assert!(builds.into_iter().all(|mut build| build.wait().unwrap().success()));
    assert!(sandbox.read("one") == sandbox.read("two"));
    assert_eq!(sandbox.files(), ["long.alpton", "one", "two"]);
    assert_eq!(finish(&mut sandbox.command(sandbox.path("one"))).succeeds(), "0".repeat(100));
}
