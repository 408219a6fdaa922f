//! Folds, numbers and forwards in one walk, since each of those opens the way for the others
//! (LLVM's EarlyCSE).
//!
//! ```text
//! v2 = iadd v1, 3; store v2, [r1]           v2 = iadd v1, 3; store v2, [r1]
//! v3 = load [r1]; v4 = iadd v3, 4     =>    v4 = iadd v1, 7
//! v5 = iadd v1, 7; return v5                return v4
//! ```
//!
//! A value is replaced only by an equal one that is defined where it dominates: by an identity, by
//! an earlier value of the same expression, or by what memory is known to hold. That knowledge ends
//! at a store that may alias, at a call that may write, and where a loop comes round. A check goes
//! if the same one has passed already. Nothing moves, so no effect changes its order.

mod algebra;
mod calls;
mod forwarding;

use crate::clif::{Access, AliasClass, Expr, Inspect, Intrinsic, Tier};
use crate::opt::analysis::bounds::split_index;
use crate::opt::analysis::{per_block, use_counts};
use crate::opt::edit::{before, replace};
use crate::opt::{Changes, Definition, Graph};
use alphac_runtime::abi::Effect;
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Block, Function, Inst, InstructionData, Opcode, Type, Value};
use forwarding::Memory;
use rustc_hash::FxHashMap;

pub const PASS: Definition = Definition::new(
    "simplify",
    |function, graph, environment| walk(function, graph, environment.tier, true),
    Changes::Instructions,
);

/// The same for expanded code. No pass needs sums in their canonical form any more, and that can
/// cost an addition.
pub const PEEPHOLE: Definition = Definition::new(
    "peephole",
    |function, graph, environment| walk(function, graph, environment.tier, false),
    Changes::Instructions,
);

struct Simplifier<'a> {
    function: &'a mut Function,
    graph: &'a Graph,
    /// The latest value of each expression, with its block. It can be used again wherever that
    /// block dominates.
    numbered: FxHashMap<(Expr, Type), (Value, Block)>,
    /// The latest block in which each condition has been checked.
    checked: FxHashMap<Value, Block>,
    /// The instruction that is being simplified. What replaces it goes before it.
    inst: Inst,
    block: Block,
    reassociates: bool,
    /// How often each value was used. Only the peephole pass counts.
    uses: SecondaryMap<Value, u32>,
    is_changed: bool,
}

fn walk(function: &mut Function, graph: &Graph, tier: Tier, reassociates: bool) -> bool {
    let mut simplifier = Simplifier {
        inst: function.terminator(graph.entry()),
        block: graph.entry(),
        numbered: FxHashMap::with_capacity_and_hasher(graph.order.len() * 4, Default::default()),
        uses: if reassociates { SecondaryMap::new() } else { use_counts(function, graph) },
        function,
        graph,
        checked: FxHashMap::default(),
        reassociates,
        is_changed: false,
    };
    let mut at_end = per_block(simplifier.function, Memory::default());
    for &block in &graph.order {
        let arriving = graph.predecessors(block).map(|from| &at_end[from]);
        let mut memory =
            if graph.is_reentered(block) { Memory::default() } else { Memory::common(arriving) };
        simplifier.block = block;
        let mut next = simplifier.function.layout.first_inst(block);
        while let Some(inst) = next {
            next = simplifier.function.layout.next_inst(inst);
            simplifier.inst = inst;
            let callee = simplifier.function.runtime_call(inst).filter(|_| tier == Tier::Baseline);
            simplifier.visit(&mut memory);
            // To load a value again is less code than to list it for the collector.
            if callee.is_some_and(|callee| callee.signature().has(Effect::Collects))
                && simplifier.function.layout.inst_block(inst).is_some()
            {
                memory.keep_only_constants(simplifier.function);
            }
        }
        at_end[block] = memory;
    }
    simplifier.is_changed
}

