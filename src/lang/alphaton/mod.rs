//! Alphaton: a tape of exact integers, and loops that do not nest.

pub(crate) mod dialogue;
mod explain;
mod fold;
mod interp;
mod lower;
mod parse;

use super::machine::Run;
use super::wording::Explained;
use super::{Definition, FrontEnd};
use crate::budgets::Budgets;
use crate::codegen::Lowering;
use crate::diagnostic::{Problem, Span};
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::{Context, Stop};
use parse::Program;

pub(super) const DEFINITION: Definition = Definition {
    name: "alphaton",
    extensions: &["alpton", "alphaton"],
    parse: |text| Ok(Box::new(parse::parse(text)?)),
};

impl FrontEnd for Program {
    fn interpret(&self, run: Run, context: &mut Context) -> Result<u8, Stop> {
        context.open_tape().map_err(|stop| run.blame(stop, Span::at(0)))?;
        run.complete(interp::Interpreter::new(self, run.options), context)
    }

    fn lowering(&self, options: &Options, _: &Budgets) -> Box<dyn Lowering + '_> {
        Box::new(lower::Plan::new(self, options))
    }

    fn explain(&self, source: &Source, _: &Options) -> Vec<Explained> {
        explain::explain(self, source)
    }

    fn warnings(&self, _: &Options) -> Vec<Problem> {
        explain::warnings(self)
    }
}
