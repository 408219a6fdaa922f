//! The tools with which passes change a function. The small ones are here.

pub mod cleanup;
pub mod copies;
pub mod fallback;
pub mod ssa;

use super::Graph;
use super::analysis::graph::BareLoop;
use super::analysis::polynomial::Polynomial;
use crate::clif::{Inspect, integer};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{
    Block, BlockArg, BlockCall, Function, Inst, InstBuilder, Type, Value, ValueListPool,
};
use smallvec::SmallVec;
use std::cmp::Ordering;

/// The graph of `function`, after giving a preheader to each loop that lacks one.
pub fn analyse(function: &mut Function) -> Graph {
    let bare = match Graph::new(function) {
        Ok(graph) => return graph,
        Err(bare) => bare,
    };
    for BareLoop { header, entering } in bare {
        let preheader = function.dfg.make_block();
        function.layout.insert_block(preheader, header);
        if function.is_cold(header) {
            function.layout.set_cold(preheader);
        }
        let passed = arguments(copy_parameters(function, header, preheader));
        FuncCursor::new(function).at_bottom(preheader).ins().jump(header, &passed);
        for terminator in entering {
            redirect(function, function.block_of(terminator), &[header], &[preheader]);
        }
    }
    analyse(function)
}

/// A cursor that inserts before `inst`, on behalf of the same source text.
pub fn before(function: &mut Function, inst: Inst) -> FuncCursor<'_> {
    let mut cursor = FuncCursor::new(function).at_inst(inst);
    cursor.use_srcloc(inst);
    cursor
}

/// A cursor that inserts before the terminator of `block`.
pub fn before_end(function: &mut Function, block: Block) -> FuncCursor<'_> {
    before(function, function.terminator(block))
}

/// Removes `inst`, whose one result becomes another name for `value`.
pub fn replace(function: &mut Function, inst: Inst, value: Value) {
    let result = function.dfg.first_result(inst);
    function.dfg.clear_results(inst);
    function.dfg.change_to_alias(result, value);
    function.layout.remove_inst(inst);
}

/// Has `inst` use `new` wherever it uses `old`.
pub fn replace_operand(function: &mut Function, inst: Inst, old: Value, new: Value) {
    function.dfg.map_inst_values(inst, |value| if value == old { new } else { value });
}

/// Gives the operands of `inst` their own names. Cranelift's way to do so goes through all that was
/// ever removed too.
pub fn resolve_aliases(function: &mut Function, inst: Inst) {
    let dfg = &function.dfg;
    let passes_alias = |edge: &BlockCall| {
        edge.args(&dfg.value_lists)
            .any(|argument| argument.as_value().is_some_and(|value| dfg.value_is_alias(value)))
    };
    if dfg.inst_args(inst).iter().any(|&value| dfg.value_is_alias(value))
        || function.edges(inst).iter().any(passes_alias)
    {
        let real: SmallVec<[Value; 8]> =
            dfg.inst_values(inst).map(|value| function.real(value)).collect();
        function.dfg.overwrite_inst_values(inst, real.into_iter());
    }
}

/// Moves `inst` to just before `next`.
pub fn move_before(function: &mut Function, inst: Inst, next: Inst) {
    function.layout.remove_inst(inst);
    function.layout.insert_inst(inst, next);
}

pub fn edges_mut(function: &mut Function, inst: Inst) -> (&mut [BlockCall], &mut ValueListPool) {
    let dfg = &mut function.stencil.dfg;
    (
        dfg.insts[inst].branch_destination_mut(&mut dfg.jump_tables, &mut dfg.exception_tables),
        &mut dfg.value_lists,
    )
}

pub fn arguments(values: impl IntoIterator<Item = Value>) -> Vec<BlockArg> {
    values.into_iter().map(BlockArg::from).collect()
}

/// Has each edge from `from` to `to` pass `value` at `position`.
pub fn set_argument(
    function: &mut Function,
    from: Block,
    to: Block,
    position: usize,
    value: Value,
) {
    let (edges, pool) = edges_mut(function, function.terminator(from));
    for edge in edges {
        if edge.block(pool) == to {
            let mut passed: Vec<_> = edge.args(pool).collect();
            passed[position] = value.into();
            edge.clear(pool);
            edge.extend(passed, pool);
        }
    }
}

