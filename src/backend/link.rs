//! From an object to an executable, by the system's C compiler.

use super::object::Object;
use alphac_runtime::Escaped;
use std::process::{Command, Stdio};
use std::{fs, io};

/// The runtime as a static library for this machine, which `build.rs` built.
pub static RUNTIME_LIBRARY: &[u8] = include_bytes!(env!("ALPHAC_RUNTIME_LIBRARY"));

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("cannot use the temporary folder for linking: {0}")]
    Scratch(#[from] io::Error),
    #[error("cannot run the linker `{}`: {reason}; install a C compiler, or name one with --linker", Escaped(name))]
    Missing { name: String, reason: io::Error },
    #[error("the linker `{}` failed (choose another with --linker){}", Escaped(name), indented(said))]
    Failed { name: String, said: String },
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("\n  {}", Escaped(line))).collect()
}

/// Links `object` with the runtime and returns the executable. `linker` is a command that acts like `cc`.
pub fn link(object: Object, mut linker: Command) -> Result<Vec<u8>, LinkError> {
    let folder = tempfile::Builder::new().prefix("alphac-").tempdir()?;
    let [object_path, library, executable] = ["program.o", "runtime.a", "program"].map(|name| folder.path().join(name));
    object.write_to(&mut fs::File::create(&object_path)?)?;
    drop(object);
    fs::write(&library, RUNTIME_LIBRARY)?;

    let name = linker.get_program().to_string_lossy().into_owned();
    linker.args([&object_path, &library]).arg("-o").arg(&executable).args(["-Wl,--gc-sections", "-s"]);
    // Keeping code and constants on separate pages would pad a small program by a fifth.
    linker.arg("-Wl,-z,noseparate-code");
    let output = match linker.stdin(Stdio::null()).output() {
        Ok(output) => output,
        Err(reason) => return Err(LinkError::Missing { name, reason }),
    };
    let linked = fs::read(&executable).ok().filter(|_| output.status.success());
    linked.ok_or_else(|| LinkError::Failed { name, said: String::from_utf8_lossy(&output.stderr).into_owned() })
}
