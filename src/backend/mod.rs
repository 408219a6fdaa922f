//! From Cranelift IR to running code or an object file. Nothing here knows any language.

mod alignment;
#[cfg(not(target_family = "wasm"))]
mod arena;
mod debug_info;
mod definitions;
mod isas;
#[cfg(not(target_family = "wasm"))]
pub mod jit;
#[cfg(feature = "cli")]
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

pub use parallel::Progress;
pub use target::{Cpu, Target};
