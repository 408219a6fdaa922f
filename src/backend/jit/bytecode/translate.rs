//! From a block's plain IR to bytecode.
//!
//! The walk goes backwards. A value gets its register when a use is met, so a pure instruction
//! whose result has none is dead, as is a comparison that only a branch has taken in.
//!
//! The collector sees all of a block's registers. So that dead integers do not pile up there, a
//! load or a call frees its register for the loads and calls before it (linear scan).

use super::Instruction::{self, *};
use super::{Label, Register, Spare, Test};
use crate::clif::{Expr, Inspect, Intrinsic, Symbol, WIDE};
use crate::codegen::{BasicBlock, Lowered, Unit};
use alphac_runtime::abi::{Effect, Function as Callee};
use cranelift_codegen::entity::SecondaryMap;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{
    self, Block, BlockCall, Function, Inst, InstructionData, Opcode, Value,
};
use cranelift_frontend::FunctionBuilderContext;

/// The registers that all blocks share. The first two are the parameters of a region.
const ZERO: Register = Register(2);
const ALL_ONES: Register = Register(3);
/// Two, for a result that nothing uses.
const DISCARDED: Register = Register(4);
/// Three, for the arguments of a call that may collect. They are no roots.
const ARGUMENTS: Register = Register(6);

pub(super) struct Translator<'a> {
    unit: &'a Unit<'a>,
    pub code: Vec<Instruction>,
    pub registers: Vec<i64>,
    /// The bytes whose addresses are in registers.
    data: Vec<Vec<u8>>,
    /// The memory of one block's IR serves the next.
    scratch: Option<(Function, FunctionBuilderContext)>,
    places: SecondaryMap<Value, Option<Register>>,
    /// The register that holds the number of this block's own, which follow it. They are its roots.
    roots: Register,
    /// The block of IR that is being walked, and the pairs of registers that are free here in it.
    current: Option<Block>,
    free: Vec<Register>,
    /// This block's instructions, last first. A label is how many follow it, until all are known.
    reversed: Vec<Instruction>,
    labels: SecondaryMap<Block, Label>,
}

fn test(condition: IntCC) -> Test {
    use IntCC::*;
    let outcomes = match condition {
        Equal => 0b010,
        NotEqual => 0b101,
        SignedLessThan | UnsignedLessThan => 0b001,
        SignedLessThanOrEqual | UnsignedLessThanOrEqual => 0b011,
        SignedGreaterThan | UnsignedGreaterThan => 0b100,
        SignedGreaterThanOrEqual | UnsignedGreaterThanOrEqual => 0b110,
    };
    Test { outcomes, is_unsigned: condition == condition.unsigned() }
}

/// Whether `value` is loaded or returned as the code runs, and so may be a big integer.
fn is_recycled(function: &Function, value: Value) -> bool {
    function.definition(value).is_some_and(|inst| {
        function.opcode(inst) == Opcode::Load || function.runtime_call(inst).is_some()
    })
}

impl Test {
    fn negated(self) -> Test {
        Test { outcomes: !self.outcomes, ..self }
    }
}

impl Register {
    fn next(self) -> Register {
        Register(self.0 + 1)
    }
}

impl<'a> Translator<'a> {
    pub fn new(unit: &'a Unit, bases: [*mut u8; 2]) -> Self {
        let [context, frame] = bases.map(|base| base.expose_provenance() as i64);
        Translator {
            unit,
            code: vec![Jump(Label(0))],
            registers: vec![context, frame, 0, -1, 0, 0, 0, 0, 0],
            data: Vec::new(),
            scratch: None,
            places: SecondaryMap::new(),
            roots: ZERO,
            current: None,
            free: Vec::new(),
            reversed: Vec::new(),
            labels: SecondaryMap::new(),
        }
    }

    /// Adds the code of `block`, and returns its start.
    pub fn translate(&mut self, block: BasicBlock) -> Label {
        let (function, mut builder) =
            self.scratch.take().unwrap_or_else(|| (Function::new(), Default::default()));
        let Lowered { function, mut tables, .. } =
            self.unit.lower_alone(block, function, &mut builder);
        self.places.clear();
        self.labels.clear();
        self.roots = self.constant(0);
        let mut jumps = Vec::new();
        let mut following = None;
        let layout = &function.layout;
        let backwards = std::iter::successors(layout.last_block(), |&it| layout.prev_block(it));
        for block in backwards.filter(|&it| Self::exit(&function, it).is_none()) {
            self.current = Some(block);
            self.free.clear();
            for inst in function.layout.block_insts(block).rev() {
                self.instruction(&function, inst, following, &mut tables, &mut jumps);
                let result = function.result(inst).filter(|&it| is_recycled(&function, it));
                self.free.extend(result.and_then(|result| self.places[result]));
            }
            self.labels[block] = self.here();
            following = Some(block);
        }
        self.registers[self.roots.0 as usize] =
            (self.registers.len() - self.roots.next().0 as usize) as i64;
        self.scratch = Some((function, builder));

        for (index, target) in jumps {
            let (Jump(label) | JumpIf(.., label)) = &mut self.reversed[index] else {
                unreachable!()
            };
            *label = self.labels[target];
        }
        let start = Label(self.code.len() as u32);
        let end = start.0 + self.here().0;
        for mut instruction in self.reversed.drain(..).rev() {
            if let Jump(label) | JumpIf(.., label) = &mut instruction {
                label.0 = end - label.0;
            }
            self.code.push(instruction);
        }
        start
    }

