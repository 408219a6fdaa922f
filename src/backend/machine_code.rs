//! Compiling one function, apart from any module, so that any thread can do it.

use super::target::Isas;
use crate::codegen::FunctionIr;
use crate::error::Error;
use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::Signature;
use cranelift_module::{FuncId, ModuleReloc};

/// A compiled function. Its relocations still name [`Symbol`](crate::codegen::Symbol)s.
pub(super) struct MachineCode {
    pub signature: Signature,
    pub bytes: Vec<u8>,
    pub relocations: Vec<ModuleReloc>,
    pub constants: Vec<u8>,
}

impl MachineCode {
    pub fn compile(ir: FunctionIr, isas: &Isas) -> Result<MachineCode, Error> {
        let mut context = Context::for_function(ir.function);
        context.compile(isas.for_effort(ir.effort), &mut ControlPlane::default()).map_err(failure)?;
        let compiled = context.take_compiled_code().expect("it was just compiled");
        let relocate = |relocation| ModuleReloc::from_mach_reloc(relocation, &context.func, FuncId::from_u32(0));
        Ok(MachineCode {
            relocations: compiled.buffer.relocs().iter().map(relocate).collect(),
            bytes: compiled.code_buffer().to_vec(),
            signature: context.func.signature.clone(),
            constants: ir.constants,
        })
    }
}

/// The instructions that `ir` compiles to, as text.
pub(super) fn disassemble(ir: FunctionIr, isas: &Isas) -> Result<String, Error> {
    let mut context = Context::for_function(ir.function);
    context.set_disasm(true);
    let compiled = context.compile(isas.for_effort(ir.effort), &mut ControlPlane::default()).map_err(failure)?;
    Ok(compiled.vcode.clone().unwrap_or_default())
}

fn failure(error: cranelift_codegen::CompileError) -> Error {
    Error::compile(format!("{:?}", error.inner))
}
