//! Replaces a loop that only counts by its last iteration, which starts from values that a formula
//! gives.
//!
//! ```text
//! block1(n, x):                                     n2 = 0
//!     n2 = iadd n, -1; x2 = iadd x, 3        =>     x2 = iadd x, (imul n, 3)
//!     brif (icmp ne n2, 0), block1(n2, x2), block2
//! ```
//!
//! The loop must be one block with no effect but on the fuel. Inner loops go first, so nests fall
//! in turn. Where the formula needs a guard, as when an exact counter may have the wrong sign, the
//! loop stays behind it.

mod count;

use crate::clif::{Expr, Inspect, Intrinsic};
use crate::opt::analysis::evolution::{Evolution, Evolutions};
use crate::opt::analysis::polynomial::Polynomial;
use crate::opt::edit::copies::Copies;
use crate::opt::edit::{
    arguments, block_after, evaluate, instructions, redirect, replace, resize, take_edge,
};
use crate::opt::pass::{Changes, Definition};
use crate::opt::{Environment, Graph, Loop};
use alphac_runtime::abi::Function as Callee;
use alphac_runtime::exact::Int;
use count::{Count, Test};
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, Function, InstBuilder, Opcode, Value};

pub const PASS: Definition = Definition::new("closed-forms", close_loops, Changes::Edges);

/// Keeps the fuel of 2^60 iterations within a word.
const MOST_FUEL: i64 = 8;

struct CountedLoop {
    block: Block,
    preheader: Block,
    /// The index of the edge that leaves.
    exit: usize,
    evolutions: Evolutions,
    test: Test,
    /// What an iteration that repeats costs.
    fuel: i64,
}

fn close_loops(function: &mut Function, graph: &Graph, _: &Environment) -> bool {
    let counted =
        Vec::from_iter(graph.loops.iter().filter_map(|around| CountedLoop::find(function, around)));
    if counted.is_empty() {
        return false;
    }
    let mut uses = SecondaryMap::<Value, u32>::new();
    let insts = graph.order.iter().flat_map(|&block| function.layout.block_insts(block));
    insts.flat_map(|inst| function.dfg.inst_values(inst)).for_each(|value| uses[value] += 1);
    let mut copies = Copies::default();
    counted.into_iter().for_each(|counted| counted.close(function, &uses, &mut copies));
    copies.mend(function);
    true
}

/// Inserts an exact operation that cannot fault.
fn exact(callee: Callee, left: Value, right: Value, at: &mut FuncCursor) -> Value {
    let site = (callee == Callee::Divide).then(|| at.ins().iconst(I64, 0));
    let call = Intrinsic::Runtime(callee)
        .insert(&Vec::from_iter([left, right].into_iter().chain(site)), at);
    at.func.dfg.first_result(call)
}

