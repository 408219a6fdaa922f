//! Live-range splitting: copies that free what loops need from constraints outside them.
//!
//! Cranelift's allocator cuts a live range only where it meets a conflict, and then cuts it close
//! round each use. A value that once had to be elsewhere is thus moved back and forth inside the
//! tightest loop. A copy has a range of its own, if its instruction does not tie its output to its
//! input's register. Cranelift's optimiser is off, so nothing folds the copies away.

use crate::clif::Inspect;
use crate::opt::{Graph, Loop};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{Function, Inst, InstBuilder, MemFlagsData};
use rustc_hash::FxHashMap;

pub(super) fn split_live_ranges(function: &mut Function, graph: &Graph) {
    copy_bases(function);
    let nests = graph.loops.iter().filter(|around| graph.depth(around.header) == 1);
    for nest in nests {
        copy_floats(function, graph, nest);
        copy_integers(function, graph, nest);
    }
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
fn copy_floats(function: &mut Function, graph: &Graph, nest: &Loop) {
    let entry = function.terminator(nest.preheader);
    let mut copies = FxHashMap::default();
    for inst in function.insts(graph.blocks(nest)).chain([entry]).collect::<Vec<_>>() {
        for value in function.dfg.inst_values(inst).collect::<Vec<_>>() {
            if function.type_of(value) == F64
                && function.float_constant(value).is_none()
                && graph.is_invariant(function, nest, value)
            {
                let copy = *copies.entry(value).or_insert_with(|| {
                    let at = &mut FuncCursor::new(function).at_inst(entry);
                    let bits = at.ins().bitcast(I64, MemFlagsData::new(), value);
                    at.ins().bitcast(F64, MemFlagsData::new(), bits)
                });
                function.dfg.map_inst_values(inst, |it| if it == value { copy } else { it });
            }
        }
    }
}

/// An integer that outlives a call in `nest` may be cut after its last use in an inner loop, and be
/// spilled and reloaded on the back edge. So each innermost loop without a call works with copies.
fn copy_integers(function: &mut Function, graph: &Graph, nest: &Loop) {
    let hot_insts = |function: &Function, around| {
        let insts = function.insts(graph.blocks(around));
        Vec::from_iter(insts.filter(|&inst| !function.is_cold(function.block_of(inst))))
    };
    let has_call =
        |function: &Function, insts: &[Inst]| insts.iter().any(|&it| function.opcode(it).is_call());
    if !has_call(function, &hot_insts(function, nest)) {
        return;
    }
    for inner in graph.loops.iter().filter(|it| it.height == 0 && graph.contains(nest, it.header)) {
        let insts = hot_insts(function, inner);
        if has_call(function, &insts) {
            continue;
        }
        let entry = function.terminator(inner.preheader);
        let mut copies = FxHashMap::default();
        for inst in insts {
            for index in 0..function.dfg.inst_args(inst).len() {
                let value = function.argument(inst, index);
                if matches!(function.type_of(value), I32 | I64)
                    && function.constant(value).is_none()
                    && graph.is_invariant(function, inner, value)
                    && function.defining_block(value) != graph.entry()
                {
                    let copy = *copies.entry(value).or_insert_with(|| {
                        FuncCursor::new(function).at_inst(entry).ins().imul_imm_s(value, 1)
                    });
                    function.dfg.inst_args_mut(inst)[index] = copy;
                }
            }
        }
    }
}
