//! What a user can choose about a run.

use alphac_runtime::{Settings, Size};

/// How a program is run. These are the command line's flags of the same names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Behave like the best-known existing interpreter of AlphaBeta or alphaCode, where that
    /// differs.
    pub compat: bool,
    /// Give AlphaBeta its twelve optional instructions.
    pub extras: bool,
    /// Let alphaCode's `fappend` append to files in the current folder.
    pub allow_write: bool,
    /// Deliver each write at once.
    pub unbuffered: bool,
    /// Stop after this many taken jumps.
    pub fuel: Option<u64>,
    /// Describe the machine when the program ends.
    pub show_state: bool,
    /// The seed of the random numbers. Without one, the system supplies it.
    pub seed: Option<u64>,
    /// Read Alphaton's delay, but never pause.
    pub no_delay: bool,
    /// The most bytes that the program's data may take. The default is 1 GiB.
    pub max_memory: u64,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            compat: false,
            extras: false,
            allow_write: false,
            unbuffered: false,
            fuel: None,
            show_state: false,
            seed: None,
            no_delay: false,
            max_memory: 1 << 30,
        }
    }
}

impl Options {
    pub(crate) fn settings(&self) -> Settings {
        Settings {
            fuel: self.fuel,
            seed: self.seed,
            max_memory: Size(self.max_memory),
            keep_text: self.show_state,
            is_unbuffered: self.unbuffered,
            tells_ending: false,
        }
    }
}
