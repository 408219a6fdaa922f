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
//! sure to have its value already.

use super::Environment;
use super::edit::{before, before_end, instructions, replace, split_edge};
use super::graph::{Graph, Loop, loop_weight};
use super::reach::Reach;
use super::ssa::Frontiers;
use crate::clif::{Access, Area, Areas, Base, Inspect, Intrinsic, Location};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Block, Function, Inst, Value};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// A set of promoted locations, by their indices.
type Mask = u64;

pub fn promote_variables(
    function: &mut Function,
    graph: &Graph,
    environment: &Environment,
) -> bool {
    promote_in_function(function, graph, environment, Area::Variables | Area::Queue)
}

pub fn promote_cells(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    promote_in_function(function, graph, environment, Area::Array.into())
}

/// For the words of the context that expansion has brought to light.
pub fn promote_cursors(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    graph.cycles().contains(&true)
        && promote_in_function(
            function,
            graph,
            environment,
            Area::Streams | Area::Queue | Area::Private,
        )
}

fn promote_in_function(
    function: &mut Function,
    graph: &Graph,
    environment: &Environment,
    areas: Areas,
) -> bool {
    let (reach, entry) = (Reach::new(function, graph, environment), graph.order[0]);
    let is_fixed =
        |base| [Base::Context, Base::Frame].into_iter().any(|fixed| function.base(fixed) == base);
    let is_wanted = |location: Location| {
        areas.contains(location.area)
            && is_fixed(location.base)
            && reach.is_safe(function, location, entry)
    };
    let locations = busiest(function, graph, &graph.order, environment, is_wanted);
    if !locations.is_empty() {
        Scope { graph, environment, around: None, locations: &locations }
            .promote(function, &Frontiers::new(graph));
    }
    !locations.is_empty()
}

/// Promotes in each loop what it reaches through an invariant base, if no call in it touches that.
pub fn promote_in_loops(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let (reach, mut frontiers) = (Reach::new(function, graph, environment), None);
    let mut promoted_until = 0;
    // A loop within one that has just changed waits for the next round, when the graph knows the
    // new blocks.
    for around in graph
        .loops
        .iter()
        .filter(|around| !function.layout.is_cold(around.header))
        .collect::<Vec<_>>()
    {
        if around.positions.start < promoted_until {
            continue;
        }
        let insts =
            graph.blocks(around).iter().flat_map(|&block| function.layout.block_insts(block));
        let touched = insts
            .map(|inst| environment.touches(function, inst))
            .fold(Areas::NONE, |all, (read, written)| all | read | written);
        // What the header accesses before any check is as safe in the preheader.
        let unchecked = function
            .layout
            .block_insts(around.header)
            .take_while(|&inst| function.intrinsic(inst) != Some(Intrinsic::FaultIf));
        let certain =
            Vec::from_iter(unchecked.filter_map(|inst| Some(function.access(inst)?.location)));
        let is_wanted = |location: Location| {
            let is_anchor = |&other: &Location| {
                other == location
                    || other.base == location.base
                        && reach.is_near(function, other)
                        && reach.is_near(function, location)
            };
            !touched.contains(location.area)
                && !graph.contains(around, function.home(location.base))
                && (certain.iter().any(is_anchor)
                    || reach.is_safe(function, location, around.preheader))
        };
        let mut locations = busiest(function, graph, graph.blocks(around), environment, is_wanted);
        locations.truncate(
            (environment.most_promoted / 2)
                .saturating_sub(function.dfg.num_block_params(around.header)),
        );
        if !locations.is_empty() {
            let scope = Scope { graph, environment, around: Some(around), locations: &locations };
            scope.promote(function, frontiers.get_or_insert_with(|| Frontiers::new(graph)));
            promoted_until = around.positions.end;
        }
    }
    frontiers.is_some()
}

