//! Runs floats that are whole as integers, where that makes a `mod` a machine remainder (LuaJIT's
//! narrowing).
//!
//! ```text
//! v2 = fadd v1, 1.0                 v2 = PackedAdd(v1, 1)
//! v3 = Remainder(v2, 10.0)    =>    v3 = PackedRemainder(v2, 10)
//! WriteFloat(v3)                    WriteFloat(Unpack(v3))
//! ```
//!
//! A [`Packed`] number can hold any float, and its operations round as floats do. So inference only
//! has to be right about what pays. Ranges then turn most of those operations into machine
//! instructions.

use crate::clif::{Expr, Inspect, Intrinsic};
use crate::opt::analysis::entrances::{Entrance, Entrances};
use crate::opt::analysis::signed_zeros::signed_zeros;
use crate::opt::edit::{before, edges_mut, instructions, replace};
use crate::opt::pass::{Changes, Definition};
use crate::opt::{Environment, Graph};
use alphac_runtime::abi::Function as Callee;
use alphac_runtime::float::Packed;
use cranelift_codegen::entity::EntitySet;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Function, Inst, InstBuilder, Opcode, Value};
use rustc_hash::{FxHashMap, FxHashSet};

pub const PASS: Definition =
    Definition::new("whole-numbers", pack_whole_numbers, Changes::Instructions);

/// How a float is made: by a packed operation on two others, or as a parameter that is given any of
/// these.
struct Made {
    value: Value,
    operation: Option<Callee>,
    operands: Vec<Value>,
}

fn packed_constant(function: &Function, value: Value) -> Option<i64> {
    function
        .float_constant(value)
        .map(|constant| Packed::new(constant).0)
        .filter(|word| word.abs() <= Packed::MOST)
}

