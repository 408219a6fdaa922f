//! Gives a counter's carry a way round the loop of its own, so that nested digits close in turn.
//!
//! In `do { if (++low == 8) low = 0, high++ } while (--n)`, the carry comes after `7 - low`
//! iterations. If every other test passes up to then, the run skips to it and takes it. From then
//! on low is 0 and each such trip takes 8 from n, which the next round closes by a division.

use super::count::{Count, Counter};
use super::{CountedLoop, Names};
use crate::clif::Inspect;
use crate::opt::edit::{arguments, block_after, copies::Copies, redirect, take_edge};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{Block, InstBuilder};

impl CountedLoop {
    /// Inserts the way, and leaves `at` where its guards fail. The loop now starts at `again`.
    pub fn carry(&self, name: Names, again: Block, copies: &mut Copies, at: &mut FuncCursor) {
        let Some((test, step)) = self.carry else { return };
        let mut counter = Counter { at, name, guards: Vec::new() };
        let count = counter.count(&self.tests[test..=test]);
        let Count::Repeats(repeats, _) = count else { unreachable!("no carry is exact") };
        for (_, other) in self.tests.iter().enumerate().filter(|it| it.0 != test) {
            counter.guard_passing(other, repeats);
        }
        let mut block = counter.at.current_block().expect("it is being filled");
        let otherwise = block_after(counter.at.func, block);
        for holds in counter.guards {
            block = block_after(at.func, block);
            at.ins().brif(holds, block, [], otherwise, []);
            at.goto_bottom(block);
        }

        let path = &self.evolutions.path;
        let blocks: Vec<_> = path.blocks().take(step + 1).collect();
        let exit = self.exit_values(name, &count, repeats, &Default::default(), at);
        let last = copies.copy_iteration(at.func, &blocks, block);
        at.ins().jump(last[0], &arguments(exit.parameters));
        let branch = at.func.terminator(last[step]);
        take_edge(at.func, branch, at.func.edges(branch)[1 - path.steps[step].1]);
        redirect(at.func, last[step], &blocks[..1], &[again]);
        at.goto_bottom(otherwise);
    }
}
