//! Runs a chain of tests for each key, for as long as the key decides all that it does (partial
//! evaluation). It skips only blocks whose values are used nowhere else, so a jump from the head
//! to the outcome leaves every use its definition.

use crate::clif::{Expr, Inspect, wrap};
use crate::opt::analysis::fold::{Width, compare, fold};
use crate::opt::{Environment, Graph, transform::merge_output::known_output};
use cranelift_codegen::ir::{Block, Function, Opcode, Value};
use rustc_hash::{FxHashMap, FxHashSet};

/// It starts at the branch of `head`, and has so many `tests`. There is an outcome for each key.
pub struct Chain {
    pub head: Block,
    pub key: Value,
    pub tests: usize,
    pub outcomes: Vec<Outcome>,
}

/// Where a key leads. `values` are the target's arguments, and then the bytes that are written.
pub struct Outcome {
    pub key: usize,
    pub target: Block,
    pub values: Vec<Sum>,
}

/// A *base* from before the chain, if any, plus a constant whose sign is extended.
pub type Sum = (Option<Value>, i64);
type Known = [(Value, Sum)];
const DEPTH: u32 = 4;

pub fn chains(function: &Function, graph: &Graph, environment: &Environment) -> Vec<Chain> {
    // Find the hot tests of each value against a byte, and the blocks that cannot be skipped.
    let mut heads = Vec::new();
    let mut limits = FxHashMap::<_, Vec<_>>::default();
    let mut ends = FxHashSet::default();
    for &block in &graph.order {
        if let Some((condition, _)) = function.branch(function.terminator(block))
            && let Expr::Compare(_, left, right) = function.expr(condition)
            && let (key, offset) = function.split_offset(left)
            && let Some(limit @ 0..256) = function.constant(right).map(|it| it.wrapping_sub(offset))
            && environment.repeats(graph, block)
        {
            heads.push((block, key));
            limits.entry(key).or_default().push(limit as usize + 1);
        }
        let used = function.layout.block_insts(block).flat_map(|it| function.dfg.inst_values(it));
        ends.extend(used.map(|it| function.defining_block(it)).filter(|&home| home != block));
        ends.extend(graph.is_reentered(block).then_some(block));
    }

    let mut chains = Vec::new();
    let mut skipped = FxHashSet::default();
    for (head, key) in heads {
        if limits[&key].len() <= super::MIN_SAVED || skipped.contains(&head) {
            continue;
        }
        let mut tests = FxHashSet::default();
        let mut outcomes = Vec::new();
        for number in 0..limits[&key].iter().max().expect("it is tested").next_power_of_two() {
            let mut known = vec![(key, (None, wrap(function.type_of(key), number as i64)))];
            let (mut block, mut text, mut outcome) = (head, Vec::<u8>::new(), None);
            let is_older = |value| graph.dominates(function.defining_block(value), head);
            while let Some((target, mut values)) = leave(function, &known, block)
                && values.iter().all(|(base, _)| base.is_none_or(is_older))
            {
                tests.extend((function.edges_from(block).len() > 1).then_some(block));
                known.extend(function.dfg.block_params(target).iter().copied().zip(values.clone()));
                values.extend(text.iter().map(|&byte| (None, byte.into())));
                (block, outcome) = (target, Some(Outcome { key: number, target, values }));
                let can_skip = !ends.contains(&block) && graph.dominates(head, block);
                if !can_skip || write(function, &known, block, &mut text).is_none() {
                    break;
                }
            }
            outcomes.push(outcome.expect("the key decides the head's test"));
        }
        chains.push(Chain { head, key, tests: tests.len(), outcomes });
        skipped.extend(tests);
    }
    chains
}

/// Runs `block`, whose effects must all be writes of a few known bytes. It adds those to `text`.
fn write(function: &Function, known: &Known, block: Block, text: &mut Vec<u8>) -> Option<()> {
    let insts = function.layout.block_insts(block).filter(|&it| it != function.terminator(block));
    for inst in insts.filter(|&inst| !function.is_pure(inst)) {
        text.extend(known_output(function, inst, &|it| constant(function, known, it, DEPTH))?);
    }
    (text.len() <= 8).then_some(())
}

/// Where `block` goes and with what, if that is `known`.
fn leave(function: &Function, known: &Known, block: Block) -> Option<(Block, Vec<Sum>)> {
    let last = function.terminator(block);
    let edge = match function.branch(last) {
        Some((test, edges)) => edges[usize::from(constant(function, known, test, DEPTH)? == 0)],
        None => function.jump(last)?,
    };
    let values = function.passed(edge).map(|value| evaluate(function, known, value, DEPTH));
    Some((function.target(edge), values.collect()))
}

fn constant(function: &Function, known: &Known, value: Value, depth: u32) -> Option<i64> {
    let (base, offset) = evaluate(function, known, value, depth);
    base.is_none().then_some(offset)
}

/// What `value` comes to, looking through at most `depth` instructions.
fn evaluate(function: &Function, known: &Known, value: Value, depth: u32) -> Sum {
    let sum = |operand| evaluate(function, known, operand, depth - 1);
    let of = |operand| constant(function, known, operand, depth - 1);
    let width = |value| Width::from(function.type_of(value));
    let folded = || match function.expr(value) {
        Expr::Integer(constant) => Some((None, constant)),
        _ if depth == 0 => None,
        Expr::Unary(Opcode::Uextend, it) => Some((None, width(it).unsigned(of(it)?) as i64)),
        Expr::Binary(opcode, a, b) => {
            let (base, a) = Some(sum(a)).filter(|it| it.0.is_none() || opcode == Opcode::Iadd)?;
            Some((base, fold(opcode, width(value), a, of(b)?)?))
        }
        Expr::Compare(test, a, b) => Some((None, compare(test, of(a)?, of(b)?).into())),
        Expr::Select(test, a, b) => Some(sum(if of(test)? != 0 { a } else { b })),
        _ => None,
    };
    let bound = known.iter().find(|it| it.0 == value).map(|it| it.1);
    bound.or_else(folded).unwrap_or((Some(value), 0))
}
