//! Machine state. A slot has a home in memory, and lives in an SSA value within a region whose loops use it.

use super::Emitter;
use crate::codegen::{Effort, loop_weight};
use alphac_runtime::abi::offset;
use cranelift_codegen::ir::{InstBuilder, Type, Value, types};
use cranelift_frontend::{FunctionBuilder, Variable};
use std::cmp::Reverse;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Home {
    /// In the context, where any runtime call may read or change it.
    Shared,
    /// In the context, where only calls that the lowering knows of touch it.
    Context,
    /// In the frame.
    Frame,
    /// In the part of the frame that computed addresses reach too.
    Array,
}

/// One value of a program's state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    place: Place,
    ty: Type,
}

type Place = (Home, i32);

impl Slot {
    /// The program's exit status, which is 0 unless it is set.
    pub const EXIT_STATUS: Slot = Slot::context(offset::EXIT_STATUS);
    pub(super) const INPUT_NEXT: Slot = Slot::shared(offset::INPUT_NEXT);
    pub(super) const OUTPUT_NEXT: Slot = Slot::shared(offset::OUTPUT_NEXT);
    pub(super) const FUEL: Slot = Slot::context(offset::FUEL);
    pub(super) const DRAFT_WORK: Slot = Slot::context(offset::DRAFT_WORK);
    pub(super) const SITE: Slot = Slot::context(offset::SITE);

    /// A word of the context that any runtime call may read or change.
    pub const fn shared(offset: usize) -> Slot {
        Slot { place: (Home::Shared, offset as i32), ty: types::I64 }
    }

    /// A word of the context. Around a call that touches it, use [`Emitter::spill`] and [`Emitter::reload`].
    pub const fn context(offset: usize) -> Slot {
        Slot { place: (Home::Context, offset as i32), ty: types::I64 }
    }

    /// A value in the program's frame.
    pub const fn frame(offset: usize, ty: Type) -> Slot {
        Slot { place: (Home::Frame, offset as i32), ty }
    }

    /// A value in the frame that [`Emitter::array_address`] can reach too.
    pub const fn array(offset: usize, ty: Type) -> Slot {
        Slot { place: (Home::Array, offset as i32), ty }
    }

    pub(super) fn is_shared(self) -> bool {
        self.place.0 == Home::Shared
    }
}

/// How much the tuned nodes of a region use each slot.
#[derive(Default)]
pub struct Census {
    uses: BTreeMap<Place, (Slot, u64)>,
    /// What one use counts for in the node being emitted.
    weight: u64,
    computes_addresses: bool,
}

impl Census {
    pub(super) fn weigh(&mut self, effort: Effort, loop_depth: u32) {
        self.weight = if effort == Effort::Tuned { loop_weight(loop_depth) } else { 0 };
    }

    fn count(&mut self, slot: Slot) {
        if self.weight > 0 {
            self.uses.entry(slot.place).or_insert((slot, 0)).1 += self.weight;
        }
    }

    /// The `count` most used slots among those that no computed address can reach.
    pub fn busiest(self, count: usize) -> Vec<Slot> {
        let is_safe = |slot: &Slot| !(self.computes_addresses && slot.place.0 == Home::Array);
        let mut uses: Vec<_> = self.uses.values().filter(|(slot, _)| is_safe(slot)).collect();
        uses.sort_by_key(|(_, weight)| Reverse(*weight));
        uses.iter().take(count).map(|(slot, _)| *slot).collect()
    }
}

#[derive(Clone, Copy)]
struct Promoted {
    slot: Slot,
    variable: Variable,
    is_written: bool,
}

pub(super) struct Slots {
    promoted: BTreeMap<Place, Promoted>,
    pub census: Census,
}

impl Slots {
    pub fn new(promoted: &[Slot], builder: &mut FunctionBuilder) -> Slots {
        let promote =
            |&slot: &Slot| (slot.place, Promoted { slot, variable: builder.declare_var(slot.ty), is_written: false });
        Slots { promoted: promoted.iter().map(promote).collect(), census: Census::default() }
    }
}

