//! From Cranelift IR to running code or an object file. Nothing here knows any language.

mod alignment;
mod definitions;
pub mod jit;
pub mod link;
pub mod listing;
mod machine_code;
pub mod object;
mod parallel;
mod target;
mod tiers;

pub use parallel::Progress;
pub use target::{Cpu, Target};
