//! From Cranelift IR to running code or an object file. Nothing here knows any language.

mod alignment;
#[cfg(not(target_family = "wasm"))]
mod arena;
mod debug_info;
mod definitions;
mod isas;
#[cfg(not(target_family = "wasm"))]
pub mod jit;
pub mod link;
pub mod listing;
mod machine_code;
pub mod object;
mod parallel;
#[cfg(feature = "cli")]
pub mod runtime;
mod target;
#[cfg(not(target_family = "wasm"))]
mod tiers;
pub mod workshop;

pub use parallel::Progress;
pub use target::{Cpu, Target};

/// How a run in this process ended.
pub struct Ended {
    /// Its exit status, or why it stopped.
    pub outcome: Result<u8, alphac_runtime::Stop>,
    /// The tier of the code that ran last, or none for the interpreter.
    pub tier: Option<crate::clif::Tier>,
}

impl Ended {
    pub fn interpreted(outcome: Result<u8, alphac_runtime::Stop>) -> Ended {
        Ended { outcome, tier: None }
    }
}
