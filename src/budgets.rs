//! The bounds that keep compile time linear, and the switches for debugging.

use crate::opt::Passes;

/// Tests shrink these, so that small programs reach what lies beyond.
#[derive(Clone, Copy, Debug)]
pub struct Budgets {
    /// The cost of one region, in estimated instructions of plain IR.
    pub region_cost: usize,
    /// The total cost of the regions that `build` and `--engine jit` optimise.
    pub optimised_cost: usize,
    /// How many times its own cost a region runs up as bytecode before it is compiled. That takes
    /// about half as long as compiling does.
    pub warm_up: u64,
    /// How many steps `auto` interprets, if not a few for each byte of the source.
    pub head_start: Option<u64>,
    /// How many locations one function or loop keeps in SSA values.
    pub promoted_locations: usize,
    /// How many integers, and how many floats, a loop carries in registers.
    pub registers: usize,
    /// How many instructions specialisation may copy, beyond the program's own number.
    pub specialisation: usize,
    /// The passes that are left out.
    pub skipped: Passes,
    /// Whether Cranelift's verifier checks each function, after each pass.
    pub verify: bool,
    /// Whether optimising a function panics, to show what a bug in a pass does.
    pub panics: bool,
    /// Whether an object says which line each instruction came from. Lines outside loops then keep
    /// some code each.
    pub has_debug_info: bool,
}

impl Default for Budgets {
    fn default() -> Self {
        Budgets {
            region_cost: 12_000,
            optimised_cost: 800_000,
            warm_up: 1500,
            head_start: None,
            promoted_locations: 48,
            registers: 10,
            specialisation: 16_000,
            skipped: Passes::default(),
            verify: cfg!(debug_assertions),
            panics: false,
            has_debug_info: false,
        }
    }
}
