//! Turns each intrinsic into real code. This comes last, so that no pass has to see through the
//! result.
//!
//! ```text
//! WriteByte(v1)    =>    brif (icmp uge next, end), slow, fast
//!                        fast: store v1, [next]; next += 1; jump done
//!                        slow (cold): call the runtime; jump done
//! ```
//!
//! An intrinsic means what its runtime function does. A fast path does the same for the common
//! case, and *bails out* to that function for any other. It must do so before it has any effect.
//!
//! Only an intrinsic in a loop of optimised code gets a fast path. Any other is a plain call, which
//! is less to compile.

mod calls;
mod exact;
mod floats;
mod queue;
mod streams;
mod words;

use crate::clif::{Base, Inspect, Intrinsic, Slot, Symbol, Tier};
use crate::opt::analysis::roots::live_across_calls;
use crate::opt::edit::{arguments, block_after, instructions, operands, split_block};
use crate::opt::{Changes, Definition, Environment, Graph};
use alphac_runtime::abi::{FINISHED, Function as Callee};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    Block, Constant, Function, GlobalValue, Inst, InstBuilder, MemFlagsData, StackSlot, Type, Value,
};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub const PASS: Definition =
    Definition { is_optional: false, ..Definition::new("expand", expand, Changes::Edges) };

/// A way out of the function, which many places share.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    /// Fault with this message, at the site that is its block's parameter.
    Fault(Vec<u8>),
    OutOfFuel,
}

/// The function's read-only bytes.
#[derive(Default)]
struct Constants {
    bytes: Vec<u8>,
    /// Where each piece starts.
    offsets: FxHashMap<Vec<u8>, usize>,
    symbol: Option<GlobalValue>,
}

struct Expander<'a> {
    at: FuncCursor<'a>,
    environment: &'a Environment<'a>,
    context: Value,
    exits: BTreeMap<Exit, Block>,
    constants: Constants,
    /// Where the integers in registers are shown to the collector.
    spills: Option<StackSlot>,
    /// Where the fast path that is being built goes when it cannot cope, once it needs to.
    slow: Option<Block>,
    /// How often each function has been called, and its address once that is shared.
    calls: BTreeMap<Callee, (u32, Option<Value>)>,
    is_hot: bool,
}

fn expand(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let roots = live_across_calls(function, graph);

    let mut expander = Expander {
        context: function.base(Base::Context),
        at: FuncCursor::new(function),
        environment,
        exits: BTreeMap::new(),
        constants: Constants::default(),
        spills: None,
        slow: None,
        calls: BTreeMap::new(),
        is_hot: false,
    };
    for &block in &graph.order {
        expander.is_hot = environment.tier == Tier::Optimised && environment.repeats(graph, block);
        // From the back, each split moves only the instructions up to the next.
        for inst in instructions(expander.at.func, block).into_iter().rev() {
            if let Some(intrinsic) = expander.at.func.intrinsic(inst) {
                expander.expand(inst, intrinsic, roots.get(&inst).map_or(&[], Vec::as_slice));
            }
        }
    }
    expander.finish();
    true
}

