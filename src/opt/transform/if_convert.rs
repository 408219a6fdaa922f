//! Runs both arms of a small branch and selects their results (if-conversion).
//!
//! ```text
//! brif c, block1, block2(x)                    y = iadd x, 1
//! block1: y = iadd x, 1; jump block2(y)   =>   jump block2(select c, y, x)
//! ```
//!
//! That pays where the branch is hard to predict, and where no select is left: the guard of a
//! closed form goes, since `x + 3 n` is `x` anyway when n is 0.
//!
//! The arm that would not have run must leave no trace. Its pure results are not selected. Its
//! checks are made to fail only if it is the one taken. Its stores write back what was there, so
//! that must be known, and each access must be safe without the branch (see [`Dereferenceable`]).
//!
//! It refuses what can trap or has any other effect, a store where the state is shown, and a branch
//! with effects in both arms, since the second arm's store would write an old value back over the
//! first's.

use crate::clif::{Access, Expr, Inspect};
use crate::opt::analysis::dereferenceable::Dereferenceable;
use crate::opt::analysis::polynomial::Polynomial;
use crate::opt::edit::{arguments, before, move_before};
use crate::opt::{Changes, Definition, Environment, Graph};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{Block, BlockCall, Function, Inst, InstBuilder, Opcode, Value};

pub const PASS: Definition = Definition::new("if-convert", convert_branches, Changes::Edges);

/// The most instructions in both arms: with selects, and with none.
const MAX_WITH_SELECTS: usize = 10;
const MAX_WITHOUT_SELECTS: usize = 48;
const MAX_SELECTS: usize = 3;

/// A branch whose two ways meet again at once. The first is taken if the condition holds.
struct Diamond {
    head: Block,
    condition: Value,
    arms: [Arm; 2],
}

/// One way from a branch to the join.
struct Arm {
    block: Option<Block>,
    insts: Vec<Inst>,
    edge: BlockCall,
}

/// A value that depends on the way taken.
#[derive(Clone, Copy)]
enum Choice {
    /// This one is right either way.
    Either(Value),
    Between([Value; 2]),
}

/// What the join is passed, and what each store in an arm is to write.
struct Choices {
    passed: Vec<Choice>,
    stored: Vec<(Inst, Choice)>,
}

fn convert_branches(function: &mut Function, graph: &Graph, environment: &Environment) -> bool {
    let dereferenceable = Dereferenceable::new(function, graph, environment);
    let mut is_changed = false;
    // An inner branch goes first, and may leave an arm of the outer as one block.
    for &head in graph.order.iter().rev() {
        if let Some(diamond) = Diamond::at(function, graph, head)
            && diamond.can_run_both_arms(function, &dereferenceable, environment)
            && let Some(choices) = diamond.choices(function)
            && diamond.pays(function, &choices, environment.repeats(graph, head))
        {
            diamond.flatten(function, &choices);
            is_changed = true;
        }
    }
    is_changed
}

impl Arm {
    fn along(function: &Function, graph: &Graph, edge: BlockCall) -> Arm {
        let block = function.target(edge);
        let last = function.terminator(block);
        let is_own = graph.predecessors(block).count() == 1
            && function.dfg.num_block_params(block) == 0
            && !function.is_cold(block);
        match function.jump(last) {
            Some(onward) if is_own => {
                let insts = function.layout.block_insts(block).take_while(|&inst| inst != last);
                Arm { block: Some(block), insts: insts.collect(), edge: onward }
            }
            _ => Arm { block: None, insts: Vec::new(), edge },
        }
    }
}

impl Diamond {
    fn at(function: &Function, graph: &Graph, head: Block) -> Option<Diamond> {
        let (condition, edges) = function.branch(function.terminator(head))?;
        let arms = edges.map(|edge| Arm::along(function, graph, edge));
        let meet = function.target(arms[0].edge) == function.target(arms[1].edge);
        (meet && !function.is_cold(head)).then_some(Diamond { head, condition, arms })
    }

