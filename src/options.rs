//! What a user, or a test, can choose about a run.

use alphac_runtime::{Settings, Size};

/// How a program is run. These are the command line's flags of the same names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Behave like the best-known existing interpreter of AlphaBeta or alphaCode, where that differs.
    pub compat: bool,
    /// Stop after this many taken jumps.
    pub fuel: Option<u64>,
    /// Describe the machine when the program ends.
    pub show_state: bool,
    /// The seed of Alphaton's random numbers. Without one, the system supplies it.
    pub seed: Option<u64>,
    /// Read Alphaton's delay, but never pause.
    pub no_delay: bool,
    /// The most bytes that the program's data may take. The default is 1 GiB.
    pub max_memory: u64,
}

impl Default for Options {
    fn default() -> Self {
        Options { compat: false, fuel: None, show_state: false, seed: None, no_delay: false, max_memory: 1 << 30 }
    }
}

impl Options {
    pub(crate) fn settings(&self) -> Settings {
        Settings { fuel: self.fuel, seed: self.seed, max_memory: Size(self.max_memory), keep_text: self.show_state }
    }
}

/// The bounds that keep compile time linear. Tests shrink them, so that small programs reach what lies beyond.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budgets {
    /// The cost of one region, in estimated Cranelift instructions.
    pub region_cost: usize,
    /// The total cost of the loops that are tuned for speed.
    pub tuned_cost: usize,
    /// How many slots one region keeps in SSA values.
    pub promoted_slots: usize,
    /// How many instructions specialisation may copy, beyond the program's own number.
    pub specialisation: usize,
    /// Whether Cranelift's verifier checks each function.
    pub verify: bool,
}

impl Default for Budgets {
    fn default() -> Self {
        Budgets {
            region_cost: 6_000,
            tuned_cost: 500_000,
            promoted_slots: 48,
            specialisation: 16_000,
            verify: cfg!(debug_assertions),
        }
    }
}