/// Makes the terminator `inst` a jump along `edge`.
pub fn take_edge(function: &mut Function, inst: Inst, edge: BlockCall) {
    let target = function.target(edge);
    let passed = arguments(function.passed(edge));
    function.replace(inst).jump(target, &passed);
}

/// Has each edge of `from` that leads to one of `old` lead to its counterpart in `new`.
pub fn redirect(function: &mut Function, from: Block, old: &[Block], new: &[Block]) {
    let (edges, pool) = edges_mut(function, function.terminator(from));
    for edge in edges {
        if let Some(index) = old.iter().position(|&block| block == edge.block(pool)) {
            edge.set_block(new[index], pool);
        }
    }
}

/// Gives `to` a parameter like each of `from`, and returns those.
pub fn copy_parameters(function: &mut Function, from: Block, to: Block) -> Vec<Value> {
    let types: Vec<_> = function.dfg.block_param_types(from).collect();
    types.into_iter().map(|ty| function.dfg.append_block_param(to, ty)).collect()
}

/// A new, empty block after `previous`, as cold as that.
pub fn block_after(function: &mut Function, previous: Block) -> Block {
    let block = function.dfg.make_block();
    function.layout.insert_block_after(block, previous);
    if function.is_cold(previous) {
        function.layout.set_cold(block);
    }
    block
}

/// Moves `inst` and all after it to a new block, which is returned. The old one is left open.
pub fn split_block(function: &mut Function, inst: Inst) -> Block {
    let is_cold = function.is_cold(function.block_of(inst));
    let rest = function.dfg.make_block();
    function.layout.split_block(rest, inst);
    if is_cold {
        function.layout.set_cold(rest);
    }
    rest
}

/// Puts a new block on the edge at `index` of the terminator of `from`.
pub fn split_edge(function: &mut Function, from: Block, index: usize) -> Block {
    let inst = function.terminator(from);
    let block = block_after(function, from);
    let direct = function.dfg.block_call(block, []);
    let edge = std::mem::replace(&mut edges_mut(function, inst).0[index], direct);
    let target = function.target(edge);
    let passed = arguments(function.passed(edge));
    FuncCursor::new(function).at_bottom(block).ins().jump(target, &passed);
    block
}

/// The instructions of `block` as they are now, so that it can be changed on the way.
pub fn instructions(function: &Function, block: Block) -> SmallVec<[Inst; 32]> {
    function.layout.block_insts(block).collect()
}

/// The values that `inst` uses as they are now, so that it can be changed on the way.
pub fn operands(function: &Function, inst: Inst) -> SmallVec<[Value; 4]> {
    function.dfg.inst_values(inst).collect()
}

/// `value`, which has no sign, as a `ty`.
pub fn resize(value: Value, ty: Type, at: &mut FuncCursor) -> Value {
    match at.func.type_of(value).bits().cmp(&ty.bits()) {
        Ordering::Less => at.ins().uextend(ty, value),
        Ordering::Equal => value,
        Ordering::Greater => at.ins().ireduce(ty, value),
    }
}

/// Computes `polynomial` as a `ty` of its own bits, with each atom under its new `name`.
pub fn evaluate(
    polynomial: &Polynomial,
    ty: Type,
    name: &dyn Fn(Value) -> Value,
    at: &mut FuncCursor,
) -> Value {
    let added = polynomial.terms().filter(|&(_, coefficient)| coefficient > 0);
    let subtracted = polynomial.terms().filter(|&(_, coefficient)| coefficient < 0);
    let mut sum = integer(at.ins(), ty, 0);
    for (monomial, coefficient) in added.chain(subtracted) {
        let mut product = integer(at.ins(), ty, coefficient.wrapping_abs());
        for &atom in monomial {
            let factor = resize(name(atom), ty, at);
            product = at.ins().imul(product, factor);
        }
        sum =
            if coefficient < 0 { at.ins().isub(sum, product) } else { at.ins().iadd(sum, product) };
    }
    sum
}
