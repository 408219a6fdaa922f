//! Having cargo build the runtime's package. `build.rs` includes this file too.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Where a toolchain gets `core` and `alloc` for a target.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum StandardLibrary {
    /// It has them built, as after `rustup target add`.
    Built,
    /// It has their source, as a distribution's Rust may.
    Source,
}

/// What `rustc` has for `target`, when it is run in `folder`.
pub fn standard_library(rustc: &Path, folder: &Path, target: &str) -> Option<StandardLibrary> {
    let printed = Command::new(rustc)
        .args(["--print=target-libdir", "--print=sysroot", "--target", target])
        .current_dir(folder)
        .output()
        .ok()?;
    let mut folders = str::from_utf8(&printed.stdout).ok()?.lines().map(Path::new);
    if folders.next()?.is_dir() {
        return Some(StandardLibrary::Built);
    }
    folders.next()?.join("lib/rustlib/src/rust/library").is_dir().then_some(StandardLibrary::Source)
}

/// The command that builds `package` for `target`, and the library that it makes. It runs in
/// `folder`, and so has the configuration that cargo finds from there.
pub fn command(
    cargo: &Path,
    folder: &Path,
    package: &Path,
    target: &str,
    standard: StandardLibrary,
) -> (Command, PathBuf) {
    let built = package.join("target");
    let mut command = Command::new(cargo);
    command.current_dir(folder);
    command
        .args(["build", "--release", "--target", target, "--manifest-path"])
        .arg(package.join("Cargo.toml"));
    command.arg("--target-dir").arg(&built);
    if standard == StandardLibrary::Source {
        command.arg("-Zbuild-std=core,alloc").env("RUSTC_BOOTSTRAP", "1");
    }
    // An outer build's linter, profile and build folder (which it has locked) are not for this one.
    for (name, _) in env::vars_os() {
        let outer = [
            "RUSTC_WORKSPACE_WRAPPER",
            "CARGO_PROFILE_",
            "CARGO_BUILD_",
            "CARGO_UNSTABLE_BUILD_STD",
        ];
        if outer.iter().any(|prefix| name.as_encoded_bytes().starts_with(prefix.as_bytes())) {
            command.env_remove(name);
        }
    }
    // Paths of the machine that built the library would otherwise end up in every executable.
    let home = match env::var_os("CARGO_HOME") {
        Some(home) => std::path::absolute(home).ok(),
        None => env::home_dir().map(|home| home.join(".cargo")),
    };
    let mut prefixes = vec![folder.to_path_buf()];
    if let Some(home) = home {
        prefixes.push(home.join("registry").join("src"));
        command.env("CARGO_HOME", home);
    }
    prefixes.push(package.into());
    let mut flags: Vec<_> = prefixes
        .iter()
        .map(|prefix| format!("--remap-path-prefix={}=", prefix.display()))
        .collect();
    // A linker can drop only whole sections, and this target alone has one for all its functions.
    if target.ends_with("windows-gnu") {
        flags.push("-Zfunction-sections=yes".into());
        command.env("RUSTC_BOOTSTRAP", "1");
    }
    command.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f")).env("CARGO_BUILD_BUILD_DIR", &built);
    let name =
        if target.ends_with("msvc") { "alphac_staticlib.lib" } else { "libalphac_staticlib.a" };
    (command, built.join(target).join("release").join(name))
}
