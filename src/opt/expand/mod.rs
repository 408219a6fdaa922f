//! Turns each intrinsic into real code. This comes last, so that no pass has to see through the
//! result.
//!
//! ```text
//! WriteByte(v1)    =>    brif (icmp uge next, end), slow, fast
//!                        fast: store v1, [next]; next += 1; jump done
//!                        slow (cold): call the runtime; brif stopped, finish, done
//! ```
//!
//! Only an intrinsic in a loop of optimised code gets a fast path. Any other is a plain call, which
//! is less to compile.

mod exact;
mod floats;
mod packed;
mod queue;
mod roots;
mod streams;

use super::edit::{arguments, instructions};
use super::ranges::{Range, operand_ranges};
use super::{Environment, Graph};
use crate::clif::{
    Base, Expr, Inspect, Intrinsic, Slot, Symbol, TRAMPOLINE_BIAS, Tier, has_trampoline,
    trampoline_offsets, word_type,
};
use alphac_runtime::abi::{Effect, FINISHED, Function as Callee, offset};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{
    Block, Constant, FuncRef, Function, GlobalValue, Inst, InstBuilder, MemFlagsData, Opcode,
    StackSlot, Type, Value,
};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A way out of the function, which many places share.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    /// Fault with this message.
    Fault(Vec<u8>),
    OutOfFuel,
    /// A call has stopped the run.
    Stopped,
}

struct Expander<'a> {
    at: FuncCursor<'a>,
    environment: &'a Environment<'a>,
    context: Value,
    exits: BTreeMap<Exit, Block>,
    /// The function's read-only bytes, where each piece starts in them, and their symbol.
    constants: (Vec<u8>, FxHashMap<Vec<u8>, usize>, Option<GlobalValue>),
    /// Where the integers in registers are shown to the collector.
    spills: Option<StackSlot>,
    /// Where the fast path that is being built goes when it cannot cope, once it needs to.
    slow: Option<Block>,
    /// How often each function has been called, and its address once that is shared.
    calls: BTreeMap<Callee, (u32, Option<Value>)>,
    is_hot: bool,
    /// The ranges of the operands of the intrinsic, if it is an operator.
    ranges: [Range; 2],
}

pub fn expand(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let (roots, cycles, context) =
        (roots::live_across_calls(function, graph), graph.cycles(), function.base(Base::Context));
    let ranges = if environment.tier == Tier::Optimised {
        operand_ranges(function, graph)
    } else {
        Default::default()
    };
    let ((exits, constants), unknown) = (Default::default(), [Range::full(I64); 2]);
    let mut expander = Expander {
        at: FuncCursor::new(function),
        environment,
        context,
        exits,
        constants,
        spills: None,
        slow: None,
        calls: BTreeMap::new(),
        is_hot: false,
        ranges: unknown,
    };
    for (&block, is_in_cycle) in graph.order.iter().zip(cycles) {
        expander.is_hot =
            environment.tier == Tier::Optimised && (is_in_cycle || environment.is_in_loop);
        // From the back, each split moves only the instructions up to the next.
        for inst in instructions(expander.at.func, block).into_iter().rev() {
            if let Some(intrinsic) = expander.at.func.intrinsic(inst) {
                expander.ranges = ranges.get(&inst).copied().unwrap_or(unknown);
                expander.expand(
                    block,
                    inst,
                    intrinsic,
                    roots.get(&inst).map_or(&[], Vec::as_slice),
                );
            }
        }
    }
    expander.finish();
    true
}

