//! The machines that code can be made for.

use crate::error::Error;
use target_lexicon::{
    Aarch64Architecture, Architecture, BinaryFormat, Environment, OperatingSystem,
    Riscv64Architecture, Triple,
};

/// Which processors of an architecture the code must run on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cpu {
    /// All of them.
    #[default]
    Baseline,
    /// Those with every feature of this one.
    Native,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    Linux,
    Windows,
    MacOs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    X86_64,
    Aarch64,
    Riscv64,
}

/// A machine to write an object for.
#[derive(Clone, Debug)]
pub struct Target {
    pub(super) triple: Triple,
    pub(super) cpu: Cpu,
}

/// Whether an object for `triple` would work. Android wants other relocations and registers, and a
/// RISC-V without floats or a machine without a system lacks what the code uses.
fn is_supported(triple: &Triple) -> bool {
    use {Environment::*, OperatingSystem::*, Riscv64Architecture::*};
    let is_x86 = triple.architecture == Architecture::X86_64;
    let is_arm = triple.architecture == Architecture::Aarch64(Aarch64Architecture::Aarch64);
    let is_riscv =
        matches!(triple.architecture, Architecture::Riscv64(Riscv64 | Riscv64gc | Riscv64a23));
    match (triple.operating_system, triple.environment, triple.binary_format) {
        (Linux, Gnu | Musl | Uclibc | Environment::Unknown, BinaryFormat::Elf) => {
            is_x86 || is_arm || is_riscv
        }
        (Windows, Gnu | GnuLlvm | Msvc, BinaryFormat::Coff) => is_x86,
        (Darwin(_) | MacOSX(_), Environment::Unknown, BinaryFormat::Macho) => is_x86 || is_arm,
        _ => false,
    }
}

impl Target {
    /// This machine, with any processor of its kind.
    pub fn host() -> Target {
        Target { triple: Triple::host(), cpu: Cpu::Baseline }
    }

    /// The machine that `triple` names, or else this one.
    pub fn new(triple: Option<&str>, cpu: Cpu) -> Result<Target, Error> {
        let unsupported = |reason: &dyn std::fmt::Display| {
            Error::compile(format!(
                "{reason}; the targets are x86_64-unknown-linux-gnu, aarch64-unknown-linux-gnu, \
                 riscv64gc-unknown-linux-gnu, x86_64-pc-windows-gnu, x86_64-pc-windows-msvc, \
                 x86_64-apple-darwin and aarch64-apple-darwin"
            ))
        };
        let mut triple =
            triple.map_or(Ok(Triple::host()), str::parse).map_err(|error| unsupported(&error))?;
        if !is_supported(&triple) {
            return Err(unsupported(&format!("{triple} is not supported")));
        }
        // Apple's linker wants an object to say that it is for macOS, and for which version at
        // least.
        if let OperatingSystem::Darwin(_) | OperatingSystem::MacOSX(None) = triple.operating_system
        {
            let oldest = target_lexicon::DeploymentTarget { major: 11, minor: 0, patch: 0 };
            triple.operating_system = OperatingSystem::MacOSX(Some(oldest));
        }
        let target = Target { triple, cpu };
        if cpu == Cpu::Native && !target.is_host() {
            return Err(Error::compile(format!(
                "--cpu native describes this machine, not {}",
                target.name()
            )));
        }
        Ok(target)
    }

    pub fn system(&self) -> System {
        match self.triple.binary_format {
            BinaryFormat::Coff => System::Windows,
            BinaryFormat::Macho => System::MacOs,
            _ => System::Linux,
        }
    }

    /// The oldest version that the code is for, if the system is macOS.
    pub fn oldest_macos(&self) -> Option<String> {
        let OperatingSystem::MacOSX(Some(oldest)) = self.triple.operating_system else {
            return None;
        };
        Some(format!("{}.{}.{}", oldest.major, oldest.minor, oldest.patch))
    }

    pub fn machine(&self) -> Machine {
        match self.triple.architecture {
            Architecture::X86_64 => Machine::X86_64,
            Architecture::Aarch64(_) => Machine::Aarch64,
            _ => Machine::Riscv64,
        }
    }

    /// The triple as Rust spells it. All the spellings of one target have the same.
    pub fn name(&self) -> String {
        let machine = ["x86_64", "aarch64", "riscv64gc"][self.machine() as usize];
        match (self.system(), self.triple.environment) {
            (System::Linux, Environment::Musl) => format!("{machine}-unknown-linux-musl"),
            (System::Linux, _) => format!("{machine}-unknown-linux-gnu"),
            (System::Windows, toolchain) => format!("{machine}-pc-windows-{toolchain}"),
            (System::MacOs, _) => format!("{machine}-apple-darwin"),
        }
    }

    /// What its runtime is called, such as `aarch64-linux`. That uses no C library, so one serves
    /// every toolchain.
    pub fn runtime_name(&self) -> String {
        format!("{:?}-{:?}", self.machine(), self.system()).to_lowercase()
    }

    /// Whether its executables are for a machine like this one.
    pub fn is_host(&self) -> bool {
        self.runtime_name() == Target::host().runtime_name()
    }

    pub fn executable_extension(&self) -> &'static str {
        if self.system() == System::Windows { "exe" } else { "" }
    }
}
