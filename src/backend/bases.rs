//! Freeing a region's two pointers from the registers in which they arrive.
//!
//! The context and the frame are needed throughout, but the calling convention fixes their registers
//! at the entry and at each call. The allocator then cuts their live ranges to pieces, and moves them
//! back and forth inside the tightest loop. A copy has no such ties, and each call gets its own.

use crate::clif::Inspect;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{Function, InstBuilder};

pub(super) fn copy_bases(function: &mut Function) {
    let blocks: Vec<_> = function.layout.blocks().collect();
    let &[context, frame, _] = function.dfg.block_params(blocks[0]) else { return };
    let insts: Vec<_> = function.insts(&blocks).collect();
    let at = &mut FuncCursor::new(function).at_first_insertion_point(blocks[0]);
    // Cranelift would see through an addition of 0 wherever the sum is an address.
    let copies = [context, frame].map(|base| (base, at.ins().imul_imm_s(base, 1)));
    for inst in insts {
        for (base, mut copy) in copies {
            if at.func.opcode(inst).is_call() && at.func.dfg.inst_args(inst).contains(&base) {
                at.goto_inst(inst);
                at.use_srcloc(inst);
                copy = at.ins().iadd_imm_s(copy, 0);
            }
            at.func.dfg.map_inst_values(inst, |value| if value == base { copy } else { value });
        }
    }
}
