//! Giving Cranelift an order of blocks in which each loop lies in one piece.
//!
//! It allocates registers and emits code in its own reverse postorder, where the way out of a loop
//! may come before the rest of it: `head, exit, body`. The loop is then spread out, and its live
//! ranges are cut by whatever lies between. The optimiser's order is `head, body, exit`.
//!
//! Lowering needs only that each block follows its dominators, which holds in both.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, Function, InstBuilder};

/// What to give Cranelift in place of a function's dominator tree, of which it reads only the
/// order. This is the tree of another function, whose blocks each jump to the next in `order`.
pub(super) fn tree_with_order(order: &[Block]) -> DominatorTree {
    let mut chain = Function::new();
    let mut at = FuncCursor::new(&mut chain);
    for &block in order {
        while !at.func.dfg.block_is_valid(block) {
            at.func.dfg.make_block();
        }
        if at.current_block().is_some() {
            at.ins().jump(block, []);
        }
        at.insert_block(block);
    }
    at.ins().return_(&[]);
    DominatorTree::with_function(&chain, &ControlFlowGraph::with_function(&chain))
}

#[cfg(test)]
mod tests {
    use crate::backend::isas::{Destination, Isas};
    use crate::backend::{Cpu, Target, machine_code::disassemble};
    use crate::clif::Tier;

    #[test]
    fn the_ways_out_of_a_nest_are_emitted_after_it() {
        let text = "function %f(i64, i64) system_v {
            block0(v0: i64, v1: i64):
                jump block1
            block1:
                store v0, v1+101
                brif v0, block2, block6
            block2:
                store v0, v1+102
                brif v0, block3, block5
            block3:
                store v0, v1+103
                brif v0, block2, block4
            block4:
                store v0, v1+104
                jump block1
            block5:
                store v0, v1+105
                return
            block6:
                store v0, v1+106
                return
            }";
        let function = cranelift_reader::parse_functions(text).unwrap().remove(0);
        let target = Target::new(Some("aarch64-unknown-linux-gnu"), Cpu::Baseline).unwrap();
        let isas = Isas::new(&target, Destination::Object, Default::default()).unwrap();
        let order = |tier| {
            let code = disassemble(function.clone(), tier, &isas).unwrap();
            let mut blocks = [1, 2, 3, 4, 5, 6];
            blocks.sort_by_key(|block| code.find(&format!("#10{block}")).unwrap());
            blocks
        };
        assert_eq!(order(Tier::Baseline), [1, 6, 2, 5, 3, 4]);
        assert_eq!(order(Tier::Optimised), [1, 2, 3, 4, 6, 5]);
    }
}
