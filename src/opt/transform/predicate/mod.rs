//! Loop versioning: tests once, before a loop, that none of its invariant checks can fail and its
//! [`counter`] stays a machine integer. If one of those is false, a cold copy of the loop runs
//! instead.
//!
//! ```text
//! loop: if c { FaultIf(icmp uge p, 1024); ... }    =>    brif (icmp uge p, 1024), copy, loop
//!                                                        loop: if c { ... }
//! ```
//!
//! The copy is the loop as it was, so it is right whatever the test says. The original runs only
//! where every [`Assumption`] holds, and each of those says why it then holds in all iterations.

mod counter;

use crate::clif::Inspect;
use crate::opt::edit::copies::Copies;
use crate::opt::edit::{arguments, before, redirect, split_edge};
use crate::opt::pass::{Changes, Definition};
use crate::opt::{Environment, Graph, Loop};
use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::{Function, InstBuilder, Value, types::I8};

pub const PASS: Definition = Definition::new("predicate", predicate_loops, Changes::Edges);

/// The most instructions that are copied for one loop.
const MAX_LOOP_SIZE: usize = 1200;

/// What is assumed of a loop. It changes the loop to rely on that, and inserts the test for its
/// failing.
type Assumption = Box<dyn FnOnce(&mut FuncCursor) -> Value>;

fn predicate_loops(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    // Choose the outermost loops that are small enough and have assumptions.
    let mut chosen = Vec::new();
    let mut done_until = 0;
    for around in &graph.loops {
        if function.is_cold(around.header)
            || around.positions.start < done_until
            || function.insts(graph.blocks(around)).nth(MAX_LOOP_SIZE).is_some()
        {
            continue;
        }
        let mut assumptions = invariant_checks(function, graph, around);
        // A loop that other assumptions change may yet become a formula, which needs its counter as
        // it is.
        if assumptions.is_empty() {
            assumptions.extend(counter::stays_small(function, graph, around));
        }
        if !assumptions.is_empty() {
            done_until = around.positions.end;
            chosen.push((around, assumptions));
        }
    }
    if chosen.is_empty() {
        return false;
    }

    let mut copies = Copies::default();
    for (around, assumptions) in chosen {
        let blocks = graph.blocks(around);
        let checked = copies.copy(function, blocks, blocks[blocks.len() - 1]);
        for &block in &checked {
            redirect(function, block, blocks, &checked);
            function.layout.set_cold(block);
        }

        // The preheader now chooses between the two.
        let branch = function.terminator(around.preheader);
        let passed = arguments(function.passed(function.edges(branch)[0]));
        let hot = split_edge(function, around.preheader, 0);
        let mut at = before(function, branch);
        let mut any_fails = at.ins().iconst(I8, 0);
        for assumption in assumptions {
            let fails = assumption(&mut at);
            any_fails = at.ins().bor(any_fails, fails);
        }
        function.replace(branch).brif(any_fails, checked[0], &passed, hot, []);
    }
    copies.repair_ssa(function);
    true
}

/// A check can fail only if the first part of its condition holds. If that is invariant, it is
/// tested before the loop, and the check goes.
fn invariant_checks(function: &Function, graph: &Graph, around: &Loop) -> Vec<Assumption> {
    let mut assumptions = Vec::<Assumption>::new();
    for check in function.insts(graph.blocks(around)).filter(|&inst| function.is_check(inst)) {
        let (rare, _) = function.check_condition(check);
        if graph.is_invariant(function, around, rare) && function.constant(rare).is_none() {
            assumptions.push(Box::new(move |at| {
                at.func.layout.remove_inst(check);
                rare
            }));
        }
    }
    assumptions
}
