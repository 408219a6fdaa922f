//! Makes one test of the bounds checks that a block has on one index plus constants. The checks
//! themselves run only if that fails.
//!
//! ```text
//! load [p]                                   load [p]; load [p + 1]
//! FaultIf(p + 1 >= 1024); load [p + 1]  =>   if p + 1 >= 1022:
//! FaultIf(p + 3 >= 1024); load [p + 3]           FaultIf(p + 1 >= 1024); FaultIf(p + 3 >= 1024)
//!                                            load [p + 3]
//! ```
//!
//! If the lowest index is in bounds with room for the highest, all are. If not, the checks run in
//! their order, and the same one fails as before.
//!
//! The test stands where the last check did, so what lies between now runs before a fault. A run of
//! checks therefore ends at anything that could show that: an effect, a trap, an access that is not
//! safe without its check (see [`Dereferenceable`]), and a store where the state is shown.

use crate::clif::Inspect;
use crate::opt::analysis::bounds::Check;
use crate::opt::analysis::dereferenceable::Dereferenceable;
use crate::opt::edit::{before, block_after, split_block};
use crate::opt::pass::{Changes, Definition};
use crate::opt::{Environment, Graph};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Function, InstBuilder};

pub const PASS: Definition = Definition::new("merge-checks", merge_checks, Changes::Edges);

fn merge_checks(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let dereferenceable = Dereferenceable::new(function, graph, environment);
    let mut runs = Vec::new();
    for &block in &graph.order {
        if function.is_cold(block) || !environment.repeats(graph, block) {
            continue;
        }
        let above = graph.immediate_dominator(block);
        let mut run = Vec::<Check>::new();
        let mut accessed = Vec::new();
        for inst in function.layout.block_insts(block) {
            let check = Check::of(function, inst);
            let goes_on = if let Some(check) = check {
                run.first().is_none_or(|&first| can_join(first, check))
            } else if let Some(access) = function.access(inst) {
                let location = access.location;
                let is_near = dereferenceable.is_near(function, location);
                let is_safe = is_near && accessed.contains(&location.base)
                    || above
                        .is_some_and(|above| dereferenceable.is_safe(function, location, above));
                if is_near {
                    accessed.push(location.base);
                }
                is_safe && !(access.is_store && environment.shows_state)
            } else {
                function.is_speculable(inst)
            };
            if !goes_on && run.len() > 1 {
                runs.push(run.clone());
            }
            if !goes_on {
                run.clear();
            }
            run.extend(check);
        }
    }
    // From the back, each split moves only the instructions up to the next.
    for run in runs.iter().rev() {
        merge(function, run);
    }
    !runs.is_empty()
}

/// The offsets of a run must lie so close that there is room for them all.
fn can_join(first: Check, other: Check) -> bool {
    (first.index, first.length) == (other.index, other.length)
        && first.offset.abs_diff(other.offset) < first.length as u64 / 4
}

fn merge(function: &mut Function, run: &[Check]) {
    let Check { inst: last, index, offset, length } = run[run.len() - 1];
    let offsets = run.iter().map(|check| check.offset);
    let min = offsets.clone().fold(offset, i64::min);
    let room = length - (offsets.fold(offset, i64::max) - min);
    let mut at = before(function, last);
    let lowest = at.ins().iadd_imm_s(index, min);
    let may_fail = at.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, lowest, room);

    let block = function.block_of(last);
    let rest = split_block(function, last);
    let checking = block_after(function, block);
    function.layout.set_cold(checking);
    for check in run {
        function.layout.remove_inst(check.inst);
        function.layout.append_inst(check.inst, checking);
    }
    let mut at = before(function, last).at_bottom(block);
    at.ins().brif(may_fail, checking, [], rest, []);
    at.at_bottom(checking).ins().jump(rest, []);
}
