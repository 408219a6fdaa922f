//! Builds the runtime as the static library that alphac carries, and says how alphac itself is
//! linked.
//!
//! Cargo does not build a dependency's `staticlib`, so this writes a tiny package around the
//! runtime's sources and runs cargo on it. alphac carries that package too, to build it for other
//! targets.

#[path = "src/backend/runtime/cargo.rs"]
mod cargo;

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// The runtime's manifest may take its version and its lints from the workspace.
const MANIFEST: &str = r#"
[package]
name = "alphac-staticlib"
edition = "2024"

[lib]
path = "runtime/staticlib/lib.rs"
crate-type = ["staticlib"]

[dependencies]
alphac-runtime = { path = "runtime" }

[profile.release]
panic = "abort"
lto = true
codegen-units = 1

[workspace.lints]

[workspace.package]
"#;

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// Copies the file or folder `from` to `name` in `package`, and adds each file's name to `names`.
fn copy(from: &Path, package: &Path, name: &str, names: &mut Vec<String>) -> io::Result<()> {
    if from.is_file() {
        names.push(name.into());
        return fs::write(package.join(name), fs::read(from)?);
    }
    fs::create_dir_all(package.join(name))?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let entry = entry?;
        copy(&entry.path(), package, &format!("{name}/{}", entry.file_name().display()), names)
    })
}

fn main() -> io::Result<()> {
    let (target, features) =
        (variable("TARGET"), env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default());
    // Relocating the binary and loading libgcc_s would be a sixth of the time that a hello world
    // takes. A static binary has its own way of being linked, and loads nothing.
    if target == "x86_64-unknown-linux-gnu"
        && !features.split(',').any(|feature| feature == "crt-static")
    {
        println!("cargo::rustc-link-arg-bins=-no-pie");
        println!(
            "cargo::rustc-link-arg-bins=-Wl,--whole-archive,-l:libgcc_eh.a,--no-whole-archive"
        );
    }

    let (runtime, out) =
        (PathBuf::from(variable("DEP_ALPHAC_RUNTIME_ROOT")), PathBuf::from(variable("OUT_DIR")));
    let (package, mut names) =
        (out.join("staticlib"), ["Cargo.lock", "Cargo.toml"].map(String::from).to_vec());
    fs::create_dir_all(package.join("runtime"))?;
    for part in ["Cargo.toml", "build.rs", "src", "staticlib"] {
        println!("cargo::rerun-if-changed={}", runtime.join(part).display());
        copy(&runtime.join(part), &package, &format!("runtime/{part}"), &mut names)?;
    }
    let inherited =
        [("version", "VERSION"), ("rust-version", "RUST_VERSION"), ("license", "LICENSE")]
            .map(|(key, name)| format!("{key} = {:?}\n", variable(&format!("CARGO_PKG_{name}"))));
    fs::write(
        package.join("Cargo.toml"),
        format!("{MANIFEST}edition = \"2024\"\n{}", inherited.concat()),
    )?;

    // This runs in alphac's own folder, so cargo finds the configuration that names any vendored
    // sources.
    let standard = cargo::standard_library(variable("RUSTC").as_ref(), &target)
        .unwrap_or(cargo::StandardLibrary::Built);
    let build = |flags: &[&str]| {
        let (mut command, library) =
            cargo::command(variable("CARGO").as_ref(), &package, &target, standard);
        command.args(flags).status().expect("cargo starts").success().then_some(library)
    };
    // That configuration may instead have been on the outer command line, which cannot be seen from
    // here.
    let vendored = [
        "--offline",
        "--config=source.crates-io.replace-with='kept'",
        "--config=source.kept.directory='vendor'",
    ];
    let build_offline = || {
        build(&["--offline"]).or_else(|| Path::new("vendor").is_dir().then(|| build(&vendored))?)
    };
    // First choice: alphac's locked versions. An unlocked install has fetched others, which the
    // second try finds.
    let lock = package.join("Cargo.lock");
    let locked = fs::read("Cargo.lock").and_then(|versions| fs::write(&lock, versions));
    let library = locked.ok().and_then(|()| build_offline()).or_else(|| {
        let _ = fs::remove_file(&lock);
        build_offline().or_else(|| build(&[]))
    });
    println!(
        "cargo::rustc-env=ALPHAC_RUNTIME_LIBRARY={}",
        library.expect("the runtime builds").display()
    );

    names.sort();
    let files =
        names.iter().map(|name| format!("({name:?}, include_bytes!({:?})),\n", package.join(name)));
    fs::write(out.join("package.rs"), format!("&[\n{}]\n", String::from_iter(files)))
}
