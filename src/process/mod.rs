//! What this process starts and leaves behind, on any system.

pub mod child;
pub mod cleanup;