impl CountedLoop {
    fn find(function: &Function, around: &Loop) -> Option<CountedLoop> {
        let block = Some(around.header)
            .filter(|&header| around.positions.len() == 1 && !function.layout.is_cold(header))?;
        let (condition, edges) = function.branch(function.terminator(block))?;
        let exit = edges.iter().position(|&edge| function.target(edge) != block)?;
        let repeats_if = exit == 1;

        let (mut fuel, mut additions) = (0, Vec::new());
        for inst in function
            .layout
            .block_insts(block)
            .filter(|&inst| !function.is_pure(inst) && inst != function.terminator(block))
        {
            match function.intrinsic(inst)? {
                Intrinsic::Runtime(Callee::Add) => additions.push(function.dfg.first_result(inst)),
                Intrinsic::SpendFuel => {
                    fuel +=
                        match (function.expr(function.argument(inst, 0)), function.expr(condition))
                        {
                            (Expr::Integer(amount @ 0..=MOST_FUEL), _) => amount,
                            (Expr::Unary(Opcode::Uextend, truth), _) if truth == condition => {
                                repeats_if.into()
                            }
                            (
                                Expr::Unary(Opcode::Uextend, truth),
                                Expr::Compare(comparison, left, right),
                            ) if function.expr(truth)
                                == Expr::Compare(comparison.complement(), left, right) =>
                            {
                                (!repeats_if).into()
                            }
                            _ => return None,
                        }
                }
                _ => return None,
            }
        }
        let evolutions = Evolutions::find(function, block, function.passed(edges[1 - exit]))?;
        let test = Test::find(function, &evolutions, condition, repeats_if)?;

        // Any other exact addition might meet the size limit in an iteration that is left out.
        let chains = evolutions.of.iter().filter_map(|evolution| {
            if let Evolution::Exact(chain) = evolution { Some(chain) } else { None }
        });
        let are_accounted_for = additions
            .iter()
            .all(|addition| chains.clone().flatten().any(|(value, _)| value == addition));
        let has_formula = |evolution: &Evolution| match (evolution, &test) {
            (Evolution::Wrapping { .. }, Test::Exact { .. }) => false,
            (
                Evolution::Wrapping { step, acceleration },
                Test::Reaches { ty, .. } | Test::Approaches { ty, .. },
            ) => {
                let has_room =
                    |factor: &Polynomial| factor.times(&Polynomial::atom(64, condition)).is_some();
                has_room(step)
                    && has_room(acceleration)
                    && (acceleration.as_constant() == Some(0) || ty.bits() <= 32)
            }
            _ => true,
        };
        let is_closable =
            are_accounted_for && fuel <= MOST_FUEL && evolutions.of.iter().all(has_formula);
        is_closable.then_some(CountedLoop {
            block,
            preheader: around.preheader,
            exit,
            evolutions,
            test,
            fuel,
        })
    }

