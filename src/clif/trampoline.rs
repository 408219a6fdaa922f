//! The way from a slow path to the runtime.

use super::symbol::{runtime_signature, trampoline_signature};
use super::{begin_function, call_convention};
use alphac_runtime::abi::offset;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Type};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::FunctionBuilderContext;
use target_lexicon::Architecture;

/// The trampoline is given the context plus this. The sum is a value of its own, so only that is
/// tied to the argument's register.
pub const TRAMPOLINE_BIAS: i64 = 8;

/// The most integers and the most floats that a runtime function takes.
const MAX_ARGUMENTS: [(Type, usize); 2] = [(I64, 5), (F64, 2)];

/// Where in the context the trampoline finds each argument of type `ty`. The function to call comes
/// first, then the integers, and then the floats.
pub fn trampoline_offsets(ty: Type) -> impl Iterator<Item = usize> {
    let before = if ty == F64 { MAX_ARGUMENTS[0].1 } else { 0 };
    (offset::CALL..).step_by(8).skip(1 + before)
}

/// Where in the context the trampoline leaves a result of type `ty`. Two integers are followed by a
/// float.
pub fn trampoline_result(ty: Type) -> usize {
    offset::RESULT + if ty == F64 { 16 } else { 0 }
}

/// On riscv64 Cranelift would save the vector registers too, which most of those processors lack.
pub fn has_trampoline(isa: &dyn TargetIsa) -> bool {
    !matches!(isa.triple().architecture, Architecture::Riscv64(_))
}

/// A function that makes the call that is laid out in the context, and preserves every register.
///
/// The register allocator does not know that a slow path is rare. An ordinary call there would make
/// it spill and shuffle the values of the loop around it, on the fast path too.
///
/// It loads as many integers and floats as any function takes. Every target passes those in
/// separate registers, so the callee finds its own and ignores the rest. Likewise it stores every
/// register that can hold a result, since a function that preserves them all can return nothing.
pub fn trampoline(isa: &dyn TargetIsa) -> ir::Function {
    let name = ir::UserFuncName::default();
    let mut function = ir::Function::with_name_signature(name, trampoline_signature());
    let mut scratch = FunctionBuilderContext::new();
    let (mut builder, [biased]) = begin_function(&mut function, &mut scratch);
    let context = builder.ins().iadd_imm_s(biased, -TRAMPOLINE_BIAS);

    let flags = MemFlagsData::trusted();
    let callee = builder.ins().load(I64, flags, context, offset::CALL as i32);
    let mut arguments = vec![context];
    let mut types = Vec::new();
    for (ty, count) in MAX_ARGUMENTS {
        for offset in trampoline_offsets(ty).take(count) {
            arguments.push(builder.ins().load(ty, flags, context, offset as i32));
            types.push(ty);
        }
    }
    let signature = runtime_signature(&types, &[I64, I64, F64], call_convention(isa));
    let signature = builder.import_signature(signature);
    let call = builder.ins().call_indirect(signature, callee, &arguments);
    let results = builder.inst_results(call).to_vec();
    for (offset, result) in (offset::RESULT as i32..).step_by(8).zip(results) {
        builder.ins().store(flags, result, context, offset);
    }
    builder.ins().return_(&[]);
    builder.finalize(isa.frontend_config());
    function
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clif::symbol::{argument_words, register_types};
    use alphac_runtime::abi::Function;

    #[test]
    fn the_trampoline_can_call_every_runtime_function() {
        for &function in Function::ALL {
            for (ty, most) in MAX_ARGUMENTS {
                let types = register_types(argument_words(function));
                let count = types.into_iter().filter(|&other| other == ty).count();
                assert!(count <= most, "{function:?}");
            }
        }
    }
}
