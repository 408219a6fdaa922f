//! Runs exact integers as machine words, for as long as they stay *small*: below 2^61 in size, where
//! each is its own word. Any other is a *handle* of a big integer. Once simplified:
//!
//! ```text
//! v2 = Multiply(v1, v1)          brif (v1 is not below 2^30 in size), fall_back, next
//! v3 = Add(v2, 1)          =>    next: v2 = imul v1, v1; v3 = iadd v2, 1
//! ```
//!
//! A guard that fails goes to a copy of the function, which starts again from the last effect (see
//! [`fallback`]). Unlike a slow path it never rejoins, so range analysis can remove later guards.
//!
//! Operands are held to ranges in which they are small, and so is their sum. A product saturates and
//! is guarded afterwards. A division is held to a positive divisor and a dividend that is not
//! negative, where it cannot fault and rounds down. So each result is the exact one.
//!
//! A product that is only divided, before any effect, is never seen as an exact integer. It may be
//! any word from 0 up but the largest, which means that it has saturated.

use crate::clif::{Expr, Inspect};
use crate::opt::analysis::ranges::exact_operator;
use crate::opt::analysis::{incoming_edges::IncomingEdges, use_counts};
use crate::opt::edit::{before, before_end, fallback, set_argument};
use crate::opt::{Changes, Definition, Environment, Graph, Loop, Range};
use alphac_runtime::abi::Function as Callee;
use alphac_runtime::exact::{Int, Operator};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Function, Inst, InstBuilder, Value, types::I64};
use rustc_hash::FxHashMap;
use std::iter::successors;

pub const PASS: Definition = Definition::new("small-integers", speculate, Changes::Edges);

/// The sum of two such is small.
const MAX_OPERAND: i64 = Int::SMALL_LIMIT / 2 - 1;
/// What is not computed here is held to less, so that a few sums in a row need no more guards.
const MAX_GIVEN: i64 = MAX_OPERAND / 16;

/// The function is duplicated, and among more operations than this few are likely to be hot.
const MAX_OPERATIONS: usize = 128;