    /// Builds the chain: the peeled iterations, a block that counts, one that leaps ahead, and the
    /// last iteration.
    fn close(self, function: &mut Function, uses: &SecondaryMap<Value, u32>, copies: &mut Copies) {
        let CountedLoop { block, ref evolutions, .. } = self;
        let mut previous = self.preheader;
        for _ in 0..evolutions.peeled {
            let peeled = copies.copy(function, &[block], previous);
            redirect(function, previous, &[block], &peeled);
            previous = peeled[0];
        }
        let counting = block_after(function, previous);
        let leaping = block_after(function, counting);
        redirect(function, previous, &[block], &[counting]);
        let last = copies.copy(function, &[block], leaping)[0];
        let ending = function.terminator(last);
        take_edge(function, ending, function.edges(ending)[self.exit]);

        let types = Vec::from_iter(function.dfg.block_param_types(block));
        let starts =
            Vec::from_iter(types.iter().map(|&ty| function.dfg.append_block_param(counting, ty)));
        let name = |value| {
            evolutions
                .parameters
                .iter()
                .position(|&(parameter, _)| parameter == value)
                .map_or(value, |index| starts[index])
        };
        let srcloc = function.srcloc(ending);
        let at = &mut FuncCursor::new(function).with_srcloc(srcloc).at_bottom(counting);
        let mut guards = Vec::new();
        let count = self.test.insert(&name, &mut guards, at);
        let is_exact = |index: &usize| matches!(evolutions.of[*index], Evolution::Exact(_));
        let exact_starts =
            Vec::from_iter((0..starts.len()).filter(is_exact).map(|index| starts[index]));
        let iterations = match count {
            Count::Exact(iterations) => iterations,
            Count::Repeats(repeats, _) => {
                if at.func.type_of(repeats) == I64 && (self.fuel > 0 || !exact_starts.is_empty()) {
                    guards.push(at.ins().icmp_imm_u(
                        IntCC::UnsignedLessThan,
                        repeats,
                        Int::SMALL_LIMIT / 2,
                    ));
                }
                let repeats = resize(repeats, I64, at);
                at.ins().iadd_imm_u(repeats, 1)
            }
        };
        if self.fuel > 0 && !exact_starts.is_empty() {
            // Small integers cannot meet the size limit before the fuel runs out.
            for value in exact_starts.into_iter().chain([iterations]) {
                guards.push(at.ins().icmp_imm_s(IntCC::SignedLessThan, value, Int::SMALL_LIMIT));
            }
        }
        match guards.into_iter().reduce(|all, guard| at.ins().band(all, guard)) {
            Some(holds) => {
                at.ins().brif(holds, leaping, [], block, &arguments(starts.iter().copied()))
            }
            None => at.ins().jump(leaping, []),
        };
        at.func.layout.set_cold(block);

        at.goto_bottom(leaping);
        if self.fuel > 0 {
            let repeats = at.ins().iadd_imm_s(iterations, -1);
            let cost = at.ins().imul_imm_u(repeats, self.fuel);
            Intrinsic::SpendFuel.insert(&[cost], at);
        }
        let mut lasts = starts.clone();
        // The results in the last iteration that have formulas of their own.
        let mut finals = Vec::new();
        for (index, (&(parameter, next), evolution)) in
            evolutions.parameters.iter().zip(&evolutions.of).enumerate()
        {
            match (evolution, &count) {
                (
                    Evolution::Wrapping { step, acceleration },
                    Count::Repeats(repeats, polynomial),
                ) => {
                    let [before, after] =
                        formulas(parameter, step, acceleration, (*repeats, polynomial), at);
                    lasts[index] = evaluate(&before, types[index], &name, at);
                    if step.bits < types[index].bits() {
                        // The mask has not been applied yet in the first iteration.
                        lasts[index] = at.ins().select(*repeats, lasts[index], starts[index]);
                    }
                    finals.push((next, evaluate(&after, types[index], &name, at)));
                }
                (Evolution::Exact(chain), _) => {
                    let step = chain[chain.len() - 1].1;
                    let after = match self.test {
                        Test::Exact { parameter: counter, offset, .. } if counter == parameter => {
                            at.ins().iconst(I64, -offset)
                        }
                        _ => {
                            let step = at.ins().iconst(I64, step);
                            let growth = exact(Callee::Multiply, iterations, step, at);
                            exact(Callee::Add, starts[index], growth, at)
                        }
                    };
                    // An exact addition is never dead code, so only those that have another use are
                    // made.
                    for &(value, added) in chain.iter().chain([&(parameter, 0)]) {
                        let rest =
                            at.ins().iconst(I64, if uses[value] > 1 { added - step } else { 0 });
                        let result = exact(Callee::Add, after, rest, at);
                        if value == parameter {
                            lasts[index] = result
                        } else {
                            finals.push((value, result))
                        }
                    }
                }
                _ => {}
            }
        }
        at.ins().jump(last, &arguments(lasts));
        let results = Vec::from_iter(
            instructions(function, last).into_iter().filter(|&inst| function.dfg.has_results(inst)),
        );
        for inst in results {
            let result = function.dfg.first_result(inst);
            if let Some(&(_, value)) =
                finals.iter().find(|(original, _)| copies.latest(*original) == result)
            {
                replace(function, inst, value);
            }
        }
    }
}

/// A parameter's value before and after the last iteration: after k, it is `start + k step + k (k -
/// 1) / 2 acceleration`.
fn formulas(
    start: Value,
    step: &Polynomial,
    acceleration: &Polynomial,
    (repeats, as_polynomial): (Value, &Polynomial),
    at: &mut FuncCursor,
) -> [Polynomial; 2] {
    let wide = resize(repeats, I64, at);
    let less_one = at.ins().iadd_imm_s(wide, -1);
    let doubled = at.ins().imul(wide, less_one);
    let triangle = Polynomial::atom(64, at.ins().ushr_imm_u(doubled, 1));
    let formulas = |repeats: &Polynomial| {
        let before = Polynomial::atom(step.bits, start)
            .plus(&step.times(repeats)?)
            .plus(&acceleration.times(&triangle)?);
        let after = before.plus(step).plus(&acceleration.times(repeats)?);
        Some([before, after]).filter(|_| repeats.bits >= step.bits)
    };
    // With the count as a polynomial the formulas often cancel out.
    formulas(as_polynomial)
        .or_else(|| formulas(&Polynomial::atom(64, wide)))
        .expect("there is room for one more factor")
}
