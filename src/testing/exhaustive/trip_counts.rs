//! Closed forms of loops on bytes, for every start and limit. These run as machine code, since the
//! loops that they replace go round hundreds of millions of times in all.

use crate::opt::Pass;
use crate::testing::filetests::{parse, run};
use cranelift_codegen::Context;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{Function, InstBuilder, MemFlagsData, types::I64};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

/// A counter of 8 bits that has not stopped by now never will.
const MAX_ITERATIONS: i64 = 260;
const ENDLESS: i64 = -1;

/// A loop from the start v3 to the limit v4, which `ending` ends. It carries the counter v10, the
/// count of iterations v11, the sum v12 of the start and of v13, and v13. Their next values are v20
/// to v22. `block9` returns the first three.
fn counted_loop(step: i8, ending: &str) -> Function {
    let ending = ending.replace("NOW", "v10, v11, v12").replace("NEXT", "v20, v21, v22");
    parse(&format!(
        "block0(v0: i64, v1: i64, v2: i64):
            v3 = ireduce.i8 v0
            v4 = ireduce.i8 v1
            v5 = iconst.i8 {step}
            v6 = iconst.i32 1
            v7 = iconst.i32 256
            jump block1(v3, v6, v4, v3)
        block1(v10: i8, v11: i32, v12: i8, v13: i8):
            v20 = iadd v10, v5
            v21 = iadd v11, v6
            v23 = iadd v3, v13
            v22 = iadd v12, v23
            {ending}
        block9(v30: i8, v31: i32, v32: i8):
            v33 = uextend.i32 v30
            v34 = uextend.i32 v32
            v35 = imul v31, v7
            v36 = iadd v35, v33
            v37 = imul v36, v7
            v38 = iadd v37, v34
            v39 = uextend.i64 v38
            return v39"
    ))
}

/// `function` as a function of the start and the limit, which gives up on a loop that is endless.
fn compile(mut function: Function, module: &mut JITModule) -> impl Fn(i64, i64) -> i64 + use<> {
    // Each header counts down the word that the third parameter points to.
    let edges = ControlFlowGraph::with_function(&function);
    let dominators = DominatorTree::with_function(&function, &edges);
    let mut headers: Vec<_> = function.layout.blocks().collect();
    headers
        .retain(|&to| edges.pred_iter(to).any(|from| dominators.block_dominates(to, from.block)));
    let budget = function.dfg.block_params(function.layout.entry_block().unwrap())[2];
    let at = &mut FuncCursor::new(&mut function);
    let give_up = at.func.dfg.make_block();
    at.insert_block(give_up);
    let endless = at.ins().iconst(I64, ENDLESS);
    at.ins().return_(&[endless]);
    for header in headers {
        let rest = at.func.dfg.make_block();
        let first = at.func.layout.first_inst(header).unwrap();
        at.func.layout.split_block(rest, first);
        at.goto_bottom(header);
        let left = at.ins().load(I64, MemFlagsData::new(), budget, 0);
        let left = at.ins().iadd_imm_s(left, -1);
        at.ins().store(MemFlagsData::new(), left, budget, 0);
        at.ins().brif(left, rest, [], give_up, []);
    }

    function.signature.call_conv = module.isa().default_call_conv();
    let id = module.declare_anonymous_function(&function.signature).unwrap();
    module.define_function(id, &mut Context::for_function(function)).unwrap();
    module.finalize_definitions().unwrap();
    // SAFETY: the code has this signature, touches only the word that it is given, and is never
    // freed.
    let code: extern "C" fn(i64, i64, &mut i64) -> i64 =
        unsafe { std::mem::transmute(module.get_finalized_function(id)) };
    move |start, limit| code(start, limit, &mut { MAX_ITERATIONS })
}

/// Checks the closed form of a loop, and says whether it has one.
fn closes(step: i8, ending: &str) -> bool {
    let original = counted_loop(step, ending);
    let mut closed = original.clone();
    if !run(Pass::ClosedForms, &mut closed) {
        return false;
    }
    let mut module = JITModule::new(JITBuilder::new(default_libcall_names()).unwrap());
    let [original, closed] = [original, closed].map(|function| compile(function, &mut module));
    let limits = if ending.contains("v4") { -128..128 } else { 0..1 };
    for limit in limits {
        for start in -128..128 {
            assert_eq!(
                closed(start, limit),
                original(start, limit),
                "from {start} to {limit} by {step}:\n{ending}"
            );
        }
    }
    true
}

/// Tries `ending` with each condition as `WHILE`, or its opposite with the sides swapped as
/// `UNTIL`. Just the loops that move towards their limits must be closed.
fn check(steps: &[i8], ending: &str) {
    for &condition in IntCC::all() {
        let ending = ending
            .replace("WHILE", &condition.to_string())
            .replace("UNTIL", &condition.complement().swap_args().to_string());
        for &step in steps {
            let has_count = match condition.unsigned() {
                IntCC::Equal => false,
                IntCC::NotEqual => true,
                IntCC::UnsignedLessThan | IntCC::UnsignedLessThanOrEqual => step > 0,
                _ => step < 0 && step != i8::MIN,
            };
            assert_eq!(closes(step, &ending), has_count, "by {step}:\n{ending}");
        }
    }
}

const AT_BOTTOM: &str = "v50 = icmp WHILE v20, v4
    brif v50, block1(NEXT, v13), block9(NEXT)";

#[test]
fn a_loop_that_is_tested_at_its_bottom() {
    check(&[1, -1, 2, -3, 7, -12, 64, 127, -127, -128], AT_BOTTOM);
}

#[test]
fn a_loop_that_is_tested_at_its_top_and_overwrites_a_value() {
    let ending = "v50 = icmp UNTIL v4, v10
            brif v50, block9(NOW), block2
        block2:
            jump block1(NEXT, v4)";
    check(&[3, -2], ending);
}

#[test]
fn a_loop_with_a_second_exit() {
    for (steps, stays) in [([4, -5], "ne v10, v5"), ([5, -6], "ult v3, v4")] {
        let ending = format!(
            "v51 = icmp {stays}
                brif v51, block2, block9(NOW)
            block2:
                {AT_BOTTOM}"
        );
        check(&steps, &ending);
    }
}

#[test]
fn a_loop_with_a_carry() {
    let ending = "v51 = icmp ne v20, v5
            brif v51, block3(v22), block2
        block2:
            v52 = imul v22, v22
            jump block3(v52)
        block3(v53: i8):
            v50 = icmp WHILE v20, v4
            brif v50, block1(v20, v21, v53, v13), block9(v20, v21, v53)";
    check(&[3, -4], ending);
}

#[test]
fn a_loop_whose_limit_moves_too() {
    let ending = "v51 = isub v4, v10
        v50 = icmp ne v20, v51
        brif v50, block1(NEXT, v13), block9(NEXT)";
    for step in [1, -6] {
        assert!(closes(step, ending));
    }
}
