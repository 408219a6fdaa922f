//! A program's regions as text: Cranelift IR at any stage, or the machine instructions that it
//! compiles to.

mod assembly;

use super::Target;
use super::isas::{Destination, Isas};
use super::machine_code::disassemble;
use super::parallel::{self, Progress};
use crate::budgets::Budgets;
use crate::clif::{Inspect, Intrinsic, Symbol};
use crate::codegen::{Lowered, Unit};
use crate::diagnostic::{Span, shorten};
use crate::error::Error;
use crate::opt::Pass;
use crate::source::Source;
use alphac_runtime::Escaped;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Block, Function, Inst, SourceLoc, Value};
use cranelift_codegen::write::{FuncWriter, PlainWriter, decorate_function};
use std::cell::Cell;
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

#[derive(Default)]
pub struct Listing {
    pub text: String,
    /// For each line, the source that it came from.
    pub origins: Vec<Option<Span>>,
}

impl Listing {
    /// Adds `text`. The lines that it ends came from `origin`.
    fn add(&mut self, text: &str, origin: Option<Span>) {
        self.text += text;
        self.origins.extend(text.matches('\n').map(|_| origin));
    }

    /// Adds `function`, with the source text above each group of instructions and the callee's name
    /// after each call.
    fn add_ir(&mut self, function: &Function, spans: &[Span], source: &Source) {
        let function = &mut function.clone();
        function.dfg.resolve_all_aliases();
        let origin = &Cell::new(None);
        let annotator = &mut Annotator { spans, source, last: SourceLoc::default(), origin };
        decorate_function(annotator, &mut Writer { listing: self, origin }, function)
            .expect("a string takes any text");
    }
}

pub fn emit(
    unit: &Unit,
    form: Form,
    target: &Target,
    progress: &Progress,
) -> Result<Listing, Error> {
    // The verifier would refuse the tags of `assembly`. It still follows each pass.
    let isas = Isas::new(target, Destination::Object, Budgets { verify: false, ..unit.budgets })?;
    let list = |index| {
        let job = unit.job(index);
        let Lowered { mut function, spans, .. } = unit.lower(&job, &*isas.baseline);
        let mut listing = Listing::default();
        let gap = if index > 0 { "\n" } else { "" };
        listing.add(&format!("{gap}; region_{index}, {:?}\n", job.tier), None);
        if let Form::Ir(Stage::Plain | Stage::Each) = form {
            listing.add_ir(&function, &spans, unit.source());
        }
        if form == Form::Ir(Stage::Plain) {
            return Ok(listing);
        }
        let tier = unit.optimise(&job, &mut function, &*isas.baseline, &mut |event| {
            progress.observe(&event);
            if form == Form::Ir(Stage::After(event.pass))
                || form == Form::Ir(Stage::Each) && event.is_changed
            {
                listing.add(&format!("; after {}\n", event.pass.name()), None);
                listing.add_ir(event.function, &spans, unit.source());
            }
        });
        match form {
            Form::Ir(Stage::Final) => listing.add_ir(&function, &spans, unit.source()),
            Form::Ir(_) => {}
            Form::Assembly => {
                for (reference, name) in function.params.user_named_funcs() {
                    let symbol = Symbol::from_name(name.namespace, name.index);
                    listing.add(&format!("; {reference} = {symbol}\n"), None);
                }
                let branches = assembly::tag(&mut function);
                let text = disassemble(function, tier, &isas)?;
                assembly::add(&mut listing, &text, &branches, &spans);
            }
        }
        Ok(listing)
    };
    progress.expect(unit.regions().len());
    let mut whole = Listing::default();
    for Listing { text, origins } in parallel::map(0..unit.regions().len(), progress, list)? {
        whole.text += &text;
        whole.origins.extend(origins);
    }
    Ok(whole)
}

/// Writes to a listing, with the origin that an [`Annotator`] has set.
struct Writer<'a> {
    listing: &'a mut Listing,
    origin: &'a Cell<Option<Span>>,
}

impl Write for Writer<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.listing.add(text, self.origin.get());
        Ok(())
    }
}

struct Annotator<'a> {
    spans: &'a [Span],
    source: &'a Source,
    last: SourceLoc,
    origin: &'a Cell<Option<Span>>,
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
        self.origin.set(self.spans.get(srcloc.bits() as usize).copied());
        if let Some(span) = self.origin.get()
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
        }?;
        self.origin.set(None);
        Ok(())
    }
}
