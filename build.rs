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
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        copy(&entry.path(), package, &format!("{name}/{}", entry.file_name().display()), names)?;
    }
    Ok(())
}

/// Writes the package around the runtime's sources, and returns the names of its files.
fn write_package(package: &Path) -> io::Result<Vec<String>> {
    let runtime = PathBuf::from(variable("DEP_ALPHAC_RUNTIME_ROOT"));
    let mut names = vec!["Cargo.lock".into(), "Cargo.toml".into()];
    // A source that has gone since the last build would change the name of the layout.
    let _ = fs::remove_dir_all(package.join("runtime"));
    fs::create_dir_all(package.join("runtime"))?;
    for part in ["Cargo.toml", "build.rs", "src", "staticlib"] {
        println!("cargo::rerun-if-changed={}", runtime.join(part).display());
        copy(&runtime.join(part), package, &format!("runtime/{part}"), &mut names)?;
    }
    let mut manifest = format!("{MANIFEST}edition = \"2024\"\n");
    for key in ["version", "rust-version", "license"] {
        let value = variable(&format!("CARGO_PKG_{}", key.to_uppercase().replace('-', "_")));
        manifest += &format!("{key} = {value:?}\n");
    }
    fs::write(package.join("Cargo.toml"), manifest)?;
    names.sort();
    Ok(names)
}

/// Builds `package`, with as little from the network as will do, and returns the library.
fn build_package(package: &Path, target: &str) -> Option<PathBuf> {
    // In alphac's own folder, cargo finds the configuration that names any vendored sources.
    let folder = PathBuf::from(variable("CARGO_MANIFEST_DIR"));
    let standard = cargo::standard_library(variable("RUSTC").as_ref(), &folder, target)
        .unwrap_or(cargo::StandardLibrary::Built);
    let build = |flags: &[&str]| {
        let (mut command, library) =
            cargo::command(variable("CARGO").as_ref(), &folder, package, target, standard);
        command.args(flags).status().expect("cargo starts").success().then_some(library)
    };
    // That configuration may instead have been on the outer command line, which cannot be seen from
    // here.
    let vendored = [
        "--offline",
        "--config=source.crates-io.replace-with='kept'",
        "--config=source.kept.directory='vendor'",
    ];
    let build_offline = || match build(&["--offline"]) {
        None if folder.join("vendor").is_dir() => build(&vendored),
        built => built,
    };

    // First choice: alphac's locked versions. An unlocked install has fetched others, which the
    // second try finds.
    let lock = package.join("Cargo.lock");
    if fs::read("Cargo.lock").and_then(|versions| fs::write(&lock, versions)).is_ok()
        && let Some(library) = build_offline()
    {
        return Some(library);
    }
    let _ = fs::remove_file(&lock);
    build_offline().or_else(|| build(&[]))
}

fn main() -> io::Result<()> {
    let target = variable("TARGET");
    // Nothing is linked there, so no runtime is carried.
    if target.starts_with("wasm") {
        println!("cargo::rerun-if-changed=build.rs");
        return Ok(());
    }
    let features = env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let is_static = features.split(',').any(|feature| feature == "crt-static");
    // Relocating the binary and loading libgcc_s would be a sixth of the time that a hello world
    // takes. A static binary has its own way of being linked, and loads nothing.
    if target == "x86_64-unknown-linux-gnu" && !is_static {
        for argument in ["-no-pie", "-Wl,--whole-archive,-l:libgcc_eh.a,--no-whole-archive"] {
            println!("cargo::rustc-link-arg-bins={argument}");
        }
    }

    let out = PathBuf::from(variable("OUT_DIR"));
    let package = out.join("staticlib");
    let names = write_package(&package)?;
    let library = build_package(&package, &target).expect("the runtime builds");
    println!("cargo::rustc-env=ALPHAC_RUNTIME_LIBRARY={}", library.display());

    let mut files = String::new();
    for name in names {
        files += &format!("({name:?}, include_bytes!({:?})),\n", package.join(&name));
    }
    fs::write(out.join("package.rs"), format!("&[\n{files}]\n"))
}
