//! AlphaLang: a queue of exact integers, and an alphabet that shifts with every letter that runs.

pub(crate) mod asm;
mod control_flow;
mod explain;
mod interp;
mod lower;
mod parse;
mod skip_targets;
mod values;

use super::machine::Machine;
use super::wording::Explained;
use super::{Definition, FrontEnd};
use crate::budgets::Budgets;
use crate::codegen::Lowering;
use crate::diagnostic::Problem;
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::{Context, Stop};
pub(super) use parse::Program;

pub(super) const DEFINITION: Definition = Definition {
    name: "alphalang",
    extensions: &["al", "alphalang"],
    parse: |text| Ok(Box::new(parse::parse(text))),
};

const BELOW_START: &str = "skip to before the first token";

impl FrontEnd for Program {
    fn machine(&self, _: &Options, _: &mut Context) -> Result<Box<dyn Machine + '_>, Stop> {
        Ok(Box::new(interp::Interpreter::new(self)))
    }

    fn lowering(&self, _: &Options, budgets: &Budgets) -> Box<dyn Lowering + '_> {
        lower::plan(self, budgets)
    }

    fn explain(&self, source: &Source, _: &Options) -> Vec<Explained> {
        explain::explain(self, source)
    }

    fn edges(&self, _: &Options) -> Vec<(usize, usize)> {
        explain::edges(self)
    }

    fn warnings(&self, _: &Source, _: &Options) -> Vec<Problem> {
        explain::warnings(self)
    }
}