impl Expander<'_> {
    fn expand(&mut self, block: Block, inst: Inst, intrinsic: Intrinsic, roots: &[Value]) {
        let function = &mut *self.at.func;
        let operands = Vec::from_iter(
            (0..function.dfg.inst_args(inst).len()).map(|index| function.argument(inst, index)),
        );
        let (results, done, srcloc) = (
            function.dfg.inst_results(inst).to_vec(),
            function.dfg.make_block(),
            function.srcloc(inst),
        );
        function.layout.split_block(done, inst);
        function.layout.remove_inst(inst);
        function.dfg.clear_results(inst);
        results.into_iter().for_each(|result| function.dfg.attach_block_param(done, result));
        if function.layout.is_cold(block) {
            function.layout.set_cold(done);
        }
        self.at.set_srcloc(srcloc);
        self.at.goto_bottom(block);

        if let Some(values) = self.is_hot.then(|| self.fast_path(intrinsic, &operands)).flatten() {
            self.at.ins().jump(done, &arguments(values));
            let Some(slow) = self.slow.take() else { return };
            self.at.func.layout.insert_block(slow, done);
            self.at.goto_bottom(slow);
        }
        let values = match intrinsic {
            Intrinsic::FaultIf => {
                let message = self.at.func.bytes(operands[2]).to_vec();
                self.check(operands[0], operands[1], message);
                Vec::new()
            }
            Intrinsic::SpendFuel => {
                let fuel = self.get(Slot::FUEL);
                let is_short = self.at.ins().icmp(IntCC::UnsignedLessThan, fuel, operands[0]);
                self.exit_if(is_short, Exit::OutOfFuel, None);
                let left = self.at.ins().isub(fuel, operands[0]);
                self.set(Slot::FUEL, left);
                Vec::new()
            }
            Intrinsic::WriteConstant => {
                let text = self.at.func.bytes(operands[0]).to_vec();
                self.call_with_bytes(Callee::WriteBytes, &text)
            }
            Intrinsic::AddressOf => {
                // A large table is a symbol of its own, so that it is not copied again.
                vec![match self.at.func.bytes(operands[0]) {
                    bytes if bytes.len() < 1 << 12 => self.address_of(bytes.to_vec()),
                    _ => {
                        let entry = self
                            .at
                            .func
                            .constant(operands[0])
                            .expect("bytes are named by a constant");
                        let symbol = Symbol::Constants(entry as u32).import_data(self.at.func);
                        self.at.ins().symbol_value(I64, symbol)
                    }
                }]
            }
            Intrinsic::Snapshot => Vec::new(),
            Intrinsic::Runtime(callee) => {
                self.spill(roots);
                self.call(callee, &operands)
            }
        };
        self.at.ins().jump(done, &arguments(values));
    }

    /// The results of `intrinsic` by inline code, if it has any. That bails out before it has any
    /// effect.
    fn fast_path(&mut self, intrinsic: Intrinsic, operands: &[Value]) -> Option<Vec<Value>> {
        match intrinsic {
            Intrinsic::WriteConstant => self.write_constant(operands[0]),
            Intrinsic::Runtime(callee) => (self.streams(callee, operands))
                .or_else(|| self.exact(callee, operands))
                .or_else(|| self.queue(callee, operands))
                .or_else(|| self.packed(callee, operands))
                .or_else(|| self.floats(callee, operands)),
            _ => None,
        }
    }

    /// A new block after the current one, as cold as that.
    fn new_block(&mut self) -> Block {
        let current = self.at.current_block().expect("a block is being filled");
        super::edit::block_after(self.at.func, current)
    }

    /// Goes to `block` if `condition` is not 0, and on in a new block otherwise.
    fn divert_if(&mut self, condition: Value, block: Block) {
        let next = self.new_block();
        self.at.ins().brif(condition, block, [], next, []);
        self.at.goto_bottom(next);
    }

    /// Leaves the fast path if `left` stands in `condition` to `right`.
    fn bail_if(&mut self, condition: IntCC, left: Value, right: Value) {
        let holds = self.at.ins().icmp(condition, left, right);
        self.bail_if_true(holds);
    }

    fn bail_if_true(&mut self, condition: Value) {
        let function = &mut *self.at.func;
        let slow = *self.slow.get_or_insert_with(|| function.dfg.make_block());
        function.layout.set_cold(slow);
        self.divert_if(condition, slow);
    }

    /// Has `rare` fill a cold block, for when `condition` is not 0. It is given the block in which
    /// the rest goes on.
    fn rarely(&mut self, condition: Value, rare: impl FnOnce(&mut Self, Block)) {
        let cold = self.new_block();
        self.at.func.layout.set_cold(cold);
        self.divert_if(condition, cold);
        let next = self.at.current_block().expect("it was just begun");
        self.at.goto_bottom(cold);
        rare(self, next);
        self.at.goto_bottom(next);
    }

    /// A check that was hoisted out of a branch is `rare & reached`. Only the first is tested on
    /// the way.
    fn check(&mut self, condition: Value, site: Value, message: Vec<u8>) {
        let Expr::Binary(Opcode::Band, rare, reached) = self.at.func.expr(condition) else {
            return self.exit_if(condition, Exit::Fault(message), Some(site));
        };
        self.rarely(rare, |expander, next| {
            expander.exit_if(reached, Exit::Fault(message), Some(site));
            expander.at.ins().jump(next, []);
        });
    }

    fn exit_if(&mut self, condition: Value, exit: Exit, site: Option<Value>) {
        let function = &mut *self.at.func;
        let block = *self.exits.entry(exit).or_insert_with(|| function.dfg.make_block());
        let Some(site) = site else { return self.divert_if(condition, block) };
        self.rarely(condition, |expander, _| {
            // Baseline code is not scheduled, so the constant would be made on the way.
            let site = expander.at.func.constant(site).map_or(site, |site| expander.word(site));
            expander.store(site, expander.context, offset::SITE);
            expander.at.ins().jump(block, []);
        });
    }

    /// Calls the runtime, and leaves the function if that stops the run.
    fn call(&mut self, callee: Callee, operands: &[Value]) -> Vec<Value> {
        let (signature, isa) = (callee.signature(), self.environment.isa);
        let (operands, site) =
            operands.split_at(operands.len() - usize::from(signature.has(Effect::Faults)));
        // An object is linked with the runtime, but JIT code may lie any distance from it.
        let target = Symbol::Runtime(callee).import(self.at.func, isa.flags().is_pic());
        let is_cold =
            self.at.current_block().is_some_and(|block| self.at.func.layout.is_cold(block));
        let stopped = if is_cold && self.is_hot && has_trampoline(isa) {
            let address = self.at.ins().func_addr(I64, target);
            for (offset, &word) in trampoline_offsets().zip([&address].into_iter().chain(operands))
            {
                self.store(word, self.context, offset as usize);
            }
            let trampoline = Symbol::Trampoline(callee).import(self.at.func, true);
            let biased = self.at.ins().iadd_imm_s(self.context, TRAMPOLINE_BIAS);
            self.at.ins().call(trampoline, &[biased]);
            self.load(I8, self.context, offset::STOPPED)
        } else {
            let operands = [&[self.context], operands].concat();
            let call = match self.shared_address(callee, target) {
                Some(address) => {
                    let signature = self.at.func.dfg.ext_funcs[target].signature;
                    self.at.ins().call_indirect(signature, address, &operands)
                }
                None => self.at.ins().call(target, &operands),
            };
            self.at.func.dfg.first_result(call)
        };
        if signature.can_stop {
            self.exit_if(stopped, Exit::Stopped, site.first().copied());
        }
        let result = |(index, &word)| {
            self.load(word_type(word), self.context, offset::RESULT + 8usize * index)
        };
        signature.result.iter().enumerate().map(result).collect()
    }

    /// The address of a `callee` that baseline code has called often already. A relocation for each
    /// call would take more memory than the code.
    fn shared_address(&mut self, callee: Callee, target: FuncRef) -> Option<Value> {
        const MOST_DIRECT_CALLS: u32 = 8;
        let (calls, address) = self.calls.entry(callee).or_default();
        *calls += u32::from(self.environment.tier == Tier::Baseline);
        if *calls > MOST_DIRECT_CALLS && address.is_none() {
            let entry = self.at.func.layout.entry_block().expect("a region has a block");
            *address = Some(
                FuncCursor::new(self.at.func)
                    .at_first_insertion_point(entry)
                    .ins()
                    .func_addr(I64, target),
            );
        }
        *address
    }

    fn call_with_bytes(&mut self, callee: Callee, bytes: &[u8]) -> Vec<Value> {
        let operands = [self.address_of(bytes.into()), self.word(bytes.len() as i64)];
        self.call(callee, &operands)
    }

    /// The address of a read-only copy of `bytes`.
    fn address_of(&mut self, bytes: Vec<u8>) -> Value {
        let (all, offsets, symbol) = &mut self.constants;
        let offset = *offsets.entry(bytes).or_insert_with_key(|bytes| {
            all.resize(all.len().next_multiple_of(8), 0);
            all.extend(bytes);
            all.len() - bytes.len()
        });
        let symbol = *symbol.get_or_insert_with(|| {
            Symbol::Constants(self.at.func.dfg.constants.len() as u32).import_data(self.at.func)
        });
        let start = self.at.ins().symbol_value(I64, symbol);
        self.at.ins().iadd_imm_s(start, offset as i64)
    }

    /// Fills in the exits, each of which goes only to those after it, and puts the constants in the
    /// pool.
    fn finish(mut self) {
        self.is_hot = false;
        self.at.set_srcloc(Default::default());
        while let Some((exit, block)) = self.exits.pop_first() {
            self.at.func.layout.append_block(block);
            self.at.func.layout.set_cold(block);
            self.at.goto_bottom(block);
            match exit {
                Exit::Fault(message) => drop(self.call_with_bytes(Callee::Fault, &message)),
                Exit::OutOfFuel => drop(self.call(Callee::OutOfFuel, &[])),
                Exit::Stopped => {}
            }
            let finished = self.word(FINISHED as i64);
            self.at.ins().return_(&[finished]);
        }
        if !self.constants.0.is_empty() {
            let pool = &mut self.at.func.dfg.constants;
            pool.set(Constant::from_u32(pool.len() as u32), self.constants.0.into());
        }
    }

    fn word(&mut self, value: i64) -> Value {
        self.at.ins().iconst(I64, value)
    }

    /// Loads from memory that is no part of the machine's state, such as a buffer.
    fn load(&mut self, ty: Type, address: Value, offset: usize) -> Value {
        self.at.ins().load(ty, MemFlagsData::new().with_notrap(), address, offset as i32)
    }

    fn store(&mut self, value: Value, address: Value, offset: usize) {
        self.at.ins().store(MemFlagsData::new().with_notrap(), value, address, offset as i32);
    }

    fn get(&mut self, slot: Slot) -> Value {
        slot.at(|_| self.context).load(&mut self.at)
    }

    fn set(&mut self, slot: Slot, value: Value) {
        slot.at(|_| self.context).store(value, &mut self.at);
    }

    /// Adds `bytes` to the pointer in `slot`.
    fn advance(&mut self, slot: Slot, bytes: i64) {
        let pointer = self.get(slot);
        let advanced = self.at.ins().iadd_imm_s(pointer, bytes);
        self.set(slot, advanced);
    }
}
