//! Branches within a node and between nodes, and the fuel that jumps cost.

use super::{Emitter, Ending, Slot};
use crate::codegen::{Effort, NodeId};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Value};

/// Where a fast path goes when it cannot cope. See [`Emitter::with_slow_path`].
#[derive(Clone, Copy)]
pub struct SlowPath(Block);

impl Emitter<'_> {
    pub(super) fn new_block(&mut self) -> Block {
        let block = self.builder.create_block();
        if self.is_cold {
            self.builder.set_cold_block(block);
        }
        block
    }

    /// Goes on in `block`, to which every jump has been emitted.
    pub(super) fn resume_in(&mut self, block: Block) {
        self.builder.seal_block(block);
        self.builder.switch_to_block(block);
    }

    /// Goes to `block` if `condition` is not 0, and on in a new block otherwise.
    pub(super) fn divert_if(&mut self, condition: Value, block: Block, arguments: &[BlockArg]) {
        self.flush_output();
        let next = self.new_block();
        self.ins().brif(condition, block, arguments, next, []);
        self.resume_in(next);
    }

    /// Emits `first` and then, starting in `other`, `second`. Goes on with the values of whichever ran.
    fn join<const N: usize>(
        &mut self,
        first: impl FnOnce(&mut Self) -> [Value; N],
        other: Block,
        second: impl FnOnce(&mut Self) -> [Value; N],
    ) -> [Value; N] {
        let joined = self.new_block();
        let values = first(self);
        let results =
            values.map(|value| self.builder.append_block_param(joined, self.builder.func.dfg.value_type(value)));
        self.jump(joined, &values.map(BlockArg::from));
        self.resume_in(other);
        let values = second(self);
        self.jump(joined, &values.map(BlockArg::from));
        self.resume_in(joined);
        results
    }

    pub(super) fn jump(&mut self, block: Block, arguments: &[BlockArg]) {
        self.flush_output();
        self.ins().jump(block, arguments);
    }

    /// The values of `then` if `condition` is not 0, else those of `otherwise`.
    pub fn if_else<const N: usize>(
        &mut self,
        condition: Value,
        then: impl FnOnce(&mut Self) -> [Value; N],
        otherwise: impl FnOnce(&mut Self) -> [Value; N],
    ) -> [Value; N] {
        let then_block = self.new_block();
        self.divert_if(condition, then_block, &[]);
        self.join(otherwise, then_block, then)
    }

    /// Emits `then` for when `condition` is not 0.
    pub fn when(&mut self, condition: Value, then: impl FnOnce(&mut Self)) {
        let then = |emitter: &mut Self| {
            then(emitter);
            []
        };
        self.if_else(condition, then, |_| []);
    }

    /// Emits `leave`, which must end its path, for when `condition` is not 0.
    pub fn leave_if(&mut self, condition: Value, leave: impl FnOnce(&mut Self)) {
        self.flush_output();
        let (leaving, staying) = (self.new_block(), self.new_block());
        self.ins().brif(condition, leaving, [], staying, []);
        self.resume_in(leaving);
        leave(self);
        self.resume_in(staying);
    }

    /// Like [`Emitter::leave_if`], where leaving is a slow path.
    pub fn leave_rarely_if(&mut self, condition: Value, leave: impl FnOnce(&mut Self)) {
        self.leave_if(condition, |emitter| emitter.coldly(leave));
    }

    /// Emits `code`, from the current block on, as a slow path.
    fn coldly<T>(&mut self, code: impl FnOnce(&mut Self) -> T) -> T {
        let was_cold = std::mem::replace(&mut self.is_cold, self.effort == Effort::Tuned);
        self.builder.set_cold_block(self.builder.current_block().expect("a block is being filled"));
        let result = code(self);
        self.is_cold = was_cold;
        result
    }

    /// The values of `fast`, or of `slow` if `fast` bails out, which it must do before it has any effect.
    /// Compact code has only `slow`.
    pub fn with_slow_path<const N: usize>(
        &mut self,
        fast: impl FnOnce(&mut Self, SlowPath) -> [Value; N],
        slow: impl FnOnce(&mut Self) -> [Value; N],
    ) -> [Value; N] {
        self.flush_output();
        if self.effort == Effort::Compact || self.is_cold {
            return slow(self);
        }
        let block = self.builder.create_block();
        self.join(|emitter| fast(emitter, SlowPath(block)), block, |emitter| emitter.coldly(slow))
    }

    pub fn bail_if(&mut self, condition: Value, SlowPath(block): SlowPath) {
        self.divert_if(condition, block, &[]);
    }

    /// Emits `pass` again and again until the value that it returns is not 0. `before_repeat` runs between passes.
    pub fn repeat_until(&mut self, pass: impl FnOnce(&mut Self) -> Value, before_repeat: impl FnOnce(&mut Self)) {
        let (head, after) = (self.new_block(), self.new_block());
        self.jump(head, &[]);
        self.builder.switch_to_block(head);
        let is_done = pass(self);
        self.divert_if(is_done, after, &[]);
        before_repeat(self);
        self.jump(head, &[]);
        self.builder.seal_block(head);
        self.resume_in(after);
    }

    /// Pays for a taken jump, if the run has fuel.
    pub fn spend_fuel(&mut self) {
        let one = self.word(1);
        self.spend_fuel_for(one);
    }

    /// Pays for as many jumps as the word `jumps` says, between which nothing can be seen to happen.
    pub fn spend_fuel_for(&mut self, jumps: Value) {
        if self.unit.has_fuel {
            let (fuel, out_of_fuel) = (self.get(Slot::FUEL), self.ending(Ending::OutOfFuel));
            let is_short = self.ins().icmp(IntCC::UnsignedLessThan, fuel, jumps);
            self.divert_if(is_short, out_of_fuel, &[]);
            let left = self.ins().isub(fuel, jumps);
            self.set(Slot::FUEL, left);
        }
    }

    /// Ends the path by going to `node`.
    pub fn goto(&mut self, node: NodeId) {
        let block = self.block_of(node);
        self.jump(block, &[]);
    }

    /// Goes to `node` if `condition` is not 0.
    pub fn goto_if(&mut self, condition: Value, node: NodeId) {
        let block = self.block_of(node);
        self.divert_if(condition, block, &[]);
    }

    /// Takes a jump to `target`, which costs fuel, if `condition` is not 0.
    pub fn jump_if(&mut self, condition: Value, target: NodeId) {
        if !self.unit.has_fuel {
            return self.goto_if(condition, target);
        }
        self.leave_if(condition, |emitter| {
            emitter.spend_fuel();
            emitter.goto(target);
        });
    }
}