    fn here(&self) -> Label {
        Label(self.reversed.len() as u32)
    }

    /// Puts `instructions`, in their order, before those so far.
    fn prepend<const N: usize>(&mut self, instructions: [Instruction; N]) {
        self.reversed.extend(instructions.into_iter().rev());
    }

    fn constant(&mut self, value: i64) -> Register {
        self.registers.push(value);
        Register(self.registers.len() as u32 - 1)
    }

    fn pair(&mut self) -> Register {
        [self.constant(0), self.constant(0)][0]
    }

    /// The address of `bytes`, which stay until the run is over.
    fn keep(&mut self, bytes: Vec<u8>) -> i64 {
        self.data.push(bytes);
        self.data[self.data.len() - 1].as_ptr().expose_provenance() as i64
    }

    /// The register of a `value` that is used. A call writes two, as an 80-bit float needs.
    fn place(&mut self, function: &Function, value: Value) -> Register {
        if let Some(register) = self.places[value] {
            return register;
        }
        let source = function.definition(value).map(|inst| function.dfg.insts[inst]);
        let register = match source {
            Some(InstructionData::Unary { opcode: Opcode::Sextend, arg }) => {
                self.place(function, arg)
            }
            None if value.as_u32() < ZERO.0 => Register(value.as_u32()),
            _ if is_recycled(function, value) => {
                let is_local = Some(function.defining_block(value)) == self.current;
                self.free.pop_if(|_| is_local).unwrap_or_else(|| self.pair())
            }
            _ if function.type_of(value) == WIDE => self.pair(),
            _ => self.constant(0),
        };
        *self.places[value].insert(register)
    }

    /// The comparison that tells whether `condition` is not 0.
    fn condition(&mut self, function: &Function, condition: Value) -> (Test, Register, Register) {
        match function.definition(condition).map(|inst| function.dfg.insts[inst]) {
            Some(InstructionData::IntCompare { cond, args: [a, b], .. }) => {
                (test(cond), self.place(function, a), self.place(function, b))
            }
            _ => (test(IntCC::NotEqual), self.place(function, condition), ZERO),
        }
    }

    /// Calls `callee` on these words, and then on the values of `operands`.
    fn call(
        &mut self,
        function: &Function,
        callee: Callee,
        to: Register,
        words: &[i64],
        operands: &[Value],
    ) {
        if callee.signature().has(Effect::Collects) {
            debug_assert!(words.is_empty() && operands.len() <= 3);
            self.prepend([Call(callee, to, ARGUMENTS, self.roots)]);
            for (register, &operand) in (ARGUMENTS.0..).zip(operands) {
                self.copy(function, Register(register), operand);
            }
            return;
        }

        // The arguments lie together. One that is a constant is in place already.
        let arguments = Register(self.registers.len() as u32);
        self.registers.extend(words);
        let mut copies = smallvec::SmallVec::<[_; 4]>::new();
        for &operand in operands {
            let constant = function.constant(operand);
            let argument = self.constant(constant.unwrap_or(0));
            copies.extend(constant.is_none().then_some((argument, operand)));
            self.registers.extend((function.type_of(operand) == WIDE).then_some(0));
        }
        self.prepend([Call(callee, to, arguments, self.roots)]);
        for (argument, operand) in copies {
            self.copy(function, argument, operand);
        }
    }

    fn copy(&mut self, function: &Function, to: Register, value: Value) {
        let from = self.place(function, value);
        self.prepend([Copy(to, from)]);
        if function.type_of(value) == WIDE {
            self.prepend([Copy(to.next(), from.next())]);
        }
    }

    /// The basic block that `block` leaves for, if it does nothing else. It then needs no code.
    fn exit(function: &Function, block: Block) -> Option<BasicBlock> {
        let mut insts = function.layout.block_insts(block);
        let first = insts.next().filter(|_| function.dfg.num_block_params(block) == 0)?;
        match (function.dfg.insts[first], insts.next()) {
            (InstructionData::Jump { destination, .. }, _) => {
                Self::exit(function, destination.block(&function.dfg.value_lists))
            }
            (InstructionData::UnaryImm { .. }, Some(last))
                if function.opcode(last) == Opcode::Return =>
            {
                function.constant(function.argument(last, 0)).map(|it| BasicBlock(it as u32))
            }
            _ => None,
        }
    }

