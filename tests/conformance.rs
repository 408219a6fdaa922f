//! The cases in `tests/cases`, under every engine. Their results come from a separate model of the
//! languages.
//!
//! A case is a JSON object: `source`, `stdin` and `flags`, and the expected `stdout`, `status`,
//! `state` and the position `at` of a message. A key that ends in `_hex` holds bytes.

use crate::common::{ENGINES, Engine, Sandbox, feed, project};
use serde_json::Value;

fn bytes(case: &Value, key: &str) -> Vec<u8> {
    let from_hex = |hex: &str| {
        (0..hex.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
            .collect()
    };
    case[key]
        .as_str()
        .map_or_else(|| from_hex(case[format!("{key}_hex")].as_str().unwrap()), Vec::from)
}

fn check(case: &Value, language: &str, engine: Engine, shows_state: bool) {
    let sandbox = Sandbox::new();
    sandbox.write("case", bytes(case, "source"));
    let flags = case["flags"].as_array().unwrap().iter().map(|flag| flag.as_str().unwrap());
    let arguments: Vec<_> = flags
        .chain(shows_state.then_some("--show-state"))
        .chain(["--lang", language, "case"])
        .collect();
    let done = match sandbox.try_engine(engine, &arguments) {
        #[cfg(target_os = "linux")]
        Ok(_) if engine == Engine::Executable && crate::common::jail::has_own_roots() => feed(
            crate::common::jail::in_own_root(sandbox.command("/built").env_clear()),
            bytes(case, "stdin"),
        ),
        Ok(mut run) => feed(&mut run, bytes(case, "stdin")),
        Err(refused) => refused,
    };

    let name = format!("{} under {engine:?}: {done:?}", case["name"]);
    assert!(done.status == case["status"] && done.stdout == bytes(case, "stdout"), "{name}");
    match (case["state"].as_str(), case["at"].as_str()) {
        (Some(state), _) => assert_eq!(done.stderr, if shows_state { state } else { "" }, "{name}"),
        (None, Some(position)) => {
            assert!(done.stderr.contains(&format!("case:{position}")), "{name}")
        }
        (None, None) => assert!(done.stderr.contains("limit"), "{name}"),
    }
}

fn conforms(file: &str) {
    let cases = std::fs::read_to_string(project(&format!("tests/cases/{file}.jsonl"))).unwrap();
    assert!(cases.lines().count() > 50);
    for case in cases.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let language = case["language"].as_str().unwrap_or(file);
        for engine in ENGINES {
            check(&case, language, engine, true);
        }
        // Asking for the state changes the code that is generated.
        check(&case, language, Engine::Jit, false);
        check(&case, language, Engine::Executable, false);
    }
}

#[test]
fn alphabeta() {
    conforms("alphabeta");
}

#[test]
fn alphalang() {
    conforms("alphalang");
}

#[test]
fn alphaton() {
    conforms("alphaton");
}

#[test]
fn alphacode() {
    conforms("alphacode");
}

#[test]
fn iebel() {
    conforms("iebel");
}

#[test]
fn later_commands_extras_and_shebangs() {
    conforms("additions");
}
