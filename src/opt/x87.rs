//! Gives the arithmetic on 80-bit floats to the x87, where there is one.
//!
//! ```text
//! v3 = WideApply(mul, v1, v2)            store v1 and v2 on the stack
//! v4 = WideApply(add, v3, v1)     =>     call kernel    ; fld; fld; fmul; fadd; fstp
//!                                        v4 = load from the stack
//! ```
//!
//! Cranelift has no such type, and moving a number into or out of the x87 takes longer than a division. So all the
//! operations of a block that can wait for one another become one kernel of machine code, which Cranelift only calls.

use super::edit::{before, instructions};
use super::{Environment, Graph};
use crate::clif::{Inspect, Intrinsic, Symbol, intern};
use alphac_runtime::abi::Function as Callee;
use alphac_runtime::float::{Number, Operator, Wide};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::types::{I16, I64};
use cranelift_codegen::ir::{
    Function, Inst, InstBuilder, MemFlagsData, StackSlot, StackSlotData, StackSlotKind, Value,
};
use target_lexicon::{Architecture, OperatingSystem};

/// The x87 has eight registers, and an operation needs two more than it leaves filled.
const MOST_HELD: usize = 6;
/// The bytes that each number has in a kernel's memory.
const PLACE_BYTES: usize = 16;
/// Each operation looks through all the numbers of its kernel.
const MOST_OPERATIONS: usize = 64;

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
}

pub fn use_x87(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    // Other systems set the x87 to round to fewer bits.
    let triple = environment.isa.triple();
    let is_imported =
        function.dfg.ext_funcs.keys().any(|callee| {
            Symbol::of(function, callee) == Some(Symbol::Intrinsic(Intrinsic::Runtime(Callee::WideApply)))
        });
    if !is_imported || (triple.architecture, triple.operating_system) != (Architecture::X86_64, OperatingSystem::Linux)
    {
        return false;
    }
    recompute_products(function, graph);
    let mut uses = SecondaryMap::<Value, u32>::new();
    let insts = Vec::from_iter(graph.order.iter().flat_map(|&block| instructions(function, block)));
    insts.iter().flat_map(|&inst| function.dfg.inst_values(inst)).for_each(|value| uses[value] += 1);

    let (mut kernels, mut terms) = (Vec::new(), Vec::<Term>::new());
    for inst in insts {
        let operation = operation(function, inst);
        let is_result = |value| terms.iter().any(|term| term.source.is_some() && term.words.contains(&value));
        let cannot_wait = operation.is_none()
            && (function.dfg.insts[inst].opcode().is_terminator() || function.dfg.inst_values(inst).any(is_result));
        if !terms.is_empty() && (cannot_wait || terms.len() > MOST_OPERATIONS) {
            kernels.push((inst, std::mem::take(&mut terms)));
        }
        let Some((operator, operands)) = operation else { continue };
        let operands = operands.map(|words| {
            let index = terms.iter().position(|term| term.words == words).unwrap_or(terms.len());
            if index == terms.len() {
                terms.push(Term {
                    words,
                    source: None,
                    uses: 0,
                    is_output: false,
                    narrow: constant(function, words).and_then(Wide::as_f64),
                });
            }
            terms[index].uses += 1;
            index
        });
        let words = function.dfg.inst_results(inst).try_into().expect("it has two words");
        terms.push(Term { words, source: Some((inst, operator, operands)), uses: 0, is_output: false, narrow: None });
    }
    let Some(most) = kernels.iter().map(|(_, terms)| terms.len()).max() else { return false };
    let memory = function.create_sized_stack_slot(StackSlotData::new(
        StackSlotKind::ExplicitSlot,
        (PLACE_BYTES * most) as u32,
        4,
    ));
    for (next, mut terms) in kernels {
        for term in terms.iter_mut().filter(|term| term.source.is_some()) {
            term.is_output = term.words.iter().any(|&word| uses[word] != term.uses);
        }
        call_kernel(function, next, &mut terms, memory);
    }
    // A kernel goes before an instruction that may belong to the next, so none is removed until all are placed.
    for inst in Vec::from_iter(graph.order.iter().flat_map(|&block| instructions(function, block))) {
        if function.intrinsic(inst) == Some(Intrinsic::Runtime(Callee::WideApply)) && !function.dfg.has_results(inst) {
            function.layout.remove_inst(inst);
        }
    }
    true
}

