//! alphac's conventions for Cranelift IR, which lowerings write, the optimiser rewrites and the
//! back end binds.
//!
//! A region is a function of the context, the frame and the block to start at. Machine state is
//! loads and stores in a few [`AliasClass`]s. Whatever has a meaning worth keeping is one call to
//! an [`Intrinsic`].

mod expr;
mod inspect;
mod memory;
mod symbol;
mod trampoline;

pub use expr::{Expr, WIDE, integer, wide_function, wrap};
pub use inspect::Inspect;
pub use memory::{Access, AliasClass, AliasClasses, Base, Frame, Location, Slot};
pub use symbol::{Intrinsic, Symbol, word_type};
pub use trampoline::{
    TRAMPOLINE_BIAS, has_trampoline, trampoline, trampoline_offsets, trampoline_result,
};

use cranelift_codegen::ir::{self, AbiParam, Value, types::I64};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

/// How much is spent on compiling a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// Little code that compiles fast: state in memory, and a call for anything long.
    Baseline,
    /// Fast code, from every pass and from Cranelift's better register allocator.
    Optimised,
}

/// How regions are called, and call the runtime. See [`alphac_runtime::abi::Region`] for why
/// Windows is no exception.
pub fn call_convention(isa: &dyn TargetIsa) -> CallConv {
    match isa.default_call_conv() {
        CallConv::WindowsFastcall => CallConv::SystemV,
        usual => usual,
    }
}

/// An empty function of the type [`alphac_runtime::abi::Region`].
pub fn new_region(first_block: u32, convention: CallConv) -> ir::Function {
    let word = AbiParam::new(I64);
    let signature =
        ir::Signature { params: vec![word; 3], returns: vec![word], call_conv: convention };
    let mut function =
        ir::Function::with_name_signature(ir::UserFuncName::user(0, first_block), signature);
    AliasClass::declare_all(&mut function);
    function
}

/// A builder in the first block of `function`, and the values of its `N` parameters.
pub fn begin_function<'a, const N: usize>(
    function: &'a mut ir::Function,
    scratch: &'a mut FunctionBuilderContext,
) -> (FunctionBuilder<'a>, [Value; N]) {
    let mut builder = FunctionBuilder::new(function, scratch);
    let start = builder.create_block();
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    builder.seal_block(start);
    let parameters =
        builder.block_params(start).try_into().expect("the signature has N parameters");
    (builder, parameters)
}

/// Puts `bytes` in the constant pool of `function`, and returns the number by which intrinsics name
/// them.
pub fn intern(function: &mut ir::Function, bytes: &[u8]) -> i64 {
    // IR has no spelling for an empty constant.
    let bytes = if bytes.is_empty() { &[0] } else { bytes };
    function.dfg.constants.insert(bytes.into()).as_u32().into()
}
