//! Keeps the numbers that a loop carries in the x87, which Cranelift's code leaves alone.
//!
//! ```text
//! block1(x): y = x * x                   fld x
//!     brif v0, block1(y), block2   =>    block1: kernel (st0 *= st0); brif v0, block1, block2
//! block2: use y                          block2: fstp [place]; use (load [place])
//! ```
//!
//! Each such *resident* has a register as its *home*. The invariant: the home has the header's
//! parameter until the kernel that computes the next value, and that value from there on. So
//! nothing may need the parameter after that kernel, and in the loop only kernels may need it.
//! Invariant operands get the homes that are left, since to load 80 bits takes some 30 cycles.

use super::{Kernel, Term, assemble, call, load, operation, places, store};
use crate::clif::{Inspect, Intrinsic};
use crate::opt::edit::{
    before, before_end, instructions, operands, replace_operand, set_argument, split_edge,
};
use crate::opt::{Graph, Loop};
use cranelift_codegen::entity::EntitySet;
use cranelift_codegen::ir::{Function, InstBuilder, Value, types::I64};
use rustc_hash::FxHashMap;

/// Kernels need the other registers.
const MAX_HOMES: usize = 5;

pub struct Residence<'a> {
    around: &'a Loop,
    residents: Vec<Resident>,
}

struct Resident {
    /// Its value on entry, as the header's parameter, and as computed for the next iteration.
    first: Value,
    current: Value,
    next: Value,
}

/// The innermost loops that do such arithmetic and call nothing else, since a callee expects the
/// x87 to be empty.
fn eligible<'a>(function: &Function, graph: &'a Graph) -> Vec<&'a Loop> {
    let is_operation = |inst| operation(function, inst).is_some();
    let is_harmless = |inst| {
        !function.opcode(inst).is_call()
            || is_operation(inst)
            || function.intrinsic(inst).is_some_and(Intrinsic::is_inline)
    };
    let is_eligible = |around: &&Loop| {
        around.height == 0
            && function.insts(graph.blocks(around)).any(is_operation)
            && function.insts(graph.blocks(around)).all(is_harmless)
    };
    graph.loops.iter().filter(is_eligible).collect()
}

/// Gives each way out of an eligible loop a block of its own, and says whether there is such a
/// loop.
pub fn split_exits(function: &mut Function, graph: &Graph) -> bool {
    let loops = eligible(function, graph);
    for around in &loops {
        for (block, index) in graph.exits(function, around) {
            split_edge(function, block, index);
        }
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
        let is_inside =
            |kernel: &&mut Kernel| graph.contains(around, function.block_of(kernel.next));
        let mut kernels: Vec<_> = kernels.iter_mut().filter(is_inside).collect();
        let parameters = 0..function.dfg.num_block_params(around.header);
        let changing = parameters.filter_map(|it| carried(function, graph, around, it, &kernels));
        let invariant = (kernels.iter().flat_map(|kernel| &kernel.terms))
            .filter(|term| {
                term.narrow.is_none() && graph.is_invariant(function, around, term.value)
            })
            .map(|&Term { value, .. }| Resident { first: value, current: value, next: value });
        let mut residents = Vec::<Resident>::new();
        for resident in changing.chain(invariant) {
            if residents.len() < MAX_HOMES && residents.iter().all(|it| it.next != resident.next) {
                residents.push(resident);
            }
        }
        // A parameter now keeps its first value, and `clean_up` will remove it.
        for &Resident { current, .. } in residents.iter().filter(|it| it.current != it.first) {
            let position = function.dfg.value_def(current).num();
            for latch in graph.latches(around) {
                set_argument(function, latch, around.header, position, current);
            }
        }

        // A next value also goes to memory if the loop needs it outside the kernels.
        let mut others = function.insts(graph.blocks(around)).collect::<Vec<_>>();
        others.retain(|&inst| operation(function, inst).is_none());
        for kernel in &mut kernels {
            kernel.homes = residents.len();
            for term in &mut kernel.terms {
                let is_own =
                    |resident: &Resident| [resident.current, resident.next].contains(&term.value);
                term.home = residents.iter().position(is_own);
                let mut used = others.iter().flat_map(|&inst| function.dfg.inst_values(inst));
                term.is_output =
                    term.home.is_some() && term.source.is_some() && used.any(|v| v == term.value);
            }
        }
        if !residents.is_empty() {
            residences.push(Residence { around, residents });
        }
    }
    residences
}

