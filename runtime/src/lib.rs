//! What alphac's programs need while they run. The interpreter, the JIT and built executables all
//! use this one source.
//!
//! A run's whole state is its [`Context`], which reaches the outside world through a [`Host`]. Only
//! [`standalone`] and [`signals`] end the process: a run that cannot go on returns a [`Stop`].
//!
//! This crate is a part of alphac and has no stable interface of its own.

#![no_std]
#![cfg_attr(target_family = "wasm", allow(dead_code, reason = "no program is built to run there"))]

extern crate alloc;

pub mod abi;
mod cells;
mod context;
pub mod exact;
mod files;
pub mod float;
mod host;
mod memory;
mod message;
pub mod platform;
mod queue;
mod random;
pub mod signals;
mod snapshot;
#[cfg(not(target_family = "wasm"))]
pub mod standalone;
pub mod stdio;
mod stop;
mod streams;
pub mod strings;
pub mod tape;

pub use context::{Context, Settings};
pub use host::{Channel, Host};
pub use memory::{Size, probe as probe_memory};
pub use snapshot::Snapshot;
pub use stop::{Ending, Escaped, Limit, Position, Stop};

#[cfg(test)]
mod test_host;
