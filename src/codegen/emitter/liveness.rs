//! Live-variable analysis beyond a region's exits.
//!
//! The optimiser sees one region, the part of a program that is compiled as one function, and must
//! take an exit to read every variable. A loop would then keep each of its temporaries for a way out
//! that never looks at it. So an exit first sets to 0 the variables that are *dead* there: those that
//! every path stores before it loads them. Their earlier values then need not be kept.
//!
//! Only so much code is looked through, and going beyond it reads everything. So does a call that
//! looks at the frame, but not the program's end. A variable is always accessed whole, so its offset
//! names it.
//!
//! In `top: t = x * x; ...; if done goto end; goto top; end: print x`, the exit to `end` clears t.

use super::Emitter;
use super::region::emit_with;
use crate::clif::{AliasClass, Expr, Inspect, Location, WIDE, new_region};
use crate::codegen::{BasicBlock, Job};
use alphac_runtime::float::Wide;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::{Block, Function, types::F64};
use cranelift_frontend::FunctionBuilderContext;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, VecDeque};

/// A set of variables, by their indices. Any further ones are not cleared.
type Mask = u128;

/// The cost of the code that is looked through, beyond the region's own. Emitting takes a small part
/// of the time that optimising does.
const HORIZON: usize = 2000;

impl Emitter<'_> {
    /// Has each exit of `job` clear the variables that the job stores and nothing will load.
    pub(super) fn clear_dead_variables(&mut self, job: &Job) {
        if self.exits.is_empty() {
            return;
        }
        let function = &*self.builder.func;
        let blocks: Vec<_> = function.layout.blocks().collect();
        let stored: BTreeMap<_, _> = (function.insts(&blocks))
            .filter_map(|inst| function.access(inst))
            .filter(|access| access.is_store && access.location.class == AliasClass::Variables)
            .map(|access| (access.location.offset, access.location))
            .collect();
        let stored: Vec<_> = stored.into_values().take(Mask::BITS as usize).collect();
        if stored.is_empty() {
            return;
        }

        // Emit what follows the exits, nearest first. Its own exits read every variable.
        let unit = self.unit;
        let exits: Vec<_> = self.exits.keys().copied().collect();
        let mut budget =
            HORIZON + job.blocks.iter().map(|&it| unit.summary(it).cost).sum::<usize>();
        let mut seen = FxHashSet::from_iter(exits.iter().copied());
        let mut waiting = VecDeque::from(exits.clone());
        let mut following = Vec::<BasicBlock>::new();
        while let Some(block) = waiting.pop_front() {
            let summary = unit.summary(block);
            if let Some(left) = budget.checked_sub(summary.cost + summary.successors.len()) {
                budget = left;
                following.push(block);
                waiting.extend(summary.successors.into_iter().filter(|&next| seen.insert(next)));
            }
        }
        let mut starts = Default::default();
        let empty = new_region(0, function.signature.call_conv);
        let beyond = emit_with(unit, empty, &mut FunctionBuilderContext::new(), |e, _| {
            // Nothing runs this function, but its entry must end.
            e.finish();
            e.blocks(&following);
            starts = std::mem::take(&mut e.starts);
        });

        let live = live_at_starts(&beyond.function, &stored);
        for exit in exits {
            let Some(&start) = starts.get(&exit) else { continue };
            // The old exit does the stores, and `goto` makes a new one.
            self.builder.switch_to_block(self.exits.remove(&exit).expect("it is an exit"));
            for (index, &variable) in stored.iter().enumerate() {
                if live[start] >> index & 1 == 0 {
                    let zero = match variable.ty {
                        WIDE => Expr::Wide(Wide([0; 2])),
                        F64 => Expr::float(0.0),
                        _ => Expr::Integer(0),
                    };
                    let zero = zero.insert(variable.ty, &mut self.builder.cursor());
                    self.store(variable, zero);
                }
            }
            self.goto(exit);
        }
    }
}

/// Which of the `variables`, sorted by offset, are live where each block starts: those that it
/// reads first, and those that are live in a successor and that it does not store.
fn live_at_starts(function: &Function, variables: &[Location]) -> SecondaryMap<Block, Mask> {
    let mut live = SecondaryMap::<Block, Mask>::new();
    let mut stored = SecondaryMap::<Block, Mask>::new();
    for block in function.layout.blocks() {
        for inst in function.layout.block_insts(block) {
            let Some(access) = function.access(inst) else {
                let (read, _) = function.touches(inst);
                if read.contains(AliasClass::Variables) {
                    live[block] |= !stored[block];
                }
                continue;
            };
            let Location { class, offset, .. } = access.location;
            match variables.binary_search_by_key(&offset, |variable| variable.offset) {
                Ok(index) if class == AliasClass::Variables && access.is_store => {
                    stored[block] |= 1 << index;
                }
                Ok(index) if class == AliasClass::Variables => {
                    live[block] |= 1 << index & !stored[block];
                }
                _ => {}
            }
        }
    }

    let blocks: Vec<_> = function.layout.blocks().collect();
    let mut is_growing = true;
    while std::mem::take(&mut is_growing) {
        for &block in blocks.iter().rev() {
            for &edge in function.edges_from(block) {
                let new = live[function.target(edge)] & !stored[block] & !live[block];
                live[block] |= new;
                is_growing |= new != 0;
            }
        }
    }
    live
}
