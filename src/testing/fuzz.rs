//! What the fuzzer does with its bytes. `scripts/fuzz` builds and runs it.

use super::Choices;
use super::any_input::{assembles, decodes, parses};
use super::case::case;
use crate::{Engine, Language};

/// Gives `bytes` to `target`, and panics if that shows a fault.
///
/// For a language's name they are the choices of its generator, so that coverage steers programs
/// towards the optimiser's rare branches. For any other target they are a source file.
pub fn fuzz(target: &str, bytes: &[u8]) {
    let language = |name| Language::from_name(name).expect("the name of a target");
    match (target, target.strip_suffix("-parser")) {
        ("decoder", _) => decodes(bytes),
        ("assembler", _) => assembles(bytes),
        (_, Some(name)) => parses(language(name).into(), bytes),
        (name, None) => {
            let case = case(language(name), &mut Choices::new(bytes));
            for engine in [Engine::Jit, Engine::Auto] {
                case.check(|options| case.run(engine, options));
            }
        }
    }
}
