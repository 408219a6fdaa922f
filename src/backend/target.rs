//! The one place where Cranelift is set up for a machine.

use crate::clif::Tier;
use crate::error::Error;
use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use std::sync::OnceLock;
use target_lexicon::{Aarch64Architecture, Architecture, OperatingSystem, PointerWidth, Triple};

/// Which processors of an architecture the code must run on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cpu {
    /// All of them.
    #[default]
    Baseline,
    /// Those with every feature of this one.
    Native,
}

/// A machine to write an object for.
#[derive(Clone, Debug)]
pub struct Target {
    triple: Triple,
    cpu: Cpu,
}

impl Target {
    /// The machine that `triple` names, or else this one.
    pub fn new(triple: Option<&str>, cpu: Cpu) -> Result<Target, Error> {
        let unsupported = |reason: &dyn std::fmt::Display| {
            let supported = "x86_64-unknown-linux-gnu, aarch64-unknown-linux-gnu and riscv64gc-unknown-linux-gnu";
            Error::compile(format!("{reason}; the targets are {supported}"))
        };
        let triple = triple.map_or(Ok(Triple::host()), str::parse).map_err(|error| unsupported(&error))?;
        let has_back_end = matches!(
            triple.architecture,
            Architecture::X86_64 | Architecture::Aarch64(Aarch64Architecture::Aarch64) | Architecture::Riscv64(_)
        );
        let is_64_bit_linux =
            triple.operating_system == OperatingSystem::Linux && triple.pointer_width() == Ok(PointerWidth::U64);
        if !(has_back_end && is_64_bit_linux) {
            return Err(unsupported(&format!("{triple} is not supported")));
        }
        let target = Target { triple, cpu };
        if cpu == Cpu::Native && !target.is_host() {
            return Err(Error::compile(format!("--cpu native describes this machine, not {}", target.triple)));
        }
        Ok(target)
    }

    /// Whether the runtime that alphac carries fits this target.
    pub fn is_host(&self) -> bool {
        let host = Triple::host();
        self.triple.architecture == host.architecture && self.triple.environment == host.environment
    }
}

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
    /// Asking a virtual processor for its features takes as long as compiling a hello world, so that waits.
    optimised: OnceLock<OwnedTargetIsa>,
    settings: (Cpu, Destination, bool),
}

impl Isas {
    pub fn new(target: &Target, destination: Destination, verify: bool) -> Result<Isas, Error> {
        let builder = isa::lookup(target.triple.clone()).map_err(Error::compile)?;
        let baseline = finish(builder, Tier::Baseline, destination, verify)?;
        Ok(Isas { baseline, optimised: OnceLock::new(), settings: (target.cpu, destination, verify) })
    }

    pub fn for_tier(&self, tier: Tier) -> Result<&dyn isa::TargetIsa, Error> {
        let (cpu, destination, verify) = self.settings;
        Ok(&**match (tier, self.optimised.get()) {
            (Tier::Baseline, _) => &self.baseline,
            (Tier::Optimised, Some(optimised)) => optimised,
            (Tier::Optimised, None) => {
                let builder = match cpu {
                    Cpu::Native => cranelift_native::builder().map_err(Error::compile)?,
                    Cpu::Baseline => isa::Builder::from_target_isa(&*self.baseline),
                };
                let optimised = finish(builder, tier, destination, verify)?;
                self.optimised.get_or_init(|| optimised)
            }
        })
    }
}

fn finish(builder: isa::Builder, tier: Tier, destination: Destination, verify: bool) -> Result<OwnedTargetIsa, Error> {
    let flag = |on: bool| if on { "true" } else { "false" };
    let mut flags = settings::builder();
    for (name, value) in [
        // Our own passes leave its optimiser little to do but undo their placement of instructions.
        ("opt_level", "none"),
        ("regalloc_algorithm", if tier == Tier::Optimised { "backtracking" } else { "single_pass" }),
        ("is_pic", flag(destination == Destination::Object)),
        ("enable_verifier", flag(verify)),
        ("machine_code_cfg_info", flag(tier == Tier::Optimised)),
        ("unwind_info", "false"),
    ] {
        flags.set(name, value).map_err(Error::compile)?;
    }
    builder.finish(settings::Flags::new(flags)).map_err(Error::compile)
}
