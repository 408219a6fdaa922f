//! What a pass is, and the list of them.

use super::transform::*;
use super::{Environment, Graph};
use cranelift_codegen::ir::Function;

/// A pass as its own file declares it.
pub struct Definition {
    pub name: &'static str,
    /// Says whether it changed the function.
    pub run: fn(&mut Function, &Graph, &Environment) -> bool,
    pub changes: Changes,
    /// Whether a second run straight after the first would find too little to be worth its time.
    pub finishes_in_one_run: bool,
    /// Whether code is right without it.
    pub is_optional: bool,
}

/// The most that a pass changes, which tells what must be done after it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Changes {
    /// It only moves instructions, and leaves nothing to clean up.
    Places,
    /// It leaves every block and edge alone, so the graph still holds.
    Instructions,
    Edges,
}

impl Definition {
    pub const fn new(
        name: &'static str,
        run: fn(&mut Function, &Graph, &Environment) -> bool,
        changes: Changes,
    ) -> Definition {
        Definition { name, run, changes, finishes_in_one_run: false, is_optional: true }
    }
}

macro_rules! passes {
    ($($variant:ident = $definition:path,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Pass {
            $($variant,)*
        }

        impl Pass {
            pub const ALL: &[Pass] = &[$(Pass::$variant),*];

            pub(super) fn definition(self) -> &'static Definition {
                [$(&$definition),*][self as usize]
            }
        }
    };
}

passes! {
    Simplify = simplify::PASS,
    DeadStores = dead_stores::PASS,
    PromoteVariables = promote::VARIABLES,
    Ranges = ranges::PASS,
    PromoteCells = promote::CELLS,
    SignedZeros = signed_zeros::PASS,
    WholeNumbers = whole_numbers::PASS,
    Rotate = rotate::PASS,
    Hoist = hoist::PASS,
    PromoteInLoops = promote::IN_LOOPS,
    ClosedForms = closed_form::PASS,
    IfConvert = if_convert::PASS,
    NarrowChecks = narrow_checks::PASS,
    PromoteApart = promote::APART,
    SmallIntegers = small_integers::PASS,
    Unroll = unroll::PASS,
    LookupTables = lookup_tables::PASS,
    MergeOutput = merge_output::PASS,
    X87 = x87::PASS,
    Expand = expand::PASS,
    PromoteCursors = promote::CURSORS,
    ReduceStrength = strength::PASS,
    Peephole = simplify::PEEPHOLE,
    Schedule = schedule::PASS,
    LayOut = lay_out::PASS,
    Demote = demote::PASS,
}

impl Pass {
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    pub fn from_name(name: &str) -> Option<Pass> {
        Pass::ALL.iter().copied().find(|pass| pass.name() == name)
    }

    pub fn is_optional(self) -> bool {
        self.definition().is_optional
    }
}

/// A set of passes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Passes(u32);

impl Passes {
    pub fn contains(self, pass: Pass) -> bool {
        self.0 >> pass as u32 & 1 == 1
    }

    pub fn with(self, pass: Pass) -> Passes {
        Passes(self.0 | 1 << pass as u32)
    }
}
