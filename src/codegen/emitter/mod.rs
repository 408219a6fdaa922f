//! The builder through which a language emits its basic blocks.
//!
//! Plain instructions come from [`Emitter::ins`]. State, intrinsics and control flow come from the
//! methods here.

mod control;
mod liveness;
mod region;

pub use region::{emit, emit_alone};

use super::{BasicBlock, Unit};
use crate::clif::{AliasClass, Base, Intrinsic, Location, Slot, Symbol, integer, intern};
use crate::diagnostic::Span;
use alphac_runtime::Position;
use alphac_runtime::abi::{Effect, Function, offset};
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Block, Inst, InstBuilder, MemFlagsData, SourceLoc, Type, Value};
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::ops::Range;

pub struct Emitter<'a> {
    builder: FunctionBuilder<'a>,
    unit: &'a Unit<'a>,
    /// The function's parameters, by [`Base`].
    bases: [Value; 2],
    /// The block of IR at which each of the function's basic blocks starts.
    starts: FxHashMap<BasicBlock, Block>,
    /// For each basic block that is gone to by a return, the block of IR that returns it.
    exits: BTreeMap<BasicBlock, Block>,
    /// The slots that are read.
    read: FxHashSet<Slot>,
    /// The variables that this block of IR has loaded or stored. Most loads are of those, and not
    /// to emit them is cheaper than for `simplify` to remove them.
    held: (Option<Block>, FxHashMap<Slot, Value>),
    /// The source text that each source location stands for. The last is being emitted.
    spans: Vec<Span>,
    tables: Vec<Vec<u8>>,
    /// The last line of this basic block that has been given some code of its own, if each is to
    /// have that.
    marked_line: Option<u32>,
}

/// The instruction that a fault is blamed on.
#[derive(Clone, Copy)]
pub enum Site {
    /// The one that is being emitted. See [`Emitter::begin`].
    Here,
    /// A position that is looked up at run time.
    Computed { line: Value, column: Value },
}

impl<'a> Emitter<'a> {
    pub fn ins(&mut self) -> FuncInstBuilder<'_, 'a> {
        self.builder.ins()
    }

    /// Says that what is emitted next comes from the source text at `span`.
    pub fn begin(&mut self, span: Span) {
        self.builder.set_srcloc(SourceLoc::new(self.spans.len() as u32));
        self.spans.push(span);
        if self.marked_line.is_some_and(|line| line != self.position(span).line) {
            self.marked_line = Some(self.position(span).line);
            // No pass moves or drops a store that is in no alias class, so a debugger can stop
            // here. Nothing reads this word before it is set anew.
            let context = self.bases[Base::Context as usize];
            let nothing = self.word(0);
            self.ins().store(
                MemFlagsData::new().with_notrap(),
                nothing,
                context,
                offset::RESULT as i32,
            );
        }
    }

    pub fn shows_state(&self) -> bool {
        self.unit.shows_state
    }

    pub fn type_of(&self, value: Value) -> Type {
        self.builder.func.dfg.value_type(value)
    }

    /// A 64-bit constant.
    pub fn word(&mut self, value: i64) -> Value {
        self.ins().iconst(I64, value)
    }

    /// A constant of any integer type, from the low bits of `value`.
    pub fn integer(&mut self, ty: Type, value: i64) -> Value {
        integer(self.ins(), ty, value)
    }

    /// The address of the frame.
    pub fn frame(&self) -> Value {
        self.bases[Base::Frame as usize]
    }

    pub fn load(&mut self, Location { class, base, offset, ty }: Location) -> Value {
        self.ins().load(ty, class.flags(), base, offset)
    }

    pub fn store(&mut self, Location { class, base, offset, .. }: Location, value: Value) {
        self.ins().store(class.flags(), value, base, offset);
    }

    fn held(&mut self) -> &mut FxHashMap<Slot, Value> {
        let block = self.builder.current_block();
        if std::mem::replace(&mut self.held.0, block) != block {
            self.held.1.clear();
        }
        &mut self.held.1
    }

    /// Only a store changes a variable, but the runtime may change any other slot.
    fn hold(&mut self, slot: Slot, location: Location, value: Value) {
        if location.class == AliasClass::Variables {
            self.held().insert(slot, value);
        }
    }

    pub fn get(&mut self, slot: Slot) -> Value {
        if let Some(&value) = self.held().get(&slot) {
            return value;
        }
        self.read.insert(slot);
        let location = slot.at(|base| self.bases[base as usize]);
        let value = self.load(location);
        self.hold(slot, location, value);
        value
    }

    pub fn set(&mut self, slot: Slot, value: Value) {
        let location = slot.at(|base| self.bases[base as usize]);
        self.store(location, value);
        self.hold(slot, location, value);
    }

    pub fn set_constant(&mut self, slot: Slot, value: i64) {
        let value = self.integer(slot.at(|base| self.bases[base as usize]).ty, value);
        self.set(slot, value);
    }

