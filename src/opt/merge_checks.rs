//! Makes one test of the bounds checks that a block has on one index plus constants. The checks
//! themselves run only if that fails.
//!
//! ```text
//! FaultIf(p + 1 >= 1024); load [p + 1]             load [p + 1]; load [p + 3]
//! FaultIf(p + 3 >= 1024); load [p + 3]      =>     if p + 1 >= 1022 { FaultIf(p + 1 >= 1024); FaultIf(p + 3 >= 1024) }
//! ```
//!
//! The test stands where the last check did, so the accesses between must be safe without their
//! checks.

use super::edit::{before, block_after, instructions};
use super::reach::Reach;
use super::{Environment, Graph};
use crate::clif::{Expr, Inspect, Intrinsic};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, Function, Inst, InstBuilder, Value};

/// A check that can fail only if `index + offset` is not below `length`.
#[derive(Clone, Copy)]
struct Check {
    inst: Inst,
    index: Value,
    offset: i64,
    length: i64,
}

pub fn merge_checks(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let (reach, mut runs) = (Reach::new(function, graph, environment), Vec::new());
    for (&block, is_in_cycle) in graph.order.iter().zip(graph.cycles()) {
        if function.layout.is_cold(block) || !(is_in_cycle || environment.is_in_loop) {
            continue;
        }
        let (mut run, mut anchors) = (Vec::<Check>::new(), Vec::new());
        for inst in instructions(function, block) {
            let check = Check::of(function, inst);
            let goes_on = match (check, function.access(inst)) {
                (Some(check), _) => run.first().is_none_or(|first| {
                    (first.index, first.length) == (check.index, check.length)
                        && first.offset.abs_diff(check.offset) < check.length as u64 / 4
                }),
                (_, Some(access)) => {
                    let (location, is_near) =
                        (access.location, reach.is_near(function, access.location));
                    let is_anchored = is_near && anchors.contains(&location.base)
                        || graph
                            .dominators
                            .idom(block)
                            .is_some_and(|above| reach.is_safe(function, location, above));
                    anchors.extend(is_near.then_some(location.base));
                    is_anchored && !(access.is_store && environment.shows_state)
                }
                _ => function.is_speculable(inst),
            };
            if !goes_on {
                runs.extend(
                    Some((block, std::mem::take(&mut run))).filter(|(_, run)| run.len() > 1),
                );
            }
            run.extend(check);
        }
    }
    // From the back, each split leaves the earlier runs in their block.
    runs.iter().rev().for_each(|(block, run)| merge(function, *block, run));
    !runs.is_empty()
}

impl Check {
    fn of(function: &Function, inst: Inst) -> Option<Check> {
        let condition = (function.intrinsic(inst)? == Intrinsic::FaultIf)
            .then(|| function.argument(inst, 0))?;
        let Expr::Compare(IntCC::UnsignedGreaterThanOrEqual, sum, length) =
            function.expr(super::rare_part(function, condition))
        else {
            return None;
        };
        let (index, offset) = function.split_offset(sum);
        Some(Check {
            inst,
            index,
            offset,
            length: function.constant(length).filter(|&length| length > 0)?,
        })
    }
}

fn merge(function: &mut Function, block: Block, run: &[Check]) {
    let Check { inst: last, index, length, .. } = run[run.len() - 1];
    let (least, most) = run.iter().fold((i64::MAX, i64::MIN), |(least, most), check| {
        (least.min(check.offset), most.max(check.offset))
    });
    let mut at = before(function, last);
    let first = at.ins().iadd_imm_s(index, least);
    let may_fail =
        at.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, first, length - (most - least));

    let rest = function.dfg.make_block();
    function.layout.split_block(rest, last);
    let checking = block_after(function, block);
    function.layout.set_cold(checking);
    for check in run {
        function.layout.remove_inst(check.inst);
        function.layout.append_inst(check.inst, checking);
    }
    FuncCursor::new(function).at_bottom(block).ins().brif(may_fail, checking, [], rest, []);
    FuncCursor::new(function).at_bottom(checking).ins().jump(rest, []);
}
