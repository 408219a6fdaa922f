//! From Cranelift IR to running code or an object file. Nothing here knows any language.

mod alignment;
mod block_order;
mod debug_info;
mod definitions;
mod isas;
#[cfg(not(target_family = "wasm"))]
pub mod jit;
pub mod link;
pub mod listing;
mod live_ranges;
mod machine_code;
pub mod object;
mod parallel;
#[cfg(feature = "cli")]
pub mod runtime;
mod target;

pub use parallel::Progress;
pub use target::{Cpu, Target};

/// The fastest kind of code that a run has come to.
#[derive(Clone, Copy)]
pub enum Stage {
    Interpreter,
    Bytecode,
    Compiled(crate::clif::Tier),
}

/// How a run in this process ended.
pub struct Ended {
    /// Its exit status, or why it stopped.
    pub outcome: Result<u8, alphac_runtime::Stop>,
    pub stage: Stage,
    /// The time that went into machine code.
    pub compiling: std::time::Duration,
}

impl Ended {
    pub fn interpreted(outcome: Result<u8, alphac_runtime::Stop>) -> Ended {
        Ended { outcome, stage: Stage::Interpreter, compiling: Default::default() }
    }
}