impl Simplifier<'_> {
    fn visit(&mut self, memory: &mut Memory) {
        let inst = self.inst;
        if let Some(access) = self.function.access(inst) {
            return self.visit_access(access, memory);
        }
        if let Some(result) = self.function.result(inst)
            && let expr = self.function.expr(result)
            && expr != Expr::Opaque
        {
            let ty = self.function.type_of(result);
            return match self.rewrite(expr, ty).or_else(|| self.number(expr, ty)) {
                Some(better) => self.replace(better),
                None => _ = self.numbered.insert((expr, ty), (result, self.block)),
            };
        }
        if let Some((condition, _)) = self.function.branch(inst)
            && !matches!(
                self.function.expr(condition),
                Expr::Compare(..) | Expr::CompareFloats(..) | Expr::Integer(_)
            )
        {
            // Other passes look for a comparison.
            let zero = self.integer(self.function.type_of(condition), 0);
            self.function.dfg.inst_args_mut(inst)[0] =
                self.make(Expr::Compare(IntCC::NotEqual, condition, zero), I8);
            self.is_changed = true;
        }
        match self.function.intrinsic(inst) {
            Some(Intrinsic::FaultIf) => {
                let condition = self.function.argument(inst, 0);
                let is_repeated = self
                    .checked
                    .get(&condition)
                    .is_some_and(|&block| self.graph.dominates(block, self.block));
                if is_repeated || self.function.constant(condition) == Some(0) {
                    self.remove();
                } else {
                    self.checked.insert(condition, self.block);
                }
            }
            Some(Intrinsic::SpendFuel)
                if self.function.constant(self.function.argument(inst, 0)) == Some(0) =>
            {
                self.remove()
            }
            _ => memory.pass(self.function, inst),
        }
    }

    fn visit_access(&mut self, mut access: Access, memory: &mut Memory) {
        if access.location.class == AliasClass::Array
            && let (base, offset) = self.split_address(access)
            && offset != 0
            && let Ok(offset) = i32::try_from(offset + i64::from(access.location.offset))
        {
            (access.location.base, access.location.offset) = (base, offset);
            match &mut self.function.dfg.insts[self.inst] {
                InstructionData::Load { arg: address, offset: held, .. }
                | InstructionData::Store { args: [_, address], offset: held, .. } => {
                    (*address, *held) = (base, offset.into())
                }
                _ => unreachable!("it is an access"),
            }
            self.is_changed = true;
        }
        let Access { location, value, is_store, .. } = access;
        let known = memory.value(location).or_else(|| {
            let constant = memory.initial(self.function, location).filter(|_| !is_store)?;
            Some(self.make(constant, location.ty))
        });
        match known {
            Some(known) if !is_store => self.replace(known),
            Some(known) if known == value => self.remove(),
            _ => memory.note(access),
        }
    }

    /// The address of `access` as a base and a constant offset, with any constant part of an index
    /// in the offset.
    ///
    /// A narrow index is in bounds wherever a lowering uses it, so adding a small constant to it
    /// cannot have wrapped.
    fn split_address(&mut self, access: Access) -> (Value, i64) {
        const SMALL: std::ops::Range<i64> = -1 << 24..1 << 24;
        let address = access.location.base;
        let (address, outer) = Some(self.function.split_offset(address))
            .filter(|(_, offset)| SMALL.contains(offset))
            .unwrap_or((address, 0));
        let Some((start, narrow, size)) = split_index(self.function, address) else {
            return (address, outer);
        };
        let (narrow, cells) = self.function.split_offset(narrow);
        if cells == 0 || access.is_speculative || !SMALL.contains(&cells) {
            return (address, outer);
        }
        let index = self.make(Expr::Unary(Opcode::Sextend, narrow), I64);
        let scaled = self.with_constant(Opcode::Imul, index, size);
        (self.make(Expr::Binary(Opcode::Iadd, start, scaled), I64), outer + cells * size)
    }

    fn replace(&mut self, value: Value) {
        replace(self.function, self.inst, value);
        self.is_changed = true;
    }

    fn remove(&mut self) {
        self.function.layout.remove_inst(self.inst);
        self.is_changed = true;
    }

    fn number(&self, expr: Expr, ty: Type) -> Option<Value> {
        let &(value, block) = self.numbered.get(&(expr, ty))?;
        self.graph.dominates(block, self.block).then_some(value)
    }

    /// The simplest value that is `expr`, made anew only if there is none yet.
    fn make(&mut self, expr: Expr, ty: Type) -> Value {
        self.rewrite(expr, ty).or_else(|| self.number(expr, ty)).unwrap_or_else(|| {
            let value = expr.insert(ty, &mut before(self.function, self.inst));
            self.numbered.insert((expr, ty), (value, self.block));
            value
        })
    }

    fn integer(&mut self, ty: Type, value: i64) -> Value {
        self.make(Expr::Integer(crate::clif::wrap(ty, value)), ty)
    }

    fn truth(&mut self, holds: bool) -> Value {
        self.integer(I8, holds.into())
    }

    fn with_constant(&mut self, opcode: Opcode, left: Value, right: i64) -> Value {
        let ty = self.function.type_of(left);
        let right = self.integer(ty, right);
        self.make(Expr::Binary(opcode, left, right), ty)
    }
}
