//! Gives the arithmetic on 80-bit floats to the x87, where there is one.
//!
//! ```text
//! v3 = WideMultiply(v1, v2)          store v1 and v2 on the stack
//! v4 = WideAdd(v3, v1)        =>     call kernel    ; fld; fld; fmul; fadd; fstp
//!                                    v4 = load from the stack
//! ```
//!
//! Cranelift has no such type, and moving a number into or out of the x87 takes longer than a
//! division. So all the operations of a block that can wait for one another become one kernel of
//! machine code, which Cranelift only calls. What a loop carries from one iteration to the next
//! stays in the x87 between kernels: see [`residents`].
//!
//! The runtime's arithmetic is a model of the x87's, so the results are the same. The operations
//! are pure, so they can wait until something else needs a result. A result leaves the kernel if it
//! has more uses in the function than in the kernel. Each operand is one use, in both counts.
//!
//! It refuses powers, which the x87 lacks, remainders, for which it takes a step for every 64 bits
//! of the quotient, and systems that set it to round to fewer bits.

mod assemble;
mod residents;

use crate::clif::{Expr, Inspect, Intrinsic, Symbol, Tier, WIDE, intern};
use crate::opt::analysis::use_counts;
use crate::opt::edit::{analyse, before, before_end, replace_operand};
use crate::opt::{Changes, Definition, Environment, Graph};
use alphac_runtime::abi::{Function::WideFromInteger, Word};
use alphac_runtime::float::Operator;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{F64, I16, I64};
use cranelift_codegen::ir::{
    Function, Inst, InstBuilder, MemFlagsData, Opcode, StackSlot, StackSlotData, StackSlotKind,
    Value,
};
use target_lexicon::{Architecture, OperatingSystem};

pub const PASS: Definition = Definition::new("x87", use_x87, Changes::Edges);

/// The bytes that each number has in a kernel's memory.
const PLACE_BYTES: usize = 16;
/// Each operation looks through all the numbers of its kernel.
const MAX_TERMS: usize = 64;
const FLAGS: MemFlagsData = MemFlagsData::new().with_notrap();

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
    value: Value,
    /// Its operator and operands. An input has none.
    source: Option<(Operator, [usize; 2])>,
    /// How many operands in the kernel it has yet to be.
    uses: u32,
    is_output: bool,
    /// It as a 64-bit float, if it is a constant or an integer. Those load faster.
    narrow: Option<Expr>,
    /// The home that an input is read from, or that a result is left in.
    home: Option<usize>,
}

fn use_x87(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let triple = environment.isa.triple();
    let is_wide = |intrinsic| match intrinsic {
        Intrinsic::Runtime(callee) => callee.signature().result == [Word::Wide],
        _ => false,
    };
    if triple.architecture != Architecture::X86_64
        || triple.operating_system != OperatingSystem::Linux
        || !function.imports(is_wide)
    {
        return false;
    }

    // Group the operations, and choose what stays in the x87 between the groups.
    recompute_products(function, graph);
    let has_residences =
        environment.tier == Tier::Optimised && residents::split_exits(function, graph);
    let with_exits = has_residences.then(|| analyse(function));
    let graph = with_exits.as_ref().unwrap_or(graph);
    let insts: Vec<_> = function.insts(&graph.order).collect();
    let mut kernels = gather(function, &insts);
    let Some(max) = kernels.iter().map(|kernel| kernel.terms.len()).max() else { return false };
    let residences =
        if has_residences { residents::choose(function, graph, &mut kernels) } else { Vec::new() };

    let uses = use_counts(function, graph);
    let shared = places(function, max);
    let mut replaced = Vec::new();
    for mut kernel in kernels {
        for term in kernel.terms.iter_mut().filter(|term| term.source.is_some()) {
            term.is_output |= term.home.is_none() && uses[term.value] > term.uses;
            replaced.extend(function.definition(term.value));
        }
        call_kernel(function, graph, &mut kernel, shared);
    }
    // A kernel goes before an instruction that may belong to the next, so none is removed until all
    // are placed.
    for inst in replaced {
        function.layout.remove_inst(inst);
    }
    residents::move_in_and_out(function, graph, &residences);
    true
}

/// The operator and operands of `inst`, if it is arithmetic that the x87 has.
fn operation(function: &Function, inst: Inst) -> Option<(Operator, [Value; 2])> {
    let result = function.result(inst).filter(|&result| function.type_of(result) == WIDE)?;
    let (operator, left, right) = function.expr(result).float_arithmetic()?;
    (!matches!(operator, Operator::Power | Operator::Remainder))
        .then_some((operator, [left, right]))
}

