//! The bounds that keep compile time linear.

/// Tests shrink these, so that small programs reach what lies beyond.
#[derive(Clone, Copy, Debug)]
pub struct Budgets {
    /// The cost of one region, in estimated Cranelift instructions.
    pub region_cost: usize,
    /// The total cost of the loops that are tuned for speed.
    pub tuned_cost: usize,
    /// The cost of the passes that the JIT makes through loops before it tunes them.
    pub draft_work: u64,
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
            draft_work: 500_000,
            promoted_slots: 48,
            specialisation: 16_000,
            verify: cfg!(debug_assertions),
        }
    }
}