fn speculate(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    // Choose the operations in loops, and the range that each of their values needs.
    let mut operations = FxHashMap::default();
    let mut needed = FxHashMap::<Value, Range>::default();
    for inst in function.insts(&graph.order) {
        let block = function.block_of(inst);
        let Some(operator) = function.runtime_call(inst).and_then(exact_operator) else { continue };
        let operands = [0, 1].map(|index| function.argument(inst, index));
        let ranges = operand_ranges(function, operator, operands);
        let fits = |(&operand, range): (&Value, Range)| {
            function.constant(operand).is_none_or(|constant| range.contains(constant))
        };
        if !environment.repeats(graph, block)
            || function.is_cold(block)
            || !operands.iter().zip(ranges).all(fits)
        {
            continue;
        }
        let result = function.dfg.first_result(inst);
        let checked = matches!(operator, Operator::Multiply | Operator::Divide)
            .then_some((result, Range::within(MAX_OPERAND)));
        for (value, range) in operands.into_iter().zip(ranges).chain(checked) {
            let is_computed =
                function.definition(value).is_some_and(|inst| operations.contains_key(&inst));
            let max = if is_computed || value == result { MAX_OPERAND } else { MAX_GIVEN };
            let known = needed.entry(value).or_insert(Range::within(max));
            *known = known.intersection(range).expect("each has 1 in it");
        }
        operations.insert(inst, operator);
    }

    // A single operation needs one check either way, unless it counts down.
    let countdowns: Vec<_> =
        function.insts(&graph.order).filter_map(|inst| countdown(function, inst)).collect();
    if operations.len() + countdowns.len().min(1) < 2 || operations.len() > MAX_OPERATIONS {
        return false;
    }

    // A loop's variables are guarded where they start, so one that goes only one way has only that
    // side left to guard. A countdown that starts above 0 has neither.
    let incoming = IncomingEdges::new(function, &graph.order);
    for around @ &Loop { header, preheader, .. } in &graph.loops {
        for (position, &parameter) in function.dfg.block_params(header).to_vec().iter().enumerate()
        {
            let start = function.passed_at(function.edges_from(preheader)[0], position);
            if needed.contains_key(&parameter) && function.constant(start).is_none() {
                let always = |block| graph.latches(around).all(|it| graph.dominates(block, it));
                let returns = |next| incoming.arguments(function, parameter).any(|it| it == next);
                let counts_down = countdowns.iter().any(|&(counter, next)| {
                    counter == parameter && returns(next) && always(function.defining_block(next))
                });
                // A select is the copy in which the collector still sees a handle.
                let start = before_end(function, preheader).ins().select(start, start, start);
                set_argument(function, preheader, header, position, start);
                needed
                    .insert(start, Range::new(if counts_down { 1 } else { -MAX_GIVEN }, MAX_GIVEN));
            }
        }
    }
    let uses = use_counts(function, graph);
    for (&division, _) in operations.iter().filter(|(_, operator)| **operator == Operator::Divide) {
        let dividend = function.argument(division, 0);
        let earlier = successors(function.layout.prev_inst(division), |&inst| {
            function.layout.prev_inst(inst)
        });
        let mut stretch =
            earlier.take_while(|inst| function.is_pure(*inst) || operations.contains_key(inst));
        let product = stretch.find(|&inst| function.result(inst) == Some(dividend));
        if uses[dividend] == 1
            && product.is_some_and(|inst| operations.get(&inst) == Some(&Operator::Multiply))
        {
            needed.insert(dividend, Range::new(0, i64::MAX - 1));
        }
    }

    needed.retain(|&value, _| function.constant(value).is_none());
    let is_wanted = |function: &Function, value| {
        needed.contains_key(&value)
            || function.definition(value).is_some_and(|inst| operations.contains_key(&inst))
    };
    let replaces = |inst| operations.contains_key(&inst);
    let Some((guarded, copies)) = fallback::prepare(function, graph, is_wanted, replaces) else {
        return true;
    };

    // Each result keeps its name, since the copy has a value for it too.
    for (index, guarded) in (0..).zip(guarded) {
        if let Some(inst) = function.definition(guarded.value)
            && let Some(operator) = operations.get(&inst)
        {
            let [left, right] = [0, 1].map(|index| function.argument(inst, index));
            match operator {
                Operator::Add => function.replace(inst).iadd(left, right),
                Operator::Subtract => function.replace(inst).isub(left, right),
                Operator::Divide => function.replace(inst).udiv(left, right),
                Operator::Multiply => {
                    let at = &mut before(function, inst);
                    let product =
                        Expr::Call(Callee::SaturatingMultiply, left, right).insert(I64, at);
                    let zero = at.ins().iconst(I64, 0);
                    function.replace(inst).iadd(product, zero)
                }
            };
        }
        if let Some(&range) = needed.get(&guarded.value) {
            // A later guard allows a little more, so that it follows from an earlier one and a step.
            let is_given = range == Range::within(MAX_GIVEN);
            let range = if is_given { Range::within(MAX_GIVEN + (index << 32)) } else { range };
            guarded.guards(function).within(guarded.value, range);
        }
    }
    copies.repair_ssa(function);
    true
}

/// x and `x - 1`, if `inst` tests whether that is 0.
fn countdown(function: &Function, inst: Inst) -> Option<(Value, Value)> {
    let Expr::Compare(test, next, end) = function.expr(function.result(inst)?) else { return None };
    let (IntCC::Equal | IntCC::NotEqual) = test else { return None };
    let Expr::Call(Callee::Add, counter, step) = function.expr(next) else { return None };
    ([end, step].map(|it| function.constant(it)) == [Some(0), Some(-1)]).then_some((counter, next))
}

/// A product has a guard of its own. Where its range can be had from the operands', ranges will
/// remove that.
fn operand_ranges(
    function: &Function,
    operator: Operator,
    [left, right]: [Value; 2],
) -> [Range; 2] {
    let any = Range::within(MAX_OPERAND);
    match (operator, function.constant(right)) {
        (Operator::Multiply, Some(factor)) => {
            [Range::within((MAX_OPERAND / factor.abs().max(1)).max(1)), any]
        }
        (Operator::Multiply, None) if left == right => [Range::within(MAX_OPERAND.isqrt()); 2],
        (Operator::Divide, _) => [Range::new(0, MAX_OPERAND), Range::new(1, MAX_OPERAND)],
        _ => [any; 2],
    }
}