/// Groups the operations among `insts`. A kernel ends where its block does, or where something else
/// needs a result.
fn gather(function: &Function, insts: &[Inst]) -> Vec<Kernel> {
    let mut kernels = Vec::new();
    let mut terms = Vec::<Term>::new();
    let term = |value, source| {
        let narrow = match function.expr(value) {
            Expr::Apply(WideFromInteger, whole) => Some(Expr::Unary(Opcode::FcvtFromSint, whole)),
            _ => function.float_constant(value).map(Expr::float),
        };
        Term { value, source, uses: 0, is_output: false, narrow, home: None }
    };
    for &inst in insts {
        let operation = operation(function, inst);
        let is_result =
            |value| terms.iter().any(|term| term.source.is_some() && term.value == value);
        let cannot_wait = operation.is_none()
            && (function.opcode(inst).is_terminator()
                || function.dfg.inst_values(inst).any(is_result));
        if !terms.is_empty() && (cannot_wait || terms.len() > MAX_TERMS) {
            kernels.push(Kernel { next: inst, terms: std::mem::take(&mut terms), homes: 0 });
        }

        let Some((operator, operands)) = operation else { continue };
        let operands = operands.map(|value| {
            let index = terms.iter().position(|term| term.value == value).unwrap_or(terms.len());
            if index == terms.len() {
                terms.push(term(value, None));
            }
            terms[index].uses += 1;
            index
        });
        terms.push(term(function.dfg.first_result(inst), Some((operator, operands))));
    }
    kernels
}

/// Has each block redo the sums and products of older numbers that it takes from another block of
/// its loop. That is quicker than the way through memory.
fn recompute_products(function: &mut Function, graph: &Graph) {
    let insts: Vec<_> = function.insts(&graph.order).collect();
    for inst in insts {
        let Some((_, operands)) = operation(function, inst) else { continue };
        for operand in operands {
            let source = |value| operation(function, function.definition(value)?);
            let [defining, block] = [function.defining_block(operand), function.block_of(inst)];
            if let Some((Operator::Add | Operator::Subtract | Operator::Multiply, older)) =
                source(operand)
                && older.iter().all(|&older| source(older).is_none())
                && defining != block
                && graph.depth(defining) == graph.depth(block)
                && function.dfg.inst_args(inst).contains(&operand)
            {
                let again = function.expr(operand).insert(WIDE, &mut before(function, inst));
                replace_operand(function, inst, operand, again);
            }
        }
    }
}

/// Room on the stack for `count` numbers.
fn places(function: &mut Function, count: usize) -> StackSlot {
    let bytes = (PLACE_BYTES * count) as u32;
    function.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, bytes, 4))
}

/// Calls the machine code `code` on the memory at `start`.
fn call(code: &[u8], start: Value, at: &mut FuncCursor) {
    let kernel = Symbol::Kernel(intern(at.func, code) as u32).import(at.func, true);
    at.ins().call(kernel, &[start]);
}

fn store(value: Value, start: Value, place: usize, at: &mut FuncCursor) {
    let offset = (PLACE_BYTES * place) as i32;
    let (low, high) = at.ins().isplit(value);
    at.ins().store(FLAGS, low, start, offset);
    at.ins().istore16(FLAGS, high, start, offset + 8);
}

fn load(start: Value, place: usize, at: &mut FuncCursor) -> Value {
    let offset = (PLACE_BYTES * place) as i32;
    let low = at.ins().load(I64, FLAGS, start, offset);
    let high = at.ins().load(I16, FLAGS, start, offset + 8);
    let high = at.ins().uextend(I64, high);
    at.ins().iconcat(low, high)
}

/// Stores the inputs of `kernel`, calls it, and has its outputs' names stand for loads.
fn call_kernel(function: &mut Function, graph: &Graph, kernel: &mut Kernel, shared: StackSlot) {
    // One call stands for several lines, and is given the first.
    let first = kernel.terms.iter().find(|term| term.source.is_some());
    let srcloc = first.and_then(|term| function.srcloc_of(term.value)).unwrap_or_default();

    // In a loop it has memory of its own, so what is invariant there is stored only once.
    let block = function.block_of(kernel.next);
    let around = graph.loops.iter().rfind(|around| graph.contains(around, block));
    let memory = if around.is_some() { places(function, kernel.terms.len()) } else { shared };
    for (place, term) in kernel.terms.iter().enumerate() {
        if term.source.is_some() || term.home.is_some() {
            continue;
        }
        let is_constant = term.narrow.is_some_and(Expr::is_constant);
        let mut at = match around {
            Some(around) if is_constant || graph.is_invariant(function, around, term.value) => {
                before_end(function, around.preheader)
            }
            _ => before(function, kernel.next).with_srcloc(srcloc),
        };
        let start = at.ins().stack_addr(I64, memory, 0);
        match term.narrow.map(|narrow| narrow.insert(F64, &mut at)) {
            Some(narrow) => _ = at.ins().store(FLAGS, narrow, start, (PLACE_BYTES * place) as i32),
            None => store(term.value, start, place, &mut at),
        }
    }

    let code = assemble::kernel(kernel);
    let mut at = before(function, kernel.next).with_srcloc(srcloc);
    let start = at.ins().stack_addr(I64, memory, 0);
    call(&code, start, &mut at);
    for (place, term) in kernel.terms.iter().enumerate().filter(|(_, term)| term.is_output) {
        let loaded = load(start, place, &mut at);
        let inst = at.func.dfg.value_def(term.value).unwrap_inst();
        at.func.dfg.clear_results(inst);
        at.func.dfg.change_to_alias(term.value, loaded);
    }
}