/// The most used of the wanted locations in `blocks`, leaving out those that another address may
/// reach.
fn busiest(
    function: &Function,
    graph: &Graph,
    blocks: &[Block],
    environment: &Environment,
    is_wanted: impl Fn(Location) -> bool,
) -> Vec<Location> {
    let (mut weights, mut met) = (FxHashMap::default(), Vec::new());
    let (mut array_base, mut has_several_bases, mut stores_in_array) = (None, false, false);
    for &block in blocks {
        for Access { location, is_store, .. } in
            function.layout.block_insts(block).filter_map(|inst| function.access(inst))
        {
            if location.area == Area::Array {
                has_several_bases |= *array_base.get_or_insert(location.base) != location.base;
                stores_in_array |= is_store;
            }
            *weights.entry(location).or_insert_with(|| {
                met.push(location);
                0
            }) += loop_weight(graph.depth(block));
        }
    }
    met.retain(|&location| {
        !(location.area == Area::Array && has_several_bases && stores_in_array)
            && is_wanted(location)
    });
    met.sort_by_key(|location| Reverse(weights[location]));
    // Each costs a parameter at every join. A wide table makes a join of every block, and gives
    // each of its edges the moves and reloads of whatever is short of a register, so it leaves room
    // for only a few.
    let edges = blocks.iter().map(|&block| function.edges(function.terminator(block)).len());
    let cost: usize = edges.map(|count| count * count.div_ceil(8)).sum();
    met.truncate(environment.most_promoted.min(6 + 16_384 / cost.max(1)).min(Mask::BITS as usize));
    met
}

/// A function or a loop, and what to promote in it.
struct Scope<'a> {
    graph: &'a Graph,
    environment: &'a Environment<'a>,
    around: Option<&'a Loop>,
    locations: &'a [Location],
}

/// What the scope does with one location.
#[derive(Clone, Default)]
struct Uses {
    /// Its value at the end of each block that sets it.
    definitions: Vec<(Block, Value)>,
    /// The loads of the value with which their blocks start.
    exposed: Vec<(Block, Inst)>,
}

