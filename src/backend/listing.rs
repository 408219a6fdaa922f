//! A program's regions as text: Cranelift IR, or the machine instructions that it compiles to.

use super::machine_code::disassemble;
use super::parallel::{self, Progress};
use super::target::{Destination, Isas, Target};
use crate::codegen::{Symbol, Tier, Unit};
use crate::error::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Ir,
    Assembly,
}

pub fn emit(unit: &Unit, form: Form, target: &Target, progress: &Progress) -> Result<String, Error> {
    let isas = Isas::new(target, Destination::Object, unit.budgets.verify)?;
    let list = |index| {
        let ir = unit.emit(index, Tier::FINAL, &*isas.tuned);
        let mut text = format!("; region_{index}, {:?}\n", ir.effort);
        for (reference, name) in ir.function.params.user_named_funcs() {
            text += &format!("; {reference} = {name} = {:?}\n", Symbol::from_name(name.namespace, name.index));
        }
        Ok(match form {
            Form::Ir => text + &ir.function.to_string(),
            Form::Assembly => text + &disassemble(ir, &isas)?,
        })
    };
    Ok(parallel::map(unit.region_count(), progress, list)?.join("\n"))
}
