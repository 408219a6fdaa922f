//! From Cranelift IR to running code or an object file. Nothing here knows any language.

mod alignment;
mod arena;
mod debug_info;
mod definitions;
mod isas;
pub mod jit;
pub mod link;
pub mod listing;
mod machine_code;
pub mod object;
mod parallel;
pub mod runtime;
mod target;
mod tiers;

pub use parallel::Progress;
pub use target::{Cpu, Target};
