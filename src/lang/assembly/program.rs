//! An assembled program as its author sees it: each statement is one instruction.

use crate::diagnostic::Span;
use crate::lang::FrontEnd;
use crate::lang::machine::Machine;
use crate::lang::view::View;
use crate::lang::wording::{Explained, Warnings};
use crate::options::Options;
use crate::source::{Source, SourceMap};
use alphac_runtime::{Context, Stop};
use std::any::Any;
use std::sync::Arc;

pub struct Assembled {
    pub plain: Box<dyn FrontEnd>,
    pub map: Arc<SourceMap>,
}

impl FrontEnd for Assembled {
    fn plain(&self) -> Option<&dyn FrontEnd> {
        Some(&*self.plain)
    }

    fn changed_by_compat(&self, options: &Options) -> Option<Span> {
        self.plain.changed_by_compat(options)
    }

    fn machine(
        &self,
        options: &Options,
        context: &mut Context,
    ) -> Result<Box<dyn Machine + '_>, Stop> {
        Ok(Box::new(Statements { plain: self.plain.machine(options, context)?, map: &self.map }))
    }

    fn explain(&self, _: &Source, _: &Options) -> Vec<Explained> {
        let lines = self.map.statements.iter().enumerate().map(|(index, statement)| Explained {
            span: statement.code,
            instructions: index..index + 1,
            number: Some(statement.entry),
            meaning: statement.meaning.clone(),
            is_target: statement.is_target,
        });
        lines.collect()
    }

    fn landing(&self, number: u32, options: &Options) -> Option<usize> {
        Some(self.map.statement_of(self.plain.landing(number, options)?))
    }

    fn edges(&self, options: &Options) -> Vec<(usize, usize)> {
        let edges = self.plain.edges(options).into_iter().filter_map(|(from, to)| {
            let edge = (self.map.statement_of(from), self.map.statement_of(to));
            (edge.0 != edge.1 || to <= from).then_some(edge)
        });
        edges.collect()
    }

    fn markers(&self) -> Vec<(&str, usize)> {
        self.map.labels.iter().map(|(name, index)| (name.as_str(), *index)).collect()
    }

    fn warnings(&self, source: &Source, options: &Options) -> Warnings {
        // A statement is reached if any of its code is.
        let mut warnings = self.plain.warnings(source, options);
        let statement = |&(span, _): &(Span, bool)| self.map.statement_at(span.start);
        let statements = warnings.reached.chunk_by(|a, b| statement(a) == statement(b));
        warnings.reached = statements.map(|code| (code[0].0, code.iter().any(|it| it.1))).collect();
        warnings
    }
}

/// The plain machine, in steps of a statement.
struct Statements<'a> {
    plain: Box<dyn Machine + 'a>,
    map: &'a SourceMap,
}

impl Clone for Statements<'_> {
    fn clone(&self) -> Self {
        Statements { plain: self.plain.duplicate(), map: self.map }
    }
}

impl Machine for Statements<'_> {
    fn next(&self) -> Option<usize> {
        Some(self.map.statement_of(self.plain.next()?))
    }

    /// A jump back ends the step even inside the statement, so every step ends.
    fn step(&mut self, index: usize, context: &mut Context) -> Result<(), Stop> {
        let mut ahead = 0..self.map.statements[index].last as usize + 1;
        while let Some(next) = self.plain.next().filter(|next| ahead.contains(next)) {
            self.plain.step(next, context)?;
            ahead.start = next + 1;
        }
        Ok(())
    }

    fn instructions(&self) -> Vec<usize> {
        (0..self.map.statements.len()).collect()
    }

    fn span(&self, index: usize) -> Span {
        self.map.statements[index].code
    }

    fn meaning(&self, index: usize, _: &Source, _: &Context) -> String {
        self.map.statements[index].meaning.clone()
    }

    /// A statement's own work is its last instruction, and any before it prepare for that.
    fn observe(&self, index: usize, context: &Context) -> Vec<String> {
        self.plain.observe(self.map.statements[index].last as usize, context)
    }

    fn inspect(&self, name: &str, context: &Context) -> Option<String> {
        self.plain.inspect(name, context)
    }

    fn assign(&mut self, name: &str, value: &str, context: &mut Context) -> Result<(), String> {
        let depth = context.cells().len();
        self.plain.assign(name, value, context)?;
        match name {
            "mode" | "position" => Err(format!("the assembler owns the {name}")),
            _ if context.cells().len() != depth => {
                Err(format!("the assembler counts on the queue's depth, which is {depth} here"))
            }
            _ => Ok(()),
        }
    }

    fn draw(&self, next: Option<usize>, context: &Context) -> View {
        self.plain.draw(next.map(|index| self.map.statements[index].last as usize), context)
    }

    fn footprint(&self) -> usize {
        self.plain.footprint()
    }

    fn write_state(&self, context: &mut Context) -> Result<(), Stop> {
        self.plain.write_state(context)
    }

    fn state(&self) -> Box<dyn Any> {
        self.plain.state()
    }
}
