//! The one place where Cranelift is set up for a machine.

use super::{Cpu, Target};
use crate::budgets::Budgets;
use crate::clif::Tier;
use crate::error::Error;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use std::sync::OnceLock;

/// Where the code will live.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Destination {
    Memory,
    Object,
}

/// Cranelift's back end for a target, set up for each tier.
pub(super) struct Isas {
    /// This one serves wherever the tier makes no difference.
    pub baseline: OwnedTargetIsa,
    /// Asking a virtual processor for its features takes as long as compiling a hello world, so
    /// that waits.
    optimised: OnceLock<OwnedTargetIsa>,
    cpu: Cpu,
    destination: Destination,
    budgets: Budgets,
}

impl Isas {
    pub fn new(target: &Target, destination: Destination, budgets: Budgets) -> Result<Isas, Error> {
        let builder = isa::lookup(target.triple.clone()).map_err(Error::compile)?;
        let baseline = finish(builder, Tier::Baseline, destination, budgets)?;
        Ok(Isas { baseline, optimised: OnceLock::new(), cpu: target.cpu, destination, budgets })
    }

    pub fn has_debug_info(&self) -> bool {
        self.budgets.has_debug_info
    }

    pub fn for_tier(&self, tier: Tier) -> Result<&dyn isa::TargetIsa, Error> {
        let Isas { cpu, destination, budgets, .. } = *self;
        Ok(&**match (tier, self.optimised.get()) {
            (Tier::Baseline, _) => &self.baseline,
            (Tier::Optimised, Some(optimised)) => optimised,
            (Tier::Optimised, None) => {
                let builder = match cpu {
                    Cpu::Native => cranelift_native::builder().map_err(Error::compile)?,
                    Cpu::Baseline => isa::Builder::from_target_isa(&*self.baseline),
                };
                let optimised = finish(builder, tier, destination, budgets)?;
                self.optimised.get_or_init(|| optimised)
            }
        })
    }
}

fn finish(
    builder: isa::Builder,
    tier: Tier,
    destination: Destination,
    budgets: Budgets,
) -> Result<OwnedTargetIsa, Error> {
    let flag = |on: bool| if on { "true" } else { "false" };
    let mut flags = settings::builder();
    for (name, value) in [
        // Our own passes leave its optimiser little to do but undo their placement of instructions.
        ("opt_level", "none"),
        (
            "regalloc_algorithm",
            if tier == Tier::Optimised { "backtracking" } else { "single_pass" },
        ),
        ("is_pic", flag(destination == Destination::Object)),
        ("enable_verifier", flag(budgets.verify)),
        ("machine_code_cfg_info", flag(tier == Tier::Optimised)),
        ("unwind_info", flag(budgets.has_debug_info)),
        // Windows grows a stack only a page at a time, and elsewhere a large frame could step over
        // the guard.
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
    ] {
        flags.set(name, value).map_err(Error::compile)?;
    }
    builder.finish(settings::Flags::new(flags)).map_err(Error::compile)
}
