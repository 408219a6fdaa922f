//! Calls to the runtime, and faults.

use super::{Emitter, Ending, Slot};
use crate::codegen::symbol::{TRAMPOLINE_BIAS, has_trampoline, trampoline_offsets, word_type};
use crate::codegen::{Effort, Symbol};
use crate::diagnostic::Span;
use alphac_runtime::abi::{Function, offset};
use cranelift_codegen::ir::{FuncRef, InstBuilder, Value, types};

/// The instruction that a fault is blamed on.
#[derive(Clone, Copy)]
pub enum Site {
    /// None: the call can meet a limit or a failed stream, but cannot fault.
    Nowhere,
    At(Span),
    /// A position that is looked up at run time, as a word.
    Computed(Value),
}

impl From<Span> for Site {
    fn from(span: Span) -> Site {
        Site::At(span)
    }
}

impl Emitter<'_> {
    /// The word that stands for the position of `span`.
    pub fn position_word(&self, span: Span) -> u64 {
        self.unit.source.position(span).to_word()
    }

    fn site_word(&mut self, site: Site) -> Option<Value> {
        match site {
            Site::Nowhere => None,
            Site::At(span) => Some(self.word(self.position_word(span) as i64)),
            Site::Computed(word) => Some(word),
        }
    }

    fn import(&mut self, symbol: Symbol) -> FuncRef {
        *self.imports.entry(symbol).or_insert_with(|| symbol.import_function(self.builder.func, self.isa))
    }

    /// Calls `function`, and returns whether it stopped the run if it can.
    fn invoke(&mut self, function: Function, arguments: &[Value]) -> Option<Value> {
        self.flush_output();
        self.store_promoted(Slot::is_shared);
        let callee = self.import(Symbol::Runtime(function));
        let call = if self.is_cold && has_trampoline(self.isa) {
            let address = self.ins().func_addr(types::I64, callee);
            trampoline_offsets()
                .zip([&address].into_iter().chain(arguments))
                .for_each(|(offset, &word)| self.store(word, self.context, offset));
            let (trampoline, biased) =
                (self.import(Symbol::Trampoline), self.builder.ins().iadd_imm_s(self.context, TRAMPOLINE_BIAS));
            self.ins().call(trampoline, &[biased])
        } else {
            self.builder.ins().call(callee, &[&[self.context], arguments].concat())
        };
        function.signature().can_stop.then(|| match self.builder.inst_results(call).first() {
            Some(&stopped) => stopped,
            None => self.load(types::I8, self.context, offset::STOPPED as i32),
        })
    }

    /// Calls `function` and returns its result. If it stops the run, the region is left and a fault blamed on `site`.
    pub fn call_at<const N: usize>(
        &mut self,
        site: impl Into<Site>,
        function: Function,
        arguments: &[Value],
    ) -> [Value; N] {
        if let Some(stopped) = self.invoke(function, arguments) {
            let site = site.into();
            self.end_if(stopped, if let Site::Nowhere = site { Ending::Finished } else { Ending::StoppedAt }, site);
        }
        self.load_promoted(Slot::is_shared);
        let result = function.signature().result;
        std::array::from_fn(|index| {
            self.load(word_type(result[index]), self.context, (offset::RESULT + 8 * index) as i32)
        })
    }

    /// Calls a `function` that cannot fault, and returns its result.
    pub fn call<const N: usize>(&mut self, function: Function, arguments: &[Value]) -> [Value; N] {
        self.call_at(Site::Nowhere, function, arguments)
    }

    /// Calls a `function` that cannot fault and has no result.
    pub fn run(&mut self, function: Function, arguments: &[Value]) {
        let [] = self.call(function, arguments);
    }

    /// Ends the path with a `function` that always stops the run.
    pub fn stop_with(&mut self, function: Function, arguments: &[Value]) {
        self.invoke(function, arguments);
        self.return_finished();
    }

    /// Faults at `site` if `condition` is not 0.
    pub fn fault_if(&mut self, condition: Value, site: impl Into<Site>, message: &str) {
        self.end_if(condition, Ending::Fault(message.into()), site.into());
    }

    /// Ends the path with a fault at `site`.
    pub fn fault(&mut self, site: impl Into<Site>, message: &str) {
        self.end(Ending::Fault(message.into()), site.into());
    }

    fn end(&mut self, ending: Ending, site: Site) {
        let (block, site) = (self.ending(ending), self.site_word(site).map(Into::into));
        self.jump(block, site.as_slice());
    }

    fn end_if(&mut self, condition: Value, ending: Ending, site: Site) {
        if let (Site::At(_), Effort::Tuned) = (site, self.effort) {
            // As an argument of the branch, the site would be loaded on the fast path.
            return self.leave_rarely_if(condition, |emitter| emitter.end(ending, site));
        }
        let (block, site) = (self.ending(ending), self.site_word(site).map(Into::into));
        self.divert_if(condition, block, site.as_slice());
    }

    /// Shows `integers` to the collector, which cannot see registers, for the call that follows.
    pub fn keep_alive(&mut self, integers: &[Value]) {
        let mut roots = offset::SPARE_ROOTS.step_by(8);
        for &integer in integers {
            if self.known(integer).is_none() {
                self.store(
                    integer,
                    self.context,
                    roots.next().expect("lowerings hold fewer integers than roots") as i32,
                );
            }
        }
    }
}
