//! The runtime as a static library. alphac carries the one for this machine, and the sources of any
//! other.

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

#[derive(Debug, thiserror::Error)]
pub enum RuntimeError {
    #[error(
        "there is no runtime for {0} here yet; get it with `alphac runtime --target {0}`, \
         which needs Rust"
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
    Some(platform::cache_folder()?.join("alphac").join(layout).join(format!("{}.a", target.name())))
}

/// The library for `target`, if it is this machine's or has been built before.
pub fn library(target: &Target) -> Result<Cow<'static, [u8]>, RuntimeError> {
    if target.is_host() {
        return Ok(crate::runtime_library().into());
    }
    match cached_at(target).map(fs::read) {
        Some(Ok(library)) if is_whole(&library) => Ok(library.into()),
        _ => Err(RuntimeError::Missing(target.name())),
    }
}

/// Whether `archive` is all of a runtime, which a crash or a full disk may have kept it from being.
///
/// After its signature an archive is members, each a header that gives its size and then that many
/// bytes, padded to an even number. The first is the index of symbols, and objects follow.
fn is_whole(archive: &[u8]) -> bool {
    const HEADER_BYTES: usize = 60;
    let split_member = |bytes| {
        let (header, rest) = <[u8]>::split_at_checked(bytes, HEADER_BYTES)?;
        let size: u32 = str::from_utf8(&header[48..58]).ok()?.trim_end().parse().ok()?;
        rest.split_at_checked((size as usize).next_multiple_of(2))
    };
    let Some((index, mut rest)) = archive.strip_prefix(b"!<arch>\n").and_then(split_member) else {
        return false;
    };
    let has_objects = !rest.is_empty();
    while let Some((_, after)) = split_member(rest) {
        rest = after;
    }
    let symbol = START_SYMBOL.as_bytes();
    has_objects && rest.is_empty() && index.windows(symbol.len()).any(|name| name == symbol)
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
        (Some(Exit::Status(0)), _) => Ok(fs::read(library)?),
        _ => Err(RuntimeError::Failed(target)),
    }
}
