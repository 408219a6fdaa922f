//! Tells alphac's build script where these sources are, and names the layout that compiled code
//! relies on.

use std::path::Path;
use std::{env, fs, io};

/// Folds every file under `path` into `hash` by FNV-1a, which is the same under every compiler.
fn fingerprint(path: &Path, hash: u64) -> io::Result<u64> {
    if path.is_dir() {
        let mut entries =
            fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        entries.sort();
        return entries.iter().try_fold(hash, |hash, entry| fingerprint(entry, hash));
    }
    // A checkout on Windows may have other line ends.
    let bytes = fs::read(path)?.into_iter().filter(|&byte| byte != b'\r');
    Ok(bytes.fold(hash, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)))
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    let root = env::var("CARGO_MANIFEST_DIR").expect("cargo sets CARGO_MANIFEST_DIR");
    println!("cargo::metadata=root={root}");
    // These are the machines for which alphac links executables with no C library.
    let [system, machine] = ["OS", "ARCH"].map(|key| env::var(format!("CARGO_CFG_TARGET_{key}")));
    println!("cargo::rustc-check-cfg=cfg(is_freestanding_linux)");
    if let (Ok("linux"), Ok("x86_64" | "aarch64" | "riscv64")) =
        (system.as_deref(), machine.as_deref())
    {
        println!("cargo::rustc-cfg=is_freestanding_linux");
    }
    // Any source can move a field or change what a function means, so all of them count.
    let layout = fingerprint(&Path::new(&root).join("src"), 0xcbf2_9ce4_8422_2325)?;
    println!("cargo::metadata=layout={layout:016x}");
    println!("cargo::rustc-env=ALPHAC_LAYOUT={layout:016x}");
    Ok(())
}
