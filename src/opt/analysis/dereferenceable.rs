//! Why a *speculative* access is safe: one that runs before the check or the branch that guards it.
//!
//! The frame's array has an unused margin on each side. The invariant is that **every access lies
//! in the array or its margins.** A location is *near* a cell whose index is computed if it is
//! under half a margin away. A pass may touch such a location only where an access near the same
//! cell dominates. So on any path the first of them is one that has passed its check, the cell is
//! within half a margin of the array, and all that is near it is within a whole one. With a margin
//! of 2,048 bytes, a checked `load [p + 3]` makes `load [p - 500]` safe.
//!
//! What a margin holds is never used, since the check fails first. So a speculative store must be
//! of the value that is there, unless a fault is sure to follow. And the index of a speculative
//! access is not known to be in bounds.

use crate::clif::{AliasClass, Base, Expr, Frame, Inspect, Location};
use crate::opt::{Environment, Graph};
use cranelift_codegen::ir::{Block, Function, Opcode, Value};
use rustc_hash::FxHashMap;

pub struct Dereferenceable<'a> {
    frame: &'a Frame,
    graph: &'a Graph,
    /// For each base, the blocks that access the array near it.
    accessed: FxHashMap<Value, Vec<Block>>,
}

/// Whether `location` is ours to touch anywhere. Only the array has computed addresses.
pub fn is_always_safe(function: &Function, location: Location, frame: &Frame) -> bool {
    location.class != AliasClass::Array
        || location.base == function.base(Base::Frame)
            && usize::try_from(location.offset).is_ok_and(|at| frame.array.contains(&at))
}

impl<'a> Dereferenceable<'a> {
    pub fn new(function: &Function, graph: &'a Graph, environment: &'a Environment) -> Self {
        let mut dereferenceable =
            Dereferenceable { frame: &environment.frame, graph, accessed: FxHashMap::default() };
        for &block in &graph.order {
            for inst in function.layout.block_insts(block) {
                if let Some(access) = function.access(inst)
                    && dereferenceable.is_near(function, access.location)
                {
                    let blocks = dereferenceable.accessed.entry(access.location.base).or_default();
                    if blocks.last() != Some(&block) {
                        blocks.push(block);
                    }
                }
            }
        }
        dereferenceable
    }

    /// Whether `location` is in the frame's array, and near a computed cell.
    pub fn is_near(&self, function: &Function, location: Location) -> bool {
        let distance = i64::from(location.offset).abs_diff(self.frame.array.start as i64) as usize;
        // No cell has more than 8 bytes.
        if location.class != AliasClass::Array || distance + 8 >= self.frame.margin / 2 {
            return false;
        }
        let frame = function.base(Base::Frame);
        matches!(function.expr(location.base), Expr::Binary(Opcode::Iadd, base, _) if base == frame)
    }

    /// Whether `location` is sure to be ours to touch at the end of `block`.
    pub fn is_safe(&self, function: &Function, location: Location, block: Block) -> bool {
        if is_always_safe(function, location, self.frame) {
            return true;
        }
        let mut accessed = self.accessed.get(&location.base).into_iter().flatten();
        self.is_near(function, location)
            && accessed.any(|&earlier| self.graph.dominates(earlier, block))
    }
}
