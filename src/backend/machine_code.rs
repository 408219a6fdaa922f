//! Compiling one function, apart from any module, so that any thread can do it.

use super::alignment::InnermostLoops;
use super::block_order::tree_with_order;
use super::debug_info::Description;
use super::isas::Isas;
use super::live_ranges::split_live_ranges;
use crate::clif::{Symbol, Tier};
use crate::codegen::{Job, Lowered, Unit};
use crate::error::Error;
use crate::opt::{Event, analyse};
use alphac_runtime::Position;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{Constant, Function, Signature, SourceLoc};
use cranelift_codegen::isa::unwind::UnwindInfoKind;
use cranelift_codegen::{CodegenError, CompiledCode, Context, verify_function};
use cranelift_module::{FuncId, ModuleReloc, ModuleRelocTarget};
use std::collections::BTreeMap;

/// A compiled function. Its relocations still name [`Symbol`]s.
pub(super) struct MachineCode {
    pub signature: Signature,
    pub bytes: Vec<u8>,
    pub relocations: Vec<ModuleReloc>,
    /// The constants and tables that it names.
    pub data: BTreeMap<Symbol, Vec<u8>>,
    pub description: Option<Description>,
}

impl MachineCode {
    /// Lowers, optimises and compiles `job`.
    pub fn of(
        unit: &Unit,
        job: &Job,
        isas: &Isas,
        observe: &mut dyn FnMut(Event),
    ) -> Result<MachineCode, Error> {
        assert!(!(unit.budgets.panics && job.tier == Tier::Optimised), "-Z panic was given");
        let Lowered { mut function, spans, tables } = unit.lower(job, &*isas.baseline);
        let tier = unit.optimise(job, &mut function, &*isas.baseline, observe);
        let locate = |location: SourceLoc| {
            spans.get(location.bits() as usize).map(|&span| unit.source().position(span))
        };
        let mut code = MachineCode::compile(function, tier, isas, &locate)?;
        code.data.extend((0..).map(Symbol::Table).zip(tables));
        Ok(code)
    }

    /// Compiles a `function` that has no intrinsics left. `locate` gives the position of a source
    /// location.
    pub fn compile(
        function: Function,
        tier: Tier,
        isas: &Isas,
        locate: &dyn Fn(SourceLoc) -> Option<Position>,
    ) -> Result<MachineCode, Error> {
        let mut context = Context::for_function(function);
        let (loops, compiled) = generate(&mut context, tier, isas)?;

        // Padding goes in front, and moves all that follows.
        let padding = loops.padding(&compiled);
        let relocate = |relocation| {
            shifted(
                ModuleReloc::from_mach_reloc(relocation, &context.func, FuncId::from_u32(0)),
                padding.len() as u32,
            )
        };
        let mut code = MachineCode {
            relocations: compiled.buffer.relocs().iter().map(relocate).collect(),
            bytes: [&padding, compiled.code_buffer()].concat(),
            signature: context.func.signature.clone(),
            data: BTreeMap::new(),
            description: None,
        };
        let body = padding.len() as u32..code.bytes.len() as u32;
        let pieces = compiled.buffer.get_srclocs_sorted().iter().filter(|_| isas.has_debug_info());
        let mut rows: Vec<_> = pieces
            .filter_map(|piece| {
                Some((body.start + piece.start, locate(loops.original(piece.loc))?))
            })
            .collect();

        // Constants are taken along for the module to define, and kernels go after the body.
        let entry = |index| context.func.dfg.constants.get(Constant::from_u32(index)).as_slice();
        for relocation in &mut code.relocations {
            let ModuleRelocTarget::User { namespace, index } = relocation.name else { continue };
            match Symbol::from_name(namespace, index) {
                symbol @ Symbol::Constants(index) => {
                    code.data.entry(symbol).or_insert_with(|| entry(index).into());
                }
                Symbol::Kernel(index) => {
                    relocation.name = ModuleRelocTarget::FunctionOffset(
                        FuncId::from_u32(0),
                        code.bytes.len() as u32,
                    );
                    // A kernel counts as the line that calls it.
                    let caller = rows
                        [..rows.partition_point(|&(start, _)| start <= relocation.offset)]
                        .last()
                        .copied();
                    rows.extend(caller.map(|(_, position)| (code.bytes.len() as u32, position)));
                    code.bytes.extend(entry(index));
                }
                _ => {}
            }
        }
        if isas.has_debug_info() {
            rows.dedup_by_key(|&mut (_, position)| position);
            let unwind = compiled
                .create_unwind_info_of_kind(&*isas.baseline, UnwindInfoKind::SystemV)
                .map_err(failure)?;
            code.description =
                Some(Description { length: code.bytes.len() as u32, body, unwind, rows });
        }
        Ok(code)
    }
}

/// A function's loops and its code. This is [`Context::compile`], with live ranges split, loops
/// labelled and blocks ordered first, and without its search for dead blocks, needless parameters
/// and aliases, which `clean_up` has done.
fn generate(
    context: &mut Context,
    tier: Tier,
    isas: &Isas,
) -> Result<(InnermostLoops, CompiledCode), Error> {
    let isa = isas.for_tier(tier)?;
    let control = &mut ControlPlane::default();
    let loops = if tier == Tier::Optimised {
        let graph = analyse(&mut context.func);
        context.domtree = tree_with_order(&graph.order);
        split_live_ranges(&mut context.func, &graph);
        InnermostLoops::label(&mut context.func, &graph, isa)
    } else {
        context.flowgraph();
        InnermostLoops::default()
    };
    if isa.flags().enable_verifier() {
        verify_function(&context.func, isa).map_err(|errors| failure(errors.into()))?;
    }
    let Context { func, domtree, want_disasm, .. } = context;
    let compiled =
        isa.compile_function(func, domtree, &mut Default::default(), *want_disasm, control);
    let compiled = compiled.map_err(failure)?.apply_params(&func.params);
    Ok((loops, compiled))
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

/// Only a function's size is a reason for Cranelift to turn it down that is no bug of ours.
fn failure(error: CodegenError) -> Error {
    match error {
        CodegenError::ImplLimitExceeded | CodegenError::CodeTooLarge => Error::compile(error),
        _ => Error::Internal(format!("{error:?}")),
    }
}
