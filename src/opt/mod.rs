//! The optimiser: passes from Cranelift IR to Cranelift IR, which know no language. [`pipeline`]
//! orders them.
//!
//! No pass may change the output, the position of a fault, the jump at which fuel runs out, or the
//! state that is shown.

mod closed_form;
mod coalesce;
mod dead_stores;
mod expand;
mod hoist;
mod if_convert;
mod lay_out;
mod merge_checks;
mod merge_output;
mod predicate;
mod promote;
mod ranges;
mod rotate;
mod schedule;
mod signed_zero;
mod simplify;
mod strength;
mod whole_numbers;
mod x87;

mod copies;
mod edit;
mod graph;
mod pipeline;
mod polynomial;
mod reach;
mod ssa;
mod tidy;

pub use graph::loop_weight;
#[cfg(test)]
pub use pipeline::run_alone;
pub use pipeline::{Event, Pass, Passes, optimise};
pub use ranges::Range;

use crate::clif::{Area, Areas, Expr, Frame, Inspect, Intrinsic, Tier};
use alphac_runtime::abi::{Effect, Function as Callee};
use alphac_runtime::exact::Operator;
use cranelift_codegen::ir::{Function, Inst, Opcode, Value};
use cranelift_codegen::isa::TargetIsa;
use graph::Graph;

/// What the passes know of the world around a function.
#[derive(Clone)]
pub struct Environment<'a> {
    pub isa: &'a dyn TargetIsa,
    pub frame: Frame,
    pub tier: Tier,
    /// Whether the whole function lies in a loop that spans several.
    pub is_in_loop: bool,
    /// Whether the state is shown after a stop, so that it must be in memory wherever one can
    /// happen.
    pub shows_state: bool,
    /// Whether another function may tell a -0 that this one stores from a 0.
    pub stores_show_sign_of_zero: bool,
    /// How many locations one function or loop may keep in SSA values.
    pub most_promoted: usize,
    /// The passes that are left out.
    pub skipped: Passes,
    /// Whether Cranelift's verifier checks the function after each pass.
    pub verify: bool,
}

impl Environment<'_> {
    /// The areas that `inst` needs up to date in memory, and those that it may change there.
    fn touches(&self, function: &Function, inst: Inst) -> (Areas, Areas) {
        let (read, written) = function.touches(inst);
        let may_stop = || match function.intrinsic(inst) {
            Some(Intrinsic::Runtime(callee)) => callee.signature().has(Effect::Faults),
            Some(intrinsic) => matches!(intrinsic, Intrinsic::FaultIf | Intrinsic::SpendFuel),
            None => function.dfg.insts[inst].opcode() == Opcode::Return,
        };
        (
            if self.shows_state && may_stop() {
                read | Area::Variables | Area::Array | Area::Queue
            } else {
                read
            },
            written,
        )
    }
}

/// The part of a check's `condition` that is seldom true. A check that was moved out of a branch is
/// `rare & reached`.
fn rare_part(function: &Function, condition: Value) -> Value {
    if let Expr::Binary(Opcode::Band, rare, _) = function.expr(condition) {
        rare
    } else {
        condition
    }
}

/// What `callee` does, if it is arithmetic on exact integers.
fn exact_operator(callee: Callee) -> Option<Operator> {
    match callee {
        Callee::Add => Some(Operator::Add),
        Callee::Subtract => Some(Operator::Subtract),
        Callee::Multiply => Some(Operator::Multiply),
        Callee::Divide => Some(Operator::Divide),
        _ => None,
    }
}
