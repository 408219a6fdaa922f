//! alphaCode: BASIC-like commands on variables that hold a float or a string.

mod commands;
mod explain;
mod interp;
mod lex;
mod lower;
mod parse;
mod syntax;
mod types;

use super::machine::Machine;
use super::wording::{Explained, Warnings};
use super::{Compile, Definition, FrontEnd};
use crate::budgets::Budgets;
use crate::codegen::Lowering;
use crate::diagnostic::{Problem, Span};
use crate::options::Options;
use crate::source::Source;
use alphac_runtime::float::Wide;
use alphac_runtime::{Context, Stop};
use interp::Interpreter;
pub(crate) use lex::string;
use syntax::Command;
pub(super) use syntax::Program;

pub(super) const DEFINITION: Definition = Definition {
    name: "alphacode",
    extensions: &["ac", "alphacode"],
    parse: |text| Ok(Box::new(parse::parse(text)?)),
    form: None,
};

impl Program {
    fn file_writes(&self) -> impl Iterator<Item = Span> {
        let writes = self
            .code
            .iter()
            .filter(|instruction| matches!(instruction.command, Command::AppendToFile(_)));
        writes.map(|instruction| instruction.span)
    }
}

impl FrontEnd for Program {
    fn refusals(&self, options: &Options) -> Vec<Problem> {
        if options.compat {
            let message = "this is one of the later commands, which the interpreter that \
                           --compat matches lacks";
            return self
                .later_words
                .iter()
                .map(|&word| Problem::new(word, message).with_hint("drop --compat"))
                .collect();
        }
        if options.allow_write {
            return Vec::new();
        }
        let message = "`fappend` writes to a file, which needs --allow-write";
        self.file_writes().map(|span| Problem::new(span, message)).collect()
    }

    fn writes_files(&self) -> bool {
        self.file_writes().next().is_some()
    }

    fn machine(&self, options: &Options, _: &mut Context) -> Result<Box<dyn Machine + '_>, Stop> {
        if options.compat {
            Ok(Box::new(Interpreter::<Wide>::new(self, options)))
        } else {
            Ok(Box::new(Interpreter::<f64>::new(self, options)))
        }
    }

    fn explain(&self, source: &Source, _: &Options) -> Vec<Explained> {
        explain::explain(self, source)
    }

    fn edges(&self, _: &Options) -> Vec<(usize, usize)> {
        let edges = |index: usize| {
            let falls_through =
                !matches!(self.code[index].command, Command::Goto(None, _) | Command::Exit(_));
            let next = falls_through.then_some(index + 1);
            next.into_iter().chain(self.target(index)).map(move |to| (index, to))
        };
        (0..self.code.len()).flat_map(edges).collect()
    }

    fn markers(&self) -> Vec<(&str, usize)> {
        self.markers.iter().map(|marker| (marker.name.as_str(), marker.index)).collect()
    }

    fn warnings(&self, source: &Source, _: &Options) -> Warnings {
        explain::warnings(self, source)
    }
}

impl Compile for Program {
    fn lowering(&self, options: &Options, budgets: &Budgets) -> Box<dyn Lowering + '_> {
        lower::plan(self, options, budgets)
    }
}
