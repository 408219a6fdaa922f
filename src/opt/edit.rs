//! Small changes to a function that several passes make.

use crate::clif::Inspect;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{
    Block, BlockArg, BlockCall, Function, Inst, InstBuilder, Value, ValueListPool,
};
use smallvec::SmallVec;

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
        let real = SmallVec::<[Value; 8]>::from_iter(
            dfg.inst_values(inst).map(|value| function.real(value)),
        );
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

/// Makes the terminator `inst` a jump along `edge`.
pub fn take_edge(function: &mut Function, inst: Inst, edge: BlockCall) {
    let (target, passed) = (function.target(edge), arguments(function.passed(edge)));
    function.replace(inst).jump(target, &passed);
}

/// A new, empty block after `previous`, as cold as that.
pub fn block_after(function: &mut Function, previous: Block) -> Block {
    let block = function.dfg.make_block();
    function.layout.insert_block_after(block, previous);
    if function.layout.is_cold(previous) {
        function.layout.set_cold(block);
    }
    block
}

/// Puts a new block on the edge at `index` of the terminator of `from`.
pub fn split_edge(function: &mut Function, from: Block, index: usize) -> Block {
    let (inst, block) = (function.terminator(from), block_after(function, from));
    let direct = function.dfg.block_call(block, []);
    let edge = std::mem::replace(&mut edges_mut(function, inst).0[index], direct);
    let (target, passed) = (function.target(edge), arguments(function.passed(edge)));
    FuncCursor::new(function).at_bottom(block).ins().jump(target, &passed);
    block
}

/// The instructions of `block` as they are now, so that it can be changed on the way.
pub fn instructions(function: &Function, block: Block) -> SmallVec<[Inst; 32]> {
    function.layout.block_insts(block).collect()
}
