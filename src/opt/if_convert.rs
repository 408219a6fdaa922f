//! Runs both arms of a small branch and selects their results (if-conversion).
//!
//! ```text
//! brif (icmp slt a, b), block1, block2(x)
//! block1: y = iadd x, 1; jump block2(y)       =>    y = iadd x, 1; jump block2(select (icmp slt a, b), y, x)
//! ```
//!
//! That pays where the branch is hard to predict, and where no select is left: the guard of a
//! closed form goes, since `x + 3 n` is `x` anyway when n is 0.

use super::edit::{arguments, before, move_before};
use super::polynomial::Polynomial;
use super::reach::Reach;
use super::{Environment, Graph};
use crate::clif::{Access, Expr, Inspect, Intrinsic};
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, BlockCall, Function, Inst, InstBuilder, Opcode, Value};

/// The most instructions in both arms: with selects, and with none.
const LONGEST_WITH_SELECTS: usize = 10;
const LONGEST_WITHOUT: usize = 48;
const MOST_SELECTS: usize = 3;

/// One way from a branch to the join.
struct Arm {
    block: Option<Block>,
    insts: Vec<Inst>,
    edge: BlockCall,
}

/// A value that depends on the way taken: the first if the condition holds.
#[derive(Clone, Copy)]
enum Choice {
    /// This one is right either way.
    Either(Value),
    Between([Value; 2]),
}

pub fn convert_branches(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let (reach, cycles) = (Reach::new(function, graph, environment), graph.cycles());
    let mut is_changed = false;
    // An inner branch goes first, and may leave an arm of the outer as one block.
    for (&block, &is_in_cycle) in graph.order.iter().zip(&cycles).rev() {
        let branch = function.terminator(block);
        let Some((condition, edges)) =
            function.branch(branch).filter(|_| !function.layout.is_cold(block))
        else {
            continue;
        };
        let arms = edges.map(|edge| Arm::along(function, graph, edge));
        let join = function.target(arms[0].edge);
        let all_insts = || arms.iter().flat_map(|arm| &arm.insts).copied();
        let can_move = |inst| match function.access(inst) {
            Some(access) => {
                reach.is_safe(function, access.location, block)
                    && !(access.is_store && environment.shows_state)
            }
            None => {
                function.is_speculable(inst)
                    || is_quick_call(function, inst)
                    || function.intrinsic(inst) == Some(Intrinsic::FaultIf)
            }
        };
        let has_effects = |arm: &Arm| arm.insts.iter().any(|&inst| !function.is_pure(inst));
        if join != function.target(arms[1].edge)
            || arms.iter().all(has_effects)
            || !all_insts().all(can_move)
        {
            continue;
        }

        let choose = |values| choose(function, condition, values, &arms);
        let passed = Vec::from_iter(
            function
                .passed(arms[0].edge)
                .zip(function.passed(arms[1].edge))
                .map(|values| choose(values.into())),
        );
        let mut stored = Vec::new();
        for (side, inst) in
            (0..2).flat_map(|side| arms[side].insts.iter().map(move |&inst| (side, inst)))
        {
            if let Some(access) = function.access(inst).filter(|access| access.is_store) {
                let old = value_before(function, block, &arms[side], inst, access);
                stored.push(old.map(|old| {
                    (
                        inst,
                        choose(if side == 0 { [access.value, old] } else { [old, access.value] }),
                    )
                }));
            }
        }
        let Some(stored) = stored.into_iter().collect::<Option<Vec<_>>>() else { continue };
        let choices = passed.iter().chain(stored.iter().map(|(_, choice)| choice));
        let selected = Vec::from_iter(choices.filter_map(|choice| {
            if let Choice::Between([value, _]) = choice { Some(*value) } else { None }
        }));
        let length = all_insts().filter(|&inst| !function.dfg.inst_args(inst).is_empty()).count();
        let pays = match selected.len() {
            0 => length <= LONGEST_WITHOUT,
            // Cranelift would make a branch of a select of floats again.
            count => {
                (is_in_cycle || environment.is_in_loop)
                    && count <= MOST_SELECTS
                    && length <= LONGEST_WITH_SELECTS
                    && selected.iter().all(|&value| function.type_of(value).is_int())
                    && stored.is_empty()
                    && is_erratic(function, condition)
            }
        };
        if !pays {
            continue;
        }

        let value_of = |function: &mut Function, choice, next| match choice {
            Choice::Either(value) => value,
            Choice::Between([then, otherwise]) => {
                before(function, next).ins().select(condition, then, otherwise)
            }
        };
        for (arm, is_taken) in arms.iter().zip([IntCC::NotEqual, IntCC::Equal]) {
            for &inst in &arm.insts {
                move_before(function, inst, branch);
                if let Some(access) = function.access(inst) {
                    if let Some(&(_, choice)) = stored.iter().find(|(store, _)| *store == inst) {
                        let value = value_of(function, choice, inst);
                        function.dfg.inst_args_mut(inst)[0] = value;
                    }
                    let flags =
                        function.dfg.mem_flags.insert_unchecked(access.location.early_flags());
                    *function.dfg.insts[inst].memflags_mut().expect("it is an access") = flags;
                } else if function.intrinsic(inst) == Some(Intrinsic::FaultIf) {
                    let (fails, mut at) = (function.argument(inst, 0), before(function, inst));
                    let mut is_reached = at.ins().icmp_imm_u(is_taken, condition, 0);
                    // The rare part stays first, where expansion and predication look for it.
                    let rare = match at.func.expr(fails) {
                        Expr::Binary(Opcode::Band, rare, reached) => {
                            is_reached = at.ins().band(reached, is_reached);
                            rare
                        }
                        _ => fails,
                    };
                    let fails = at.ins().band(rare, is_reached);
                    function.dfg.inst_args_mut(inst)[0] = fails;
                }
            }
        }
        let passed =
            Vec::from_iter(passed.into_iter().map(|choice| value_of(function, choice, branch)));
        function.replace(branch).jump(join, &arguments(passed));
        is_changed = true;
    }
    is_changed
}

