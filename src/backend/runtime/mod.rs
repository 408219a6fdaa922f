//! The runtime as a static library. alphac carries the one for this machine and the sources of any
//! other, and a release carries the others built.

mod archive;
mod cargo;

use super::Target;
use crate::platform::{self, Exit};
use crate::process::{child, cleanup};
use alphac_runtime::abi::START_SYMBOL;
use std::borrow::Cow;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;
use std::{env, fs};

/// The package that this machine's library was built from, as each file's path and bytes.
static PACKAGE: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/package.rs"));
/// The libraries that it carries for other machines, by [`Target::runtime_name`].
static OTHERS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/other_runtimes.rs"));

#[derive(Debug, thiserror::Error)]
pub enum RuntimeError {
    #[error(
        "there is no runtime for {0} here yet; get it with `alphac runtime --target {0}`, \
         which needs Rust, or use a release of alphac, which has those for Linux and Windows"
    )]
    Missing(String),
    #[error(
        "no Rust on the PATH can build for {0}; install one with rustup, \
         and run `rustup target add {0}`"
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
    let name = format!("{}.a", target.runtime_name());
    Some(platform::cache_folder()?.join("alphac").join(layout).join(name))
}

/// The library for `target`, if it is carried or has been built before.
pub fn library(target: &Target) -> Result<Cow<'static, [u8]>, RuntimeError> {
    if target.is_host() {
        return Ok(crate::runtime_library().into());
    }
    if let Some(&(_, library)) = OTHERS.iter().find(|(name, _)| *name == target.runtime_name()) {
        return Ok(library.into());
    }
    match cached_at(target).map(fs::read) {
        Some(Ok(library)) if archive::defines(&library, START_SYMBOL) => Ok(library.into()),
        _ => Err(RuntimeError::Missing(target.name())),
    }
}

/// Builds the library for `target` with the best Rust on the `PATH`. What cargo says goes to `log`.
pub fn build(target: &Target, log: &mut dyn Write) -> Result<Vec<u8>, RuntimeError> {
    let target = target.name();
    let scratch = cleanup::scratch()?;
    for (name, bytes) in PACKAGE {
        let path = scratch.path().join(name);
        fs::create_dir_all(path.parent().expect("it is in the folder"))?;
        fs::write(path, bytes)?;
    }

    // cargo and rustup obey files in their current folder and in all above it. The user's may be
    // someone else's project, and anyone may write in the temporary one, so they run in the root.
    let root = scratch.path().ancestors().last().expect("a path is its own ancestor");
    let toolchain = |folder: PathBuf| {
        let [cargo, rustc] = ["cargo", "rustc"]
            .map(|tool| folder.join(tool).with_extension(env::consts::EXE_EXTENSION));
        if !folder.is_absolute() || !cargo.is_file() {
            return None;
        }
        Some((cargo::standard_library(&rustc, root, &target)?, cargo, rustc))
    };
    let folders = env::var_os("PATH").unwrap_or_default();
    let best = env::split_paths(&folders).filter_map(toolchain).min_by_key(|found| found.0);
    let (standard, cargo, rustc) = best.ok_or_else(|| RuntimeError::NoToolchain(target.clone()))?;

    let (mut command, library) = cargo::command(&cargo, root, scratch.path(), &target, standard);
    command.env("RUSTC", rustc).stdin(Stdio::null());
    match child::run(&mut command, Duration::MAX, [&mut io::sink(), log])? {
        (Some(Exit::Status(0)), _) => Ok(archive::pruned(&fs::read(library)?)?),
        _ => Err(RuntimeError::Failed(target)),
    }
}
