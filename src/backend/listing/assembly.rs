//! Cranelift's listing of a function's machine instructions, with the source of each line.
//!
//! That listing has no source locations. But it shows the debug tags of an IR instruction after
//! each machine instruction that came from it, and tags change no code:
//!
//! ```text
//! block4:
//!   movq %rsi, %rax                    a move belongs to what follows it
//!   imulq %rsi, %rax
//!   ; ^-- debug @ Pre: [User(7)]       span 7; this line is dropped
//!   jmp     label5                     a branch gets no tags, so it is found by its block
//! ```

use super::Listing;
use crate::diagnostic::Span;
use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, DebugTag, Function, Opcode, SourceLoc};

/// Tags each instruction with its source location. Cranelift's verifier allows that only on calls.
///
/// Returns the location of the branch that ends each block, as the listing numbers them: in reverse
/// postorder, each followed by a block for each of its critical edges.
pub fn tag(function: &mut Function) -> Vec<SourceLoc> {
    let graph = ControlFlowGraph::with_function(function);
    let tree = DominatorTree::with_function(function, &graph);
    let blocks: Vec<Block> = tree.cfg_rpo().copied().collect();
    for &block in &blocks {
        for inst in function.layout.block_insts(block).collect::<Vec<_>>() {
            let location = function.srcloc(inst);
            function.debug_tags.set(inst, [DebugTag::User(location.bits())]);
        }
    }

    let last = |block| function.layout.last_inst(block).expect("a block has a terminator");
    let successors = |block| {
        let dfg = &function.dfg;
        let calls =
            dfg.insts[last(block)].branch_destination(&dfg.jump_tables, &dfg.exception_tables);
        calls.iter().map(|call| call.block(&dfg.value_lists))
    };
    let mut edges_in = SecondaryMap::<Block, u32>::new();
    for successor in blocks.iter().flat_map(|&block| successors(block)) {
        edges_in[successor] += 1;
    }
    let mut branches = Vec::new();
    for &block in &blocks {
        let is_jump = function.dfg.insts[last(block)].opcode() == Opcode::Jump;
        let critical = successors(block).filter(|&next| !is_jump && edges_in[next] > 1).count();
        branches.extend(std::iter::repeat_n(function.srcloc(last(block)), 1 + critical));
    }
    branches
}

/// Adds the `text` of a function that [`tag`] returned `branches` for.
pub fn add(listing: &mut Listing, text: &str, branches: &[SourceLoc], spans: &[Span]) {
    let span = |location: u32| spans.get(location as usize).copied();
    // The lines from `unclaimed` on belong to the block's branch, unless a tag comes to claim them.
    let mut branch = None;
    let mut unclaimed = listing.origins.len();
    for line in text.split_inclusive('\n') {
        if let Some(tags) = line.strip_prefix("  ; ^-- debug") {
            let location = tags.trim_matches(|character: char| !character.is_ascii_digit());
            listing.origins[unclaimed..].fill(location.parse().ok().and_then(span));
            unclaimed = listing.origins.len();
        } else if let Some(label) = line.strip_prefix("block") {
            let number = label.trim_end_matches([':', '\n']).parse().ok();
            let location = number.and_then(|number: usize| branches.get(number));
            branch = location.and_then(|location| span(location.bits()));
            listing.add(line, None);
            unclaimed = listing.origins.len();
        } else {
            listing.add(line, branch);
        }
    }
}