    fn insts(&self) -> impl Iterator<Item = Inst> {
        self.arms.iter().flat_map(|arm| &arm.insts).copied()
    }

    fn can_run_both_arms(
        &self,
        function: &Function,
        dereferenceable: &Dereferenceable,
        environment: &Environment,
    ) -> bool {
        let can_move = |inst| match function.access(inst) {
            Some(access) => {
                dereferenceable.is_safe(function, access.location, self.head)
                    && !(access.is_store && environment.shows_state)
            }
            None => function.is_speculable(inst) || function.is_check(inst),
        };
        let is_pure = |arm: &Arm| arm.insts.iter().all(|&inst| function.is_pure(inst));
        self.arms.iter().any(is_pure) && self.insts().all(can_move)
    }

    /// None if it is not known what a store overwrites.
    fn choices(&self, function: &Function) -> Option<Choices> {
        let pairs = function.passed(self.arms[0].edge).zip(function.passed(self.arms[1].edge));
        let passed = pairs.map(|pair| self.choose(function, pair.into())).collect();
        let mut stored = Vec::new();
        for (side, arm) in self.arms.iter().enumerate() {
            for (position, &inst) in arm.insts.iter().enumerate() {
                if let Some(store @ Access { is_store: true, .. }) = function.access(inst) {
                    let mut values =
                        [self.overwritten(function, &arm.insts[..position], store)?; 2];
                    values[side] = store.value;
                    stored.push((inst, self.choose(function, values)));
                }
            }
        }
        Some(Choices { passed, stored })
    }

    /// What the location of `store` holds before it: the latest load of it among the `earlier`
    /// instructions of its arm, or access to it in the head.
    fn overwritten(&self, function: &Function, earlier: &[Inst], store: Access) -> Option<Value> {
        let in_head = function.layout.block_insts(self.head).rev().take(MAX_WITHOUT_SELECTS);
        for inst in earlier.iter().copied().rev().chain(in_head) {
            match function.access(inst) {
                // What a store in the arm leaves depends on the way taken.
                Some(other) if other.location == store.location => {
                    let is_settled = !other.is_store || function.block_of(inst) == self.head;
                    return is_settled.then_some(other.value);
                }
                Some(other) if other.is_store && other.location.may_alias(store.location) => {
                    return None;
                }
                _ if function.touches(inst).1.contains(store.location.class) => return None,
                _ => {}
            }
        }
        None
    }

    /// If the condition is a test for equality, the value for when the sides differ may be right
    /// when they are equal too.
    fn choose(&self, function: &Function, values: [Value; 2]) -> Choice {
        if values[0] == values[1] {
            return Choice::Either(values[0]);
        }
        let ty = function.type_of(values[0]);
        if let Expr::Compare(comparison, left, right) = function.expr(self.condition)
            && matches!(comparison, IntCC::Equal | IntCC::NotEqual)
            && !function.is_float(values[0])
            && ty.bits() <= function.type_of(left).bits()
        {
            let inside = |value| {
                self.arms.iter().any(|arm| arm.block == Some(function.defining_block(value)))
            };
            let [left, right, then, otherwise] = [left, right, values[0], values[1]]
                .map(|value| Polynomial::of(function, value, ty.bits(), &inside));
            if then.minus(&otherwise).vanishes_with(&left.minus(&right)) {
                return Choice::Either(values[usize::from(comparison == IntCC::Equal)]);
            }
        }
        Choice::Between(values)
    }

