//! The questions that passes ask of a function.

use super::memory::is_speculative;
use super::{
    Access, AliasClass, AliasClasses, Base, Expr, Intrinsic, Location, Symbol, WIDE, wrap,
};
use alphac_runtime::abi::{Effect, FINISHED, Function as Callee};
use alphac_runtime::float::Wide;
use cranelift_codegen::ir::{
    Block, BlockCall, Constant, Function, Inst, InstructionData, Opcode, SourceLoc, Type, Value,
    ValueDef,
};

/// Every value that these return is free of aliases.
pub trait Inspect {
    fn function(&self) -> &Function;

    fn type_of(&self, value: Value) -> Type {
        self.function().dfg.value_type(value)
    }

    /// Whether `value` is a float of either width. Any other is an integer.
    fn is_float(&self, value: Value) -> bool {
        self.type_of(value).is_float() || self.type_of(value) == WIDE
    }

    fn opcode(&self, inst: Inst) -> Opcode {
        self.function().dfg.insts[inst].opcode()
    }

    fn block_of(&self, inst: Inst) -> Block {
        self.function().layout.inst_block(inst).expect("it is laid out")
    }

    fn is_cold(&self, block: Block) -> bool {
        self.function().layout.is_cold(block)
    }

    /// The instructions of each of `blocks` in turn.
    fn insts<'a>(&'a self, blocks: &'a [Block]) -> impl Iterator<Item = Inst> {
        blocks.iter().flat_map(|&block| self.function().layout.block_insts(block))
    }

    /// The result of `inst`, if it has just one.
    fn result(&self, inst: Inst) -> Option<Value> {
        if let &[result] = self.function().dfg.inst_results(inst) { Some(result) } else { None }
    }

    /// The instruction that computes `value`. A parameter has none.
    fn definition(&self, value: Value) -> Option<Inst> {
        self.function().dfg.value_def(value).inst()
    }

    /// `value`, or what it is an alias of. Few values are aliases, and Cranelift's own answer is
    /// slow for the rest.
    #[inline]
    fn real(&self, value: Value) -> Value {
        let dfg = &self.function().dfg;
        if dfg.value_is_alias(value) { dfg.resolve_aliases(value) } else { value }
    }

    /// The region's parameter that points to `base`.
    fn base(&self, base: Base) -> Value {
        let function = self.function();
        function.dfg.block_params(function.layout.entry_block().expect("a region has a block"))
            [base as usize]
    }

    /// The block that defines `value`.
    fn defining_block(&self, value: Value) -> Block {
        match self.function().dfg.value_def(value) {
            ValueDef::Param(block, _) => block,
            result => self.block_of(result.unwrap_inst()),
        }
    }

    /// Where in the source `value` is computed. A parameter is nowhere.
    fn srcloc_of(&self, value: Value) -> Option<SourceLoc> {
        self.definition(value).map(|inst| self.function().srcloc(inst))
    }

    fn expr(&self, value: Value) -> Expr {
        let dfg = &self.function().dfg;
        let Some(inst) = dfg.value_def(value).inst() else { return Expr::Opaque };
        let real = |value| self.real(value);
        match dfg.insts[inst] {
            InstructionData::UnaryImm { imm, .. } => {
                Expr::Integer(wrap(dfg.value_type(value), imm.bits()))
            }
            InstructionData::UnaryIeee64 { imm, .. } => Expr::Float(imm),
            InstructionData::Unary { opcode, arg } => Expr::Unary(opcode, real(arg)),
            InstructionData::Binary { opcode: Opcode::Iconcat, args } => {
                match args.map(|word| self.constant(word)) {
                    [Some(low), Some(high)] => Expr::Wide(Wide([low as u64, high as u64])),
                    _ => Expr::Opaque,
                }
            }
            InstructionData::Binary { opcode, args: [left, right] } => {
                Expr::Binary(opcode, real(left), real(right))
            }
            InstructionData::IntCompare { cond, args: [left, right], .. } => {
                Expr::Compare(cond, real(left), real(right))
            }
            InstructionData::FloatCompare { cond, args: [left, right], .. } => {
                Expr::CompareFloats(cond, real(left), real(right))
            }
            InstructionData::Ternary {
                opcode: Opcode::Select,
                args: [condition, then, otherwise],
            } => Expr::Select(real(condition), real(then), real(otherwise)),
            InstructionData::Call { .. } => match (self.intrinsic(inst), dfg.inst_args(inst)) {
                (Some(Intrinsic::Runtime(function)), &[left, right, ..])
                    if function.is_operator() =>
                {
                    Expr::Call(function, real(left), real(right))
                }
                (Some(Intrinsic::Runtime(function)), &[operand]) if function.is_pure() => {
                    Expr::Apply(function, real(operand))
                }
                _ => Expr::Opaque,
            },
            _ => Expr::Opaque,
        }
    }

    /// The integer that `value` is, with its sign extended, if it is a constant.
    fn constant(&self, value: Value) -> Option<i64> {
        let dfg = &self.function().dfg;
        match dfg.insts[dfg.value_def(value).inst()?] {
            InstructionData::UnaryImm { imm, .. } => Some(wrap(dfg.value_type(value), imm.bits())),
            _ => None,
        }
    }

    fn float_constant(&self, value: Value) -> Option<f64> {
        self.expr(value).as_f64()
    }

    /// `value` as another plus a constant, which may be 0.
    fn split_offset(&self, value: Value) -> (Value, i64) {
        match self.expr(value) {
            Expr::Binary(Opcode::Iadd, base, offset) => {
                self.constant(offset).map_or((value, 0), |offset| (base, offset))
            }
            _ => (value, 0),
        }
    }

    /// The bytes of the constant pool that `number` names.
    fn bytes(&self, number: Value) -> &[u8] {
        let number = self.constant(number).expect("bytes are named by a constant");
        self.function().dfg.constants.get(Constant::from_u32(number as u32)).as_slice()
    }

    fn argument(&self, inst: Inst, index: usize) -> Value {
        self.real(self.function().dfg.inst_args(inst)[index])
    }

    fn callee(&self, inst: Inst) -> Option<Symbol> {
        let function = self.function();
        let InstructionData::Call { func_ref, .. } = function.dfg.insts[inst] else { return None };
        Symbol::of(function, func_ref)
    }

    fn intrinsic(&self, inst: Inst) -> Option<Intrinsic> {
        if let Symbol::Intrinsic(intrinsic) = self.callee(inst)? { Some(intrinsic) } else { None }
    }

    /// The runtime function for which `inst` is the intrinsic.
    fn runtime_call(&self, inst: Inst) -> Option<Callee> {
        if let Intrinsic::Runtime(callee) = self.intrinsic(inst)? { Some(callee) } else { None }
    }

    /// Whether the function names an intrinsic that `is_wanted`. That is quicker to tell than
    /// whether it calls one.
    fn imports(&self, is_wanted: impl Fn(Intrinsic) -> bool) -> bool {
        let function = self.function();
        function.dfg.ext_funcs.keys().any(|callee| match Symbol::of(function, callee) {
            Some(Symbol::Intrinsic(intrinsic)) => is_wanted(intrinsic),
            _ => false,
        })
    }

    fn is_check(&self, inst: Inst) -> bool {
        self.intrinsic(inst) == Some(Intrinsic::FaultIf)
    }

    /// The `condition` of a check in two parts: one that is seldom true, and, if the check was moved
    /// out of a branch, whether that branch is taken. It fails if both hold.
    fn check_condition(&self, condition: Value) -> (Value, Option<Value>) {
        match self.expr(condition) {
            Expr::Binary(Opcode::Band, rare, reached) => (rare, Some(reached)),
            _ => (condition, None),
        }
    }

    /// What `inst` loads or stores, if that is machine state.
    fn access(&self, inst: Inst) -> Option<Access> {
        let dfg = &self.function().dfg;
        let (flags, base, offset, value, is_store) = match dfg.insts[inst] {
            InstructionData::Load { flags, arg, offset, .. } => {
                (flags, arg, offset, dfg.first_result(inst), false)
            }
            InstructionData::Store { flags, args: [value, base], offset, .. } => {
                (flags, base, offset, value, true)
            }
            _ => return None,
        };
        let class = AliasClass::of(dfg.mem_flags[flags])?;
        let value = self.real(value);
        let location = Location {
            class,
            base: self.real(base),
            offset: offset.into(),
            ty: dfg.value_type(value),
        };
        Some(Access {
            location,
            value,
            is_store,
            is_speculative: is_speculative(dfg.mem_flags[flags]),
        })
    }

    /// Whether `inst` does nothing but compute its results from its operands. A division counts,
    /// since whoever makes one must first rule out its trap.
    fn is_pure(&self, inst: Inst) -> bool {
        match self.opcode(inst) {
            Opcode::Call => self.intrinsic(inst).is_some_and(Intrinsic::is_pure),
            Opcode::Udiv | Opcode::Urem | Opcode::Sdiv | Opcode::Srem => true,
            opcode => {
                !(opcode.is_call()
                    || opcode.is_terminator()
                    || opcode.can_trap()
                    || opcode.other_side_effects()
                    || opcode.can_load()
                    || opcode.can_store())
            }
        }
    }

    /// Whether `inst` is pure and quick, and cannot trap wherever it is moved.
    fn is_speculable(&self, inst: Inst) -> bool {
        match self.opcode(inst) {
            Opcode::Udiv | Opcode::Urem | Opcode::Sdiv | Opcode::Srem => {
                self.constant(self.argument(inst, 1)).is_some_and(|divisor| divisor > 0)
            }
            Opcode::Call => self.intrinsic(inst).is_some_and(Intrinsic::is_inline),
            _ => self.is_pure(inst),
        }
    }

    /// The alias classes that a call or a return needs up to date in memory, and those that it may
    /// change there.
    fn touches(&self, inst: Inst) -> (AliasClasses, AliasClasses) {
        if self.opcode(inst) == Opcode::Return {
            // After the program's end nothing is left to do but deliver its output.
            let is_last = self.constant(self.argument(inst, 0)) == Some(FINISHED as i64);
            return (
                if is_last { AliasClass::Streams.into() } else { AliasClasses::ALL },
                AliasClasses::NONE,
            );
        }
        let (function, is_expanded) = match self.callee(inst) {
            Some(Symbol::Intrinsic(Intrinsic::Snapshot)) => {
                return (AliasClasses::NONE, AliasClass::Variables | AliasClass::Array);
            }
            Some(Symbol::Intrinsic(Intrinsic::Runtime(function))) => (function, false),
            Some(Symbol::Runtime(function) | Symbol::Trampoline(function)) => (function, true),
            _ => return (AliasClasses::NONE, AliasClasses::NONE),
        };
        // A call that stops the run does not return, and ends the program as a return would.
        let is_way_out = is_expanded && function.signature().can_stop;
        let mut read = if is_way_out { AliasClass::Streams.into() } else { AliasClasses::NONE };
        let mut written = AliasClasses::NONE;
        for effect in function.signature().effects {
            match effect {
                Effect::Streams => written = written | AliasClass::Streams,
                Effect::Cells => written = written | AliasClass::Queue | AliasClass::Array,
                Effect::Frame => read = read | AliasClass::Variables | AliasClass::Array,
                // Expansion shows the collector the integers in registers, but only those that are
                // there by then.
                Effect::Collects if is_expanded => {
                    read = read | AliasClass::Queue | AliasClass::Variables | AliasClass::Array;
                }
                _ => {}
            }
        }
        (read | written, written)
    }

    fn terminator(&self, block: Block) -> Inst {
        self.function().layout.last_inst(block).expect("a block ends in a terminator")
    }

    /// Where the terminator `inst` can go. A `brif` goes to the first if its condition holds.
    fn edges(&self, inst: Inst) -> &[BlockCall] {
        let dfg = &self.function().dfg;
        dfg.insts[inst].branch_destination(&dfg.jump_tables, &dfg.exception_tables)
    }

    fn edges_from(&self, block: Block) -> &[BlockCall] {
        self.edges(self.terminator(block))
    }

    fn target(&self, edge: BlockCall) -> Block {
        edge.block(&self.function().dfg.value_lists)
    }

    /// The values that `edge` passes to its target's parameters.
    fn passed(&self, edge: BlockCall) -> impl ExactSizeIterator<Item = Value> {
        let dfg = &self.function().dfg;
        edge.args(&dfg.value_lists)
            .map(|argument| self.real(argument.as_value().expect("nothing throws")))
    }

    fn passed_at(&self, edge: BlockCall, index: usize) -> Value {
        let dfg = &self.function().dfg;
        let argument =
            edge.args(&dfg.value_lists).nth(index).and_then(|argument| argument.as_value());
        self.real(argument.expect("an edge has an argument for each parameter"))
    }

    /// The condition of `inst` and its two edges, if it is a `brif`.
    fn branch(&self, inst: Inst) -> Option<(Value, [BlockCall; 2])> {
        let dfg = &self.function().dfg;
        let InstructionData::Brif { arg, blocks, .. } = dfg.insts[inst] else { return None };
        Some((self.real(arg), blocks))
    }

    /// The edge of `inst`, if it is a `jump`.
    fn jump(&self, inst: Inst) -> Option<BlockCall> {
        if let InstructionData::Jump { destination, .. } = self.function().dfg.insts[inst] {
            Some(destination)
        } else {
            None
        }
    }
}

impl Inspect for Function {
    fn function(&self) -> &Function {
        self
    }
}
