//! Builds the runtime as the static library that alphac carries, and says how alphac itself is
//! linked.
//!
//! Cargo does not build a dependency's `staticlib`, so this writes a tiny package around the
//! runtime's sources and runs cargo on it. alphac carries that package too, to build it for other
//! targets. `ALPHAC_RUNTIMES` names a folder of libraries that are built already, such as
//! `aarch64-linux.a`, and alphac then carries them all.

#[path = "src/backend/runtime/archive.rs"]
mod archive;
#[path = "src/backend/runtime/cargo.rs"]
mod cargo;

use std::collections::BTreeMap;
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
alphac-runtime = { path = "runtime", features = ["entry"] }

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
    fs::write(package.join("Cargo.lock"), fs::read("Cargo.lock").unwrap_or_default())?;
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
    build_offline().or_else(|| {
        let _ = fs::remove_file(package.join("Cargo.lock"));
        build_offline().or_else(|| build(&[]))
    })
}

/// The name and the path of each library in `ALPHAC_RUNTIMES`.
fn ready_libraries() -> io::Result<BTreeMap<String, PathBuf>> {
    println!("cargo::rerun-if-env-changed=ALPHAC_RUNTIMES");
    let mut libraries = BTreeMap::new();
    let Some(folder) = env::var_os("ALPHAC_RUNTIMES") else { return Ok(libraries) };
    println!("cargo::rerun-if-changed={}", folder.display());
    let start = format!("alphac_start_{}", variable("DEP_ALPHAC_RUNTIME_LAYOUT"));
    for entry in fs::read_dir(folder)? {
        let path = std::path::absolute(entry?.path())?;
        let fits = archive::defines(&fs::read(&path)?, &start);
        assert!(fits, "{} was not built from this runtime's sources", path.display());
        libraries.insert(path.file_stem().unwrap_or_default().display().to_string(), path);
    }
    Ok(libraries)
}

/// Writes the expression for a slice of each file's name and bytes.
fn write_table(to: &Path, files: impl IntoIterator<Item = (String, PathBuf)>) -> io::Result<()> {
    let entry = |(name, path)| format!("({name:?}, include_bytes!({path:?})),\n");
    fs::write(to, format!("&[\n{}]\n", files.into_iter().map(entry).collect::<String>()))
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
    write_table(&out.join("package.rs"), names.iter().map(|it| (it.clone(), package.join(it))))?;

    let mut libraries = ready_libraries()?;
    let own = ["ARCH", "OS"].map(|key| variable(&format!("CARGO_CFG_TARGET_{key}"))).join("-");
    let library = out.join("runtime.a");
    match libraries.remove(&own) {
        Some(ready) => fs::write(&library, fs::read(ready)?)?,
        None => {
            let built = build_package(&package, &target).expect("the runtime builds");
            fs::write(&library, archive::pruned(&fs::read(built)?)?)?;
        }
    }
    write_table(&out.join("other_runtimes.rs"), libraries)
}
