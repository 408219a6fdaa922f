//! Gives the arithmetic on 80-bit floats to the x87, where there is one.
//!
//! ```text
//! v3 = WideApply(mul, v1, v2)            store v1 and v2 on the stack
//! v4 = WideApply(add, v3, v1)     =>     call kernel    ; fld; fld; fmul; fadd; fstp
//!                                        v4 = load from the stack
//! ```
//!
//! Cranelift has no such type, and moving a number into or out of the x87 takes longer than a
//! division. So all the operations of a block that can wait for one another become one kernel of
//! machine code, which Cranelift only calls. What a loop carries from one iteration to the next
//! stays in the x87 between kernels: see [`residents`].

mod assemble;
mod residents;

use crate::clif::{Inspect, Intrinsic, Symbol, Tier, intern};
use crate::opt::edit::{analyse, before, instructions};
use crate::opt::pass::{Changes, Definition};
use crate::opt::{Environment, Graph};
use alphac_runtime::abi::Function as Callee;
use alphac_runtime::float::{Number, Operator, Wide};
use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::types::{I16, I64};
use cranelift_codegen::ir::{
    Function, Inst, InstBuilder, MemFlagsData, StackSlot, StackSlotData, StackSlotKind, Value,
};
use target_lexicon::{Architecture, OperatingSystem};

pub const PASS: Definition = Definition::new("x87", use_x87, Changes::Edges);

/// The bytes that each number has in a kernel's memory.
const PLACE_BYTES: usize = 16;
/// Each operation looks through all the numbers of its kernel.
const MOST_OPERATIONS: usize = 64;

/// The operations that one piece of machine code does.
struct Kernel {
    /// The instruction that it goes before.
    next: Inst,
    terms: Vec<Term>,
    /// How many registers are homes while it runs.
    homes: usize,
}

/// A number of a kernel, whose index is also its place in memory.
struct Term {
    words: [Value; 2],
    /// The call that computes it, its operator and its operands. An input has none.
    source: Option<(Inst, Operator, [usize; 2])>,
    /// How many operations of the kernel have yet to use it.
    uses: u32,
    is_output: bool,
    /// It as a 64-bit float, if it is such a constant. Those load faster.
    narrow: Option<f64>,
    /// The home that an input is read from, or that a result is left in.
    home: Option<usize>,
}

fn use_x87(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    // Other systems set the x87 to round to fewer bits.
    let triple = environment.isa.triple();
    let is_imported = function.dfg.ext_funcs.keys().any(|callee| {
        Symbol::of(function, callee)
            == Some(Symbol::Intrinsic(Intrinsic::Runtime(Callee::WideApply)))
    });
    if !is_imported
        || (triple.architecture, triple.operating_system)
            != (Architecture::X86_64, OperatingSystem::Linux)
    {
        return false;
    }
    recompute_products(function, graph);
    let is_optimised = environment.tier == Tier::Optimised;
    let with_exits =
        (is_optimised && residents::split_exits(function, graph)).then(|| analyse(function));
    let graph = with_exits.as_ref().unwrap_or(graph);
    let insts = Vec::from_iter(graph.order.iter().flat_map(|&block| instructions(function, block)));
    let mut kernels = gather(function, &insts);
    let Some(most) = kernels.iter().map(|kernel| kernel.terms.len()).max() else { return false };
    let residences = with_exits
        .as_ref()
        .map_or(Vec::new(), |graph| residents::choose(function, graph, &mut kernels));

    let mut uses = SecondaryMap::<Value, u32>::new();
    insts
        .iter()
        .flat_map(|&inst| function.dfg.inst_values(inst))
        .for_each(|value| uses[value] += 1);
    let memory = places(function, most);
    for mut kernel in kernels {
        for term in
            kernel.terms.iter_mut().filter(|term| term.source.is_some() && term.home.is_none())
        {
            term.is_output = term.words.iter().any(|&word| uses[word] != term.uses);
        }
        call_kernel(function, &mut kernel, memory);
    }
    // A kernel goes before an instruction that may belong to the next, so none is removed until all
    // are placed.
    for inst in insts {
        if function.intrinsic(inst) == Some(Intrinsic::Runtime(Callee::WideApply))
            && !function.dfg.has_results(inst)
        {
            function.layout.remove_inst(inst);
        }
    }
    residents::move_in_and_out(function, graph, &residences);
    true
}

/// Groups the operations among `insts`. A kernel ends where its block does, or where something else
/// needs a result.
fn gather(function: &Function, insts: &[Inst]) -> Vec<Kernel> {
    let (mut kernels, mut terms) = (Vec::new(), Vec::<Term>::new());
    let term = |words, source, narrow| Term {
        words,
        source,
        uses: 0,
        is_output: false,
        narrow,
        home: None,
    };
    for &inst in insts {
        let operation = operation(function, inst);
        let is_result =
            |value| terms.iter().any(|term| term.source.is_some() && term.words.contains(&value));
        let cannot_wait = operation.is_none()
            && (function.dfg.insts[inst].opcode().is_terminator()
                || function.dfg.inst_values(inst).any(is_result));
        if !terms.is_empty() && (cannot_wait || terms.len() > MOST_OPERATIONS) {
            kernels.push(Kernel { next: inst, terms: std::mem::take(&mut terms), homes: 0 });
        }
        let Some((operator, operands)) = operation else { continue };
        let operands = operands.map(|words| {
            let index = terms.iter().position(|term| term.words == words).unwrap_or(terms.len());
            if index == terms.len() {
                terms.push(term(words, None, constant(function, words).and_then(Wide::as_f64)));
            }
            terms[index].uses += 1;
            index
        });
        let words = function.dfg.inst_results(inst).try_into().expect("it has two words");
        terms.push(term(words, Some((inst, operator, operands)), None));
    }
    kernels
}