impl Expander<'_> {
    fn expand(&mut self, inst: Inst, intrinsic: Intrinsic, roots: &[Value]) {
        let function = &mut *self.at.func;
        let operands = operands(function, inst);
        let result = function.result(inst);
        self.at.use_srcloc(inst);

        // The slow path alone can take the intrinsic's place.
        let has_fast_path = matches!(intrinsic, Intrinsic::Runtime(_) | Intrinsic::WriteConstant);
        if !(self.is_hot && has_fast_path || intrinsic.is_inline()) {
            self.at.goto_inst(inst);
            let value = self.slow_path(intrinsic, &operands, roots);
            let function = &mut *self.at.func;
            function.layout.remove_inst(inst);
            // It takes over the result too, since Cranelift's back end allows no alias.
            if let Some(value) = value {
                let source = function.definition(value).expect("it was just made");
                let ty = function.dfg.ctrl_typevar(source);
                function.dfg.clear_results(inst);
                function.dfg.clear_results(source);
                function.dfg.make_inst_results_reusing(source, ty, [result].into_iter());
            }
            return;
        }

        // Cut the block in two. The result becomes the parameter of the second half.
        let function = &mut *self.at.func;
        let block = function.block_of(inst);
        let done = split_block(function, inst);
        function.layout.remove_inst(inst);
        function.dfg.clear_results(inst);
        if let Some(result) = result {
            function.dfg.attach_block_param(done, result);
        }
        self.at.goto_bottom(block);

        // A fast path that never bails out needs no other.
        if let Some(values) = self.fast_path(intrinsic, &operands) {
            self.at.ins().jump(done, &arguments(values));
            let Some(slow) = self.slow.take() else { return };
            self.at.func.layout.insert_block(slow, done);
            self.at.goto_bottom(slow);
        }
        let value = self.slow_path(intrinsic, &operands, roots);
        self.at.ins().jump(done, &arguments(value));
    }

    /// The results of `intrinsic` by inline code, if it has any.
    fn fast_path(&mut self, intrinsic: Intrinsic, operands: &[Value]) -> Option<Vec<Value>> {
        match intrinsic {
            Intrinsic::WriteConstant => self.write_constant(operands[0]),
            Intrinsic::Runtime(callee) => self
                .streams(callee, operands)
                .or_else(|| self.exact(callee, operands))
                .or_else(|| self.queue(callee, operands))
                .or_else(|| self.words(callee, operands))
                .or_else(|| self.floats(callee, operands)),
            _ => None,
        }
    }

    fn slow_path(
        &mut self,
        intrinsic: Intrinsic,
        operands: &[Value],
        roots: &[Value],
    ) -> Option<Value> {
        match intrinsic {
            Intrinsic::FaultIf => {
                let message = self.at.func.bytes(operands[2]).to_vec();
                self.fault_if(operands[0], operands[1], message);
            }
            Intrinsic::SpendFuel => {
                let fuel = self.get(Slot::FUEL);
                let is_short = self.at.ins().icmp(IntCC::UnsignedLessThan, fuel, operands[0]);
                let exit = self.exit(Exit::OutOfFuel);
                self.divert_if(is_short, exit);
                let left = self.at.ins().isub(fuel, operands[0]);
                self.set(Slot::FUEL, left);
            }
            Intrinsic::WriteConstant => {
                let text = self.at.func.bytes(operands[0]).to_vec();
                self.call_with_bytes(Callee::WriteBytes, &text, &[]);
            }
            Intrinsic::AddressOf => {
                let bytes = self.at.func.bytes(operands[0]).to_vec();
                return Some(self.address_of(bytes));
            }
            Intrinsic::Snapshot => {}
            Intrinsic::Runtime(callee) => {
                self.spill(roots);
                return self.call(callee, operands);
            }
        }
        None
    }

    /// A new block after the current one, as cold as that.
    fn new_block(&mut self) -> Block {
        let current = self.at.current_block().expect("a block is being filled");
        block_after(self.at.func, current)
    }

    /// Goes to `block` if `condition` is not 0, and on in a new block otherwise.
    fn divert_if(&mut self, condition: Value, block: Block) {
        let current = self.at.current_block().expect("a block is being filled");
        let rest = self.at.current_inst();
        let next = match rest {
            Some(rest) => split_block(self.at.func, rest),
            None => self.new_block(),
        };
        self.at.goto_bottom(current);
        self.at.ins().brif(condition, block, [], next, []);
        match rest {
            Some(rest) => self.at.goto_inst(rest),
            None => self.at.goto_bottom(next),
        }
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

    fn exit(&mut self, exit: Exit) -> Block {
        *self.exits.entry(exit).or_insert_with(|| self.at.func.dfg.make_block())
    }

    /// Only the rare part of `condition` is tested on the way. The rest goes in a cold block, where
    /// the `site` is made anew, since baseline code is not scheduled.
    fn fault_if(&mut self, condition: Value, site: Value, message: Vec<u8>) {
        let (rare, reached) = self.at.func.check_condition(condition);
        let (exit, cold) = (self.exit(Exit::Fault(message)), self.at.func.dfg.make_block());
        self.divert_if(rare, cold);
        let position = self.at.position();
        let next = self.at.current_block().expect("it was just begun");
        self.at.func.layout.insert_block_after(cold, next);
        self.at.func.layout.set_cold(cold);
        self.at.goto_bottom(cold);
        let site = self.at.func.constant(site).map_or(site, |site| self.word(site));
        match reached {
            Some(reached) => self.at.ins().brif(reached, exit, &[site.into()], next, []),
            None => self.at.ins().jump(exit, &[site.into()]),
        };
        self.at.set_position(position);
    }

    /// The address of a read-only copy of `bytes`.
    fn address_of(&mut self, bytes: Vec<u8>) -> Value {
        let Constants { bytes: all, offsets, symbol } = &mut self.constants;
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

    /// Fills in the exits, and puts the constants in the pool.
    fn finish(mut self) {
        self.is_hot = false;
        self.at.set_srcloc(Default::default());
        while let Some((exit, block)) = self.exits.pop_first() {
            self.at.func.layout.append_block(block);
            self.at.func.layout.set_cold(block);
            self.at.goto_bottom(block);
            match exit {
                Exit::Fault(message) => {
                    let site = self.at.func.dfg.append_block_param(block, I64);
                    self.call_with_bytes(Callee::Fault, &message, &[site]);
                }
                Exit::OutOfFuel => _ = self.call(Callee::OutOfFuel, &[]),
            }
            // The call does not return, but a block must end.
            let finished = self.word(FINISHED as i64);
            self.at.ins().return_(&[finished]);
        }

        // Cranelift works out how to call even what is never called, and cannot for 80-bit floats.
        let function = &mut *self.at.func;
        let convention = function.signature.call_conv;
        for callee in function.dfg.ext_funcs.keys() {
            if let Some(Symbol::Intrinsic(_)) = Symbol::of(function, callee) {
                let signature = function.dfg.ext_funcs[callee].signature;
                function.dfg.signatures[signature].clear(convention);
            }
        }
        if !self.constants.bytes.is_empty() {
            let pool = &mut self.at.func.dfg.constants;
            pool.set(Constant::from_u32(pool.len() as u32), self.constants.bytes.into());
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
