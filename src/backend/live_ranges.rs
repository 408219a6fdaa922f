//! Live-range splitting: copies that free what loops need from constraints outside them.
//!
//! Cranelift's allocator cuts a live range only where it meets a conflict, and then cuts it close
//! round each use. A value that once had to be elsewhere is thus moved back and forth inside the
//! tightest loop. A copy has a range of its own, if its instruction does not tie its output to its
//! input's register. Cranelift's optimiser is off, so nothing folds the copies away.

use crate::clif::Inspect;
use cranelift_codegen::Context;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Function, InstBuilder, MemFlagsData};
use rustc_hash::FxHashMap;
use std::iter::successors;

/// The loops of the `context` must have been analysed.
pub(super) fn split_live_ranges(context: &mut Context) {
    copy_bases(&mut context.func);
    copy_floats(context);
}

/// A region's first two parameters point to all its state. The calling convention fixes their
/// registers, at its entry and at each call. So it works with copies, and each call gets its own.
fn copy_bases(function: &mut Function) {
    let blocks: Vec<_> = function.layout.blocks().collect();
    let &[context, frame, _] = function.dfg.block_params(blocks[0]) else { return };
    let insts: Vec<_> = function.insts(&blocks).collect();
    let at = &mut FuncCursor::new(function).at_first_insertion_point(blocks[0]);
    // An addition of 0 would be folded into each address.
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

/// Few floats stay in a register across a call, such as the one that reads the next number, and on
/// x86-64 none does. So a nest of loops works with copies, made in its preheader, of the 64-bit floats
/// that it uses from outside or starts with.
fn copy_floats(Context { func: function, loop_analysis: loops, domtree, .. }: &mut Context) {
    let nest_of =
        |block| successors(loops.innermost_loop(block), |&inner| loops.loop_parent(inner)).last();
    let mut copies = FxHashMap::default();
    for block in function.layout.blocks().collect::<Vec<_>>() {
        let Some(nest) = nest_of(block) else { continue };
        let header = loops.loop_header(nest);
        let entry = function.terminator(domtree.idom(header).expect("the entry is in no loop"));
        let starts = (block == header && function.jump(entry).is_some()).then_some(entry);
        for inst in function.layout.block_insts(block).chain(starts).collect::<Vec<_>>() {
            for value in function.dfg.inst_values(inst).collect::<Vec<_>>() {
                if function.type_of(value) == F64
                    && function.float_constant(value).is_none()
                    && nest_of(function.defining_block(value)) != Some(nest)
                {
                    let copy = *copies.entry((nest.as_u32(), value)).or_insert_with(|| {
                        let at = &mut FuncCursor::new(function).at_inst(entry);
                        let bits = at.ins().bitcast(I64, MemFlagsData::new(), value);
                        at.ins().bitcast(F64, MemFlagsData::new(), bits)
                    });
                    function.dfg.map_inst_values(inst, |it| if it == value { copy } else { it });
                }
            }
        }
    }
}