impl Scope<'_> {
    fn blocks(&self) -> &[Block] {
        self.around.map_or(&self.graph.order, |around| self.graph.blocks(around))
    }

    fn index(&self, access: Access) -> Option<usize> {
        self.locations.iter().position(|&location| location == access.location)
    }

    /// The locations that a call or return needs in memory, and those that it may change.
    fn touched(&self, function: &Function, inst: Inst) -> (Mask, Mask) {
        let mask =
            |areas: Areas| match areas {
                Areas::NONE => 0,
                _ => self.locations.iter().rev().fold(0, |mask, location| {
                    mask << 1 | Mask::from(areas.contains(location.area))
                }),
            };
        let (read, written) = self.environment.touches(function, inst);
        (mask(read), mask(written))
    }

    /// For the end of each block, the locations whose values may be newer than memory's.
    fn dirty(&self, function: &Function) -> SecondaryMap<Block, Mask> {
        let effect = |&block: &Block| {
            function.layout.block_insts(block).fold((0, 0), |(stored, synced), inst| match function
                .access(inst)
            {
                Some(access) => {
                    let is_put_off = access.is_store && !access.location.is_written_through();
                    (
                        stored
                            | self
                                .index(access)
                                .filter(|_| is_put_off)
                                .map_or(0, |index| 1 << index),
                        synced,
                    )
                }
                None => {
                    let (read, written) = self.touched(function, inst);
                    (stored & !(read | written), synced | read | written)
                }
            })
        };
        let effects: Vec<(Mask, Mask)> = self.blocks().iter().map(effect).collect();
        let mut dirty = SecondaryMap::new();
        let mut is_growing = true;
        while std::mem::take(&mut is_growing) {
            for (&block, (stored, synced)) in self.blocks().iter().zip(&effects) {
                let at_end =
                    self.graph.predecessors(block).fold(0, |all: Mask, from| all | dirty[from])
                        & !synced
                        | stored;
                is_growing |= std::mem::replace(&mut dirty[block], at_end) != at_end;
            }
        }
        dirty
    }

    fn promote(&self, function: &mut Function, frontiers: &Frontiers) {
        let dirty = self.dirty(function);
        let mut uses = vec![Uses::default(); self.locations.len()];
        if let Some(around) = self.around {
            for (location, uses) in self.locations.iter().zip(&mut uses) {
                uses.definitions.push((
                    around.preheader,
                    location.load(&mut before_end(function, around.preheader)),
                ));
            }
        }
        for &block in self.blocks() {
            let at_start = self.graph.predecessors(block).fold(0, |all, from| all | dirty[from]);
            self.rewrite(function, block, at_start, &mut uses);
        }

        let mut exits = Vec::new();
        for &block in self
            .around
            .map_or(&[][..], |_| self.blocks())
            .iter()
            .filter(|&&block| dirty[block] != 0)
        {
            let edges = function.edges(function.terminator(block)).iter().enumerate();
            let is_exit = |edge| {
                self.around
                    .is_some_and(|around| !self.graph.contains(around, function.target(edge)))
            };
            exits.extend(
                edges
                    .filter(|&(_, &edge)| is_exit(edge))
                    .map(|(index, _)| (block, index, Vec::new())),
            );
        }
        for (index, (&location, uses)) in self.locations.iter().zip(uses).enumerate() {
            let mut variable = frontiers.variable(location.ty, uses.definitions);
            for (block, load) in uses.exposed {
                let value = variable.at_start(function, block);
                replace(function, load, value);
            }
            for (block, _, stores) in
                exits.iter_mut().filter(|(block, ..)| dirty[*block] >> index & 1 == 1)
            {
                stores.push((location, variable.at_end(function, *block)));
            }
        }
        for (from, index, stores) in exits {
            let block = split_edge(function, from, index);
            stores.into_iter().for_each(|(location, value)| {
                _ = location.store(value, &mut before_end(function, block))
            });
        }
    }

    /// Takes the promoted accesses out of `block`, and keeps memory up to date around its calls.
    fn rewrite(&self, function: &mut Function, block: Block, mut dirty: Mask, uses: &mut [Uses]) {
        // Each location's value so far, and whether this block has set it.
        let mut current = vec![None::<(Value, bool)>; self.locations.len()];
        let members = |mask: Mask| {
            let candidates = self
                .locations
                .iter()
                .enumerate()
                .take((Mask::BITS - mask.leading_zeros()) as usize);
            candidates.filter(move |(index, _)| mask >> index & 1 == 1)
        };
        let mut stale = if block == self.graph.order[0] { Mask::MAX } else { 0 };
        for inst in instructions(function, block) {
            for (index, location) in members(std::mem::take(&mut stale)) {
                current[index] = Some((location.load(&mut before(function, inst)), true));
            }
            let Some(access) = function.access(inst) else {
                let (read, written) = self.touched(function, inst);
                for (index, location) in members(dirty & read) {
                    let (value, _) = *current[index].get_or_insert_with(|| {
                        let value = location.load(&mut before(function, inst));
                        uses[index]
                            .exposed
                            .push((block, function.dfg.value_def(value).unwrap_inst()));
                        (value, false)
                    });
                    location.store(value, &mut before(function, inst));
                }
                (dirty, stale) = (dirty & !(read | written), written);
                continue;
            };
            let Some(index) = self.index(access) else { continue };
            match current[index] {
                _ if access.is_store && access.location.is_written_through() => {
                    current[index] = Some((access.value, true));
                }
                _ if access.is_store => {
                    function.layout.remove_inst(inst);
                    (current[index], dirty) = (Some((access.value, true)), dirty | 1 << index);
                }
                Some((value, _)) => replace(function, inst, value),
                None => {
                    uses[index].exposed.push((block, inst));
                    current[index] = Some((access.value, false));
                }
            }
        }
        for (uses, current) in uses.iter_mut().zip(current) {
            uses.definitions
                .extend(current.filter(|&(_, is_set)| is_set).map(|(value, _)| (block, value)));
        }
    }
}
