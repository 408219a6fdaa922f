//! Builds the runtime as the static library that alphac carries, and says how alphac itself is linked.
//!
//! Cargo does not build a dependency's `staticlib`, so this writes a tiny package around the runtime's sources and
//! runs cargo on it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|error| panic!("{name}: {error}"))
}

fn manifest(runtime: &Path) -> String {
    let root = runtime.join("staticlib/lib.rs");
    format!(
        r#"
[package]
name = "alphac-staticlib"
edition = "2024"

[lib]
path = {root:?}
crate-type = ["staticlib"]

[dependencies]
alphac-runtime = {{ path = {runtime:?} }}

[profile.release]
panic = "abort"
lto = true
codegen-units = 1

[workspace]
"#
    )
}

fn build(package: &Path, runtime: &Path, offline: bool) -> bool {
    // Paths of the machine that built alphac would otherwise end up in every executable.
    let home = env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")));
    let prefixes = [home.map(|home| home.join("registry/src")), Some(runtime.into())];
    let flags = prefixes.iter().flatten().map(|prefix| format!("--remap-path-prefix={}=", prefix.display()));

    let mut cargo = Command::new(variable("CARGO"));
    cargo.current_dir(package).args(["build", "--release", "--target-dir=target", "--target", &variable("TARGET")]);
    cargo.args(offline.then_some("--offline"));
    cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.collect::<Vec<_>>().join("\x1f"));
    // The outer build's linter, profile and build folder (which it has locked) are not for this one.
    for (name, _) in env::vars_os() {
        let outer = ["RUSTC_WORKSPACE_WRAPPER", "CARGO_PROFILE_", "CARGO_BUILD_"];
        if outer.iter().any(|prefix| name.as_encoded_bytes().starts_with(prefix.as_bytes())) {
            cargo.env_remove(name);
        }
    }
    cargo.env("CARGO_BUILD_BUILD_DIR", "target").status().expect("cargo starts").success()
}

fn main() -> std::io::Result<()> {
    if variable("TARGET") == "x86_64-unknown-linux-gnu" {
        // Relocating the binary and loading libgcc_s would be a sixth of the time that a hello world takes.
        println!("cargo::rustc-link-arg-bins=-no-pie");
        println!("cargo::rustc-link-arg-bins=-Wl,--whole-archive,-l:libgcc_eh.a,--no-whole-archive");
    }

    let runtime = PathBuf::from(variable("DEP_ALPHAC_RUNTIME_ROOT"));
    for part in ["Cargo.toml", "src", "staticlib"] {
        println!("cargo::rerun-if-changed={}", runtime.join(part).display());
    }
    let package = Path::new(&variable("OUT_DIR")).join("staticlib");
    fs::create_dir_all(&package)?;
    fs::write(package.join("Cargo.toml"), manifest(&runtime))?;

    // First choice: alphac's locked versions. An unlocked install has fetched others, which the second try finds.
    let lock = package.join("Cargo.lock");
    let locked = fs::read("Cargo.lock").and_then(|versions| fs::write(&lock, versions)).is_ok();
    if !(locked && build(&package, &runtime, true)) {
        let _ = fs::remove_file(&lock);
        assert!(build(&package, &runtime, true) || build(&package, &runtime, false), "the runtime does not build");
    }

    let library = package.join("target").join(variable("TARGET")).join("release/libalphac_staticlib.a");
    println!("cargo::rustc-env=ALPHAC_RUNTIME_LIBRARY={}", library.display());
    Ok(())
}
