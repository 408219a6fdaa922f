//! alphaCode: BASIC-like commands on variables that hold a float or a string.

mod explain;
mod interp;
mod lex;
mod lower;
mod parse;
mod syntax;
mod types;

use super::machine::Run;
use super::wording::Explained;
use super::{Definition, FrontEnd};
use crate::budgets::Budgets;
use crate::codegen::Lowering;
use crate::diagnostic::Problem;
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::float::Wide;
use alphac_runtime::{Context, Stop};
use interp::Interpreter;
use syntax::Program;

pub(super) const DEFINITION: Definition =
    Definition { name: "alphacode", extensions: &["ac", "alphacode"], parse: |text| Ok(Box::new(parse::parse(text)?)) };

impl FrontEnd for Program {
    fn interpret(&self, run: Run, context: &mut Context) -> Result<u8, Stop> {
        match run.options.compat {
            true => run.complete(Interpreter::<Wide>::new(self, run.options), context),
            false => run.complete(Interpreter::<f64>::new(self, run.options), context),
        }
    }

    fn lowering(&self, options: &Options, budgets: &Budgets) -> Box<dyn Lowering + '_> {
        lower::plan(self, options, budgets)
    }

    fn explain(&self, source: &Source, _: &Options) -> Vec<Explained> {
        explain::explain(self, source)
    }

    fn warnings(&self, _: &Options) -> Vec<Problem> {
        explain::warnings(self)
    }
}
