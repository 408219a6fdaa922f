//! Branches within a node and between nodes, and the fuel that jumps cost.

use super::{Emitter, Ending, Slot};
use crate::codegen::{Effort, NodeId};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, JumpTableData, Value, types};

/// Where a fast path goes when it cannot cope. See [`Emitter::with_slow_path`].
#[derive(Clone, Copy)]
pub struct SlowPath(Block);

impl Emitter<'_> {
    fn new_block(&mut self) -> Block {
        let block = self.builder.create_block();
        if self.is_cold {
            self.builder.set_cold_block(block);
        }
        block
    }

    /// Goes on in `block`, to which every jump has been emitted.
    fn resume_in(&mut self, block: Block) {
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

    /// Ends the path with `arm(key)` for the one of the ascending `keys` that the word `value` is sure to be.
    pub fn switch(&mut self, value: Value, keys: &[i64], mut arm: impl FnMut(&mut Self, i64)) {
        let arms: Vec<_> = keys.iter().map(|&key| (key, self.new_block())).collect();
        self.branch_among(value, &arms);
        for (key, block) in arms {
            self.resume_in(block);
            arm(self, key);
        }
    }

    /// Ends the path by going to `nodes[index]`, where the word `index` is sure to be in range.
    pub fn goto_indexed(&mut self, index: Value, nodes: &[NodeId]) {
        let mut local: Vec<_> = nodes.iter().copied().filter(|node| self.nodes.contains(&node.index())).collect();
        if 2 * local.len() >= nodes.len() && nodes.len() <= self.unit.budgets.region_cost {
            let arms: Vec<_> = (0..).zip(nodes).map(|(key, &node)| (key, self.block_of(node))).collect();
            return self.branch_among(index, &arms);
        }
        self.flush_output();
        let table: Vec<u8> = nodes.iter().flat_map(|node| node.0.to_le_bytes()).collect();
        let ([table, _], offset) = (self.constant_bytes(&table), self.ins().ishl_imm_u(index, 2));
        let address = self.ins().iadd(table, offset);
        let node = self.load(types::I32, address, 0);
        let node = self.ins().uextend(types::I64, node);
        if !local.is_empty() {
            // A node that only this region goes to is no entry, so the driver could not bring control back to it.
            local.sort_unstable();
            local.dedup();
            let arms: Vec<_> = local.iter().map(|&node| (node.0.into(), self.block_of(node))).collect();
            let past_first = self.builder.ins().iadd_imm_s(node, -(self.nodes.start as i64));
            let is_local = self.builder.ins().icmp_imm_u(IntCC::UnsignedLessThan, past_first, self.nodes.len() as i64);
            self.leave_if(is_local, |emitter| emitter.branch_among(node, &arms));
        }
        self.leave_for(node);
    }

    /// Goes to the block of the arm whose key `value` is: by a table where the keys are dense, else by halving.
    pub(super) fn branch_among(&mut self, value: Value, arms: &[(i64, Block)]) {
        self.flush_output();
        let ((least, first), (greatest, last)) = (arms[0], arms[arms.len() - 1]);
        if arms.len() == 1 {
            self.ins().jump(first, []);
        } else if let Some((condition, keys)) = self.known_choice(value).filter(|_| arms.len() == 2) {
            let [then, otherwise] = keys.map(|key| if key == least { first } else { last });
            self.ins().brif(condition, then, [], otherwise, []);
        } else if arms.len() > 3 && greatest.abs_diff(least) < 16 * arms.len() as u64 {
            let block_for = |key| arms[arms.partition_point(|&(other, _)| other < key)].1;
            let dfg = &mut self.builder.func.dfg;
            let targets: Vec<_> = (least..greatest).map(|key| dfg.block_call(block_for(key), [])).collect();
            let default = self.builder.func.dfg.block_call(last, []);
            let table = self.builder.create_jump_table(JumpTableData::new(default, &targets));
            let index = self.ins().iadd_imm_s(value, -least);
            let index = self.ins().ireduce(types::I32, index);
            self.ins().br_table(index, table);
        } else {
            let halves = <[_; 2]>::from(arms.split_at(arms.len() / 2));
            let blocks = halves.map(|half| if half.len() == 1 { half[0].1 } else { self.new_block() });
            let is_low = self.ins().icmp_imm_s(IntCC::SignedLessThan, value, halves[1][0].0);
            self.ins().brif(is_low, blocks[0], [], blocks[1], []);
            for (half, block) in halves.into_iter().zip(blocks).filter(|(half, _)| half.len() > 1) {
                self.resume_in(block);
                self.branch_among(value, half);
            }
        }
    }
}