    fn pays(&self, function: &Function, choices: &Choices, repeats: bool) -> bool {
        let mut selected = Vec::new();
        for choice in choices.passed.iter().chain(choices.stored.iter().map(|(_, choice)| choice)) {
            if let Choice::Between(values) = choice {
                selected.push(*values);
            }
        }
        let length = self.insts().filter(|&inst| !function.dfg.inst_args(inst).is_empty()).count();
        if selected.is_empty() {
            return length <= MAX_WITHOUT_SELECTS;
        }
        // To set a flag or to count costs so little that it pays however the branch goes.
        let base =
            |value| function.constant(value).is_none().then(|| function.split_offset(value).0);
        let differs_by_constant = |&[then, otherwise]: &[Value; 2]| base(then) == base(otherwise);
        repeats
            && selected.len() <= MAX_SELECTS
            && length <= MAX_WITH_SELECTS
            // Cranelift would make a branch of a select of floats again.
            && !selected.iter().any(|&[value, _]| function.is_float(value))
            && choices.stored.is_empty()
            && (selected.iter().all(differs_by_constant) || is_unpredictable(function, self.condition))
    }

    /// Moves both arms into the head, which then jumps to the join.
    fn flatten(&self, function: &mut Function, choices: &Choices) {
        let branch = function.terminator(self.head);
        for (arm, is_taken) in self.arms.iter().zip([IntCC::NotEqual, IntCC::Equal]) {
            for &inst in &arm.insts {
                move_before(function, inst, branch);
                if let Some(access) = function.access(inst) {
                    let flags = access.location.speculative_flags();
                    let flags = function.dfg.mem_flags.insert_unchecked(flags);
                    *function.dfg.insts[inst].memflags_mut().expect("it is an access") = flags;
                } else if function.is_check(inst) {
                    // The rare part stays first, where expansion looks for it.
                    let (rare, reached) = function.check_condition(function.argument(inst, 0));
                    let mut at = before(function, inst);
                    let mut is_reached = at.ins().icmp_imm_u(is_taken, self.condition, 0);
                    if let Some(reached) = reached {
                        is_reached = at.ins().band(reached, is_reached);
                    }
                    function.dfg.inst_args_mut(inst)[0] = at.ins().band(rare, is_reached);
                }
            }
        }
        let mut value_of = |choice, user| match choice {
            Choice::Either(value) => value,
            Choice::Between([then, otherwise]) => {
                before(function, user).ins().select(self.condition, then, otherwise)
            }
        };
        let passed = arguments(choices.passed.iter().map(|&choice| value_of(choice, branch)));
        let stored: Vec<_> = choices
            .stored
            .iter()
            .map(|&(store, choice)| (store, value_of(choice, store)))
            .collect();
        for (store, value) in stored {
            function.dfg.inst_args_mut(store)[0] = value;
        }
        let join = function.target(self.arms[0].edge);
        function.replace(branch).jump(join, &passed);
    }
}

/// Whether `condition` is likely to go both ways with no pattern. Tests for equality mostly go one
/// way, unless they are of a few bits, or tell which of two counts was the least.
fn is_unpredictable(function: &Function, condition: Value) -> bool {
    let (comparison, left, right) = match function.expr(condition) {
        Expr::Compare(comparison, left, right) => (comparison, left, right),
        Expr::CompareFloats(comparison, ..) => {
            return !matches!(comparison, FloatCC::Equal | FloatCC::NotEqual);
        }
        _ => return false,
    };
    let has_count = |side| match function.expr(function.split_offset(side).0) {
        Expr::Binary(Opcode::Isub, _, count) => {
            matches!(function.expr(count), Expr::Binary(Opcode::Umin, ..))
        }
        expr => matches!(expr, Expr::Binary(Opcode::Umin, ..)),
    };
    let narrow = match function.expr(left) {
        Expr::Unary(Opcode::Uextend, narrow) => narrow,
        _ => left,
    };
    match function.expr(narrow) {
        Expr::Binary(Opcode::Band | Opcode::Urem | Opcode::Srem, _, few) => {
            function.constant(few).is_some_and(|few| (0..16).contains(&few))
        }
        _ => {
            !matches!(comparison, IntCC::Equal | IntCC::NotEqual)
                || has_count(left)
                || has_count(right)
        }
    }
}
