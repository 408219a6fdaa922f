//! `alphac runtime`.

use super::Done;
use super::files::{Output, cannot};
use super::report::Complaint;
use crate::backend::{Cpu, Target, runtime};
use crate::platform::Mode;
use alphac_runtime::Escaped;
use alphac_runtime::stdio::complain;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The library to write
    #[arg(short, value_name = "FILE.a", required_unless_present = "target")]
    output: Option<PathBuf>,
    /// The machine that it is for. Another's is built with cargo, once, and kept for
    /// `alphac build --target`
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
}

pub fn runtime(args: Args) -> Done {
    let target = Target::new(args.target.as_deref(), Cpu::Baseline)?;
    let library = runtime::library(&target).or_else(|_| {
        let no_cache = || {
            Complaint::refusal("there is no home folder to keep the runtime in; set XDG_CACHE_HOME")
        };
        let path = runtime::cached_at(&target).ok_or_else(no_cache)?;
        let folder = path.with_file_name("");
        std::fs::create_dir_all(&folder).map_err(cannot("write", &folder))?;
        let library = runtime::build(&target, &mut std::io::stderr())?;
        Output::File(path.clone()).write(&library, Mode::Data)?;
        complain(&format!(
            "the runtime for {} is kept in {}\n",
            target.name(),
            Escaped(&path.to_string_lossy())
        ));
        Ok::<_, Complaint>(library.into())
    })?;
    args.output
        .map_or(Ok(()), |path| Output::new(path, None)?.write(&library, Mode::Data))
        .map(|()| 0)
}
