//! Keeps state in SSA values throughout a function or a loop (LLVM's mem2reg, and its promotion in
//! LICM).
//!
//! ```text
//! block1: v1 = load [x]                   v0 = load [x]; jump block1(v0)
//!     v2 = iadd v1, 1              =>     block1(v1): v2 = iadd v1, 1
//!     store v2, [x]                           brif v2, block1(v2), block2
//!     brif v2, block1, block2             block2: store v2, [x]
//! ```
//!
//! A location is loaded where its scope is entered, and again after each call that may change it.
//! It is stored where the scope is left, and before each call that may read it, unless memory is
//! sure to have its value already. So whatever else looks at memory sees what it did before.
//!
//! That needs every access to the location to be recognised. So a cell is refused if the scope
//! stores into the array and reaches it through more than one base, unless its address is fixed and
//! ranges show that no other access comes near it. The first load runs even if
//! none would have, so a location is also refused unless it is safe there (see
//! [`Dereferenceable`]).

mod rewrite;

use crate::clif::{Access, AliasClass, AliasClasses, Base, Inspect, Location};
use crate::opt::analysis::bounds::extents;
use crate::opt::analysis::dereferenceable::{Dereferenceable, is_always_safe};
use crate::opt::edit::ssa::Frontiers;
use crate::opt::{Changes, Definition, Environment, Graph, Loop, Range, loop_weight};
use cranelift_codegen::ir::{Block, Function, Inst};
use rewrite::{MAX_LOCATIONS, Scope};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

pub const VARIABLES: Definition =
    Definition::new("promote-variables", promote_variables, Changes::Instructions);
pub const CELLS: Definition =
    Definition::new("promote-cells", promote_cells, Changes::Instructions);
pub const CURSORS: Definition =
    Definition::new("promote-cursors", promote_cursors, Changes::Instructions);
pub const IN_LOOPS: Definition =
    Definition::new("promote-in-loops", promote_in_loops, Changes::Edges);

pub const APART: Definition = Definition::new("promote-apart", promote_apart, Changes::Edges);

/// Each level of a nest looks through all those within it, and gains less than they do.
const MAX_LOOP_HEIGHT: u32 = 8;

/// See [`extents`]. An access that is not listed can reach any cell.
type Extents = FxHashMap<Inst, Range>;

fn promote_variables(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    promote_in_function(function, graph, environment, AliasClass::Variables | AliasClass::Queue)
}

fn promote_cells(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    promote_in_function(function, graph, environment, AliasClass::Array.into())
}

/// For the words of the context that expansion has brought to light.
fn promote_cursors(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let classes = AliasClass::Streams | AliasClass::Queue | AliasClass::Private;
    graph.has_cycle() && promote_in_function(function, graph, environment, classes)
}

/// Promotes what has a fixed address in `classes`.
fn promote_in_function(
    function: &mut Function,
    graph: &Graph,
    environment: &Environment,
    classes: AliasClasses,
) -> bool {
    let fixed = [Base::Context, Base::Frame].map(|base| function.base(base));
    let locations =
        busiest(function, graph, &graph.order, &Extents::default(), environment, |location| {
            classes.contains(location.class)
                && fixed.contains(&location.base)
                && is_always_safe(function, location, &environment.frame)
        });
    if locations.is_empty() {
        return false;
    }
    let scope = Scope { graph, environment, around: None, locations: &locations };
    scope.promote(function, &Frontiers::new(graph));
    true
}

fn promote_in_loops(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    promote_loops(function, graph, &Extents::default(), environment)
}

/// The same with the help of ranges, which are slow to find, for loops that still have fixed cells.
fn promote_apart(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let is_fixed_cell_in_loop = |inst| {
        function.access(inst).is_some_and(|Access { location, .. }| {
            location.class == AliasClass::Array
                && location.base == function.base(Base::Frame)
                && graph.depth(function.block_of(inst)) > 0
        })
    };
    if !function.insts(&graph.order).any(is_fixed_cell_in_loop) {
        return false;
    }
    let extents = extents(function, graph);
    !extents.is_empty() && promote_loops(function, graph, &extents, environment)
}

