//! The optimiser: passes from Cranelift IR to Cranelift IR, which know no language.
//!
//! [`analysis`] answers questions and changes nothing. [`transform`] has the passes, which change
//! code with the tools in [`edit`]. [`pipeline`] orders them.
//!
//! No pass may change the output, the position of a fault, the jump at which fuel runs out, or the
//! state that is shown.

mod analysis;
mod edit;
mod pass;
mod pipeline;
mod transform;

pub use analysis::graph::{Graph, Loop, loop_weight};
pub use analysis::ranges::Range;
pub use edit::analyse;
pub use pass::{Pass, Passes};
#[cfg(test)]
pub use pipeline::run_alone;
pub use pipeline::{Event, optimise};

use crate::clif::{AliasClass, AliasClasses, Frame, Inspect, Intrinsic, Symbol, Tier};
use alphac_runtime::abi::{Effect, Function as Callee};
use cranelift_codegen::ir::{Block, Function, Inst, Opcode};
use cranelift_codegen::isa::TargetIsa;
use pass::{Changes, Definition};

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
    /// Whether another function may tell a -0 from a 0 in the 64-bit float at this offset in the
    /// frame.
    pub shows_sign_of_zero: &'a dyn Fn(usize) -> bool,
    /// How many locations one function or loop may keep in SSA values.
    pub max_promoted: usize,
    /// How many integers, and how many floats, a loop may carry in registers.
    pub registers: usize,
    /// The passes that are left out.
    pub skipped: Passes,
    /// Whether Cranelift's verifier checks the function after each pass.
    pub verify: bool,
}

impl Environment<'_> {
    /// The alias classes that `inst` needs up to date in memory, and those that it may change
    /// there.
    fn touches(&self, function: &Function, inst: Inst) -> (AliasClasses, AliasClasses) {
        let (read, written) = function.touches(inst);
        let may_stop = || match function.callee(inst) {
            Some(
                Symbol::Intrinsic(Intrinsic::Runtime(callee))
                | Symbol::Runtime(callee)
                | Symbol::Trampoline(callee),
            ) => callee.signature().has(Effect::Faults) || callee == Callee::OutOfFuel,
            Some(Symbol::Intrinsic(own)) => {
                matches!(own, Intrinsic::FaultIf | Intrinsic::SpendFuel)
            }
            _ => function.opcode(inst) == Opcode::Return,
        };
        if self.shows_state && may_stop() {
            return (read | AliasClass::Variables | AliasClass::Array | AliasClass::Queue, written);
        }
        (read, written)
    }

    /// Whether `block` may run many times.
    fn repeats(&self, graph: &Graph, block: Block) -> bool {
        self.is_in_loop || graph.is_in_cycle(block)
    }
}
