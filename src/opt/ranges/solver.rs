//! Finds the range of each integer, and the blocks that can run: abstract interpretation over SSA
//! form, as optimistic as sparse conditional constant propagation (Wegman and Zadeck, TOPLAS 1991).
//!
//! Blocks are swept in the graph's order. When an edge back brings a parameter a value that was not
//! allowed for, its range is widened, all that was learnt since that block is undone, and the sweep
//! goes on from there. So each loop settles before the code after it is looked at.

use super::Range;
use super::intrinsics::{call_range, comparison};
use crate::clif::{Expr, Inspect, Intrinsic, wrap};
use crate::opt::Graph;
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{Block, BlockCall, Function, Inst, Opcode, Value};

/// Past this many sweeps' worth of blocks, loops are assumed to do anything.
const MOST_SWEEPS: usize = 24;

/// A value lies in `range`, and is `base + offset`. Its base is itself if nothing better is known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Fact {
    pub range: Range,
    pub base: Value,
    pub offset: i64,
}

/// A narrower range, for the rest of a block and all that the block dominates.
struct Refinement {
    value: Value,
    block: Block,
    range: Range,
    /// The value's latest refinement before this one, and the latest that holds here too.
    replaced: Option<u32>,
    enclosing: Option<u32>,
}

/// A forward edge that can be taken.
struct Arrival {
    target: Block,
    condition: Option<(Value, bool)>,
    /// Where the facts of its arguments start.
    arguments: usize,
    earlier: Option<u32>,
}

/// What edges back have brought to a parameter. This is never undone.
#[derive(Clone, Copy, Default)]
struct Carried {
    seen: Option<Range>,
    widened: Option<Range>,
    widenings: u8,
    /// Whether it is its own base.
    varies: bool,
}

/// How long each list that can be undone is.
#[derive(Clone, Copy, Default)]
struct Mark {
    refinements: usize,
    arrivals: usize,
    arguments: usize,
    bounds: usize,
}

pub struct Solver<'a> {
    pub function: &'a Function,
    graph: &'a Graph,
    block: Block,
    facts: SecondaryMap<Value, Option<Fact>>,
    carried: SecondaryMap<Value, Carried>,
    is_reentered: SecondaryMap<Block, bool>,
    is_settled: bool,

    refinements: Vec<Refinement>,
    latest_refinement: SecondaryMap<Value, Option<u32>>,
    arrivals: Vec<Arrival>,
    latest_arrival: SecondaryMap<Block, Option<u32>>,
    arguments: Vec<Fact>,
    /// Each value that was compared or divided, with what by. A growing range is likely to stop
    /// there.
    bounds: Vec<(Value, Value)>,
}

/// Shows `visit` each instruction that can run, with what holds before it and the facts of its
/// results.
pub fn solve(function: &Function, graph: &Graph, mut visit: impl FnMut(&Solver, Inst)) {
    let mut solver = Solver {
        function,
        graph,
        block: graph.order[0],
        facts: SecondaryMap::with_capacity(function.dfg.num_values()),
        carried: SecondaryMap::new(),
        is_reentered: SecondaryMap::new(),
        is_settled: false,
        refinements: Vec::new(),
        latest_refinement: SecondaryMap::new(),
        arrivals: Vec::new(),
        latest_arrival: SecondaryMap::new(),
        arguments: Vec::new(),
        bounds: Vec::new(),
    };
    let mut marks = vec![Mark::default(); graph.order.len()];
    let has_cycle = graph.order.iter().any(|&block| graph.is_reentered(block));
    let (mut position, mut budget) = (0, MOST_SWEEPS * graph.order.len());
    while has_cycle && position < graph.order.len() {
        marks[position] = solver.mark();
        match solver.sweep(graph.order[position], &marks, &mut |_, _| {}) {
            Some(_) if budget == 0 => {
                solver.give_up();
                break;
            }
            Some(back) => {
                position = back;
                solver.undo(marks[back]);
            }
            None => position += 1,
        }
        budget = budget.saturating_sub(1);
    }
    // What the edges back really brought may be less than widening allowed for, and is sure to
    // cover every run too.
    solver.undo(Mark::default());
    solver.is_settled = true;
    graph.order.iter().for_each(|&block| _ = solver.sweep(block, &marks, &mut visit));
}

