//! AlphaBeta: three registers, 1024 cells, and jumps to a byte offset that a fourth register holds.

mod asm;
mod counted_loops;
mod decode;
mod explain;
mod facts;
mod interp;
mod liveness;
mod lower;
mod parse;
mod specialise;
mod survey;
mod warnings;

use super::machine::Machine;
use super::wording::{Explained, Warnings};
use super::{Compile, Definition, FrontEnd};
use crate::budgets::Budgets;
use crate::codegen::Lowering;
use crate::diagnostic::Span;
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::{Context, Stop};
use parse::Program;
use std::sync::OnceLock;

pub(super) const DEFINITION: Definition = Definition {
    name: "alphabeta",
    extensions: &["abc", "ab", "alphabeta"],
    parse: |text| {
        Ok(Box::new(Text { bytes: text.as_bytes().into(), programs: Default::default() }))
    },
    form: Some(&asm::FORM),
};

const CELLS: usize = 1024;

const OUTSIDE_MEMORY: &str = "the memory pointer is outside 0..1023";
const DIVISION_BY_ZERO: &str = "division by zero";
const NEGATIVE_EXPONENT: &str = "negative exponent";
const BELOW_START: &str = "jump to a position below 0";

/// A source, which is one program with `--extras` and another without.
pub(super) struct Text {
    bytes: Box<[u8]>,
    programs: [OnceLock<Program>; 2],
}

impl Text {
    fn program(&self, options: &Options) -> &Program {
        self.programs[usize::from(options.extras)]
            .get_or_init(|| parse::parse(&self.bytes, options))
    }
}

impl FrontEnd for Text {
    fn changed_by_compat(&self, options: &Options) -> Option<Span> {
        warnings::changed_by_compat(self.program(options), options).map(Span::at)
    }

    fn machine(&self, options: &Options, _: &mut Context) -> Result<Box<dyn Machine + '_>, Stop> {
        Ok(Box::new(interp::Interpreter::new(self.program(options), options)))
    }

    fn explain(&self, source: &Source, options: &Options) -> Vec<Explained> {
        explain::explain(self.program(options), source, options)
    }

    fn landing(&self, number: u32, options: &Options) -> Option<usize> {
        let program = self.program(options);
        Some(program.skip_blanks(number as usize)).filter(|&offset| offset < program.code.len())
    }

    fn edges(&self, options: &Options) -> Vec<(usize, usize)> {
        explain::edges(self.program(options), options)
    }

    fn warnings(&self, source: &Source, options: &Options) -> Warnings {
        warnings::warnings(self.program(options), source, options)
    }
}

impl Compile for Text {
    fn lowering(&self, options: &Options, budgets: &Budgets) -> Box<dyn Lowering + '_> {
        Box::new(lower::Plan::new(self.program(options), options, budgets))
    }
}