    /// The cell at the word `index` of the array of `ty` that starts at `base + offset`. It must be
    /// in bounds.
    pub fn cell(&mut self, (base, offset): (Value, usize), index: Value, ty: Type) -> Location {
        let scaled =
            if ty == I8 { index } else { self.ins().imul_imm_u(index, i64::from(ty.bytes())) };
        Location {
            class: AliasClass::Array,
            base: self.ins().iadd(base, scaled),
            offset: offset as i32,
            ty,
        }
    }

    /// Loads from read-only bytes, and extends the sign to a word.
    pub fn load_constant(&mut self, ty: Type, address: Value, offset: usize) -> Value {
        let value = self.ins().load(ty, MemFlagsData::new().with_notrap(), address, offset as i32);
        if ty == I64 { value } else { self.ins().sextend(I64, value) }
    }

    pub fn set_exit_status(&mut self, status: Value) {
        let context = self.bases[Base::Context as usize];
        self.ins().store(
            MemFlagsData::new().with_notrap(),
            status,
            context,
            offset::EXIT_STATUS as i32,
        );
    }

    fn intrinsic(&mut self, intrinsic: Intrinsic, arguments: &[Value]) -> Inst {
        let callee = Symbol::Intrinsic(intrinsic).import(self.builder.func, true);
        self.ins().call(callee, arguments)
    }

    fn intern(&mut self, bytes: &[u8]) -> Value {
        let number = intern(self.builder.func, bytes);
        self.word(number)
    }

    /// The address and length of a read-only copy of `bytes`.
    pub fn constant_bytes(&mut self, bytes: &[u8]) -> [Value; 2] {
        let number = self.intern(bytes);
        let address = self.intrinsic(Intrinsic::AddressOf, &[number]);
        [self.builder.inst_results(address)[0], self.word(bytes.len() as i64)]
    }

    /// The address of the read-only `bytes`, which may be as large as the program.
    pub fn table(&mut self, bytes: Vec<u8>) -> Value {
        let symbol = Symbol::Table(self.tables.len() as u32).import_data(self.builder.func);
        self.tables.push(bytes);
        self.ins().symbol_value(I64, symbol)
    }

    pub fn write_constant(&mut self, text: &str) {
        if !text.is_empty() {
            let number = self.intern(text.as_bytes());
            self.intrinsic(Intrinsic::WriteConstant, &[number]);
        }
    }

    pub fn position(&self, span: Span) -> Position {
        self.unit.source.position(span)
    }

    /// See [`Position::to_word`].
    fn site_word(&mut self, site: Site) -> Value {
        match site {
            Site::Here => {
                let span = *self.spans.last().expect("an instruction has begun");
                self.word(self.position(span).to_word() as i64)
            }
            Site::Computed { line, column } => {
                let high = self.ins().ishl_imm_u(line, 32);
                self.ins().bor(high, column)
            }
        }
    }

    /// Calls `function` and returns its result. A fault is blamed on `site`.
    pub fn call_at<const N: usize>(
        &mut self,
        site: Site,
        function: Function,
        arguments: &[Value],
    ) -> [Value; N] {
        if function.signature().has(Effect::Collects) {
            // Whether a value is worth keeping across this is for the passes to say.
            self.held.1.clear();
        }
        let site = function.signature().has(Effect::Faults).then(|| self.site_word(site));
        let call =
            self.intrinsic(Intrinsic::Runtime(function), &[arguments, site.as_slice()].concat());
        self.builder.inst_results(call).try_into().expect("the function has N results")
    }

    /// Calls a `function` that has one result.
    pub fn call(&mut self, function: Function, arguments: &[Value]) -> Value {
        self.call_at::<1>(Site::Here, function, arguments)[0]
    }

    /// Calls a `function` that has no result.
    pub fn run(&mut self, function: Function, arguments: &[Value]) {
        [] = self.call_at(Site::Here, function, arguments);
    }

    /// Faults at `site` if the byte `condition` is not 0.
    pub fn fault_if(&mut self, condition: Value, site: Site, message: &str) {
        let arguments = [condition, self.site_word(site), self.intern(message.as_bytes())];
        self.intrinsic(Intrinsic::FaultIf, &arguments);
    }

    /// Pays for a jump, if the run has fuel and the jump `is_taken` or has no condition.
    pub fn spend_fuel(&mut self, is_taken: Option<Value>) {
        if self.unit.has_fuel {
            let count = match is_taken {
                Some(is_taken) => self.ins().uextend(I64, is_taken),
                None => self.word(1),
            };
            self.intrinsic(Intrinsic::SpendFuel, &[count]);
        }
    }

    /// Writes a line `name[index] = value` for each value of `ty` in these bytes of the frame that
    /// is not 0.
    pub fn list_nonzero(&mut self, name: &str, bytes: Range<usize>, ty: Type) {
        let [name, length] = self.constant_bytes(name.as_bytes());
        let frame = self.frame();
        let start = self.ins().iadd_imm_u(frame, bytes.start as i64);
        let arguments =
            [name, length, start, self.word(bytes.len() as i64), self.word(ty.bytes().into())];
        self.run(Function::ListNonzero, &arguments);
    }
}
