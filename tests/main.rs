//! The tests of the command and the library as a user meets them. They are one binary, since
//! linking each apart took longer than running it.

#[cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "most tests need Linux"))]
mod common;
mod conformance;

#[cfg(target_os = "linux")]
#[path = "."]
mod linux {
    mod asm;
    mod auto;
    mod build;
    mod children;
    mod compare;
    mod confinement;
    mod debug;
    mod debug_info;
    mod edges;
    mod emulated;
    mod examples;
    mod failures;
    mod forms;
    mod golden;
    mod library;
    mod limits;
    mod manual;
    mod messages;
    mod outputs;
    mod people;
    #[cfg(feature = "playground")]
    mod playground;
    mod reading;
    mod repl;
    mod reverse;
    mod run;
    mod scripts;
    mod source_lines;
    mod standalone;
    mod stops;
    mod streams;
    mod targets;
    mod typing;
}
