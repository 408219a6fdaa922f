//! A program as an object, whose `main` hands its regions to the runtime.

use super::Target;
use super::debug_info::{self, Description};
use super::definitions::Definitions;
use super::isas::{Destination, Isas};
use super::link::{self, DebugInfo};
use super::machine_code::MachineCode;
use super::parallel::{self, Progress};
use super::target::Machine;
use crate::clif::begin_function;
use crate::codegen::Unit;
use crate::error::Error;
use alphac_runtime::Settings;
use alphac_runtime::abi::START_SYMBOL;
use cranelift_codegen::ir::{AbiParam, InstBuilder, types};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_module::{DataId, FuncId, Linkage, Module, ModuleError};
use cranelift_object::{ObjectBuilder, ObjectModule, ObjectProduct};
use std::io::{self, BufWriter, Write};

/// How many regions are compiled before their code moves into the object, so that it is not all
/// held twice.
const BATCH: usize = 256;

/// An object whose bytes are made only as they are written, since a second copy of its code could
/// be a gigabyte.
pub struct Object {
    product: Box<ObjectProduct>,
    debug_info: DebugInfo,
}

impl Object {
    pub fn debug_info(&self) -> DebugInfo {
        self.debug_info
    }

    /// The executable that alphac's own linker makes of it and `runtime`.
    pub fn link(self, runtime: &[u8], target: &Target) -> Result<Vec<u8>, Error> {
        let debug_info = self.debug_info;
        link::link(&self.into_bytes()?, runtime, target, debug_info).map_err(Error::compile)
    }

    pub fn write_to(&self, sink: &mut dyn Write) -> io::Result<()> {
        let written = self.product.object.write_stream(BufWriter::new(sink));
        written.map_err(|error| {
            error.downcast().map_or_else(|other| io::Error::other(other.to_string()), |io| *io)
        })
    }

    pub fn into_bytes(self) -> Result<Vec<u8>, Error> {
        self.product.emit().map_err(Error::compile)
    }
}

pub fn emit(
    unit: &Unit,
    settings: Settings,
    target: &Target,
    progress: &Progress,
) -> Result<Object, Error> {
    let isas = Isas::new(target, Destination::Object, unit.budgets)?;
    let names = cranelift_module::default_libcall_names();
    let mut builder =
        ObjectBuilder::new(isas.baseline.clone(), "program", names).map_err(Error::compile)?;
    // A call reaches 128 MiB there. A linker can extend that, but only between sections.
    builder.per_function_section(target.machine() == Machine::Aarch64);
    let mut object = Definitions::new(ObjectModule::new(builder));
    let count = unit.regions().len();
    let mut regions = Vec::new();
    progress.expect(count);
    while regions.len() < count {
        let compile = |index| {
            MachineCode::of(unit, &unit.job(index), &isas, &mut |event| progress.observe(&event))
        };
        for code in
            parallel::map(regions.len()..count.min(regions.len() + BATCH), progress, compile)?
        {
            regions.push(object.define_function(
                &format!("region_{}", regions.len()),
                code,
                &isas,
            )?);
        }
    }

    // The tables by which the runtime drives the regions, and `main` to hand it those.
    let region_of: Vec<u8> =
        unit.region_of_blocks().iter().flat_map(|index| index.to_le_bytes()).collect();
    let tables = [
        object.define_data(settings.to_words().map(u64::to_le_bytes).as_flattened().into(), &[])?,
        object.define_data(format!("{}\0", unit.source().name()).into(), &[])?,
        object.define_data(region_of, &[])?,
        object.define_data(Vec::new(), &regions)?,
    ];
    let main =
        define_main(&mut object.module, tables, [unit.frame_words() as u64, unit.state_block()]);
    object.described.push(main.map_err(Error::compile)?);
    let mut product = Box::new(object.module.finish());
    let mut debug_info = DebugInfo::Dropped;
    if unit.budgets.has_debug_info {
        debug_info = DebugInfo::Kept;
        debug_info::add(&mut product, &object.described, unit.source().name(), &*isas.baseline)?;
    }
    Ok(Object { product, debug_info })
}

/// `int main(void) { return start(settings, path, region_of, regions, frame_words, state_block); }`
fn define_main(
    module: &mut ObjectModule,
    tables: [DataId; 4],
    numbers: [u64; 2],
) -> Result<(FuncId, Description), Box<ModuleError>> {
    let mut context = module.make_context();
    context.func.signature.returns.push(AbiParam::new(types::I32));
    let main = module.declare_function("main", Linkage::Export, &context.func.signature)?;
    let mut start_signature = context.func.signature.clone();
    start_signature.params = vec![AbiParam::new(types::I64); 6];
    let start = module.declare_function(START_SYMBOL, Linkage::Import, &start_signature)?;
    let start = module.declare_func_in_func(start, &mut context.func);
    let tables = tables.map(|table| module.declare_data_in_func(table, &mut context.func));

    let mut scratch = FunctionBuilderContext::new();
    let (mut builder, []) = begin_function(&mut context.func, &mut scratch);
    let mut arguments = tables.map(|table| builder.ins().symbol_value(types::I64, table)).to_vec();
    arguments.extend(numbers.map(|number| builder.ins().iconst(types::I64, number as i64)));
    let call = builder.ins().call(start, &arguments);
    let status = builder.inst_results(call)[0];
    builder.ins().return_(&[status]);
    builder.finalize(module.target_config());
    module.define_function(main, &mut context)?;
    let compiled = context.compiled_code().expect("it was just compiled");
    let length = compiled.buffer.total_size();
    let unwind = compiled.create_unwind_info(module.isa()).map_err(ModuleError::from)?;
    Ok((main, Description { length, body: 0..length, unwind, rows: Vec::new() }))
}
