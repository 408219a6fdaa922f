//! The way from a slow path to the runtime.

use super::symbol::{runtime_signature, trampoline_signature, word_type};
use super::{begin_function, call_convention};
use alphac_runtime::abi::{Word, offset};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilderContext;
use target_lexicon::Architecture;

/// The trampoline is given the context plus this. The sum is a value of its own, so only that is
/// tied to the argument's register.
pub const TRAMPOLINE_BIAS: i64 = 8;

/// Where in the context the trampoline finds the function to call, and then each argument.
pub fn trampoline_offsets() -> impl Iterator<Item = i32> + Clone {
    (offset::CALL as i32..).step_by(8)
}

/// The most integers and the most floats that a runtime function takes. None takes both.
const MOST_ARGUMENTS: [(Word, usize); 2] = [(Word::Integer, 5), (Word::Float, 2)];

/// On riscv64 Cranelift would save the vector registers too, which most of those processors lack.
pub fn has_trampoline(isa: &dyn TargetIsa) -> bool {
    !matches!(isa.triple().architecture, Architecture::Riscv64(_))
}

/// A function that makes the call that is laid out in the context, and preserves every register.
///
/// The register allocator does not know that a slow path is rare. An ordinary call there would make
/// it spill and shuffle the values of the loop around it, on the fast path too.
///
/// It loads the arguments both as integers and as floats. Every target passes those in separate
/// registers, so the callee finds its own and ignores the rest.
pub fn trampoline(isa: &dyn TargetIsa) -> ir::Function {
    let name = ir::UserFuncName::default();
    let mut function = ir::Function::with_name_signature(name, trampoline_signature());
    let mut scratch = FunctionBuilderContext::new();
    let (mut builder, [biased]) = begin_function(&mut function, &mut scratch);
    let context = builder.ins().iadd_imm_s(biased, -TRAMPOLINE_BIAS);

    let layout = MOST_ARGUMENTS.into_iter().flat_map(|(word, count)| {
        trampoline_offsets().skip(1).take(count).map(move |offset| (word, offset))
    });
    let mut load = |(word, offset)| {
        builder.ins().load(word_type(word), MemFlagsData::trusted(), context, offset)
    };
    let callee = load((Word::Integer, offset::CALL as i32));
    let arguments: Vec<_> = [context].into_iter().chain(layout.clone().map(load)).collect();
    let signature = builder
        .import_signature(runtime_signature(layout.map(|(word, _)| word), call_convention(isa)));
    let call = builder.ins().call_indirect(signature, callee, &arguments);
    let stopped = builder.inst_results(call)[0];
    builder.ins().store(MemFlagsData::trusted(), stopped, context, offset::STOPPED as i32);
    builder.ins().return_(&[]);
    builder.finalize(isa.frontend_config());
    function
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clif::symbol::argument_words;
    use alphac_runtime::abi::Function;

    #[test]
    fn the_trampoline_can_call_every_runtime_function() {
        for &function in Function::ALL {
            let fits = |(kind, most)| {
                argument_words(function).all(|word| word == kind)
                    && argument_words(function).count() <= most
            };
            assert!(MOST_ARGUMENTS.into_iter().any(fits), "{function:?}");
        }
    }
}
