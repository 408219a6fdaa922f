//! Objects for other machines, and what is said when an executable for one cannot be had.
//! `scripts/check-targets` runs them.

mod common;

use common::{ALPHAC, Sandbox, finish};
use object::{Architecture, BinaryFormat, Object, ObjectKind, ObjectSection, ObjectSymbol};

#[test]
fn an_object_has_the_format_of_its_target() {
    let sandbox = Sandbox::with_hello();
    for (target, format, architecture, main) in [
        ("x86_64-unknown-linux-gnu", BinaryFormat::Elf, Architecture::X86_64, "main"),
        ("aarch64-unknown-linux-gnu", BinaryFormat::Elf, Architecture::Aarch64, "main"),
        ("riscv64gc-unknown-linux-gnu", BinaryFormat::Elf, Architecture::Riscv64, "main"),
        ("x86_64-pc-windows-gnu", BinaryFormat::Coff, Architecture::X86_64, "main"),
        ("x86_64-apple-darwin", BinaryFormat::MachO, Architecture::X86_64, "_main"),
        ("aarch64-apple-darwin", BinaryFormat::MachO, Architecture::Aarch64, "_main"),
    ] {
        sandbox.alphac(["build", "hello.ac", "--emit", "obj", "--target", target]).succeeds();
        let bytes = sandbox.read("hello.o");
        let object = object::File::parse(&*bytes).unwrap();
        assert_eq!(
            (object.format(), object.kind(), object.architecture()),
            (format, ObjectKind::Relocatable, architecture)
        );
        assert!(object.symbols().any(|symbol| symbol.name() == Ok(main)
            && symbol.is_global()
            && symbol.is_definition()));
    }
}

#[test]
fn a_riscv64_object_needs_no_vector_extension() {
    const VECTOR_OPCODE: u8 = 0x57;
    let sandbox = Sandbox::with_hello();
    sandbox
        .alphac(["build", "hello.ac", "--emit", "obj", "--target", "riscv64gc-unknown-linux-gnu"])
        .succeeds();
    let bytes = sandbox.read("hello.o");
    let code =
        object::File::parse(&*bytes).unwrap().section_by_name(".text").unwrap().data().unwrap();
    assert!(
        code.len() > 100
            && code.chunks(4).all(|instruction| instruction[0] & 0x7f != VECTOR_OPCODE)
    );
}

#[test]
fn a_target_whose_objects_would_not_work_is_refused() {
    let sandbox = Sandbox::with_hello();
    let build = |flags: &[&str]| {
        sandbox.alphac([&["build", "hello.ac", "--emit", "obj", "--target"], flags].concat())
    };
    for target in [
        "riscv64imac-unknown-linux-gnu",
        "riscv64imac-unknown-none-elf",
        "aarch64-linux-android",
        "x86_64-linux-android",
        "x86_64-unknown-linux-gnux32",
        "aarch64-unknown-linux-gnu_ilp32",
        "aarch64_be-unknown-linux-gnu",
        "aarch64-pc-windows-msvc",
        "aarch64-apple-ios",
        "x86_64-unknown-none",
        "i686-unknown-linux-gnu",
    ] {
        build(&[target]).ends_with(2, &[target, "not supported", "aarch64-unknown-linux-gnu"]);
    }
    build(&["nonsense"]).ends_with(2, &["nonsense"]);
    build(&["riscv64gc-unknown-linux-gnu", "--cpu", "native"]).ends_with(2, &["--cpu native"]);
    assert_eq!(sandbox.files(), ["hello.ac"]);
}

#[test]
fn a_missing_runtime_linker_or_toolchain_is_named_with_how_to_get_it() {
    let sandbox = Sandbox::with_hello();
    let bare = |arguments: &[&str]| {
        let mut command = sandbox.command(ALPHAC);
        finish(
            command
                .args(arguments)
                .env("PATH", sandbox.path("none"))
                .env("XDG_CACHE_HOME", sandbox.path("cache")),
        )
    };
    for (target, linker, package) in [
        ("riscv64gc-unknown-linux-gnu", "`riscv64-linux-gnu-gcc`", "gcc-riscv64-linux-gnu"),
        ("x86_64-pc-windows-gnu", "`x86_64-w64-mingw32-gcc`", "gcc-mingw-w64-x86-64"),
    ] {
        bare(&["build", "hello.ac", "--target", target]).ends_with(
            2,
            &[&format!("`alphac runtime --target {target}`"), linker, package, "--linker"],
        );
        bare(&["runtime", "--target", target])
            .ends_with(2, &[&format!("`rustup target add {target}`")]);
    }
}
