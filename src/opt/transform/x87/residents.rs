//! Keeps the numbers that a loop carries in the x87, which Cranelift's code leaves alone.
//!
//! ```text
//! block1(x): y = x * x                      fld x
//!     brif v0, block1(y), block2     =>     block1: kernel (st0 *= st0); brif v0, block1, block2
//! block2: use y                             block2: fstp [place]; use (load [place])
//! ```
//!
//! Each such *resident* has a register as its *home*. The invariant: the home has the header's
//! parameter until the kernel that computes the next value, and that value from there on. So
//! nothing may need the parameter after that kernel.

use super::{Kernel, assemble, call, load, operation, places, store};
use crate::clif::Inspect;
use crate::opt::edit::{before, before_end, edges_mut, instructions, split_edge};
use crate::opt::{Graph, Loop};
use cranelift_codegen::entity::EntitySet;
use cranelift_codegen::ir::{Block, Function, Inst, InstBuilder, Value, types::I64};
use rustc_hash::FxHashMap;

/// Kernels need the other registers.
const MOST_HOMES: usize = 4;

pub struct Residence<'a> {
    around: &'a Loop,
    residents: Vec<Resident>,
}

struct Resident {
    /// Its words on entry, as the header's parameters, and as computed for the next iteration.
    first: [Value; 2],
    current: [Value; 2],
    next: [Value; 2],
}

fn insts_of(function: &Function, blocks: &[Block]) -> Vec<Inst> {
    blocks.iter().flat_map(|&block| function.layout.block_insts(block)).collect()
}

/// The innermost loops that do such arithmetic and call nothing else, since a callee expects the
/// x87 to be empty.
fn eligible<'a>(function: &Function, graph: &'a Graph) -> Vec<&'a Loop> {
    let is_eligible = |around: &&Loop| {
        let insts = insts_of(function, graph.blocks(around));
        let mut calls = insts
            .into_iter()
            .filter(|&inst| function.dfg.insts[inst].opcode().is_call())
            .peekable();
        graph.blocks(around).iter().all(|&block| graph.depth(block) == graph.depth(around.header))
            && calls.peek().is_some()
            && calls.all(|inst| operation(function, inst).is_some())
    };
    graph.loops.iter().filter(is_eligible).collect()
}

/// Each edge that leaves `around`, as its block and its index there.
fn exits(function: &Function, graph: &Graph, around: &Loop) -> Vec<(Block, usize)> {
    let leaving = |&block: &Block| {
        let edges = function.edges(function.terminator(block)).iter().enumerate();
        edges
            .filter(|&(_, &edge)| !graph.contains(around, function.target(edge)))
            .map(move |(index, _)| (block, index))
    };
    graph.blocks(around).iter().flat_map(leaving).collect()
}

/// Gives each way out of an eligible loop a block of its own, and says whether there is such a
/// loop.
pub fn split_exits(function: &mut Function, graph: &Graph) -> bool {
    let loops = eligible(function, graph);
    for (block, index) in
        Vec::from_iter(loops.iter().flat_map(|around| exits(function, graph, around)))
    {
        split_edge(function, block, index);
    }
    !loops.is_empty()
}

/// Chooses each loop's residents, and tells its kernels their homes.
pub fn choose<'a>(
    function: &mut Function,
    graph: &'a Graph,
    kernels: &mut [Kernel],
) -> Vec<Residence<'a>> {
    let mut residences = Vec::new();
    for around in eligible(function, graph) {
        let block_of =
            |kernel: &Kernel| function.layout.inst_block(kernel.next).expect("it is laid out");
        let mut kernels = Vec::from_iter(
            kernels.iter_mut().filter(|kernel| graph.contains(around, block_of(kernel))),
        );
        let mut candidates =
            Vec::from_iter(kernels.iter().flat_map(|kernel| &kernel.terms).map(|term| term.words));
        candidates.sort_unstable();
        candidates.dedup();

        let mut residents = Vec::<Resident>::new();
        for current in candidates {
            let Some(resident) = carried(function, graph, around, current, &kernels) else {
                continue;
            };
            if residents.len() == MOST_HOMES
                || residents.iter().any(|other| other.next == resident.next)
            {
                continue;
            }
            // The parameters now keep their first values, and `tidy` will remove them.
            for latch in
                graph.predecessors(around.header).filter(|&block| graph.contains(around, block))
            {
                let positions = current.map(|word| function.dfg.value_def(word).num());
                let (edges, pool) = edges_mut(function, function.terminator(latch));
                for edge in edges {
                    if edge.block(pool) == around.header {
                        let mut arguments = Vec::from_iter(edge.args(pool));
                        positions
                            .into_iter()
                            .zip(current)
                            .for_each(|(index, word)| arguments[index] = word.into());
                        edge.clear(pool);
                        edge.extend(arguments, pool);
                    }
                }
            }
            residents.push(resident);
        }

        let others = Vec::from_iter(
            insts_of(function, graph.blocks(around))
                .into_iter()
                .filter(|&inst| operation(function, inst).is_none()),
        );
        for kernel in &mut kernels {
            kernel.homes = residents.len();
            for term in &mut kernel.terms {
                term.home = residents
                    .iter()
                    .position(|resident| [resident.current, resident.next].contains(&term.words));
                let is_used = |&inst: &Inst| {
                    function.dfg.inst_values(inst).any(|value| term.words.contains(&value))
                };
                term.is_output =
                    term.home.is_some() && term.source.is_some() && others.iter().any(is_used);
            }
        }
        residences.extend((!residents.is_empty()).then_some(Residence { around, residents }));
    }
    residences
}

