//! Branches with many targets.

use super::Emitter;
use crate::codegen::NodeId;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, Value, types};

impl Emitter<'_> {
    /// Ends the path with `arm(key)` for the one of the ascending `keys` that the word `value` is sure to be.
    pub fn switch(&mut self, value: Value, keys: &[i64], mut arm: impl FnMut(&mut Self, i64)) {
        let arms: Vec<_> = keys.iter().map(|&key| (key, self.new_block())).collect();
        self.branch_among(value, &arms);
        for (key, block) in arms {
            self.resume_in(block);
            arm(self, key);
        }
    }

    /// Goes to the node of the guess that the word `value` is, if any, by comparisons. A processor predicts a few of
    /// those faster than one jump through a table. The guesses are in ascending order.
    pub fn goto_if_guessed(&mut self, value: Value, guesses: &[(i64, NodeId)]) {
        let missed = self.new_block();
        self.search(value, guesses, missed);
        self.resume_in(missed);
    }

    fn search(&mut self, value: Value, guesses: &[(i64, NodeId)], missed: Block) {
        if guesses.len() > 3 {
            let (low, high) = guesses.split_at(guesses.len() / 2);
            let is_high = self.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, value, high[0].0);
            self.leave_if(is_high, |emitter| emitter.search(value, high, missed));
            return self.search(value, low, missed);
        }
        for &(key, node) in guesses {
            let is_key = self.ins().icmp_imm_s(IntCC::Equal, value, key);
            self.goto_if(is_key, node);
        }
        self.jump(missed, &[]);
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
