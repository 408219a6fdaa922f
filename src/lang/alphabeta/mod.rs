//! AlphaBeta: three registers, 1024 cells, and jumps to a byte offset that a fourth register holds.

mod explain;
mod facts;
mod interp;
mod lower;
mod parse;
mod specialise;

use super::machine::Run;
use super::wording::Explained;
use super::{Definition, FrontEnd};
use crate::budgets::Budgets;
use crate::codegen::Lowering;
use crate::diagnostic::Problem;
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::{Context, Stop};
use parse::Program;

pub(super) const DEFINITION: Definition = Definition {
    name: "alphabeta",
    extensions: &["abc", "ab", "alphabeta"],
    parse: |text| Ok(Box::new(parse::parse(text))),
};

const CELLS: usize = 1024;

const OUTSIDE_MEMORY: &str = "the memory pointer is outside 0..1023";
const DIVISION_BY_ZERO: &str = "division by zero";
const NEGATIVE_EXPONENT: &str = "negative exponent";
const BELOW_START: &str = "jump to a position below 0";

impl FrontEnd for Program {
    fn interpret(&self, run: Run, context: &mut Context) -> Result<u8, Stop> {
        run.complete(interp::Interpreter::new(self, run.options), context)
    }

    fn lowering(&self, options: &Options, budgets: &Budgets) -> Box<dyn Lowering + '_> {
        Box::new(lower::Plan::new(self, options, budgets))
    }

    fn explain(&self, source: &Source, options: &Options) -> Vec<Explained> {
        explain::explain(self, source, options)
    }

    fn warnings(&self, options: &Options) -> Vec<Problem> {
        explain::warnings(self, options)
    }
}
