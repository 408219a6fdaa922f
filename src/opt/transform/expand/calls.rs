//! Calls to the runtime.

use super::Expander;
use crate::clif::{
    Inspect, Symbol, TRAMPOLINE_BIAS, Tier, WIDE, has_trampoline, trampoline_offsets,
    trampoline_result, word_type,
};
use alphac_runtime::abi::{Effect, Function as Callee, offset};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{FuncRef, Inst, InstBuilder, StackSlotData, StackSlotKind, Value};
use smallvec::SmallVec;

type Words = SmallVec<[Value; 8]>;

/// Baseline code keeps the address of a function that it calls more often than this. A relocation
/// for each call would take more memory than the code.
const MAX_DIRECT_CALLS: u32 = 8;

impl Expander<'_> {
    /// Calls the runtime, and returns the result.
    pub(super) fn call(&mut self, callee: Callee, operands: &[Value]) -> Option<Value> {
        let isa = self.environment.isa;
        // An object is linked with the runtime, but JIT code may lie any distance from it.
        let target = Symbol::Runtime(callee).import(self.at.func, isa.flags().is_pic());
        let result = callee.signature().result.first().copied().map(word_type);

        let mut words = Words::from_slice(&[self.context]);
        for &operand in operands {
            match self.at.func.type_of(operand) {
                WIDE => words.extend(<[_; 2]>::from(self.at.ins().isplit(operand))),
                _ => words.push(operand),
            }
        }

        let is_cold = self.at.current_block().is_some_and(|block| self.at.func.is_cold(block));
        // The slow paths of strings are taken too often for a trampoline to pay.
        let is_frequent = callee.signature().effects == [Effect::Hidden];
        if is_cold && self.is_hot && !is_frequent && has_trampoline(isa) {
            self.call_through_trampoline(callee, target, &words[1..]);
            return result.map(|ty| self.load(ty, self.context, trampoline_result(ty)));
        }
        let call = self.call_directly(callee, target, &words);
        match *self.at.func.dfg.inst_results(call) {
            [low, high] => Some(self.at.ins().iconcat(low, high)),
            [word] => Some(word),
            _ => None,
        }
    }

    /// Calls a function that takes `bytes`, and then any `site`.
    pub(super) fn call_with_bytes(&mut self, callee: Callee, bytes: &[u8], site: &[Value]) {
        let operands = [self.address_of(bytes.into()), self.word(bytes.len() as i64)];
        self.call(callee, &[&operands, site].concat());
    }

    fn call_through_trampoline(&mut self, callee: Callee, target: FuncRef, words: &[Value]) {
        let address = self.at.ins().func_addr(I64, target);
        self.store(address, self.context, offset::CALL);
        let mut offsets = [I64, F64].map(trampoline_offsets);
        for &word in words {
            let offset = offsets[usize::from(self.at.func.is_float(word))].next();
            self.store(word, self.context, offset.expect("they do not end"));
        }
        let trampoline = Symbol::Trampoline(callee).import(self.at.func, true);
        let biased = self.at.ins().iadd_imm_s(self.context, TRAMPOLINE_BIAS);
        self.at.ins().call(trampoline, &[biased]);
    }

    fn call_directly(&mut self, callee: Callee, target: FuncRef, words: &[Value]) -> Inst {
        let (calls, address) = self.calls.entry(callee).or_default();
        *calls += u32::from(self.environment.tier == Tier::Baseline);
        if *calls > MAX_DIRECT_CALLS && address.is_none() {
            let entry = self.at.func.layout.entry_block().expect("a region has a block");
            let mut at = FuncCursor::new(self.at.func).at_first_insertion_point(entry);
            *address = Some(at.ins().func_addr(I64, target));
        }
        match *address {
            Some(address) => {
                let signature = self.at.func.dfg.ext_funcs[target].signature;
                self.at.ins().call_indirect(signature, address, words)
            }
            None => self.at.ins().call(target, words),
        }
    }

    /// Lists `roots` on the stack, after their count, so that the collector sees them in the call
    /// that follows.
    pub(super) fn spill(&mut self, roots: &[Value]) {
        if roots.is_empty() {
            return;
        }
        let function = &mut *self.at.func;
        let slot = *self.spills.get_or_insert_with(|| {
            function.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 3))
        });
        let size = &mut function.sized_stack_slots[slot].size;
        *size = (*size).max(8 * (1 + roots.len() as u32));
        let list = self.at.ins().stack_addr(I64, slot, 0);
        let count = self.word(roots.len() as i64);
        for (index, &word) in [&count].into_iter().chain(roots).enumerate() {
            self.store(word, list, 8 * index);
        }
        self.store(list, self.context, offset::SPILLED);
    }
}
