//! Objects for other machines, and what is said when an executable for one cannot be had.
//! `scripts/check-targets` runs them.

use crate::common::{ALPHAC, Done, Sandbox, finish};
use object::{
    Architecture, BinaryFormat, Object, ObjectKind, ObjectSection, ObjectSymbol, SectionKind,
};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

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
    for target in ["riscv64gc-unknown-linux-gnu", "x86_64-pc-windows-gnu"] {
        bare(&["build", "hello.ac", "--target", target])
            .ends_with(2, &[&format!("`alphac runtime --target {target}`"), "release"]);
        bare(&["runtime", "--target", target])
            .ends_with(2, &[&format!("`rustup target add {target}`")]);
    }
    bare(&["build", "hello.ac", "--target", "aarch64-apple-darwin"])
        .ends_with(2, &["`oa64-clang`", "osxcross", "--linker"]);
}

#[test]
fn code_for_aarch64_is_in_sections_between_which_a_linker_can_extend_calls() {
    let sandbox = Sandbox::new();
    sandbox.write("long.abc", "JaKtISL".repeat(2000));
    sandbox
        .alphac(["build", "long.abc", "--emit=obj", "--target=aarch64-unknown-linux-gnu"])
        .succeeds();
    let bytes = sandbox.read("long.o");
    let object = object::File::parse(&*bytes).unwrap();
    let code = object.sections().filter(|section| section.kind() == SectionKind::Text);
    let sizes: Vec<u64> = code.map(|section| section.size()).collect();
    assert!(sizes.iter().max().unwrap() * 2 < sizes.iter().sum(), "{sizes:?}");
}

/// A sandbox with a stand-in for Rust, which gives this machine's runtime for any target, and notes
/// where it was run.
fn with_toolchain() -> Sandbox {
    let sandbox = Sandbox::with_hello();
    sandbox.alphac(["runtime", "-o", "host.a"]).succeeds();
    let cargo = r#"pwd >>"$HOME/folders"; mkdir -p "$8/$4/release"
        for name in libalphac_staticlib.a alphac_staticlib.lib; do
            cp "$HOME/host.a" "$8/$4/release/$name"
        done"#;
    let linker = r#"echo "$@" >flags; exit 1"#;
    let rustc = r#"pwd >>"$HOME/folders"; echo /"#;
    for (name, script) in [("cargo", cargo), ("rustc", rustc), ("lld-link", linker), ("cc", linker)]
    {
        // A file that this process had open for writing could be busy in another test's child.
        sandbox.write(name, format!("#!/bin/sh\n{script}"));
        finish(sandbox.command("install").args(["-D", name, &format!("bin/{name}")])).succeeds();
    }
    sandbox
}

fn alphac_at_home(sandbox: &Sandbox, call: &str) -> Done {
    let mut command = sandbox.command(ALPHAC);
    command.env("PATH", format!("{}:/usr/bin:/bin", sandbox.path("bin").display()));
    finish(command.env("HOME", sandbox.path("")).env_remove("XDG_CACHE_HOME").args(call.split(' ')))
}

#[test]
fn a_runtime_is_built_away_from_the_users_folder_kept_privately_and_trusted_only_whole() {
    let sandbox = with_toolchain();
    let get = || alphac_at_home(&sandbox, "runtime --target riscv64gc-unknown-linux-gnu -o copy.a");
    let done = get();
    let (_, kept) = done.ends_with(0, &[]).stderr.trim_end().split_once("is kept in ").unwrap();
    let kept = PathBuf::from(kept);
    for folder in kept.ancestors().skip(1).take(3) {
        assert_eq!(folder.metadata().unwrap().permissions().mode() & 0o777, 0o700);
    }
    assert!(
        String::from_utf8(sandbox.read("folders")).unwrap().lines().all(|folder| folder == "/")
    );

    get().succeeds();
    let whole = sandbox.read("host.a");
    for broken in [&[][..], &whole[..8], &whole[..whole.len() / 2], &vec![0; whole.len()]] {
        fs::write(&kept, broken).unwrap();
        get().ends_with(0, &["is kept in"]);
        assert!(sandbox.read("copy.a") == whole);
    }
}

#[test]
fn linkers_for_macos_and_for_msvc_get_their_own_flags() {
    let sandbox = with_toolchain();
    for (target, linker, expected) in [
        ("aarch64-apple-darwin", " --linker=cc", &["-Wl,-S", "-mmacosx-version-min=11.0.0"][..]),
        ("x86_64-apple-macosx13.1", " --linker=cc", &["-mmacosx-version-min=13.1.0"]),
        ("x86_64-pc-windows-msvc", " --linker=lld-link", &["-out:", "-defaultlib:libcmt"]),
        ("x86_64-pc-windows-msvc", " --linker=cc", &[" -o ", "__CxxFrameHandler3"]),
    ] {
        alphac_at_home(&sandbox, &format!("runtime --target {target}")).ends_with(0, &[]);
        alphac_at_home(&sandbox, &format!("build hello.ac --target {target}{linker}"))
            .ends_with(2, &["failed"]);
        let flags = String::from_utf8(sandbox.read("flags")).unwrap();
        assert!(expected.iter().all(|flag| flags.contains(flag)), "{flags}");
    }
}
