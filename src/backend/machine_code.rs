//! Compiling one function, apart from any module, so that any thread can do it.

use super::alignment::InnermostLoops;
use super::target::Isas;
use crate::clif::{Symbol, Tier};
use crate::codegen::{Job, Unit};
use crate::error::Error;
use crate::opt::Event;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{Constant, Function, Signature};
use cranelift_codegen::{CompiledCode, Context};
use cranelift_module::{FuncId, ModuleReloc, ModuleRelocTarget};
use std::collections::BTreeMap;

/// A compiled function. Its relocations still name [`Symbol`]s.
pub(super) struct MachineCode {
    pub signature: Signature,
    pub bytes: Vec<u8>,
    pub relocations: Vec<ModuleReloc>,
    /// The entries of the constant pool that it names.
    pub constants: BTreeMap<u32, Vec<u8>>,
}

impl MachineCode {
    /// Lowers, optimises and compiles `job`.
    pub fn of(unit: &Unit, job: &Job, isas: &Isas, observe: &mut dyn FnMut(Event)) -> Result<MachineCode, Error> {
        let mut function = unit.lower(job, &*isas.baseline).function;
        let tier = unit.optimise(job, &mut function, &*isas.baseline, observe);
        MachineCode::compile(function, tier, isas)
    }

    /// Compiles a `function` that has no intrinsics left.
    pub fn compile(function: Function, tier: Tier, isas: &Isas) -> Result<MachineCode, Error> {
        let mut context = Context::for_function(function);
        let (padding, compiled) = generate(&mut context, tier, isas)?;
        let relocate = |relocation| {
            shifted(ModuleReloc::from_mach_reloc(relocation, &context.func, FuncId::from_u32(0)), padding.len() as u32)
        };
        let mut code = MachineCode {
            relocations: compiled.buffer.relocs().iter().map(relocate).collect(),
            bytes: [&padding, compiled.code_buffer()].concat(),
            signature: context.func.signature.clone(),
            constants: BTreeMap::new(),
        };
        let entry = |index| context.func.dfg.constants.get(Constant::from_u32(index)).as_slice();
        for relocation in &mut code.relocations {
            let ModuleRelocTarget::User { namespace, index } = relocation.name else { continue };
            match Symbol::from_name(namespace, index) {
                Symbol::Constants(index) => _ = code.constants.entry(index).or_insert_with(|| entry(index).into()),
                Symbol::Kernel(index) => {
                    relocation.name = ModuleRelocTarget::FunctionOffset(FuncId::from_u32(0), code.bytes.len() as u32);
                    code.bytes.extend(entry(index));
                }
                _ => {}
            }
        }
        Ok(code)
    }
}

/// The padding that aligns a function's loops, and its code. This is [`Context::compile`], with the loops labelled
/// between its two steps.
fn generate(context: &mut Context, tier: Tier, isas: &Isas) -> Result<(Vec<u8>, CompiledCode), Error> {
    let (isa, control) = (isas.for_tier(tier)?, &mut ControlPlane::default());
    context.optimize(isa, control).map_err(failure)?;
    let loops = (tier == Tier::Optimised).then(|| InnermostLoops::label(context, isa));
    let Context { func, domtree, want_disasm, .. } = context;
    let compiled = isa.compile_function(func, domtree, &mut Default::default(), *want_disasm, control);
    let compiled = compiled.map_err(failure)?.apply_params(&func.params);
    Ok((loops.map_or(Vec::new(), |loops| loops.padding(&compiled)), compiled))
}

/// `relocation`, for a function that has `bytes` more at its start.
fn shifted(mut relocation: ModuleReloc, bytes: u32) -> ModuleReloc {
    relocation.offset += bytes;
    if let ModuleRelocTarget::FunctionOffset(_, offset) = &mut relocation.name {
        *offset += bytes;
    }
    relocation
}

/// The instructions that `function` compiles to, as text.
pub(super) fn disassemble(function: Function, tier: Tier, isas: &Isas) -> Result<String, Error> {
    let mut context = Context::for_function(function);
    context.set_disasm(true);
    let (_, compiled) = generate(&mut context, tier, isas)?;
    Ok(compiled.vcode.clone().unwrap_or_default())
}

fn failure(error: cranelift_codegen::CodegenError) -> Error {
    Error::compile(format!("{error:?}"))
}
