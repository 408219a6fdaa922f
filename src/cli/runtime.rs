//! `alphac runtime`.

use super::Done;
use super::files::{Output, cannot};
use super::report::Complaint;
use crate::backend::{Cpu, Target, runtime};
use crate::platform::{self, Mode};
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
    let library = match runtime::library(&target) {
        Ok(library) => library,
        Err(_) => build_and_keep(&target)?.into(),
    };
    if let Some(path) = args.output {
        Output::new(path, None)?.write(&library, Mode::Data)?;
    }
    Ok(0)
}

fn build_and_keep(target: &Target) -> Result<Vec<u8>, Complaint> {
    let Some(path) = runtime::cached_at(target) else {
        let message = "there is no home folder to keep the runtime in; set XDG_CACHE_HOME";
        return Err(Complaint::refusal(message));
    };
    // Whoever can write there has a hand in every executable that is built for the target.
    let folder = path.with_file_name("");
    platform::create_private_folders(&folder).map_err(cannot("write", &folder))?;
    let library = runtime::build(target, &mut std::io::stderr())?;
    Output::File(path.clone()).write(&library, Mode::Data)?;
    let path = path.to_string_lossy();
    complain(&format!("the runtime for {} is kept in {}\n", target.name(), Escaped(&path)));
    Ok(library)
}
