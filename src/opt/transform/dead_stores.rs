//! Removes a store that nothing can read before its block overwrites it, or ends the program.
//!
//! ```text
//! store v1, [r1]; store v2, [r1]    =>    store v2, [r1]
//! ```
//!
//! Memory shows only through what reads it: a load that may alias, a call or return that needs its
//! alias class, and, where the state is shown, whatever can stop. A store with any of those after
//! it stays. So does one that reaches the end of a block that goes on.

use crate::clif::{Access, AliasClasses, Inspect, Location};
use crate::opt::{Changes, Definition, Environment, Graph};
use cranelift_codegen::ir::{Function, Opcode};

pub const PASS: Definition =
    Definition::new("dead-stores", remove_dead_stores, Changes::Instructions);

/// Each is looked at for every access.
const MAX_TRACKED: usize = 40;

fn remove_dead_stores(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let mut is_changed = false;
    for &block in &graph.order {
        let last = function.terminator(block);
        // Going backwards: the alias classes that may be read later, less the locations that are
        // overwritten first.
        let mut live = if function.opcode(last) == Opcode::Return {
            AliasClasses::NONE
        } else {
            AliasClasses::ALL
        };
        let mut overwritten = Vec::<Location>::new();
        let mut previous = Some(last);
        while let Some(inst) = previous {
            previous = function.layout.prev_inst(inst);
            match function.access(inst) {
                Some(Access { location, is_store: true, .. }) => {
                    if !live.contains(location.class) || overwritten.contains(&location) {
                        function.layout.remove_inst(inst);
                        is_changed = true;
                    } else if overwritten.len() < MAX_TRACKED {
                        overwritten.push(location);
                    }
                }
                Some(Access { location, .. }) => {
                    overwritten.retain(|other| !other.may_alias(location));
                    live = live | location.class;
                }
                None => {
                    let (read, _) = environment.touches(function, inst);
                    overwritten.retain(|location| !read.contains(location.class));
                    live = live | read;
                }
            }
        }
    }
    is_changed
}