impl Arm {
    fn along(function: &Function, graph: &Graph, edge: BlockCall) -> Arm {
        let block = function.target(edge);
        let is_own = graph.predecessors(block).count() == 1
            && function.dfg.num_block_params(block) == 0
            && !function.layout.is_cold(block);
        let last = function.terminator(block);
        match function.jump(last).filter(|_| is_own) {
            Some(edge) => Arm {
                block: Some(block),
                insts: function
                    .layout
                    .block_insts(block)
                    .take_while(|&inst| inst != last)
                    .collect(),
                edge,
            },
            None => Arm { block: None, insts: Vec::new(), edge },
        }
    }
}

/// Whether `inst` is a pure intrinsic that expands to a few instructions.
fn is_quick_call(function: &Function, inst: Inst) -> bool {
    match function.intrinsic(inst) {
        Some(Intrinsic::Runtime(Callee::PackedAdd | Callee::PackedSubtract)) => true,
        Some(Intrinsic::Runtime(Callee::PackedRemainder)) => {
            function.constant(function.argument(inst, 1)).is_some_and(|divisor| divisor > 0)
        }
        _ => false,
    }
}

/// What the location of `store` holds before it: the latest load of it in the arm, or access to it
/// in `head`.
fn value_before(
    function: &Function,
    head: Block,
    arm: &Arm,
    store: Inst,
    access: Access,
) -> Option<Value> {
    let earlier = arm.insts.iter().copied().take_while(|&inst| inst != store);
    for inst in Vec::from_iter(earlier)
        .into_iter()
        .rev()
        .chain(function.layout.block_insts(head).rev().take(LONGEST_WITHOUT))
    {
        match function.access(inst) {
            // A store in the arm will have a select of its own.
            Some(other) if other.location == access.location => {
                return (!other.is_store || function.layout.inst_block(inst) == Some(head))
                    .then_some(other.value);
            }
            Some(other) if other.is_store && other.location.may_alias(access.location) => {
                return None;
            }
            _ if function.touches(inst).1.contains(access.location.area) => return None,
            _ => {}
        }
    }
    None
}

/// If `condition` is a test for equality, the value for when the sides differ may be right when
/// they are equal too.
fn choose(function: &Function, condition: Value, values: [Value; 2], arms: &[Arm; 2]) -> Choice {
    let (ty, inside) = (function.type_of(values[0]), |value| {
        arms.iter().any(|arm| arm.block == Some(function.home(value)))
    });
    match function.expr(condition) {
        _ if values[0] == values[1] => Choice::Either(values[0]),
        Expr::Compare(comparison @ (IntCC::Equal | IntCC::NotEqual), left, right)
            if ty.is_int() && ty.bits() <= function.type_of(left).bits() =>
        {
            let [left, right, then, otherwise] = [left, right, values[0], values[1]]
                .map(|value| Polynomial::of(function, value, ty.bits(), &inside));
            match then.minus(&otherwise).vanishes_with(&left.minus(&right)) {
                true => Choice::Either(values[usize::from(comparison == IntCC::Equal)]),
                false => Choice::Between(values),
            }
        }
        _ => Choice::Between(values),
    }
}

/// Whether `condition` is likely to go both ways with no pattern. Tests for equality mostly go one
/// way, unless they are of a few bits or of the input.
fn is_erratic(function: &Function, condition: Value) -> bool {
    let Expr::Compare(comparison, left, _) = function.expr(condition) else { return false };
    let left =
        if let Expr::Unary(Opcode::Uextend, narrow) = function.expr(left) { narrow } else { left };
    match function.expr(left) {
        Expr::Binary(Opcode::Band | Opcode::Urem | Opcode::Srem, _, few) => {
            function.constant(few).is_some_and(|few| few < 16)
        }
        Expr::Call(Callee::PackedRemainder, _, few) => {
            function.constant(few).is_some_and(|few| few < 16)
        }
        _ => !matches!(comparison, IntCC::Equal | IntCC::NotEqual),
    }
}