impl Emitter<'_> {
    fn home_of(&self, slot: Slot) -> (Value, i32) {
        match slot.place {
            (Home::Shared | Home::Context, offset) => (self.context, offset),
            (Home::Frame | Home::Array, offset) => (self.frame, offset),
        }
    }

    pub fn get(&mut self, slot: Slot) -> Value {
        self.slots.census.count(slot);
        if let Some(promoted) = self.slots.promoted.get(&slot.place) {
            return self.builder.use_var(promoted.variable);
        }
        let (base, offset) = self.home_of(slot);
        self.load(slot.ty, base, offset)
    }

    pub fn set(&mut self, slot: Slot, value: Value) {
        self.slots.census.count(slot);
        if let Some(promoted) = self.slots.promoted.get_mut(&slot.place) {
            promoted.is_written = true;
            return self.builder.def_var(promoted.variable, value);
        }
        let (base, offset) = self.home_of(slot);
        self.store(value, base, offset);
    }

    pub fn set_constant(&mut self, slot: Slot, value: i64) {
        let value = self.integer(slot.ty, value);
        self.set(slot, value);
    }

    /// A word of the context that is only compared with, which costs no more from memory than from a register.
    pub fn context_word(&mut self, offset: usize) -> Value {
        self.load(types::I64, self.context, offset as i32)
    }

    /// Brings the home of `slot` up to date.
    pub fn spill(&mut self, slot: Slot) {
        self.store_promoted(|other| other == slot);
    }

    /// Takes `slot` from its home again, after a call has changed it there.
    pub fn reload(&mut self, slot: Slot) {
        self.load_promoted(|other| other == slot);
    }

    /// The address of the frame, with every slot in it up to date for reading.
    pub fn publish_frame(&mut self) -> Value {
        self.store_promoted(|slot| matches!(slot.place.0, Home::Frame | Home::Array));
        self.frame
    }

    /// The address `index` values of `ty` into the frame. A region that uses this leaves its array slots in memory.
    pub fn array_address(&mut self, index: Value, ty: Type) -> Value {
        self.slots.census.computes_addresses = true;
        let (frame, offset) = (self.frame, self.ins().ishl_imm_u(index, i64::from(ty.bytes().ilog2())));
        self.ins().iadd(frame, offset)
    }

    fn promoted(&self, wanted: impl Fn(&Promoted) -> bool) -> Vec<Promoted> {
        self.slots.promoted.values().copied().filter(wanted).collect()
    }

    pub(super) fn load_promoted(&mut self, wanted: impl Fn(Slot) -> bool) {
        for Promoted { slot, variable, .. } in self.promoted(|promoted| wanted(promoted.slot)) {
            let (base, offset) = self.home_of(slot);
            let value = self.load(slot.ty, base, offset);
            self.builder.def_var(variable, value);
        }
    }

    pub(super) fn store_promoted(&mut self, wanted: impl Fn(Slot) -> bool) {
        for Promoted { slot, variable, .. } in self.promoted(|promoted| wanted(promoted.slot)) {
            let ((base, offset), value) = (self.home_of(slot), self.builder.use_var(variable));
            self.store(value, base, offset);
        }
    }

    /// Brings every home up to date. Only when all nodes are emitted is it known which slots can have changed.
    pub(super) fn store_written(&mut self) {
        let written = self.promoted(|promoted| promoted.is_written);
        self.store_promoted(|slot| written.iter().any(|promoted| promoted.slot == slot));
    }

    /// A value that one node keeps across its own blocks.
    pub fn declare_local(&mut self, value: Value) -> Variable {
        let variable = self.builder.declare_var(self.builder.func.dfg.value_type(value));
        self.builder.def_var(variable, value);
        variable
    }

    pub fn get_local(&mut self, variable: Variable) -> Value {
        self.builder.use_var(variable)
    }

    pub fn set_local(&mut self, variable: Variable, value: Value) {
        self.builder.def_var(variable, value);
    }
}