impl Solver<'_> {
    pub fn fact(&self, value: Value) -> Fact {
        let mut fact = self.facts[value].unwrap_or_else(|| self.unknown(value));
        if let Some(refinement) = self.refinement(value) {
            fact.range = self.refinements[refinement as usize].range;
        }
        if let Some(refinement) = (fact.base != value).then(|| self.refinement(fact.base)).flatten()
        {
            let shifted = self.refinements[refinement as usize]
                .range
                .plus(self.function.type_of(value), fact.offset);
            fact.range = fact.range.intersection(shifted).unwrap_or(fact.range);
        }
        fact
    }

    pub fn range(&self, value: Value) -> Range {
        self.fact(value).range
    }

    /// Whether `condition` is not 0, if that is known.
    pub fn holds(&self, condition: Value) -> Option<bool> {
        let range = self.range(condition);
        if range.contains(0) { range.constant().map(|_| false) } else { Some(true) }
    }

    fn unknown(&self, value: Value) -> Fact {
        Fact { range: Range::full(self.function.type_of(value)), base: value, offset: 0 }
    }

    fn refinement(&self, value: Value) -> Option<u32> {
        let mut chain = std::iter::successors(self.latest_refinement[value], |&index| {
            self.refinements[index as usize].enclosing
        });
        chain
            .find(|&index| self.graph.dominates(self.refinements[index as usize].block, self.block))
    }

    fn mark(&self) -> Mark {
        Mark {
            refinements: self.refinements.len(),
            arrivals: self.arrivals.len(),
            arguments: self.arguments.len(),
            bounds: self.bounds.len(),
        }
    }

    fn undo(&mut self, mark: Mark) {
        self.undo_refinements(mark.refinements);
        self.arrivals
            .drain(mark.arrivals..)
            .rev()
            .for_each(|arrival| self.latest_arrival[arrival.target] = arrival.earlier);
        self.arguments.truncate(mark.arguments);
        self.bounds.truncate(mark.bounds);
    }

    fn undo_refinements(&mut self, length: usize) {
        self.refinements
            .drain(length..)
            .rev()
            .for_each(|undone| self.latest_refinement[undone.value] = undone.replaced);
    }

    fn give_up(&mut self) {
        for &block in self.graph.order.iter().filter(|&&block| self.graph.is_reentered(block)) {
            self.is_reentered[block] = true;
            for &parameter in self.function.dfg.block_params(block) {
                let seen = Some(self.unknown(parameter).range);
                self.carried[parameter] = Carried { seen, varies: true, ..Carried::default() };
            }
        }
    }

    /// Goes through `block` if it can run. Returns the position to go back to, if any.
    fn sweep(
        &mut self,
        block: Block,
        marks: &[Mark],
        visit: &mut impl FnMut(&Solver, Inst),
    ) -> Option<usize> {
        let function = self.function;
        self.block = block;
        if !self.enter(block) {
            return None;
        }
        for inst in function.layout.block_insts(block) {
            for &result in function.dfg.inst_results(inst) {
                self.facts[result] = Some(self.evaluate(inst, result));
            }
            visit(self, inst);
            if function.intrinsic(inst) == Some(Intrinsic::FaultIf) {
                if self.holds(function.argument(inst, 0)) == Some(true) {
                    return None;
                }
                self.assume(function.argument(inst, 0), false);
            }
        }
        let last = function.terminator(block);
        let mut back = None;
        for (index, &edge) in function.edges(last).iter().enumerate() {
            let condition = function.branch(last).map(|(condition, _)| (condition, index == 0));
            if condition.is_none_or(|(condition, holds)| self.holds(condition) != Some(!holds)) {
                back = back.into_iter().chain(self.leave(edge, condition, marks)).min();
            }
        }
        back
    }

    /// Joins what the edges into `block` bring, and says whether there are any.
    fn enter(&mut self, block: Block) -> bool {
        let arrivals = || {
            std::iter::successors(self.latest_arrival[block], |&index| {
                self.arrivals[index as usize].earlier
            })
            .map(|index| &self.arrivals[index as usize])
        };
        if arrivals().next().is_none() && !self.is_reentered[block] {
            return block == self.graph.order[0];
        }
        for (index, &parameter) in self.function.dfg.block_params(block).iter().enumerate() {
            let own = |range| Fact { range, base: parameter, offset: 0 };
            let join = |first: Fact, second: Fact| match (first.base, first.offset)
                == (second.base, second.offset)
            {
                true => Fact { range: first.range.hull(second.range), ..first },
                false => own(first.range.hull(second.range)),
            };
            let carried = self.carried[parameter];
            let forward =
                arrivals().map(|arrival| self.arguments[arrival.arguments + index]).reduce(join);
            let ranges = forward.map(|fact| fact.range).into_iter().chain(if self.is_settled {
                carried.seen
            } else {
                carried.widened
            });
            let range = ranges.reduce(Range::hull).unwrap_or(self.unknown(parameter).range);
            self.facts[parameter] = Some(
                forward
                    .filter(|_| !carried.varies)
                    .map_or(own(range), |fact| Fact { range, ..fact }),
            );
        }
        let only = arrivals()
            .next()
            .filter(|first| first.earlier.is_none() && !self.graph.is_reentered(block));
        if let Some((condition, holds)) = only.and_then(|arrival| arrival.condition) {
            self.assume(condition, holds);
        }
        true
    }

    /// Follows `edge`. If it leads back with something new, returns the position of its target.
    fn leave(
        &mut self,
        edge: BlockCall,
        condition: Option<(Value, bool)>,
        marks: &[Mark],
    ) -> Option<usize> {
        let (function, mark) = (self.function, self.mark());
        let (target, position) =
            (function.target(edge), self.graph.position(function.target(edge)));
        if let Some((condition, holds)) = condition.filter(|_| function.passed(edge).len() > 0) {
            self.assume(condition, holds);
        }
        for argument in function.passed(edge) {
            self.arguments.push(self.fact(argument));
        }
        self.undo_refinements(mark.refinements);
        if position > self.graph.position(self.block) {
            let earlier = self.latest_arrival[target].replace(self.arrivals.len() as u32);
            self.arrivals.push(Arrival { target, condition, arguments: mark.arguments, earlier });
            return None;
        }
        if self.is_settled {
            return None;
        }
        let was_swept = self.is_reentered[target] || self.latest_arrival[target].is_some();
        self.is_reentered[target] |= !was_swept;
        let mut is_new = !was_swept;
        for (index, &parameter) in function.dfg.block_params(target).iter().enumerate() {
            let (brought, allowed) = (
                self.arguments[mark.arguments + index],
                self.facts[parameter].filter(|_| was_swept),
            );
            let mut carried = self.carried[parameter];
            let is_same = allowed.is_some_and(|allowed| {
                (allowed.base, allowed.offset) == (brought.base, brought.offset)
            });
            let keeps_base = is_same || allowed.is_some_and(|allowed| allowed.base == parameter);
            let keeps_range = allowed.is_some_and(|allowed| brought.range.is_within(allowed.range));
            if !keeps_range {
                let bounds = &self.bounds[marks[position].bounds..];
                let allowed = allowed.map_or(brought.range, |allowed| allowed.range);
                let widened = self.widen(parameter, allowed, brought, bounds, position);
                carried.widened =
                    Some(carried.widened.map_or(widened, |earlier| earlier.hull(widened)));
                carried.widenings = carried.widenings.saturating_add(1);
            }
            carried.seen =
                Some(carried.seen.map_or(brought.range, |seen| seen.hull(brought.range)));
            carried.varies |= !is_same;
            self.carried[parameter] = carried;
            is_new |= !(keeps_base && keeps_range);
        }
        is_new.then_some(position)
    }

    /// A range that holds `allowed` and `brought`, with each bound that grew moved on to where it
    /// is likely to stay.
    fn widen(
        &self,
        parameter: Value,
        allowed: Range,
        brought: Fact,
        bounds: &[(Value, Value)],
        header: usize,
    ) -> Range {
        let (ty, attempts) = (self.function.type_of(parameter), self.carried[parameter].widenings);
        if ty == I8 || ty.is_float() || attempts > 4 {
            return Range::full(ty);
        }
        // A value that is compared in the loop stops next to its limit. Any other may stay under
        // the largest.
        let is_invariant = |value| {
            self.function.constant(value).is_some()
                || self.graph.position(self.function.home(value)) < header
        };
        let limits = bounds.iter().filter(|&&(_, limit)| attempts < 3 && is_invariant(limit));
        let is_own = |value| {
            [parameter, brought.base, self.fact(parameter).base].contains(&self.fact(value).base)
        };
        let own = limits
            .clone()
            .filter(|&&(value, _)| is_own(value))
            .map(|&(_, limit)| self.range(limit));
        let near = own
            .flat_map(|limit| [limit.least, limit.most])
            .flat_map(|end| [end.saturating_sub(1), end, end.saturating_add(1)]);
        let largest = limits.map(|&(_, limit)| self.range(limit).most).max();
        allowed.widened(brought.range, &Vec::from_iter(near.chain(largest).chain([0])), ty)
    }

    fn evaluate(&mut self, inst: Inst, result: Value) -> Fact {
        let (function, ty) = (self.function, self.function.type_of(result));
        let range = match function.expr(result) {
            _ if !ty.is_int() => Range::full(ty),
            Expr::Integer(value) => Range::exactly(value),
            Expr::Unary(opcode, operand) => {
                self.range(operand).converted(opcode, function.type_of(operand), ty)
            }
            Expr::Binary(opcode, left, right) => {
                let (fact, by) = (self.fact(left), self.range(right));
                let range = fact.range.apply(opcode, ty, by);
                match (opcode, by.constant()) {
                    (Opcode::Iadd, Some(amount)) => {
                        return Fact {
                            range,
                            offset: wrap(ty, fact.offset.wrapping_add(amount)),
                            ..fact
                        };
                    }
                    (
                        Opcode::Srem | Opcode::Urem | Opcode::Band | Opcode::Smin | Opcode::Smax,
                        _,
                    ) => self.bounds.push((result, right)),
                    _ => {}
                }
                range
            }
            Expr::Compare(..) => {
                let (condition, left, right) = comparison(self, result).expect("it is one");
                self.bounds.extend([(left, right), (right, left)]);
                self.range(left).compared(condition, self.range(right))
            }
            Expr::CompareFloats(..) => Range::TRUTH,
            Expr::Select(condition, then, otherwise) => match self.holds(condition) {
                Some(holds) => return self.fact(if holds { then } else { otherwise }),
                None => self.range(then).hull(self.range(otherwise)),
            },
            _ => match function.intrinsic(inst) {
                Some(Intrinsic::Runtime(callee)) => {
                    if let Expr::Call(Callee::PackedRemainder, _, divisor) = function.expr(result) {
                        self.bounds.push((result, divisor));
                    }
                    call_range(callee, |index| self.range(function.argument(inst, index)))
                }
                _ => Range::full(ty),
            },
        };
        Fact { range, base: result, offset: 0 }
    }

    /// Narrows what is known, now that `condition` has come out as `holds`.
    fn assume(&mut self, condition: Value, holds: bool) {
        let test = if holds { IntCC::NotEqual } else { IntCC::Equal };
        self.refine(condition, self.range(condition).given(test, Range::exactly(0)));
        if let Some((comparison, left, right)) = comparison(self, condition) {
            let comparison = if holds { comparison } else { comparison.complement() };
            self.refine(left, self.range(left).given(comparison, self.range(right)));
            self.refine(right, self.range(right).given(comparison.swap_args(), self.range(left)));
        }
    }

    fn refine(&mut self, value: Value, range: Option<Range>) {
        let (fact, ty) = (self.fact(value), self.function.type_of(value));
        let Some(range) = range
            .and_then(|range| range.intersection(fact.range))
            .filter(|&range| range != fact.range)
        else {
            return;
        };
        let (enclosing, replaced) = (
            self.refinement(value),
            self.latest_refinement[value].replace(self.refinements.len() as u32),
        );
        self.refinements.push(Refinement { value, block: self.block, range, replaced, enclosing });
        if fact.base != value {
            self.refine(fact.base, Some(range.plus(ty, fact.offset.wrapping_neg())));
        } else if let Expr::Unary(Opcode::Uextend | Opcode::Sextend, narrow) =
            self.function.expr(value)
        {
            self.refine(narrow, Some(range.plus(self.function.type_of(narrow), 0)));
        }
    }
}
