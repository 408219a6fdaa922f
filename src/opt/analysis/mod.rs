//! The questions that passes ask about a function. Nothing here changes one.

pub mod bounds;
pub mod entrances;
pub mod evolution;
pub mod fold;
pub mod graph;
pub mod paths;
pub mod polynomial;
pub mod ranges;
pub mod reach;
pub mod roots;
pub mod signed_zeros;
pub mod trip_count;
pub mod wholes;
