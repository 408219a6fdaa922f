//! Which locations may be loaded and stored early, before the checks and branches that guard them.

use super::{Environment, Graph};
use crate::clif::{Area, Base, Expr, Frame, Inspect, Location};
use cranelift_codegen::ir::{Block, Function, Opcode, Value};
use rustc_hash::FxHashMap;

pub struct Reach<'a> {
    frame: &'a Frame,
    graph: &'a Graph,
    /// For each base, the blocks that access the array near it.
    anchors: FxHashMap<Value, Vec<Block>>,
}

impl<'a> Reach<'a> {
    pub fn new(function: &Function, graph: &'a Graph, environment: &'a Environment) -> Self {
        let mut reach = Reach { frame: &environment.frame, graph, anchors: FxHashMap::default() };
        for &block in &graph.order {
            for access in
                function.layout.block_insts(block).filter_map(|inst| function.access(inst))
            {
                if reach.is_near(function, access.location) {
                    let blocks = reach.anchors.entry(access.location.base).or_default();
                    blocks.extend((blocks.last() != Some(&block)).then_some(block));
                }
            }
        }
        reach
    }

    /// Whether `location` is in the frame's array, under half the margin away from a computed cell.
    ///
    /// Once one such location has been accessed, that cell is within half the margin of the array.
    /// All the others then lie in the array or its margins.
    pub fn is_near(&self, function: &Function, location: Location) -> bool {
        location.area == Area::Array
            && (i64::from(location.offset).abs_diff(self.frame.array.start as i64) as usize + 8)
                < self.frame.margin / 2
            && matches!(function.expr(location.base), Expr::Binary(Opcode::Iadd, start, _) if start == function.base(Base::Frame))
    }

    /// Whether `location` is sure to be ours to touch at the end of `block`.
    pub fn is_safe(&self, function: &Function, location: Location, block: Block) -> bool {
        if location.area != Area::Array {
            return true;
        }
        if location.base == function.base(Base::Frame) {
            return location
                .offset
                .try_into()
                .is_ok_and(|offset| self.frame.array.contains(&offset));
        }
        let mut anchors = self.anchors.get(&location.base).into_iter().flatten();
        self.is_near(function, location)
            && anchors.any(|&anchor| self.graph.dominates(anchor, block))
    }
}
