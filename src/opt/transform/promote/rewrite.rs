//! Takes the accesses to chosen locations out of a scope.
//!
//! A location is *dirty* where its value may be newer than memory's, and *stale* just after a call
//! that may have changed memory's.

use crate::clif::{Access, AliasClasses, Inspect, Location};
use crate::opt::analysis::per_block;
use crate::opt::edit::ssa::Frontiers;
use crate::opt::edit::{before, before_end, instructions, replace, split_edge};
use crate::opt::{Environment, Graph, Loop};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Block, Function, Inst, Value};

/// A set of promoted locations, by their indices.
type Mask = u64;

pub const MAX_LOCATIONS: usize = Mask::BITS as usize;

/// A function or a loop, and what to promote in it.
pub struct Scope<'a> {
    pub graph: &'a Graph,
    pub environment: &'a Environment<'a>,
    pub around: Option<&'a Loop>,
    pub locations: &'a [Location],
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
    pub fn promote(&self, function: &mut Function, frontiers: &Frontiers) {
        let dirty = self.dirty(function);

        // Rewrite each block on its own. A loop's locations are first loaded in its preheader.
        let mut uses = vec![Uses::default(); self.locations.len()];
        let mut exits = Vec::new();
        if let Some(around) = self.around {
            for (location, uses) in self.locations.iter().zip(&mut uses) {
                let first = location.load(&mut before_end(function, around.preheader));
                uses.definitions.push((around.preheader, first));
            }
            exits = self.graph.exits(function, around);
            exits.retain(|&(from, _)| dirty[from] != 0);
        }
        for &block in self.blocks() {
            self.rewrite(function, block, self.at_start(&dirty, block), &mut uses);
        }

        // Connect the blocks, and find what each exit has to store.
        let mut stores = vec![Vec::new(); exits.len()];
        for (index, (&location, uses)) in self.locations.iter().zip(uses).enumerate() {
            let mut variable = frontiers.variable(location.ty, uses.definitions);
            for (block, load) in uses.exposed {
                let value = variable.at_start(function, block);
                replace(function, load, value);
            }
            for (&(from, _), stores) in exits.iter().zip(&mut stores) {
                if dirty[from] >> index & 1 == 1 {
                    stores.push((location, variable.at_end(function, from)));
                }
            }
        }

        // New blocks come last, since the frontiers do not know them.
        for ((from, edge), stores) in exits.into_iter().zip(stores) {
            let block = split_edge(function, from, edge);
            for (location, value) in stores {
                location.store(value, &mut before_end(function, block));
            }
        }
    }

    fn blocks(&self) -> &[Block] {
        self.around.map_or(&self.graph.order, |around| self.graph.blocks(around))
    }

    fn index(&self, access: Access) -> Option<usize> {
        self.locations.iter().position(|&location| location == access.location)
    }

    fn members(&self, mask: Mask) -> impl Iterator<Item = (usize, &Location)> {
        let candidates = self.locations.iter().take((Mask::BITS - mask.leading_zeros()) as usize);
        candidates.enumerate().filter(move |(index, _)| mask >> index & 1 == 1)
    }

    fn within(&self, classes: AliasClasses) -> Mask {
        let mut mask = 0;
        if classes != AliasClasses::NONE {
            for (index, location) in self.locations.iter().enumerate() {
                mask |= Mask::from(classes.contains(location.class)) << index;
            }
        }
        mask
    }

    fn at_start(&self, dirty: &SecondaryMap<Block, Mask>, block: Block) -> Mask {
        self.graph.predecessors(block).fold(0, |all, from| all | dirty[from])
    }

    /// The locations that are dirty at the end of each block, by forward data-flow analysis.
    fn dirty(&self, function: &Function) -> SecondaryMap<Block, Mask> {
        // What each block leaves dirty, and what it brings up to date.
        let mut effects = Vec::new();
        for &block in self.blocks() {
            let mut stored: Mask = 0;
            let mut synced: Mask = 0;
            for inst in function.layout.block_insts(block) {
                let Some(access) = function.access(inst) else {
                    let (read, written) = self.environment.touches(function, inst);
                    let touched = self.within(read | written);
                    stored &= !touched;
                    synced |= touched;
                    continue;
                };
                if access.is_store
                    && !access.location.is_written_through()
                    && let Some(index) = self.index(access)
                {
                    stored |= 1 << index;
                }
            }
            effects.push((block, stored, synced));
        }

        let mut dirty = per_block(function, 0);
        let mut is_growing = true;
        while is_growing {
            is_growing = false;
            for &(block, stored, synced) in &effects {
                let at_end = self.at_start(&dirty, block) & !synced | stored;
                is_growing |= dirty[block] != at_end;
                dirty[block] = at_end;
            }
        }
        dirty
    }

    /// Takes the promoted accesses out of `block`, and keeps memory up to date around its calls.
    fn rewrite(&self, function: &mut Function, block: Block, mut dirty: Mask, uses: &mut [Uses]) {
        // Each location's value so far, and those that this block has set.
        let mut current = vec![None; self.locations.len()];
        let mut defined: Mask = 0;
        let mut stale = if block == self.graph.entry() { Mask::MAX } else { 0 };
        for inst in instructions(function, block) {
            for (index, location) in self.members(stale) {
                current[index] = Some(location.load(&mut before(function, inst)));
            }
            defined |= std::mem::take(&mut stale);

            // A call or a return gets what it reads, and outdates what it writes.
            let Some(access) = function.access(inst) else {
                let (read, written) = self.environment.touches(function, inst);
                let read = self.within(read);
                for (index, location) in self.members(dirty & read) {
                    let value = *current[index].get_or_insert_with(|| {
                        let value = location.load(&mut before(function, inst));
                        let load = function.dfg.value_def(value).unwrap_inst();
                        uses[index].exposed.push((block, load));
                        value
                    });
                    location.store(value, &mut before(function, inst));
                }
                stale = self.within(written);
                dirty &= !(read | stale);
                continue;
            };

            let Some(index) = self.index(access) else { continue };
            if access.is_store {
                if !access.location.is_written_through() {
                    function.layout.remove_inst(inst);
                    dirty |= 1 << index;
                }
                current[index] = Some(access.value);
                defined |= 1 << index;
            } else if let Some(value) = current[index] {
                replace(function, inst, value);
            } else {
                uses[index].exposed.push((block, inst));
                current[index] = Some(access.value);
            }
        }
        for (index, _) in self.members(defined) {
            uses[index].definitions.extend(current[index].map(|value| (block, value)));
        }
    }
}