/// The resident whose parameters are `current`, if they are parameters of the header and keep the
/// invariant.
fn carried(
    function: &Function,
    graph: &Graph,
    around: &Loop,
    current: [Value; 2],
    kernels: &[&mut Kernel],
) -> Option<Resident> {
    let parameters = function.dfg.block_params(around.header);
    let [low, high] =
        current.map(|word| parameters.iter().position(|&parameter| parameter == word));
    let positions = [low?, high?];
    let passed_from = |block| {
        let edges = function.edges(function.terminator(block)).iter();
        let entering = edges.filter(|&&edge| function.target(edge) == around.header);
        entering.map(|&edge| positions.map(|index| function.passed_at(edge, index)))
    };
    let latches = graph.predecessors(around.header).filter(|&block| graph.contains(around, block));
    let passed_back = Vec::from_iter(latches.flat_map(passed_from));
    let (first, next) = (passed_from(around.preheader).next()?, passed_back[0]);
    let has = |kernel: &Kernel, words| kernel.terms.iter().any(|term| term.words == words);
    let computes_next = |kernel: &&mut Kernel| {
        kernel.terms.iter().any(|term| term.words == next && term.source.is_some())
    };
    let computing = kernels.iter().position(computes_next)?;

    // What can run after that kernel, before the header is next reached.
    let block = function.layout.inst_block(kernels[computing].next)?;
    let (mut later, mut open) =
        (EntitySet::new(), Vec::from_iter(function.block_successors(block)));
    while let Some(reached) = open.pop() {
        if reached != around.header && later.insert(reached) {
            open.extend(function.block_successors(reached));
        }
    }
    let is_misused = |inst: Inst, at: Block| {
        let uses = function.dfg.inst_values(inst).filter(|value| current.contains(value)).count();
        let operands =
            operation(function, inst).map_or(&[][..], |_| &function.dfg.inst_args(inst)[1..]);
        let as_operand = 2 * operands.chunks(2).filter(|&words| words == current).count();
        uses > 0 && (later.contains(at) || graph.contains(around, at) && uses != as_operand)
    };
    let is_in_block =
        |kernel: &&&mut Kernel| function.layout.inst_block(kernel.next) == Some(block);
    let is_sound = passed_back.iter().all(|&words| words == next)
        && !kernels[computing + 1..].iter().filter(is_in_block).any(|kernel| has(kernel, current))
        && !graph
            .order
            .iter()
            .any(|&at| function.layout.block_insts(at).any(|inst| is_misused(inst, at)));
    is_sound.then_some(Resident { first, current, next })
}

/// Fills the homes before each loop and empties them after it, where each use of a resident then
/// reads its place.
pub fn move_in_and_out(function: &mut Function, graph: &Graph, residences: &[Residence]) {
    let mut places_of_words = FxHashMap::default();
    for Residence { around, residents } in residences {
        let (memory, mut at) =
            (places(function, residents.len()), before_end(function, around.preheader));
        let start = at.ins().stack_addr(I64, memory, 0);
        for (home, resident) in residents.iter().enumerate() {
            store(resident.first, start, home, &mut at);
            for words in [resident.current, resident.next] {
                places_of_words
                    .extend([0, 1].map(|half| (words[half], (around, memory, home, half))));
            }
        }
        call(&assemble::move_in(residents.len()), start, &mut at);
        for (block, index) in exits(function, graph, around) {
            let exit = function.target(function.edges(function.terminator(block))[index]);
            let mut at = before(function, function.layout.first_inst(exit).expect("it has a jump"));
            let start = at.ins().stack_addr(I64, memory, 0);
            call(&assemble::move_out(residents.len()), start, &mut at);
        }
    }
    for &block in graph.order.iter().filter(|_| !residences.is_empty()) {
        for inst in instructions(function, block) {
            let mut operands = Vec::from_iter(function.dfg.inst_values(inst));
            for operand in &mut operands {
                if let Some(&(around, memory, home, half)) = places_of_words.get(operand)
                    && !graph.contains(around, block)
                {
                    let mut at = before(function, inst);
                    let start = at.ins().stack_addr(I64, memory, 0);
                    *operand = load(start, home, &mut at)[half];
                }
            }
            function.dfg.overwrite_inst_values(inst, operands.into_iter());
        }
    }
}
