//! Alphaton: a tape of exact integers, and loops that do not nest.

pub(crate) mod dialogue;
mod explain;
mod fold;
mod interp;
mod lower;
mod parse;

use super::machine::Machine;
use super::wording::{Explained, Warnings};
use super::{Compile, Definition, FrontEnd};
use crate::budgets::Budgets;
use crate::codegen::Lowering;
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::{Context, Stop};
use parse::Command;
pub(super) use parse::Program;

pub(super) const DEFINITION: Definition = Definition {
    name: "alphaton",
    extensions: &["alpton", "alphaton"],
    parse: |text| Ok(Box::new(parse::parse(text)?)),
    form: None,
};

impl FrontEnd for Program {
    fn machine(
        &self,
        options: &Options,
        context: &mut Context,
    ) -> Result<Box<dyn Machine + '_>, Stop> {
        context.open_tape()?;
        Ok(Box::new(interp::Interpreter::new(self, options)))
    }

    fn explain(&self, source: &Source, _: &Options) -> Vec<Explained> {
        explain::explain(self, source)
    }

    fn edges(&self, _: &Options) -> Vec<(usize, usize)> {
        let jump = |index: usize| match self.code[index].command {
            Command::Open { after: to } | Command::Repeat { body: to } => {
                Some((index, to as usize))
            }
            _ => None,
        };
        let indices = 0..self.code.len();
        indices.clone().map(|index| (index, index + 1)).chain(indices.filter_map(jump)).collect()
    }

    fn warnings(&self, _: &Source, _: &Options) -> Warnings {
        Warnings { others: explain::warnings(self), ..Warnings::default() }
    }
}

impl Compile for Program {
    fn lowering(&self, options: &Options, _: &Budgets) -> Box<dyn Lowering + '_> {
        Box::new(lower::Plan::new(self, options))
    }
}
