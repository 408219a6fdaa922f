//! Unrolls a small loop that slides along the array, so that one test stands for the bounds checks
//! of several iterations.
//!
//! ```text
//! loop: FaultIf(p >= 1024)             test: brif (p < 1021), four, loop
//!     ...; p += 1                =>    four: ...; ...; ...; ...; brif c, test, exit
//!     brif c, loop, exit               loop: FaultIf(p >= 1024); ...; brif c, test, exit
//! ```
//!
//! Each copy keeps its ways out, so the same instructions run as before, but for the checks. Those
//! are on a parameter that moves by a constant, so the test knows the lowest index and the highest.
//! If both are in bounds no check could fail. If not, one iteration runs as it was.

use crate::clif::Inspect;
use crate::opt::analysis::bounds::Check;
use crate::opt::edit::copies::Copies;
use crate::opt::edit::{
    arguments, before_end, block_after, copy_parameters, instructions, redirect,
};
use crate::opt::{Changes, Definition, Environment, Graph, Loop};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, Function, InstBuilder, Value};
use std::cmp::Reverse;

pub const PASS: Definition = Definition::new("unroll", unroll_loops, Changes::Edges);

const COPIES: i64 = 4;
/// In a longer loop the checks are a small part of the time.
const MAX_LOOP_SIZE: usize = 32;
/// Each is compiled five times, so only the deepest of a function are taken. Among many loops those
/// would be a mere guess.
const MAX_UNROLLED: usize = 6;
const MAX_LOOPS: usize = 32;

struct Slide<'a> {
    around: &'a Loop,
    latch: Block,
    pointer: Value,
    length: i64,
    /// All the copies' checks are of `pointer + lowest` up to `span` more.
    lowest: i64,
    span: i64,
}

fn unroll_loops(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    if graph.loops.len() > MAX_LOOPS {
        return false;
    }
    let mut slides: Vec<_> =
        graph.loops.iter().filter_map(|around| Slide::find(function, graph, around)).collect();
    if slides.is_empty() {
        return false;
    }
    slides.sort_by_key(|slide| Reverse(graph.depth(slide.around.header)));
    let mut copies = Copies::default();
    for slide in slides.iter().take(MAX_UNROLLED) {
        slide.unroll(function, graph, &mut copies);
    }
    copies.repair_ssa(function);
    true
}

impl<'a> Slide<'a> {
    fn find(function: &Function, graph: &Graph, around: &'a Loop) -> Option<Slide<'a>> {
        let blocks = graph.blocks(around);
        let mut work =
            function.insts(blocks).filter(|&inst| !function.dfg.inst_args(inst).is_empty());
        if function.is_cold(around.header)
            || around.height > 0
            || work.nth(MAX_LOOP_SIZE).is_some()
            || function.insts(blocks).any(|inst| function.runtime_call(inst).is_some())
        {
            return None;
        }

        // The first check names the pointer, which the one back edge must move by a constant.
        let mut checks = function.insts(blocks).filter_map(|inst| Check::of(function, inst));
        let Check { index: pointer, length, offset, .. } = checks.next()?;
        let position =
            function.dfg.block_params(around.header).iter().position(|&p| p == pointer)?;
        let [latch] = Vec::from_iter(graph.latches(around))[..] else { return None };
        let back =
            function.edges_from(latch).iter().filter(|&&it| function.target(it) == around.header);
        let [&back] = Vec::from_iter(back)[..] else { return None };
        let (base, step) = function.split_offset(function.passed_at(back, position));

        let same = checks.filter(|check| (check.index, check.length) == (pointer, length));
        let (lowest, highest) =
            same.fold((offset, offset), |(a, b), it| (a.min(it.offset), b.max(it.offset)));
        let travel = step.checked_mul(COPIES - 1)?;
        let span = highest.checked_sub(lowest)?.checked_add(travel.checked_abs()?)?;
        let lowest = lowest.checked_add(travel.min(0))?;
        (base == pointer && span < length / 4).then_some(Slide {
            around,
            latch,
            pointer,
            length,
            lowest,
            span,
        })
    }

    fn unroll(&self, function: &mut Function, graph: &Graph, copies: &mut Copies) {
        let blocks = graph.blocks(self.around);
        let header = self.around.header;
        let latch =
            blocks.iter().position(|&block| block == self.latch).expect("it is in the loop");
        let test = block_after(function, self.around.preheader);

        // Chain the copies from the last to the first.
        let mut next = test;
        for _ in 0..COPIES {
            let copied = copies.copy_iteration(function, blocks, test);
            let pointer = copies.latest(self.pointer);
            for &block in &copied {
                for inst in instructions(function, block) {
                    let check = Check::of(function, inst);
                    if check
                        .is_some_and(|check| (check.index, check.length) == (pointer, self.length))
                    {
                        function.layout.remove_inst(inst);
                    }
                }
            }
            redirect(function, copied[latch], &[header], &[next]);
            next = copied[0];
        }

        redirect(function, self.around.preheader, &[header], &[test]);
        redirect(function, self.latch, &[header], &[test]);
        let parameters = copy_parameters(function, header, test);
        let pointer = parameters[function.dfg.value_def(self.pointer).num()];
        let passed = arguments(parameters);
        let mut at = before_end(function, self.latch).at_bottom(test);
        let lowest = at.ins().iadd_imm_s(pointer, self.lowest);
        let may_fail =
            at.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, lowest, self.length - self.span);
        at.ins().brif(may_fail, header, &passed, next, &passed);
    }
}
