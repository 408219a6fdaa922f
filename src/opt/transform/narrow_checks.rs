//! Guards that computed cells lie above the fixed cells that a program uses as its variables, so
//! that `promote-apart` can keep those in registers.
//!
//! ```text
//! FaultIf(i + 11 >= 1024)             brif (i + 11 is not in 5..1024), fall_back, next
//! store [i + 11]; load [4]      =>    next: store [i + 11]; load [4]
//! ```
//!
//! An index plus a constant is mostly an element of an array that starts at that constant. The
//! guard takes the place of the bounds check, which ranges then remove, so it costs nothing.
//!
//! A guard can only send the run to an unchanged copy (see [`fallback`]), so any guess is right.

use crate::clif::{AliasClass, Base, Expr, Inspect};
use crate::opt::analysis::bounds::Check;
use crate::opt::edit::fallback;
use crate::opt::{Changes, Definition, Environment, Graph, Range};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::Function;
use rustc_hash::FxHashMap;

pub const PASS: Definition = Definition::new("narrow-checks", narrow_checks, Changes::Edges);

/// A smaller constant is more likely a pointer's neighbour than the start of an array.
const MIN_START: i64 = 4;

fn narrow_checks(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    // Find the checks and the fixed cells in loops.
    let mut checks = Vec::new();
    let mut fixed = Vec::new();
    for &block in &graph.order {
        if graph.depth(block) == 0 || function.is_cold(block) {
            continue;
        }
        for inst in function.layout.block_insts(block) {
            if let Some(check) = Check::of(function, inst)
                && let (condition, None) = function.check_condition(function.argument(inst, 0))
                && function.defining_block(condition) == block
                && (MIN_START..check.length).contains(&check.offset)
            {
                checks.push((condition, check));
            } else if let Some(access) = function.access(inst)
                && access.location.class == AliasClass::Array
                && access.location.base == function.base(Base::Frame)
            {
                fixed.push(
                    i64::from(access.location.offset) / i64::from(access.location.ty.bytes()),
                );
            }
        }
    }

    // The variables are those below every array.
    let Some(start) = checks.iter().map(|(_, check)| check.offset).min() else { return false };
    let Some(last) = fixed.into_iter().filter(|&cell| cell < start).max() else { return false };
    let checks: FxHashMap<_, _> = checks.into_iter().collect();
    let is_wanted = |_: &Function, value| checks.contains_key(&value);
    let Some((guarded, copies)) = fallback::prepare(function, graph, is_wanted, |_| false) else {
        return false;
    };
    for guarded in guarded {
        let Expr::Compare(_, cell, _) = function.expr(guarded.value) else { continue };
        let comparison = function.dfg.value_def(guarded.value).unwrap_inst();
        let mut guards = guarded.guards(function);
        guards.at.goto_inst(comparison);
        guards.within(cell, Range::new(last.max(0) + 1, checks[&guarded.value].length - 1));
    }
    copies.repair_ssa(function);
    true
}
