//! IEBEL: one instruction, which compares two of 256 byte registers and then loads or jumps.

mod asm;
mod explain;
mod interp;
mod jumps;
mod liveness;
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
pub(super) use parse::Program;

pub(super) const DEFINITION: Definition = Definition {
    name: "iebel",
    extensions: &["iebel"],
    parse: |text| Ok(Box::new(parse::parse(text)?)),
    form: Some(&asm::FORM),
};

const REGISTERS: usize = 256;

impl FrontEnd for Program {
    fn machine(&self, _: &Options, _: &mut Context) -> Result<Box<dyn Machine + '_>, Stop> {
        Ok(Box::new(interp::Interpreter::new(self)))
    }

    fn explain(&self, source: &Source, _: &Options) -> Vec<Explained> {
        explain::explain(self, source)
    }

    fn landing(&self, number: u32, _: &Options) -> Option<usize> {
        let index = self.addresses.partition_point(|&address| address < number);
        (index < self.code.len()).then_some(index)
    }

    fn edges(&self, _: &Options) -> Vec<(usize, usize)> {
        let mut edges = Vec::new();
        for found in jumps::find_jumps(self).blocks {
            let last = found.end - 1;
            edges.extend((found.start.index..last).map(|index| (index, index + 1)));
            edges.extend(found.block.successors.iter().map(|&to| (last, to)));
        }
        edges
    }

    fn warnings(&self, _: &Source, _: &Options) -> Warnings {
        let reached = jumps::find_jumps(self).reached(self.code.len());
        Warnings::new(self.code.iter().map(|instruction| instruction.span).zip(reached))
    }
}

impl Compile for Program {
    fn lowering(&self, options: &Options, _: &Budgets) -> Box<dyn Lowering + '_> {
        Box::new(lower::Plan::new(self, options))
    }
}