/// The resident for the header's parameter at `position`, if that keeps the invariant.
fn carried(
    function: &Function,
    graph: &Graph,
    around: &Loop,
    position: usize,
    kernels: &[&mut Kernel],
) -> Option<Resident> {
    let current = function.dfg.block_params(around.header)[position];
    let first = function.passed_at(function.edges_from(around.preheader)[0], position);
    let edges = graph.latches(around).flat_map(|latch| function.edges_from(latch));
    let back_edges = edges.filter(|&&edge| function.target(edge) == around.header);
    let mut passed_back = back_edges.map(|&edge| function.passed_at(edge, position));
    let next = passed_back.next().filter(|&next| passed_back.all(|other| other == next))?;

    // One kernel computes the next value, and no later one in its block needs the current one.
    let has = |kernel: &Kernel, value| kernel.terms.iter().any(|term| term.value == value);
    let computing = kernels.iter().position(|kernel| {
        kernel.terms.iter().any(|term| term.value == next && term.source.is_some())
    })?;
    let block = function.block_of(kernels[computing].next);
    let mut rest = kernels[computing + 1..].iter();
    if rest.any(|kernel| function.block_of(kernel.next) == block && has(kernel, current)) {
        return None;
    }

    // Nor does anything that can run after that block, before the header is next reached.
    let mut later = EntitySet::new();
    let mut open: Vec<_> = function.block_successors(block).collect();
    while let Some(reached) = open.pop() {
        if reached != around.header && later.insert(reached) {
            open.extend(function.block_successors(reached));
        }
    }
    for inst in function.insts(&graph.order) {
        let at = function.block_of(inst);
        let is_in_kernel = operation(function, inst).is_some();
        if function.dfg.inst_values(inst).any(|value| value == current)
            && (later.contains(at) || graph.contains(around, at) && !is_in_kernel)
        {
            return None;
        }
    }
    Some(Resident { first, current, next })
}

/// Fills the homes before each loop and empties them after it, where each use of a resident then
/// reads its place.
pub fn move_in_and_out(function: &mut Function, graph: &Graph, residences: &[Residence]) {
    let mut homes = FxHashMap::default();
    for Residence { around, residents } in residences {
        let memory = places(function, residents.len());
        let mut at = before_end(function, around.preheader);
        let start = at.ins().stack_addr(I64, memory, 0);
        for (home, resident) in residents.iter().enumerate() {
            store(resident.first, start, home, &mut at);
            let own = [resident.current, resident.next].map(|it| (it, (around, memory, home)));
            homes.extend(own.into_iter().filter(|&(value, _)| value != resident.first));
        }
        call(&assemble::move_in(residents.len()), start, &mut at);
        for (block, index) in graph.exits(function, around) {
            let exit = function.target(function.edges_from(block)[index]);
            let mut at = before(function, function.layout.first_inst(exit).expect("it has a jump"));
            let start = at.ins().stack_addr(I64, memory, 0);
            call(&assemble::move_out(residents.len()), start, &mut at);
        }
    }
    if homes.is_empty() {
        return;
    }
    for &block in &graph.order {
        for inst in instructions(function, block) {
            for operand in operands(function, inst) {
                if let Some(&(around, memory, home)) = homes.get(&operand)
                    && !graph.contains(around, block)
                {
                    let mut at = before(function, inst);
                    let start = at.ins().stack_addr(I64, memory, 0);
                    let loaded = load(start, home, &mut at);
                    replace_operand(function, inst, operand, loaded);
                }
            }
        }
    }
}