/// Has each block redo the sums and products of older numbers that it takes from another block of
/// its loop. That is quicker than the way through memory.
fn recompute_products(function: &mut Function, graph: &Graph) {
    for (block, inst) in Vec::from_iter(
        graph
            .order
            .iter()
            .flat_map(|&block| function.layout.block_insts(block).map(move |inst| (block, inst))),
    ) {
        for [low, high] in operation(function, inst).into_iter().flat_map(|(_, operands)| operands)
        {
            let source = |word| {
                function
                    .dfg
                    .value_def(word)
                    .inst()
                    .and_then(|source| Some((source, operation(function, source)?)))
            };
            if function.dfg.inst_args(inst).contains(&low)
                && let Some((
                    earlier,
                    (Operator::Add | Operator::Subtract | Operator::Multiply, operands),
                )) = source(low)
                && function.home(low) != block
                && graph.depth(function.home(low)) == graph.depth(block)
                && function.dfg.inst_results(earlier) == [low, high]
                && operands.iter().all(|&[word, _]| source(word).is_none())
            {
                let copy = function.dfg.clone_inst(earlier);
                function.layout.insert_inst(copy, inst);
                let renamed = [0, 1].map(|index| function.dfg.inst_results(copy)[index]);
                function.dfg.map_inst_values(inst, |value| {
                    [low, high]
                        .iter()
                        .position(|&word| word == value)
                        .map_or(value, |index| renamed[index])
                });
            }
        }
    }
}

fn constant(function: &Function, [low, high]: [Value; 2]) -> Option<Wide> {
    Some(Wide([function.constant(low)? as u64, function.constant(high)? as u64]))
}

/// The operator and operands of `inst`, if it is arithmetic that the x87 has.
fn operation(function: &Function, inst: Inst) -> Option<(Operator, [[Value; 2]; 2])> {
    use Operator::*;
    let code = (function.intrinsic(inst)? == Intrinsic::Runtime(Callee::WideApply))
        .then(|| function.constant(function.argument(inst, 0)))??;
    let [left, right] =
        [1, 3].map(|first| [first, first + 1].map(|index| function.argument(inst, index)));
    match [Add, Subtract, Multiply, Divide, Remainder, Power]
        .into_iter()
        .find(|&operator| operator as i64 == code)?
    {
        // The runtime's `pow` makes the same exception.
        Power => (constant(function, right)?.0 == Wide::from_decimal("2").0)
            .then_some((Multiply, [left, left])),
        operator => Some((operator, [left, right])),
    }
}

/// Room on the stack for `count` numbers.
fn places(function: &mut Function, count: usize) -> StackSlot {
    function.create_sized_stack_slot(StackSlotData::new(
        StackSlotKind::ExplicitSlot,
        (PLACE_BYTES * count) as u32,
        4,
    ))
}

/// Calls the machine code `code` on the memory at `start`.
fn call(code: &[u8], start: Value, at: &mut FuncCursor) {
    let kernel = Symbol::Kernel(intern(at.func, code) as u32).import(at.func, true);
    at.ins().call(kernel, &[start]);
}

fn store([low, high]: [Value; 2], start: Value, place: usize, at: &mut FuncCursor) {
    let (flags, offset) = (MemFlagsData::new().with_notrap(), (PLACE_BYTES * place) as i32);
    at.ins().store(flags, low, start, offset);
    at.ins().istore16(flags, high, start, offset + 8);
}

fn load(start: Value, place: usize, at: &mut FuncCursor) -> [Value; 2] {
    let (flags, offset) = (MemFlagsData::new().with_notrap(), (PLACE_BYTES * place) as i32);
    let (low, high) =
        (at.ins().load(I64, flags, start, offset), at.ins().load(I16, flags, start, offset + 8));
    [low, at.ins().uextend(I64, high)]
}

/// Replaces the operations of `kernel` by a call.
fn call_kernel(function: &mut Function, kernel: &mut Kernel, memory: StackSlot) {
    let (code, mut at) = (assemble::kernel(kernel), before(function, kernel.next));
    let start = at.ins().stack_addr(I64, memory, 0);
    for (place, term) in kernel
        .terms
        .iter()
        .enumerate()
        .filter(|(_, term)| term.source.is_none() && term.home.is_none())
    {
        match term.narrow {
            Some(narrow) => {
                let bits = at.ins().iconst(I64, narrow.to_bits() as i64);
                at.ins().store(
                    MemFlagsData::new().with_notrap(),
                    bits,
                    start,
                    (PLACE_BYTES * place) as i32,
                );
            }
            None => store(term.words, start, place, &mut at),
        }
    }
    call(&code, start, &mut at);
    for (place, term) in kernel.terms.iter().enumerate() {
        let Some((inst, ..)) = term.source else { continue };
        at.func.dfg.clear_results(inst);
        if term.is_output {
            for (word, loaded) in term.words.into_iter().zip(load(start, place, &mut at)) {
                at.func.dfg.change_to_alias(word, loaded);
            }
        }
    }
}
