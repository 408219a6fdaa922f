//! Putting compiled functions in a module, with everything that they name. The JIT and objects
//! share all of this.

use super::alignment::LINE_BYTES;
use super::debug_info::Description;
use super::isas::Isas;
use super::machine_code::MachineCode;
use crate::clif::{Symbol, Tier, call_convention, trampoline};
use crate::error::Error;
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module, ModuleRelocTarget};
use std::collections::btree_map::{BTreeMap, Entry};

pub(super) struct Definitions<M> {
    pub module: M,
    /// The functions that have debug information.
    pub described: Vec<(FuncId, Description)>,
    trampoline: Option<FuncId>,
}

impl<M: Module> Definitions<M> {
    pub fn new(module: M) -> Self {
        Definitions { module, described: Vec::new(), trampoline: None }
    }

    pub fn define_function(
        &mut self,
        name: &str,
        mut code: MachineCode,
        isas: &Isas,
    ) -> Result<FuncId, Error> {
        let id = self
            .module
            .declare_function(name, Linkage::Local, &code.signature)
            .map_err(Error::compile)?;
        let mut targets = BTreeMap::new();
        for relocation in &mut code.relocations {
            match &mut relocation.name {
                ModuleRelocTarget::FunctionOffset(function, _) => *function = id,
                &mut ModuleRelocTarget::User { namespace, index } => {
                    let symbol = Symbol::from_name(namespace, index);
                    if let Entry::Vacant(entry) = targets.entry(symbol) {
                        entry.insert(self.resolve(symbol, &mut code.data, isas)?);
                    }
                    relocation.name = targets[&symbol].clone();
                }
                _ => {}
            }
        }
        self.described.extend(code.description.map(|description| (id, description)));
        let defined = self.module.define_function_bytes(
            id,
            LINE_BYTES.into(),
            &code.bytes,
            &code.relocations,
        );
        defined.map(|()| id).map_err(Error::compile)
    }

    fn resolve(
        &mut self,
        symbol: Symbol,
        data: &mut BTreeMap<Symbol, Vec<u8>>,
        isas: &Isas,
    ) -> Result<ModuleRelocTarget, Error> {
        Ok(match symbol {
            Symbol::Constants(_) | Symbol::Table(_) => {
                self.define_data(data.remove(&symbol).expect("it is named"), &[])?.into()
            }
            Symbol::Runtime(function) => {
                let signature = symbol.signature(call_convention(&*isas.baseline));
                self.module
                    .declare_function(function.symbol(), Linkage::Import, &signature)
                    .map_err(Error::compile)?
                    .into()
            }
            Symbol::Intrinsic(_) | Symbol::Kernel(_) => unreachable!("{symbol} has been made code"),
            Symbol::Trampoline(_) => match self.trampoline {
                Some(id) => id.into(),
                None => {
                    let id = self.define_function(
                        "trampoline",
                        MachineCode::compile(
                            trampoline(&*isas.baseline),
                            Tier::Optimised,
                            isas,
                            &|_| None,
                        )?,
                        isas,
                    )?;
                    (*self.trampoline.insert(id)).into()
                }
            },
        })
    }

    /// Defines read-only data: `bytes`, followed by the address of each of `functions`.
    pub fn define_data(
        &mut self,
        mut bytes: Vec<u8>,
        functions: &[FuncId],
    ) -> Result<DataId, Error> {
        let mut data = DataDescription::new();
        data.set_align(8);
        // A module cannot hold empty data.
        let start = bytes.len();
        bytes.resize((start + 8 * functions.len()).max(1), 0);
        data.define(bytes.into());
        for (offset, &function) in (start..).step_by(8).zip(functions) {
            let function = self.module.declare_func_in_data(function, &mut data);
            data.write_function_addr(offset as u32, function);
        }
        let id = self.module.declare_anonymous_data(false, false).map_err(Error::compile)?;
        self.module.define_data(id, &data).map(|()| id).map_err(Error::compile)
    }
}
