//! Loop versioning: tests once, before a loop, that none of its invariant checks can fail. If one
//! could, a cold copy of the loop runs instead.
//!
//! ```text
//! loop: if c { FaultIf(icmp uge p, 1024); ... }    =>    brif (icmp uge p, 1024), copy, loop
//!                                                        loop: if c { ... }
//! ```
//!
//! The copy is the loop as it was, so it is right whatever the test says. A check can fail only if
//! the first part of its condition holds, and in the original that is false in every iteration.

use crate::clif::Inspect;
use crate::opt::edit::copies::Copies;
use crate::opt::edit::{arguments, before, redirect, split_edge};
use crate::opt::pass::{Changes, Definition};
use crate::opt::{Environment, Graph};
use cranelift_codegen::ir::{Function, InstBuilder, types::I8};

pub const PASS: Definition = Definition::new("predicate", predicate_loops, Changes::Edges);

/// The most instructions that are copied for one loop.
const MAX_LOOP_SIZE: usize = 1200;

fn predicate_loops(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    // Choose the outermost loops that are small enough and have such checks.
    let mut chosen = Vec::new();
    let mut done_until = 0;
    for around in &graph.loops {
        if function.is_cold(around.header)
            || around.positions.start < done_until
            || function.insts(graph.blocks(around)).nth(MAX_LOOP_SIZE).is_some()
        {
            continue;
        }
        let checks = function.insts(graph.blocks(around)).filter(|&inst| function.is_check(inst));
        let mut checks: Vec<_> = checks.map(|it| (it, function.check_condition(it).0)).collect();
        checks.retain(|&(_, rare)| {
            graph.is_invariant(function, around, rare) && function.constant(rare).is_none()
        });
        if !checks.is_empty() {
            done_until = around.positions.end;
            chosen.push((around, checks));
        }
    }
    if chosen.is_empty() {
        return false;
    }

    let mut copies = Copies::default();
    for (around, checks) in chosen {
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
        for (check, rare) in checks {
            at.func.layout.remove_inst(check);
            any_fails = at.ins().bor(any_fails, rare);
        }
        function.replace(branch).brif(any_fails, checked[0], &passed, hot, []);
    }
    copies.repair_ssa(function);
    true
}
