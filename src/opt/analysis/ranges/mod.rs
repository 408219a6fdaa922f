//! The range of values that each integer can have (value-range analysis).

mod intrinsics;
mod range;
mod solver;

pub use intrinsics::{SMALL, exact_operator, native};
pub use range::Range;
pub use solver::{Solver, solve};
