//! The runtime as a static library. alphac carries the one for this machine, and the sources of any
//! other.

mod cargo;

use super::Target;
use crate::platform::{self, Exit};
use crate::process::child;
use crate::process::cleanup;
use alphac_runtime::standalone::START_SYMBOL;
use std::borrow::Cow;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;
use std::{env, fs};

/// The library for this machine, which `build.rs` built.
pub static HOST_LIBRARY: &[u8] = include_bytes!(env!("ALPHAC_RUNTIME_LIBRARY"));

/// The package that it was built from, as each file's path and bytes.
static PACKAGE: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/package.rs"));

#[derive(Debug, thiserror::Error)]
pub enum RuntimeError {
    #[error(
        "there is no runtime for {0} here yet; get it with `alphac runtime --target {0}`, which needs Rust"
    )]
    Missing(String),
    #[error(
        "no Rust on the PATH can build for {0}; install one with rustup, and run `rustup target add {0}`"
    )]
    NoToolchain(String),
    #[error("cargo could not build the runtime for {0}")]
    Failed(String),
    #[error("cannot build the runtime: {0}")]
    Io(#[from] io::Error),
}

/// Where the library for `target` is kept. Each layout has a folder, so no alphac finds one that
/// does not fit it.
pub fn cached_at(target: &Target) -> Option<PathBuf> {
    let layout = START_SYMBOL.rsplit('_').next()?;
    Some(platform::cache_folder()?.join("alphac").join(layout).join(format!("{}.a", target.name())))
}

/// The library for `target`, if it is this machine's or has been built before.
pub fn library(target: &Target) -> Result<Cow<'static, [u8]>, RuntimeError> {
    if target.is_host() {
        return Ok(HOST_LIBRARY.into());
    }
    cached_at(target)
        .and_then(|path| fs::read(path).ok())
        .map(Cow::from)
        .ok_or(RuntimeError::Missing(target.name()))
}

/// Builds the library for `target` with the best Rust on the `PATH`. What cargo says goes to `log`.
pub fn build(target: &Target, log: &mut dyn Write) -> Result<Vec<u8>, RuntimeError> {
    let (target, folders) = (target.name(), env::var_os("PATH").unwrap_or_default());
    let toolchain = |folder: PathBuf| {
        let [cargo, rustc] = ["cargo", "rustc"]
            .map(|tool| folder.join(tool).with_extension(env::consts::EXE_EXTENSION));
        Some((cargo::standard_library(cargo.is_file().then_some(&rustc)?, &target)?, cargo, rustc))
    };
    let best = env::split_paths(&folders)
        .filter(|folder| folder.is_absolute())
        .filter_map(toolchain)
        .min_by_key(|found| found.0);
    let (standard, cargo, rustc) = best.ok_or_else(|| RuntimeError::NoToolchain(target.clone()))?;

    let scratch = cleanup::scratch()?;
    for (name, bytes) in PACKAGE {
        let path = scratch.path().join(name);
        fs::create_dir_all(path.parent().expect("it is in the folder"))?;
        fs::write(path, bytes)?;
    }
    let (mut command, library) = cargo::command(&cargo, scratch.path(), &target, standard);
    match child::run(
        command.env("RUSTC", rustc).stdin(Stdio::null()),
        Duration::MAX,
        [&mut io::sink(), log],
    )? {
        (Some(Exit::Status(0)), _) => Ok(fs::read(library)?),
        _ => Err(RuntimeError::Failed(target)),
    }
}
