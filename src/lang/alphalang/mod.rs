//! AlphaLang: a queue of exact integers, and an alphabet that shifts with every letter that runs.

mod asm;
mod control_flow;
mod explain;
mod interp;
mod lower;
mod parse;
mod skip_targets;
mod values;

use super::machine::Machine;
use super::wording::{Explained, Warnings};
use super::{Compile, Definition, FrontEnd};
use crate::budgets::Budgets;
use crate::codegen::Lowering;
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::{Context, Stop};
pub(super) use parse::Program;

pub(super) const DEFINITION: Definition = Definition {
    name: "alphalang",
    extensions: &["al", "alphalang"],
    parse: |text| Ok(Box::new(parse::parse(text))),
    form: Some(&asm::FORM),
};

const BELOW_START: &str = "skip to before the first token";

impl FrontEnd for Program {
    fn machine(&self, _: &Options, _: &mut Context) -> Result<Box<dyn Machine + '_>, Stop> {
        Ok(Box::new(interp::Interpreter::new(self)))
    }

    fn explain(&self, source: &Source, _: &Options) -> Vec<Explained> {
        explain::explain(self, source)
    }

    fn landing(&self, number: u32, _: &Options) -> Option<usize> {
        Some(self.letter_from(number as usize)).filter(|&index| index < self.tokens.len())
    }

    fn edges(&self, _: &Options) -> Vec<(usize, usize)> {
        explain::edges(self)
    }

    fn warnings(&self, _: &Source, _: &Options) -> Warnings {
        explain::warnings(self)
    }
}

impl Compile for Program {
    fn lowering(&self, _: &Options, budgets: &Budgets) -> Box<dyn Lowering + '_> {
        lower::plan(self, budgets)
    }
}