fn pack_whole_numbers(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let insts = Vec::from_iter(graph.order.iter().flat_map(|&block| instructions(function, block)));
    let exprs = insts
        .iter()
        .filter_map(|&inst| function.dfg.inst_results(inst).first())
        .map(|&result| (result, function.expr(result)));
    let remainders = FxHashSet::from_iter(
        exprs
            .clone()
            .map(|(_, expr)| expr)
            .filter(|expr| matches!(expr, Expr::Call(Callee::Remainder, ..))),
    );
    if remainders.is_empty() {
        return false;
    }
    let entrances = Entrances::new(function, &graph.order);
    let mut definitions = Vec::from_iter(exprs.clone().filter_map(|(value, expr)| {
        let (operation, left, right) = match expr {
            Expr::Binary(Opcode::Fadd, left, right) => (Callee::PackedAdd, left, right),
            Expr::Binary(Opcode::Fsub, left, right) => (Callee::PackedSubtract, left, right),
            Expr::Binary(Opcode::Fmul, left, right) => (Callee::PackedMultiply, left, right),
            Expr::Call(Callee::Remainder, left, right) => (Callee::PackedRemainder, left, right),
            // A quotient is whole if the remainder was taken off first, and likely to be if it was
            // looked at.
            Expr::Binary(Opcode::Fdiv, left, right) => match function.expr(left) {
                Expr::Binary(Opcode::Fsub, whole, rest)
                    if function.expr(rest) == Expr::Call(Callee::Remainder, whole, right) =>
                {
                    (Callee::PackedQuotient, whole, right)
                }
                _ if remainders.contains(&Expr::Call(Callee::Remainder, left, right)) => {
                    (Callee::PackedDivide, left, right)
                }
                _ => return None,
            },
            _ => return None,
        };
        Some(Made { value, operation: Some(operation), operands: vec![left, right] })
    }));
    for &block in &graph.order {
        for (_, &value) in function
            .dfg
            .block_params(block)
            .iter()
            .enumerate()
            .filter(|&(_, &value)| function.type_of(value) == F64)
        {
            definitions.push(Made {
                value,
                operation: None,
                operands: entrances.incoming(function, value).collect(),
            });
        }
    }
    let comparisons = Vec::from_iter(exprs.filter_map(|(value, expr)| match expr {
        Expr::CompareFloats(condition, left, right) => Some((value, condition, [left, right])),
        _ => None,
    }));

    // Optimistically, every float is whole until one of its operands is found not to be.
    let signed = signed_zeros(function, graph, environment);
    let mut whole = EntitySet::new();
    whole.extend(
        definitions
            .iter()
            .map(|definition| definition.value)
            .filter(|&value| !signed.contains(value)),
    );
    let is_in = |set: &EntitySet<Value>, value: &Value| {
        set.contains(*value) || packed_constant(function, *value).is_some()
    };
    loop {
        let count = definitions.len();
        definitions.retain(|Made { value, operands, .. }| {
            let is_whole =
                whole.contains(*value) && operands.iter().all(|operand| is_in(&whole, operand));
            is_whole || {
                whole.remove(*value);
                false
            }
        });
        if definitions.len() == count {
            break;
        }
    }

    // Only the webs that have a remainder in them are worth packing.
    let mut neighbours = FxHashMap::<Value, Vec<Value>>::default();
    let compared = comparisons.iter().map(|&(_, _, [left, right])| (left, right));
    let computed = definitions.iter().flat_map(|definition| {
        definition.operands.iter().map(|&operand| (definition.value, operand))
    });
    for (first, second) in computed
        .chain(compared)
        .filter(|&(first, second)| whole.contains(first) && whole.contains(second))
    {
        neighbours.entry(first).or_default().push(second);
        neighbours.entry(second).or_default().push(first);
    }
    let is_remainder = |definition: &&Made| definition.operation == Some(Callee::PackedRemainder);
    let (mut chosen, mut waiting) = (
        EntitySet::new(),
        Vec::from_iter(definitions.iter().filter(is_remainder).map(|definition| definition.value)),
    );
    while let Some(value) = waiting.pop() {
        if chosen.insert(value) {
            waiting.extend(neighbours.get(&value).into_iter().flatten());
        }
    }
    definitions.retain(|definition| chosen.contains(definition.value));
    let comparisons = Vec::from_iter(
        comparisons
            .into_iter()
            .filter(|(_, _, operands)| operands.iter().all(|operand| is_in(&chosen, operand))),
    );
    if definitions.is_empty() {
        return false;
    }

    // Each chosen float gets a packed twin. Parameters come first, since anything may use them.
    let mut twins = FxHashMap::default();
    let (parameters, results): (Vec<_>, Vec<_>) =
        definitions.iter().partition(|definition| definition.operation.is_none());
    for definition in &parameters {
        let home = function.home(definition.value);
        twins.insert(definition.value, function.dfg.append_block_param(home, I64));
    }
    let twin = |function: &mut Function, twins: &FxHashMap<Value, Value>, value, user: Inst| {
        match packed_constant(function, value) {
            Some(word) => before(function, user).ins().iconst(I64, word),
            None => twins[&value],
        }
    };
    for Made { value, operation, operands } in results {
        let inst = function.dfg.value_def(*value).unwrap_inst();
        let [left, right] = [0, 1].map(|index| twin(function, &twins, operands[index], inst));
        twins.insert(
            *value,
            Expr::Call(operation.expect("it is a result"), left, right)
                .insert(I64, &mut before(function, inst)),
        );
    }
    for Made { value, operands, .. } in &parameters {
        for (&Entrance { terminator: inst, index: edge }, &operand) in
            entrances.of(function.home(*value)).iter().zip(operands)
        {
            let passed = twin(function, &twins, operand, inst);
            let (edges, pool) = edges_mut(function, inst);
            edges[edge].append_argument(passed, pool);
        }
    }
    for (value, condition, operands) in comparisons {
        let inst = function.dfg.value_def(value).unwrap_inst();
        let (callee, condition) = match condition {
            FloatCC::Equal => (Callee::PackedDiffers, IntCC::Equal),
            FloatCC::NotEqual => (Callee::PackedDiffers, IntCC::NotEqual),
            FloatCC::LessThan => (Callee::PackedOrder, IntCC::SignedLessThan),
            FloatCC::GreaterThan => (Callee::PackedOrder, IntCC::SignedGreaterThan),
            _ => continue,
        };
        let [left, right] = operands.map(|operand| twin(function, &twins, operand, inst));
        let mut at = before(function, inst);
        let sign = Expr::Call(callee, left, right).insert(I64, &mut at);
        let holds = at.ins().icmp_imm_s(condition, sign, 0);
        replace(function, inst, holds);
    }
    // Whatever still wants the float gets it from the twin.
    for Made { value, .. } in &definitions {
        let inst = function.dfg.value_def(*value).inst();
        let next = inst
            .or(function.layout.first_inst(function.home(*value)))
            .expect("a block is not empty");
        let call =
            Intrinsic::Runtime(Callee::Unpack).insert(&[twins[value]], &mut before(function, next));
        let unpacked = function.dfg.first_result(call);
        match inst {
            Some(inst) => replace(function, inst, unpacked),
            None => {
                function.dfg.replace_block_param(*value, F64);
                function.dfg.change_to_alias(*value, unpacked);
            }
        }
    }
    true
}
