//! Finds the range of each integer, and the blocks that can run: abstract interpretation over SSA
//! form, as optimistic as sparse conditional constant propagation (Wegman and Zadeck, TOPLAS 1991).
//!
//! Blocks are swept in the graph's order. When a back edge brings a parameter a value that was not
//! allowed for, its range is widened, all that was learnt since that block is undone, and the sweep
//! goes on from there. So each loop settles before the code after it is looked at.
//!
//! For `i = 0; do i += 1 while i < 10`, the first sweep has i in 0..=0, and the back edge brings 1.
//! The loop compares with 10, so i is widened to 0..=9. The next sweep brings back 1..=9, which was
//! allowed for. By induction on a run's steps, every value then lies in its range.

use super::Range;
use super::intrinsics::{call_range, native};
use crate::clif::{Expr, Inspect};
use crate::opt::Graph;
use crate::opt::analysis::fold::Width;
use crate::opt::analysis::{per_block, per_value, wholes::MAX_WHOLE};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I8;
use cranelift_codegen::ir::{Block, BlockCall, Function, Inst, Opcode, Value};

/// Past this many sweeps' worth of blocks, loops are assumed to do anything.
const MAX_SWEEPS: usize = 24;
/// The same in blocks, for a tangle of jumps that is too large to settle.
const MAX_BLOCKS: usize = 6_000;

/// A value lies in `range`, and is `base + offset`. Its base is itself if nothing better is known.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Fact {
    range: Range,
    base: Value,
    offset: i64,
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

/// What back edges have brought to a parameter. This is never undone.
#[derive(Clone, Copy, Default)]
struct Carried {
    seen: Option<Range>,
    widened: Option<Range>,
    widenings: u8,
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
        facts: per_value(function, None),
        carried: SecondaryMap::new(),
        is_reentered: SecondaryMap::new(),
        is_settled: false,
        refinements: Vec::new(),
        latest_refinement: per_value(function, None),
        arrivals: Vec::new(),
        latest_arrival: per_block(function, None),
        arguments: Vec::new(),
        bounds: Vec::new(),
    };

    // Sweep until no back edge brings anything new.
    let mut marks = vec![Mark::default(); graph.order.len()];
    let mut position = 0;
    let mut budget = (MAX_SWEEPS * graph.order.len()).min(MAX_BLOCKS + graph.order.len());
    while graph.has_cycle() && position < graph.order.len() {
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

    // What the back edges really brought may be less than widening allowed for, and is sure to
    // cover every run too. The last sweep uses that (narrowing).
    solver.undo(Mark::default());
    solver.is_settled = true;
    for &block in &graph.order {
        solver.sweep(block, &marks, &mut visit);
    }
}

impl Fact {
    fn own(value: Value, range: Range) -> Fact {
        Fact { range, base: value, offset: 0 }
    }
}

fn hull(known: Option<Range>, new: Range) -> Range {
    known.map_or(new, |known| known.hull(new))
}

