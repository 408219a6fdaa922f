//! Branches within a basic block's code, and between basic blocks.

use super::{Emitter, Site};
use crate::codegen::BasicBlock;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, BlockArg, InstBuilder, Value, types};
use cranelift_frontend::Switch;
use std::ops::Range;

impl Emitter<'_> {
    /// The block of IR at which `block` starts, or one that returns it to the driver.
    fn start_of(&mut self, block: BasicBlock) -> Block {
        match self.starts.get(&block) {
            Some(&start) => start,
            None => *self.exits.entry(block).or_insert_with(|| self.builder.create_block()),
        }
    }

    /// Ends the path by going to `block`.
    pub fn goto(&mut self, block: BasicBlock) {
        let start = self.start_of(block);
        self.ins().jump(start, []);
    }

    /// Goes to `block` if `condition` is not 0.
    pub fn goto_if(&mut self, condition: Value, block: BasicBlock) {
        let start = self.start_of(block);
        let next = self.builder.create_block();
        self.ins().brif(condition, start, [], next, []);
        self.builder.switch_to_block(next);
    }

    /// Takes a jump to `block`, which costs fuel, if the byte `condition` is 1.
    pub fn jump_if(&mut self, condition: Value, block: BasicBlock) {
        self.spend_fuel(Some(condition));
        self.goto_if(condition, block);
    }

    /// Emits `leave`, which must end its path, for when `condition` is not 0.
    pub fn leave_if(&mut self, condition: Value, leave: impl FnOnce(&mut Self)) {
        let leaving = self.builder.create_block();
        let staying = self.builder.create_block();
        self.ins().brif(condition, leaving, [], staying, []);
        self.builder.switch_to_block(leaving);
        leave(self);
        self.builder.switch_to_block(staying);
    }

    /// Ends the path with a fault.
    pub fn fault(&mut self, message: &str) {
        let always = self.integer(types::I8, 1);
        self.fault_if(always, Site::Here, message);
        self.finish();
    }

    /// The values of `then` if `condition` is not 0, else those of `otherwise`.
    pub fn if_else<const N: usize>(
        &mut self,
        condition: Value,
        then: impl FnOnce(&mut Self) -> [Value; N],
        otherwise: impl FnOnce(&mut Self) -> [Value; N],
    ) -> [Value; N] {
        let joined = self.builder.create_block();
        self.leave_if(condition, |emitter| {
            let values = then(emitter);
            emitter.ins().jump(joined, &values.map(BlockArg::from));
        });
        let values = otherwise(self);
        self.ins().jump(joined, &values.map(BlockArg::from));
        let results = values.map(|value| {
            let ty = self.type_of(value);
            self.builder.func.dfg.append_block_param(joined, ty)
        });
        self.builder.switch_to_block(joined);
        results
    }

    /// [`Emitter::if_else`], without values.
    pub fn either(
        &mut self,
        condition: Value,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        [] = self.if_else(condition, |e| (then(e), []).1, |e| (otherwise(e), []).1);
    }

    /// Emits `code` for an arm that seldom runs. It then lies out of the way.
    pub fn rarely<T>(&mut self, code: impl FnOnce(&mut Self) -> T) -> T {
        let first = self.builder.current_block().expect("an arm is being filled");
        let older = self.builder.func.dfg.num_blocks() as u32;
        let result = code(self);
        let newer = (older..self.builder.func.dfg.num_blocks() as u32).map(Block::from_u32);
        newer.chain([first]).for_each(|block| self.builder.set_cold_block(block));
        result
    }

    /// Goes to the block of the arm whose key is the word `value`, or else to that of the last.
    pub(super) fn branch_among(&mut self, value: Value, arms: &[(i64, Block)]) {
        let (&(_, last), others) = arms.split_last().expect("there is an arm");
        // A few tests are predicted better than the indirect jump of a table.
        if (4..=8).contains(&others.len()) {
            for &(key, block) in others {
                let is_key = self.ins().icmp_imm_s(IntCC::Equal, value, key);
                let next = self.builder.create_block();
                self.ins().brif(is_key, block, [], next, []);
                self.builder.switch_to_block(next);
            }
            self.ins().jump(last, []);
            return;
        }
        let mut switch = Switch::new();
        for &(key, block) in others {
            switch.set_entry((key as u64).into(), block);
        }
        switch.emit(&mut self.builder, value, last);
    }

    /// Ends the path with `arm(key)` for the one of `keys` that the word `value` is sure to be.
    pub fn switch(&mut self, value: Value, keys: &[i64], mut arm: impl FnMut(&mut Self, i64)) {
        let mut arms = Vec::with_capacity(keys.len());
        for &key in keys {
            arms.push((key, self.builder.create_block()));
        }
        self.branch_among(value, &arms);
        for (key, block) in arms {
            self.builder.switch_to_block(block);
            arm(self, key);
        }
    }

    /// Emits `leave(i)`, which must end its path, for when the word `value` lies in `ranges[i]`.
    /// They do not overlap.
    pub fn leave_by_range(
        &mut self,
        value: Value,
        ranges: &[Range<usize>],
        mut leave: impl FnMut(&mut Self, usize),
    ) {
        let within = |emitter: &mut Self, range: &Range<usize>| {
            let past_start = emitter.ins().iadd_imm_s(value, -(range.start as i64));
            let length = range.len() as i64;
            (past_start, emitter.ins().icmp_imm_u(IntCC::UnsignedLessThan, past_start, length))
        };
        // A few are tested in turn.
        if ranges.len() <= 4 {
            for (index, range) in ranges.iter().enumerate() {
                let (_, is_within) = within(self, range);
                self.leave_if(is_within, |emitter| leave(emitter, index));
            }
            return;
        }

        // More have a table of their indices, so that the switch has an arm for each and no more.
        let start = ranges.iter().map(|range| range.start).min().unwrap_or(0);
        let end = ranges.iter().map(|range| range.end).max().unwrap_or(0);
        let mut table = vec![(ranges.len() as u32).to_le_bytes(); end - start];
        for (index, range) in (0u32..).zip(ranges) {
            table[range.start - start..range.end - start].fill(index.to_le_bytes());
        }
        let [looking, outside] = [(); 2].map(|()| self.builder.create_block());
        let (past_start, is_within) = within(self, &(start..end));
        self.ins().brif(is_within, looking, [], outside, []);
        self.builder.switch_to_block(looking);
        let [table, _] = self.constant_bytes(table.as_flattened());
        let offset = self.ins().ishl_imm_u(past_start, 2);
        let address = self.ins().iadd(table, offset);
        let found = self.load_constant(types::I32, address, 0);
        let keys: Vec<_> = (0..=ranges.len() as i64).collect();
        self.switch(found, &keys, |emitter, key| match key as usize {
            index if index < ranges.len() => leave(emitter, index),
            _ => _ = emitter.ins().jump(outside, []),
        });
        self.builder.switch_to_block(outside);
    }

    /// Ends the path by going to `blocks[index]`, where the word `index` is sure to be in range.
    pub fn goto_indexed(&mut self, index: Value, blocks: &[BasicBlock]) {
        // A small table that mostly stays in this function becomes a switch.
        let mut local = blocks.to_vec();
        local.retain(|block| self.starts.contains_key(block));
        if 2 * local.len() >= blocks.len() && blocks.len() <= self.unit.budgets.region_cost {
            let mut arms = Vec::with_capacity(blocks.len());
            for (key, &block) in (0..).zip(blocks) {
                arms.push((key, self.start_of(block)));
            }
            return self.branch_among(index, &arms);
        }

        // Any other is data, and the block found in it is returned to the driver.
        let table: Vec<_> = blocks.iter().flat_map(|block| block.0.to_le_bytes()).collect();
        let table = self.table(table);
        let offset = self.ins().ishl_imm_u(index, 2);
        let address = self.ins().iadd(table, offset);
        let block = self.load_constant(types::I32, address, 0);
        if !local.is_empty() {
            // A block that only this function goes to is no entry, so the driver could not bring
            // control back to it.
            local.sort_unstable();
            local.dedup();
            let other = self.builder.create_block();
            let mut arms: Vec<_> =
                local.iter().map(|&block| (block.0.into(), self.start_of(block))).collect();
            arms.push((-1, other));
            self.branch_among(block, &arms);
            self.builder.switch_to_block(other);
        }
        self.ins().return_(&[block]);
    }
}
