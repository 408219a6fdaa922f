//! The things outside a function that its IR can name.

use super::{Effort, FunctionIr, begin_function};
use alphac_runtime::abi::{Function, Word, offset};
use cranelift_codegen::ir::{self, AbiParam, InstBuilder, MemFlagsData, Type, UserExternalName, types};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_frontend::FunctionBuilderContext;
use target_lexicon::Architecture;

/// A name that the back end binds when it puts the function in a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    /// The function's own read-only bytes.
    Constants,
    /// A runtime function.
    Runtime(Function),
    /// The [`trampoline`].
    Trampoline,
}

pub(super) fn word_type(word: Word) -> Type {
    match word {
        Word::Integer => types::I64,
        Word::Float => types::F64,
    }
}

fn argument_words(function: Function) -> impl Iterator<Item = Word> {
    function.signature().arguments.iter().copied().flatten().copied()
}

/// The signature of a runtime function that takes `words` after the context.
fn runtime_signature(words: impl Iterator<Item = Word>, isa: &dyn TargetIsa) -> ir::Signature {
    let params = [Word::Integer].into_iter().chain(words).map(|word| AbiParam::new(word_type(word))).collect();
    ir::Signature { params, returns: vec![AbiParam::new(types::I8)], call_conv: isa.default_call_conv() }
}

/// The trampoline is given the context plus this. The sum is a value of its own, so only that is tied to the argument's
/// register.
pub(super) const TRAMPOLINE_BIAS: i64 = 8;

/// Where in the context the trampoline finds the function to call, and then each argument.
pub(super) fn trampoline_offsets() -> impl Iterator<Item = i32> + Clone {
    (offset::CALL as i32..).step_by(8)
}

impl Symbol {
    fn name(self) -> UserExternalName {
        match self {
            Symbol::Constants => UserExternalName::new(0, 0),
            Symbol::Runtime(function) => UserExternalName::new(1, function as u32),
            Symbol::Trampoline => UserExternalName::new(2, 0),
        }
    }

    pub fn from_name(namespace: u32, index: u32) -> Symbol {
        match namespace {
            0 => Symbol::Constants,
            1 => Symbol::Runtime(Function::ALL[index as usize]),
            _ => Symbol::Trampoline,
        }
    }

    /// The signature of a runtime function or of the trampoline.
    pub fn signature(self, isa: &dyn TargetIsa) -> ir::Signature {
        match self {
            Symbol::Runtime(function) => runtime_signature(argument_words(function), isa),
            _ => ir::Signature { params: vec![AbiParam::new(types::I64)], ..ir::Signature::new(CallConv::PreserveAll) },
        }
    }

    pub(super) fn import_function(self, into: &mut ir::Function, isa: &dyn TargetIsa) -> ir::FuncRef {
        let name = ir::ExternalName::user(into.declare_imported_user_function(self.name()));
        let signature = into.import_signature(self.signature(isa));
        // An object is linked with the runtime, but JIT code may lie any distance from it.
        let colocated = isa.flags().is_pic() || self == Symbol::Trampoline;
        into.import_function(ir::ExtFuncData { name, signature, colocated, patchable: false })
    }

    pub(super) fn import_data(self, into: &mut ir::Function) -> ir::GlobalValue {
        let name = ir::ExternalName::user(into.declare_imported_user_function(self.name()));
        into.create_global_value(ir::GlobalValueData::Symbol { name, offset: 0.into(), colocated: true, tls: false })
    }
}

/// The most integers and the most floats that a runtime function takes. None takes both.
const MOST_ARGUMENTS: [(Word, usize); 2] = [(Word::Integer, 5), (Word::Float, 2)];

/// On riscv64 Cranelift would save the vector registers too, which most of those processors lack.
pub(super) fn has_trampoline(isa: &dyn TargetIsa) -> bool {
    !matches!(isa.triple().architecture, Architecture::Riscv64(_))
}

/// A function that makes the call that is laid out in the context, and preserves every register.
///
/// The register allocator does not know that a slow path is rare. An ordinary call there would make it spill and
/// shuffle the values of the loop around it, on the fast path too.
///
/// It loads the arguments both as integers and as floats. Every target passes those in separate registers, so the
/// callee finds its own and ignores the rest.
pub fn trampoline(isa: &dyn TargetIsa) -> FunctionIr {
    let name = ir::UserFuncName::User(Symbol::Trampoline.name());
    let mut function = ir::Function::with_name_signature(name, Symbol::Trampoline.signature(isa));
    let mut scratch = FunctionBuilderContext::new();
    let (mut builder, [biased]) = begin_function(&mut function, &mut scratch);
    let context = builder.ins().iadd_imm_s(biased, -TRAMPOLINE_BIAS);

    let layout = MOST_ARGUMENTS
        .into_iter()
        .flat_map(|(word, count)| trampoline_offsets().skip(1).take(count).map(move |offset| (word, offset)));
    let mut load = |(word, offset)| builder.ins().load(word_type(word), MemFlagsData::trusted(), context, offset);
    let callee = load((Word::Integer, offset::CALL as i32));
    let arguments: Vec<_> = [context].into_iter().chain(layout.clone().map(load)).collect();
    let signature = builder.import_signature(runtime_signature(layout.map(|(word, _)| word), isa));
    let call = builder.ins().call_indirect(signature, callee, &arguments);
    let stopped = builder.inst_results(call)[0];
    builder.ins().store(MemFlagsData::trusted(), stopped, context, offset::STOPPED as i32);
    builder.ins().return_(&[]);
    builder.finalize(isa.frontend_config());
    FunctionIr { function, constants: Vec::new(), effort: Effort::Tuned }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_trampoline_can_call_every_runtime_function() {
        for &function in Function::ALL {
            let fits = |(kind, most)| {
                argument_words(function).all(|word| word == kind) && argument_words(function).count() <= most
            };
            assert!(MOST_ARGUMENTS.into_iter().any(fits), "{function:?}");
        }
    }
}