impl Solver<'_> {
    fn fact(&self, value: Value) -> Fact {
        let mut fact = self.facts[value].unwrap_or_else(|| Fact::own(value, self.full(value)));
        if let Some(index) = self.refinement(value) {
            fact.range = self.refinements[index as usize].range;
        }
        if fact.base != value
            && let Some(index) = self.refinement(fact.base)
        {
            let shifted =
                self.refinements[index as usize].range.plus(self.width(value), fact.offset);
            fact.range = fact.range.intersection(shifted).unwrap_or(fact.range);
        }
        fact
    }

    pub fn range(&self, value: Value) -> Range {
        self.fact(value).range
    }

    /// Whether `value` is a constant everywhere, and not just behind a test.
    pub fn is_constant(&self, value: Value) -> bool {
        self.facts[value].is_some_and(|fact| fact.range.constant().is_some())
    }

    /// Whether `condition` is not 0, if that is known.
    pub fn holds(&self, condition: Value) -> Option<bool> {
        let range = self.range(condition);
        if range.contains(0) { range.constant().map(|_| false) } else { Some(true) }
    }

    fn width(&self, value: Value) -> Width {
        self.function.type_of(value).into()
    }

    fn full(&self, value: Value) -> Range {
        Range::full(self.width(value))
    }

    /// The latest refinement of `value` that holds here.
    fn refinement(&self, value: Value) -> Option<u32> {
        let mut index = self.latest_refinement[value]?;
        while !self.graph.dominates(self.refinements[index as usize].block, self.block) {
            index = self.refinements[index as usize].enclosing?;
        }
        Some(index)
    }

    fn arrivals(&self, block: Block) -> impl Iterator<Item = &Arrival> {
        let at = |index: Option<u32>| Some(&self.arrivals[index? as usize]);
        std::iter::successors(at(self.latest_arrival[block]), move |arrival| at(arrival.earlier))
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
        for arrival in self.arrivals.drain(mark.arrivals..).rev() {
            self.latest_arrival[arrival.target] = arrival.earlier;
        }
        self.arguments.truncate(mark.arguments);
        self.bounds.truncate(mark.bounds);
    }

    fn undo_refinements(&mut self, length: usize) {
        for undone in self.refinements.drain(length..).rev() {
            self.latest_refinement[undone.value] = undone.replaced;
        }
    }

    /// Assumes that every back edge is taken, and brings anything.
    fn give_up(&mut self) {
        for &block in self.graph.order.iter().filter(|&&block| self.graph.is_reentered(block)) {
            self.is_reentered[block] = true;
            for &parameter in self.function.dfg.block_params(block) {
                let seen = Some(self.full(parameter));
                self.carried[parameter] = Carried { seen, ..Carried::default() };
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
            if function.is_check(inst) {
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
        if self.latest_arrival[block].is_none() && !self.is_reentered[block] {
            return block == self.graph.entry();
        }
        for (index, &parameter) in self.function.dfg.block_params(block).iter().enumerate() {
            let carried = self.carried[parameter];
            let mut range = if self.is_settled { carried.seen } else { carried.widened };
            for arrival in self.arrivals(block) {
                range = Some(hull(range, self.arguments[arrival.arguments + index].range));
            }
            self.facts[parameter] =
                Some(Fact::own(parameter, range.unwrap_or(self.full(parameter))));
        }
        // The condition of the only way in holds from here on.
        let latest = self.arrivals(block).next();
        if let Some(&Arrival { earlier: None, condition: Some((condition, holds)), .. }) = latest
            && !self.graph.is_reentered(block)
        {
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
        // The arguments are seen in the light of the edge's own condition.
        let function = self.function;
        let mark = self.mark();
        if let Some((condition, holds)) = condition
            && function.passed(edge).len() > 0
        {
            self.assume(condition, holds);
        }
        for argument in function.passed(edge) {
            self.arguments.push(self.fact(argument));
        }
        self.undo_refinements(mark.refinements);

        let target = function.target(edge);
        let position = self.graph.position(target);
        if position > self.graph.position(self.block) {
            let earlier = self.latest_arrival[target].replace(self.arrivals.len() as u32);
            self.arrivals.push(Arrival { target, condition, arguments: mark.arguments, earlier });
            return None;
        }
        let is_new = !self.is_settled && self.carry(target, mark.arguments, marks[position]);
        is_new.then_some(position)
    }

    /// Brings the facts from `arguments` on back to `header`, which was swept from the mark
    /// `since`. Says whether any was not allowed for.
    fn carry(&mut self, header: Block, arguments: usize, since: Mark) -> bool {
        // A cycle with several entries may be reached here first, or here alone once ranges have
        // narrowed.
        let was_swept = self.is_reentered[header] || self.latest_arrival[header].is_some();
        self.is_reentered[header] |= !self.graph.dominates(header, self.block);
        let mut is_new = !was_swept;
        for (index, &parameter) in self.function.dfg.block_params(header).iter().enumerate() {
            let brought = self.arguments[arguments + index];
            let allowed = self.facts[parameter].filter(|_| was_swept);
            let keeps_range = allowed.is_some_and(|allowed| brought.range.is_within(allowed.range));

            let mut carried = self.carried[parameter];
            if !keeps_range {
                let allowed = allowed.map_or(brought.range, |allowed| allowed.range);
                let widened = self.widen(parameter, allowed, brought, since);
                carried.widened = Some(hull(carried.widened, widened));
                carried.widenings = carried.widenings.saturating_add(1);
            }
            carried.seen = Some(hull(carried.seen, brought.range));
            self.carried[parameter] = carried;
            is_new |= !keeps_range;
        }
        is_new
    }

    /// A range that holds `allowed` and `brought`, with each bound that grew moved on to where it
    /// is likely to stay.
    fn widen(&self, parameter: Value, allowed: Range, brought: Fact, since: Mark) -> Range {
        let ty = self.function.type_of(parameter);
        let attempts = self.carried[parameter].widenings;
        if ty == I8 && allowed.hull(brought.range).is_within(Range::TRUTH) {
            return Range::TRUTH;
        }
        if ty == I8 || self.function.is_float(parameter) || attempts > 4 {
            return self.full(parameter);
        }
        // A value that is compared in the loop stops next to its limit. Any other may stay under
        // the largest, or be held by a guard.
        let header = self.graph.position(self.function.defining_block(parameter));
        let own_bases = [parameter, brought.base];
        let mut stops = vec![0, MAX_WHOLE, -MAX_WHOLE];
        let mut largest = None;
        for &(value, limit) in &self.bounds[since.bounds..] {
            let is_invariant = self.function.constant(limit).is_some()
                || self.graph.position(self.function.defining_block(limit)) < header;
            if attempts >= 3 || !is_invariant {
                continue;
            }
            let Range { min, max } = self.range(limit);
            let Fact { base, offset, .. } = self.fact(value);
            if own_bases.contains(&base) {
                for end in [min, max].into_iter().flat_map(|end| [end, end.saturating_sub(offset)])
                {
                    stops.extend([end.saturating_sub(1), end, end.saturating_add(1)]);
                }
            }
            largest = largest.max(Some(max));
        }
        // If the nearest limit did not hold it, the farthest is the likeliest to.
        if attempts == 1 {
            let last = stops.iter().copied().filter(|&stop| stop < 1 << 32).fold(0, i64::max);
            stops.retain(|&stop| stop <= 1 || stop >= last - 3);
        }
        stops.extend(largest);
        allowed.widened(brought.range, &stops, ty.into())
    }

    fn evaluate(&mut self, inst: Inst, result: Value) -> Fact {
        use Opcode::*;
        let function = self.function;
        let width = self.width(result);
        let mut expr = function.expr(result);
        if let Expr::Call(callee, left, right) = expr
            && let Some((opcode, _)) = native(callee, self.range(left), self.range(right))
        {
            expr = Expr::Binary(opcode, left, right);
        }
        let range = match expr {
            _ if function.is_float(result) => Range::full(width),
            Expr::Integer(value) => Range::exactly(value),
            Expr::Unary(opcode, operand) => {
                self.range(operand).converted(opcode, self.width(operand), width)
            }
            Expr::Binary(opcode, left, right) => {
                let fact = self.fact(left);
                let by = self.range(right);
                let range = fact.range.apply(opcode, width, by);
                if let (Iadd, Some(amount)) = (opcode, by.constant()) {
                    let offset = width.wrap(fact.offset.wrapping_add(amount));
                    return Fact { range, offset, ..fact };
                }
                if matches!(opcode, Srem | Urem | Band | Smin | Smax) {
                    self.bounds.push((result, right));
                }
                range
            }
            Expr::Compare(condition, left, right) => {
                self.bounds.extend([(left, right), (right, left)]);
                self.range(left).compared(condition, self.range(right))
            }
            Expr::CompareFloats(..) => Range::TRUTH,
            Expr::Select(condition, then, otherwise) => match self.holds(condition) {
                Some(holds) => return self.fact(if holds { then } else { otherwise }),
                None => self.range(then).hull(self.range(otherwise)),
            },
            _ => match function.runtime_call(inst) {
                Some(callee) => {
                    call_range(callee, |index| self.range(function.argument(inst, index)))
                }
                None => Range::full(width),
            },
        };
        Fact::own(result, range)
    }

    /// Narrows what is known, now that `condition` has come out as `holds`.
    fn assume(&mut self, condition: Value, holds: bool) {
        let test = if holds { IntCC::NotEqual } else { IntCC::Equal };
        self.refine(condition, self.range(condition).given(test, Range::exactly(0)));
        if let Expr::Compare(comparison, left, right) = self.function.expr(condition) {
            let comparison = if holds { comparison } else { comparison.complement() };
            self.refine(left, self.range(left).given(comparison, self.range(right)));
            self.refine(right, self.range(right).given(comparison.swap_args(), self.range(left)));
        }
    }

    /// Notes that `value` lies in `range` from here on, and what follows for what it is made from.
    fn refine(&mut self, value: Value, range: Option<Range>) {
        let fact = self.fact(value);
        let Some(range) = range.and_then(|range| range.intersection(fact.range)) else { return };
        if range == fact.range {
            return;
        }
        let enclosing = self.refinement(value);
        let replaced = self.latest_refinement[value].replace(self.refinements.len() as u32);
        self.refinements.push(Refinement { value, block: self.block, range, replaced, enclosing });
        if fact.base != value {
            self.refine(fact.base, Some(range.plus(self.width(value), fact.offset.wrapping_neg())));
        } else if let Expr::Unary(Opcode::Uextend | Opcode::Sextend, narrow) =
            self.function.expr(value)
        {
            self.refine(narrow, Some(range.plus(self.width(narrow), 0)));
        }
    }
}
