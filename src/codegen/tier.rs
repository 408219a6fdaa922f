//! The two forms in which a region can be compiled.
//!
//! Tuning a loop takes longer than thousands of its passes. So the JIT starts on drafts, and changes to final code
//! only once a run has shown that it will last. Both keep the state in the same homes, so nothing is converted.

use super::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    /// Every node is compact. The head of each loop counts the work done, and leaves the region when it is much.
    Draft,
    /// Every node has the effort that it deserves. The run is at `start` when it changes to this tier.
    Final { start: NodeId },
}

impl Tier {
    /// Final code for a whole run.
    pub const FINAL: Tier = Tier::Final { start: NodeId(0) };

    /// The first node that runs in this tier.
    pub fn start(self) -> NodeId {
        match self {
            Tier::Draft => NodeId(0),
            Tier::Final { start } => start,
        }
    }
}