    /// Goes along `edge`, if `condition` holds or there is none.
    fn branch(
        &mut self,
        function: &Function,
        edge: BlockCall,
        condition: Option<(Test, Register, Register)>,
        jumps: &mut Vec<(usize, Block)>,
    ) {
        let target = edge.block(&function.dfg.value_lists);
        let instruction = match (Self::exit(function, target), condition) {
            (Some(block), Some((test, a, b))) => GotoIf(test, a, b, block),
            (Some(block), None) => Goto(self.constant(block.0.into())),
            (None, condition) => {
                jumps.push((self.reversed.len(), target));
                condition.map_or(Jump(Label(0)), |(test, a, b)| JumpIf(test, a, b, Label(0)))
            }
        };
        self.prepend([instruction]);
    }

    fn instruction(
        &mut self,
        function: &Function,
        inst: Inst,
        following: Option<Block>,
        tables: &mut [Vec<u8>],
        jumps: &mut Vec<(usize, Block)>,
    ) {
        let lists = &function.dfg.value_lists;
        let operands = function.dfg.inst_args(inst);
        let result = function.result(inst);
        let to = result.and_then(|result| self.places[result]);
        let falls_to = |edge: BlockCall| Some(edge.block(lists)) == following;
        match function.dfg.insts[inst] {
            InstructionData::Jump { destination, .. } => {
                if !falls_to(destination) {
                    self.branch(function, destination, None, jumps);
                }
                let parameters = function.dfg.block_params(destination.block(lists));
                for (&parameter, argument) in parameters.iter().zip(destination.args(lists)) {
                    let to = self.place(function, parameter);
                    self.copy(
                        function,
                        to,
                        argument.as_value().expect("it is no result of a call"),
                    );
                }
            }
            InstructionData::Brif { arg, blocks: [then, otherwise], .. } => {
                let (test, a, b) = self.condition(function, arg);
                let (taken, other, test) = match falls_to(then) {
                    true => (otherwise, then, test.negated()),
                    false => (then, otherwise, test),
                };
                if !falls_to(other) {
                    self.branch(function, other, None, jumps);
                }
                self.branch(function, taken, Some((test, a, b)), jumps);
            }
            InstructionData::BranchTable { arg, table, .. } => {
                let table = &function.dfg.jump_tables[table];
                for &edge in table.as_slice().iter().chain([&table.default_block()]).rev() {
                    self.branch(function, edge, None, jumps);
                }
                let index = self.place(function, arg);
                self.prepend([JumpTable(index, table.as_slice().len() as u32)]);
            }
            InstructionData::MultiAry { .. } => {
                let block = self.place(function, operands[0]);
                self.prepend([Goto(block)]);
            }
            InstructionData::Store { args: [value, base], offset, .. } => {
                let ty = function.type_of(value);
                let (value, base) = (self.place(function, value), self.place(function, base));
                self.access([Store8, Store32, Store64], ty, value, base, offset.into());
            }
            InstructionData::Call { .. } => match function.intrinsic(inst).expect("it is plain") {
                Intrinsic::Runtime(callee) => {
                    self.call(function, callee, to.unwrap_or(DISCARDED), &[], operands)
                }
                Intrinsic::FaultIf => {
                    let (after, message) = (self.here(), function.bytes(operands[2]));
                    let words = [self.keep(message.into()), message.len() as i64];
                    self.call(function, Callee::Fault, DISCARDED, &words, &operands[1..2]);
                    let (test, a, b) = self.condition(function, operands[0]);
                    self.prepend([JumpIf(test.negated(), a, b, after)]);
                }
                Intrinsic::SpendFuel => {
                    let count = self.place(function, operands[0]);
                    self.prepend([SpendFuel(count)]);
                }
                Intrinsic::WriteConstant => {
                    let text = function.bytes(operands[0]);
                    let words = [self.keep(text.into()), text.len() as i64];
                    self.call(function, Callee::WriteBytes, DISCARDED, &words, &[]);
                }
                Intrinsic::AddressOf => {
                    let address = self.keep(function.bytes(operands[0]).into());
                    self.registers[to.unwrap_or(DISCARDED).0 as usize] = address;
                }
                Intrinsic::Snapshot => {}
            },
            data => {
                let (Some(result), Some(to)) = (result, to) else { return };
                match data {
                    InstructionData::Load { arg, offset, .. } => {
                        let base = self.place(function, arg);
                        self.access(
                            [Load8, Load32, Load64],
                            function.type_of(result),
                            to,
                            base,
                            offset.into(),
                        );
                    }
                    InstructionData::UnaryGlobalValue { global_value, .. } => {
                        let Some(Symbol::Table(index)) = Symbol::of_data(function, global_value)
                        else {
                            unreachable!("plain IR names only tables")
                        };
                        self.registers[to.0 as usize] =
                            self.keep(std::mem::take(&mut tables[index as usize]));
                    }
                    _ => self.compute(function, result, to),
                }
            }
        }
    }

