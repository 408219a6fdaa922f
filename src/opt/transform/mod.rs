//! The passes. Each file starts with a before and after, why the rewrite is right, and what it
//! must refuse.

pub mod closed_form;
pub mod dead_stores;
pub mod demote;
pub mod expand;
pub mod hoist;
pub mod if_convert;
pub mod lay_out;
pub mod lookup_tables;
pub mod merge_output;
pub mod narrow_checks;
pub mod promote;
pub mod ranges;
pub mod rotate;
pub mod schedule;
pub mod signed_zeros;
pub mod simplify;
pub mod small_integers;
pub mod strength;
pub mod unroll;
pub mod whole_numbers;
pub mod x87;