fn promote_loops(
    function: &mut Function,
    graph: &Graph,
    extents: &Extents,
    environment: &Environment,
) -> bool {
    let dereferenceable = Dereferenceable::new(function, graph, environment);
    let mut frontiers = None;
    let mut promoted_until = 0;
    for around in &graph.loops {
        // A loop within one that has just changed waits for the next round, when the graph knows
        // the new blocks.
        let is_waiting = around.positions.start < promoted_until;
        if is_waiting || around.height > MAX_LOOP_HEIGHT || function.is_cold(around.header) {
            continue;
        }
        let locations =
            worth_promoting(function, graph, around, &dereferenceable, extents, environment);
        if !locations.is_empty() {
            let scope = Scope { graph, environment, around: Some(around), locations: &locations };
            scope.promote(function, frontiers.get_or_insert_with(|| Frontiers::new(graph)));
            promoted_until = around.positions.end;
        }
    }
    promoted_until > 0
}

/// What `around` reaches through an invariant base, if no call in it touches that.
fn worth_promoting(
    function: &Function,
    graph: &Graph,
    around: &Loop,
    dereferenceable: &Dereferenceable,
    extents: &Extents,
    environment: &Environment,
) -> Vec<Location> {
    let mut touched = AliasClasses::NONE;
    for inst in function.insts(graph.blocks(around)) {
        let (read, written) = environment.touches(function, inst);
        touched = touched | read | written;
    }

    // What the header accesses before any check is as safe in the preheader, and dominates the
    // rest.
    let header = function.layout.block_insts(around.header);
    let unchecked = header.take_while(|&inst| !function.is_check(inst));
    let certain: Vec<_> = unchecked.filter_map(|inst| function.access(inst)).collect();
    let is_safe = |location: Location| {
        let dominates_near = |&Access { location: other, .. }: &Access| {
            other == location
                || other.base == location.base
                    && dereferenceable.is_near(function, other)
                    && dereferenceable.is_near(function, location)
        };
        certain.iter().any(dominates_near)
            || dereferenceable.is_safe(function, location, around.preheader)
    };

    let mut locations =
        busiest(function, graph, graph.blocks(around), extents, environment, |location| {
            !touched.contains(location.class)
                && graph.is_invariant(function, around, location.base)
                && is_safe(location)
        });
    let carried = function.dfg.num_block_params(around.header);
    locations.truncate((environment.max_promoted / 2).saturating_sub(carried));
    locations
}

/// The most used of the wanted locations in `blocks`, leaving out those that another address may
/// reach.
fn busiest(
    function: &Function,
    graph: &Graph,
    blocks: &[Block],
    extents: &Extents,
    environment: &Environment,
    is_wanted: impl Fn(Location) -> bool,
) -> Vec<Location> {
    // Weigh each location, and see how the array is used.
    let mut weights = FxHashMap::default();
    let mut met = Vec::new();
    let mut array_base = None;
    let mut has_several_bases = false;
    let mut stores_in_array = false;
    let mut computed = None;
    let frame = function.base(Base::Frame);
    for &block in blocks {
        for inst in function.layout.block_insts(block) {
            let Some(Access { location, is_store, .. }) = function.access(inst) else { continue };
            if location.class == AliasClass::Array {
                has_several_bases |= *array_base.get_or_insert(location.base) != location.base;
                stores_in_array |= is_store;
                if location.base != frame {
                    let extent = extents.get(&inst).copied().unwrap_or(Range::within(i64::MAX));
                    computed = Some(computed.map_or(extent, |others| extent.hull(others)));
                }
            }
            let weight = weights.entry(location).or_insert(0);
            if *weight == 0 {
                met.push(location);
            }
            *weight += loop_weight(graph.depth(block));
        }
    }
    let is_apart = |location: Location| {
        location.base == frame
            && computed.is_none_or(|all: Range| !all.contains(location.offset.into()))
    };
    let cells_may_alias = has_several_bases && stores_in_array;
    met.retain(|&location| {
        (location.class != AliasClass::Array || !cells_may_alias || is_apart(location))
            && is_wanted(location)
    });
    met.sort_by_key(|location| Reverse(weights[location]));

    // Each costs a parameter at every join. A wide table makes a join of every block, and gives
    // each of its edges the moves and reloads of whatever is short of a register, so it leaves room
    // for only a few.
    let edges = blocks.iter().map(|&block| function.edges_from(block).len());
    let cost: usize = edges.map(|count| count * count.div_ceil(8)).sum();
    met.truncate(environment.max_promoted.min(6 + 16_384 / cost.max(1)).min(MAX_LOCATIONS));
    met
}