    /// Loads or stores a `ty`, with the instructions for 8, 32 and 64 bits.
    fn access(
        &mut self,
        [byte, half, word]: [fn(Register, Register, i32) -> Instruction; 3],
        ty: ir::Type,
        value: Register,
        base: Register,
        offset: i32,
    ) {
        match ty.bits() {
            8 => self.prepend([byte(value, base, offset)]),
            32 => self.prepend([half(value, base, offset)]),
            64 => self.prepend([word(value, base, offset)]),
            _ => self.prepend([word(value, base, offset), word(value.next(), base, offset + 8)]),
        }
    }

    /// Puts `value`, which is a function of others alone, in the register `to`.
    fn compute(&mut self, function: &Function, value: Value, to: Register) {
        let spare = |value| Spare(64u32.saturating_sub(function.type_of(value).bits()) as u8);
        let width = spare(value);
        let mut place = |value| self.place(function, value);
        let instruction = match function.expr(value) {
            Expr::Integer(constant) => return self.registers[to.0 as usize] = constant,
            Expr::Float(constant) => return self.registers[to.0 as usize] = constant.bits() as i64,
            Expr::Wide(constant) => {
                return self.registers[to.0 as usize..][..2]
                    .copy_from_slice(&constant.0.map(|it| it as i64));
            }
            Expr::Unary(Opcode::Sextend, _) => return,
            Expr::Unary(Opcode::Uextend, a) => {
                And(to, place(a), self.constant((u64::MAX >> spare(a).0) as i64))
            }
            Expr::Unary(Opcode::Ireduce, a) => Add(width, to, place(a), ZERO),
            Expr::Unary(Opcode::Ineg, a) => Subtract(width, to, ZERO, place(a)),
            Expr::Unary(Opcode::Bnot, a) => Xor(to, place(a), ALL_ONES),
            Expr::Unary(Opcode::Sqrt, a) => SquareRoot(to, place(a)),
            Expr::Compare(condition, a, b) => Compare(test(condition), to, place(a), place(b)),
            Expr::CompareFloats(condition, a, b) => {
                let outcomes = match condition {
                    FloatCC::Equal => 0b0010,
                    FloatCC::NotEqual => 0b1101,
                    FloatCC::LessThan => 0b0001,
                    FloatCC::GreaterThan => 0b0100,
                    other => unreachable!("no language emits {other}"),
                };
                CompareFloats(Test { outcomes, is_unsigned: false }, to, place(a), place(b))
            }
            Expr::Select(condition, a, b) => {
                let [condition, a, b] = [condition, a, b].map(place);
                return self.prepend([Copy(to, b), CopyIf(to, a, condition)]);
            }
            Expr::Binary(opcode, a, b) => {
                let [a, b] = [a, b].map(place);
                let keeps_first = match opcode {
                    Opcode::Smin => IntCC::SignedLessThan,
                    Opcode::Smax => IntCC::SignedGreaterThan,
                    Opcode::Umin => IntCC::UnsignedLessThan,
                    _ => return self.prepend([binary(opcode, width, to, a, b)]),
                };
                let compare = Compare(test(keeps_first), DISCARDED, a, b);
                return self.prepend([compare, Copy(to, b), CopyIf(to, a, DISCARDED)]);
            }
            other => unreachable!("no language emits {other:?}"),
        };
        self.prepend([instruction]);
    }
}

fn binary(opcode: Opcode, width: Spare, to: Register, a: Register, b: Register) -> Instruction {
    match opcode {
        Opcode::Iadd => Add(width, to, a, b),
        Opcode::Isub => Subtract(width, to, a, b),
        Opcode::Imul => Multiply(width, to, a, b),
        Opcode::Sdiv => Divide(width, to, a, b),
        Opcode::Srem => Remainder(to, a, b),
        Opcode::Band => And(to, a, b),
        Opcode::Bor => Or(to, a, b),
        Opcode::Bxor => Xor(to, a, b),
        Opcode::Ishl => ShiftLeft(width, to, a, b),
        Opcode::Sshr => ShiftRight(width, to, a, b),
        Opcode::Ushr => ShiftRightUnsigned(width, to, a, b),
        Opcode::Fadd => AddFloats(to, a, b),
        Opcode::Fsub => SubtractFloats(to, a, b),
        Opcode::Fmul => MultiplyFloats(to, a, b),
        Opcode::Fdiv => DivideFloats(to, a, b),
        other => unreachable!("no language emits {other}"),
    }
}
