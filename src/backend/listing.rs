//! A program's regions as text: Cranelift IR at any stage, or the machine instructions that it
//! compiles to.

use super::Target;
use super::isas::{Destination, Isas};
use super::machine_code::disassemble;
use super::parallel::{self, Progress};
use crate::clif::{Inspect, Intrinsic};
use crate::codegen::{Lowered, Unit};
use crate::diagnostic::{Span, shorten};
use crate::error::Error;
use crate::opt::Pass;
use crate::source::Source;
use alphac_runtime::Escaped;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Block, Function, Inst, SourceLoc, Value};
use cranelift_codegen::write::{FuncWriter, PlainWriter, decorate_function};
use std::fmt::{self, Write};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Ir(Stage),
    Assembly,
}

/// When IR is listed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    /// As the language wrote it.
    Plain,
    /// After each run of this pass.
    After(Pass),
    /// Plain, and after each pass that changes it.
    Each,
    /// As Cranelift is given it.
    #[default]
    Final,
}

pub fn emit(
    unit: &Unit,
    form: Form,
    target: &Target,
    progress: &Progress,
) -> Result<String, Error> {
    let isas = Isas::new(target, Destination::Object, unit.budgets)?;
    let list = |index| {
        let job = unit.job(index);
        let Lowered { mut function, spans, .. } = unit.lower(&job, &*isas.baseline);
        let mut text = format!("; region_{index}, {:?}\n", job.tier);
        let annotated = |function: &Function| annotated(function, &spans, unit.source());
        if let Form::Ir(Stage::Plain | Stage::Each) = form {
            text += &annotated(&function);
        }
        let tier = unit.optimise(&job, &mut function, &*isas.baseline, &mut |event| {
            progress.observe(&event);
            if form == Form::Ir(Stage::After(event.pass))
                || form == Form::Ir(Stage::Each) && event.is_changed
            {
                text += &format!("; after {}\n{}", event.pass.name(), annotated(event.function));
            }
        });
        match form {
            Form::Ir(Stage::Final) => text += &annotated(&function),
            Form::Ir(_) => {}
            Form::Assembly => {
                for (reference, name) in function.params.user_named_funcs() {
                    text += &format!(
                        "; {reference} = {}\n",
                        crate::clif::Symbol::from_name(name.namespace, name.index)
                    );
                }
                text += &disassemble(function, tier, &isas)?;
            }
        }
        Ok(text)
    };
    progress.expect(unit.regions().len());
    Ok(parallel::map(0..unit.regions().len(), progress, list)?.join("\n"))
}

/// `function`, with the source text above each group of instructions and the callee's name after
/// each call.
fn annotated(function: &Function, spans: &[Span], source: &Source) -> String {
    let mut text = String::new();
    let function = &mut function.clone();
    function.dfg.resolve_all_aliases();
    decorate_function(
        &mut Annotator { spans, source, last: SourceLoc::default() },
        &mut text,
        function,
    )
    .expect("a string takes any text");
    text
}

struct Annotator<'a> {
    spans: &'a [Span],
    source: &'a Source,
    last: SourceLoc,
}

impl FuncWriter for Annotator<'_> {
    fn write_block_header(
        &mut self,
        out: &mut dyn Write,
        function: &Function,
        block: Block,
        _: usize,
    ) -> fmt::Result {
        self.last = SourceLoc::default();
        PlainWriter.write_block_header(out, function, block, 4)
    }

    fn write_instruction(
        &mut self,
        out: &mut dyn Write,
        function: &Function,
        aliases: &SecondaryMap<Value, Vec<Value>>,
        inst: Inst,
        _: usize,
    ) -> fmt::Result {
        let srcloc = function.srcloc(inst);
        if let Some(&span) = self.spans.get(srcloc.bits() as usize)
            && srcloc != self.last
        {
            self.last = srcloc;
            let text = shorten(self.source.slice(span), 200);
            let text = shorten(&text.split_whitespace().collect::<Vec<_>>().join(" "), 60);
            writeln!(out, "    ; {} {}", self.source.position(span), Escaped(&text))?;
        }

        // Cranelift starts the line with the source location, which the comment above replaces.
        let mut plain = String::new();
        PlainWriter.write_instruction(&mut plain, function, aliases, inst, 0)?;
        let line = match plain.split_once(' ') {
            Some((_, rest)) if !srcloc.is_default() => rest.trim(),
            _ => plain.trim(),
        };
        match (function.callee(inst), function.intrinsic(inst)) {
            (Some(callee), Some(Intrinsic::WriteConstant)) => {
                let text = shorten(
                    &String::from_utf8_lossy(function.bytes(function.argument(inst, 0))),
                    60,
                );
                writeln!(out, "    {line}  ; {callee} \"{}\"", Escaped(&text))
            }
            (Some(callee), _) => {
                writeln!(out, "    {}  ; {callee}", line.split("  ;").next().unwrap_or(line))
            }
            _ => writeln!(out, "    {line}"),
        }
    }
}
