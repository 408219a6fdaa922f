//! The things outside a function that its IR can name.

use super::{Effort, FunctionIr};
use alphac_runtime::abi::{Function, Word, offset};
use cranelift_codegen::ir::{self, AbiParam, InstBuilder, MemFlagsData, Type, UserExternalName, types};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

/// A name that the back end binds when it puts the function in a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    /// The function's own read-only bytes.
    Constants,
    /// A runtime function.
    Runtime(Function),
    /// The [`trampoline`] to a runtime function.
    Trampoline(Function),
}

pub(super) fn word_type(word: Word) -> Type {
    match word {
        Word::Integer => types::I64,
        Word::Float => types::F64,
    }
}

fn argument_types(function: Function) -> impl Iterator<Item = Type> {
    function.signature().arguments.iter().copied().flatten().map(|&word| word_type(word))
}

/// A trampoline is given the context plus this. The sum is a value of its own, so only that is tied to the argument's
/// register.
pub(super) const TRAMPOLINE_BIAS: i64 = 8;

/// Where in the context a trampoline finds each argument.
pub(super) fn argument_offsets() -> impl Iterator<Item = i32> {
    (offset::ARGUMENTS as i32..).step_by(8)
}

impl Symbol {
    fn name(self) -> UserExternalName {
        match self {
            Symbol::Constants => UserExternalName::new(0, 0),
            Symbol::Runtime(function) => UserExternalName::new(1, function as u32),
            Symbol::Trampoline(function) => UserExternalName::new(2, function as u32),
        }
    }

    pub fn from_name(namespace: u32, index: u32) -> Symbol {
        match namespace {
            0 => Symbol::Constants,
            1 => Symbol::Runtime(Function::ALL[index as usize]),
            _ => Symbol::Trampoline(Function::ALL[index as usize]),
        }
    }

    /// The signature of a runtime function or trampoline.
    pub fn signature(self, isa: &dyn TargetIsa) -> ir::Signature {
        let context = AbiParam::new(types::I64);
        let Symbol::Runtime(function) = self else {
            return ir::Signature { params: vec![context], ..ir::Signature::new(CallConv::PreserveAll) };
        };
        let params = [context].into_iter().chain(argument_types(function).map(AbiParam::new)).collect();
        ir::Signature { params, returns: vec![AbiParam::new(types::I8)], call_conv: isa.default_call_conv() }
    }

    pub(super) fn import_function(self, into: &mut ir::Function, isa: &dyn TargetIsa) -> ir::FuncRef {
        let name = ir::ExternalName::user(into.declare_imported_user_function(self.name()));
        let signature = into.import_signature(self.signature(isa));
        // An object is linked with the runtime, but JIT code may lie any distance from it.
        let colocated = isa.flags().is_pic() || matches!(self, Symbol::Trampoline(_));
        into.import_function(ir::ExtFuncData { name, signature, colocated, patchable: false })
    }

    pub(super) fn import_data(self, into: &mut ir::Function) -> ir::GlobalValue {
        let name = ir::ExternalName::user(into.declare_imported_user_function(self.name()));
        into.create_global_value(ir::GlobalValueData::Symbol { name, offset: 0.into(), colocated: true, tls: false })
    }
}

/// A function that calls `function` with arguments from the context, and preserves every register.
///
/// The register allocator does not know that a slow path is rare. An ordinary call there would make it spill and
/// shuffle the values of the loop around it, on the fast path too.
pub fn trampoline(function: Function, isa: &dyn TargetIsa) -> FunctionIr {
    let symbol = Symbol::Trampoline(function);
    let mut wrapper = ir::Function::with_name_signature(ir::UserFuncName::User(symbol.name()), symbol.signature(isa));
    let callee = Symbol::Runtime(function).import_function(&mut wrapper, isa);
    let mut scratch = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut wrapper, &mut scratch);
    let block = builder.create_block();
    builder.append_block_params_for_function_params(block);
    builder.switch_to_block(block);
    builder.seal_block(block);
    let inside = builder.block_params(block)[0];
    let mut arguments = vec![builder.ins().iadd_imm_s(inside, -TRAMPOLINE_BIAS)];
    for (ty, offset) in argument_types(function).zip(argument_offsets()) {
        arguments.push(builder.ins().load(ty, MemFlagsData::trusted(), arguments[0], offset));
    }
    let call = builder.ins().call(callee, &arguments);
    let stopped = builder.inst_results(call)[0];
    builder.ins().store(MemFlagsData::trusted(), stopped, arguments[0], offset::STOPPED as i32);
    builder.ins().return_(&[]);
    builder.finalize(isa.frontend_config());
    FunctionIr { function: wrapper, constants: Vec::new(), effort: Effort::Tuned }
}
