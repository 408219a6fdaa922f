//! The tests of the command and the library as a user meets them. They are one binary, since
//! linking each apart took longer than running it.

mod asm;
mod auto;
mod build;
mod children;
mod common;
mod compare;
mod confinement;
mod conformance;
mod debug;
mod debug_info;
mod edges;
mod emulated;
mod examples;
mod failures;
mod library;
mod limits;
mod outputs;
mod people;
#[cfg(feature = "playground")]
mod playground;
mod reading;
mod repl;
mod run;
mod scripts;
mod standalone;
mod stops;
mod streams;
mod targets;