/// Has each block redo the sums and products of older numbers that it takes from another block of its loop. That is
/// quicker than the way through memory.
fn recompute_products(function: &mut Function, graph: &Graph) {
    for (block, inst) in Vec::from_iter(
        graph.order.iter().flat_map(|&block| function.layout.block_insts(block).map(move |inst| (block, inst))),
    ) {
        for [low, high] in operation(function, inst).into_iter().flat_map(|(_, operands)| operands) {
            let source = |word| {
                function.dfg.value_def(word).inst().and_then(|source| Some((source, operation(function, source)?)))
            };
            if function.dfg.inst_args(inst).contains(&low)
                && let Some((earlier, (Operator::Add | Operator::Subtract | Operator::Multiply, operands))) =
                    source(low)
                && function.home(low) != block
                && graph.depth(function.home(low)) == graph.depth(block)
                && function.dfg.inst_results(earlier) == [low, high]
                && operands.iter().all(|&[word, _]| source(word).is_none())
            {
                let copy = function.dfg.clone_inst(earlier);
                function.layout.insert_inst(copy, inst);
                let renamed = [0, 1].map(|index| function.dfg.inst_results(copy)[index]);
                function.dfg.map_inst_values(inst, |value| {
                    [low, high].iter().position(|&word| word == value).map_or(value, |index| renamed[index])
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
    let [left, right] = [1, 3].map(|first| [first, first + 1].map(|index| function.argument(inst, index)));
    match [Add, Subtract, Multiply, Divide, Remainder, Power].into_iter().find(|&operator| operator as i64 == code)? {
        // The runtime's `pow` makes the same exception.
        Power => (constant(function, right)?.0 == Wide::from_decimal("2").0).then_some((Multiply, [left, left])),
        operator => Some((operator, [left, right])),
    }
}

/// Replaces the operations of `terms` by a call before `next`.
fn call_kernel(function: &mut Function, next: Inst, terms: &mut [Term], memory: StackSlot) {
    let code = assemble(terms);
    let kernel = Symbol::Kernel(intern(function, &code) as u32).import(function, true);
    let (flags, mut at) = (MemFlagsData::new().with_notrap(), before(function, next));
    let start = at.ins().stack_addr(I64, memory, 0);
    let places = || terms.iter().zip((0..).step_by(PLACE_BYTES));
    for (term, place) in places().filter(|(term, _)| term.source.is_none()) {
        match term.narrow {
            Some(narrow) => {
                let bits = at.ins().iconst(I64, narrow.to_bits() as i64);
                at.ins().store(flags, bits, start, place);
            }
            None => {
                at.ins().store(flags, term.words[0], start, place);
                at.ins().istore16(flags, term.words[1], start, place + 8);
            }
        }
    }
    at.ins().call(kernel, &[start]);
    for (term, place) in places() {
        let Some((inst, ..)) = term.source else { continue };
        at.func.dfg.clear_results(inst);
        if term.is_output {
            let (low, high) = (at.ins().load(I64, flags, start, place), at.ins().load(I16, flags, start, place + 8));
            let high = at.ins().uextend(I64, high);
            at.func.dfg.change_to_alias(term.words[0], low);
            at.func.dfg.change_to_alias(term.words[1], high);
        }
    }
}

/// The machine code of a kernel. Its argument, in `rdi`, is its memory, and it changes no other register.
fn assemble(terms: &mut [Term]) -> Vec<u8> {
    let in_memory = terms.iter().map(|term| term.source.is_none()).collect();
    let mut x87 = Assembler { code: Vec::new(), held: Vec::new(), in_memory };
    for index in 0..terms.len() {
        let Some((_, operator, [left, right])) = terms[index].source else { continue };
        while x87.held.len() > MOST_HELD - usize::from(operator == Operator::Remainder) {
            x87.release(x87.held[0], true);
        }
        if operator == Operator::Remainder || !x87.held.contains(&right) {
            x87.push(right, &terms[right]);
        }
        x87.push(left, &terms[left]);
        x87.held.pop();
        let register = 1 + x87.register(right).expect("it was pushed");
        match operator {
            Operator::Add => x87.code.extend([0xd8, 0xc0 + register]),
            Operator::Multiply => x87.code.extend([0xd8, 0xc8 + register]),
            Operator::Subtract => x87.code.extend([0xd8, 0xe0 + register]),
            Operator::Divide => x87.code.extend([0xd8, 0xf0 + register]),
            _ => {
                // push rax; again: fprem; fnstsw ax; test ah, 4; jnz again; pop rax; fstp st1
                x87.code.extend([0x50, 0xd9, 0xf8, 0xdf, 0xe0, 0xf6, 0xc4, 0x04, 0x75, 0xf7, 0x58, 0xdd, 0xd9]);
                x87.held.pop();
            }
        }
        x87.held.push(index);
        [left, right].into_iter().for_each(|operand| terms[operand].uses -= 1);
        for term in [left, right, index].into_iter().filter(|&term| terms[term].uses == 0) {
            x87.release(term, terms[term].is_output);
        }
    }
    // ret
    x87.code.push(0xc3);
    x87.code
}

struct Assembler {
    code: Vec<u8>,
    /// The terms on the x87's stack, with the top last.
    held: Vec<usize>,
    in_memory: Vec<bool>,
}

impl Assembler {
    fn register(&self, term: usize) -> Option<u8> {
        self.held.iter().rev().position(|&held| held == term).map(|register| register as u8)
    }

    /// An instruction on `[rdi + place]`.
    fn on_place(&mut self, opcode: [u8; 2], term: usize) {
        self.code.extend(opcode.into_iter().chain(((PLACE_BYTES * term) as u32).to_le_bytes()));
    }

    /// `fld`
    fn push(&mut self, index: usize, term: &Term) {
        match self.register(index) {
            Some(register) => self.code.extend([0xd9, 0xc0 + register]),
            None => self.on_place(if term.narrow.is_some() { [0xdd, 0x87] } else { [0xdb, 0xaf] }, index),
        }
        self.held.push(index);
    }

    /// Takes `term` off the stack by `fxch` and `fstp`, and leaves it in memory if it `is_needed`.
    fn release(&mut self, term: usize, is_needed: bool) {
        let Some(register) = self.register(term) else { return };
        self.held.swap_remove(self.held.len() - 1 - usize::from(register));
        if is_needed && !std::mem::replace(&mut self.in_memory[term], true) {
            self.code.extend([0xd9, 0xc8 + register].into_iter().filter(|_| register > 0));
            self.on_place([0xdb, 0xbf], term);
        } else {
            self.code.extend([0xdd, 0xd8 + register]);
        }
    }
}
