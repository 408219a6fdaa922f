//! The first tier: a register bytecode, made from a block's plain IR when that is first reached.
//!
//! It knows no language and no machine code. It works on the same frame and context as compiled
//! code, so either can go on from the start of any block.
//!
//! Each value of the IR has a register, which holds an integer with its sign extended. Constants
//! are put in their own by the translator, and so cost nothing to run.

mod translate;

use crate::codegen::{BasicBlock, Unit};
use alphac_runtime::abi::{FINISHED, Function};
use alphac_runtime::{Context, Stop};
use std::hint::select_unpredictable;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Register(u32);

/// The index of an instruction.
#[derive(Clone, Copy, Debug, Default)]
struct Label(u32);

/// How many high bits of a register only repeat the sign of its type.
#[derive(Clone, Copy, Debug)]
struct Spare(u8);

impl Spare {
    fn wrap(self, value: i64) -> i64 {
        value << self.0 >> self.0
    }

    /// The last count that a shift takes as it is, which is also a mask for any other.
    fn last_bit(self) -> i64 {
        63 - i64::from(self.0)
    }
}

/// The outcomes for which a comparison holds: bit 0 for less, 1 for equal, 2 for greater, and 3 for
/// unordered floats. Extending the sign keeps unsigned order too, so no width is needed.
#[derive(Clone, Copy, Debug)]
struct Test {
    outcomes: u8,
    is_unsigned: bool,
}

impl Test {
    #[inline(always)]
    fn holds(self, left: i64, right: i64) -> bool {
        let bias = i64::from(self.is_unsigned) << 63;
        let outcome = u8::from(left ^ bias >= right ^ bias) + u8::from(left ^ bias > right ^ bias);
        self.outcomes >> outcome & 1 != 0
    }
}

/// The first register is the one that is written, if any is.
#[derive(Clone, Copy, Debug)]
enum Instruction {
    Copy(Register, Register),
    /// Copies the first operand, unless the second is 0.
    CopyIf(Register, Register, Register),
    Add(Spare, Register, Register, Register),
    Subtract(Spare, Register, Register, Register),
    Multiply(Spare, Register, Register, Register),
    Divide(Spare, Register, Register, Register),
    Remainder(Register, Register, Register),
    And(Register, Register, Register),
    Or(Register, Register, Register),
    Xor(Register, Register, Register),
    ShiftLeft(Spare, Register, Register, Register),
    ShiftRight(Spare, Register, Register, Register),
    ShiftRightUnsigned(Spare, Register, Register, Register),
    Compare(Test, Register, Register, Register),
    AddFloats(Register, Register, Register),
    SubtractFloats(Register, Register, Register),
    MultiplyFloats(Register, Register, Register),
    DivideFloats(Register, Register, Register),
    SquareRoot(Register, Register),
    CompareFloats(Test, Register, Register, Register),
    Load8(Register, Register, i32),
    Load32(Register, Register, i32),
    Load64(Register, Register, i32),
    Store8(Register, Register, i32),
    Store32(Register, Register, i32),
    Store64(Register, Register, i32),
    /// The arguments are the registers from the second on. The third starts the list of roots.
    Call(Function, Register, Register, Register),
    SpendFuel(Register),
    Jump(Label),
    JumpIf(Test, Register, Register, Label),
    /// Goes that many instructions on, but no further than the count.
    JumpTable(Register, u32),
    /// Goes to the basic block of that number.
    Goto(Register),
    GotoIf(Test, Register, Register, BasicBlock),
}

/// What the bytecode knows of a basic block.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    /// Where its code starts. The first instruction of all starts none.
    start: Label,
    /// How many more times it may be entered before [`Bytecode::run`] returns at it.
    pub countdown: u32,
}

pub struct Bytecode<'a> {
    translator: translate::Translator<'a>,
    pub entries: Vec<Entry>,
}

impl<'a> Bytecode<'a> {
    pub fn new(unit: &'a Unit, context: &mut Context) -> Self {
        let frame = context.frame_address().cast();
        let translator = translate::Translator::new(unit, [(&raw mut *context).cast(), frame]);
        Bytecode { translator, entries: vec![Entry::default(); unit.block_count() + 1] }
    }

    /// Runs from `block`, and returns the next whose countdown has run out, or else [`FINISHED`].
    ///
    /// # Safety
    ///
    /// The context and its frame must be those given to `new`, with the machine as it is at
    /// `block`.
    pub unsafe fn run(&mut self, block: BasicBlock, context: *mut Context) -> Result<u64, Stop> {
        use Instruction::*;
        if self.entries[block.index()].start.0 == 0 {
            self.entries[block.index()].start = self.translator.translate(block);
        }
        let entries = &mut self.entries[..];
        let code = self.translator.code.as_ptr();
        let registers = self.translator.registers.as_mut_ptr();
        // SAFETY: the translator makes only labels and registers that exist, and ends each path in
        // a jump. Loads and stores are those that compiled code would make.
        unsafe {
            let at = |register: Register| registers.add(register.0 as usize);
            let get = |register| at(register).read();
            let set = |register, value| at(register).write(value);
            let float = |register| f64::from_bits(get(register) as u64);
            let set_float = |register, value: f64| set(register, value.to_bits() as i64);
            let address = |base, offset| (get(base) + i64::from(offset)) as usize as *mut u8;
            let mut next = code.add(entries[block.index()].start.0 as usize);
            macro_rules! goto {
                ($block:expr) => {{
                    let block = $block;
                    let Some(entry) = entries.get_mut(block) else { return Ok(FINISHED) };
                    let Some(left) = entry.countdown.checked_sub(1) else {
                        return Ok(block as u64);
                    };
                    entry.countdown = left;
                    next = code.add(entry.start.0 as usize);
                }};
            }
            loop {
                let instruction = &*next;
                next = next.add(1);
                match *instruction {
                    Copy(to, a) => set(to, get(a)),
                    CopyIf(to, a, b) => set(to, select_unpredictable(get(b) != 0, get(a), get(to))),
                    Add(spare, to, a, b) => set(to, spare.wrap(get(a).wrapping_add(get(b)))),
                    Subtract(spare, to, a, b) => set(to, spare.wrap(get(a).wrapping_sub(get(b)))),
                    Multiply(spare, to, a, b) => set(to, spare.wrap(get(a).wrapping_mul(get(b)))),
                    Divide(spare, to, a, b) => set(to, spare.wrap(get(a).wrapping_div(get(b)))),
                    Remainder(to, a, b) => set(to, get(a).wrapping_rem(get(b))),
                    And(to, a, b) => set(to, get(a) & get(b)),
                    Or(to, a, b) => set(to, get(a) | get(b)),
                    Xor(to, a, b) => set(to, get(a) ^ get(b)),
                    ShiftLeft(spare, to, a, b) => {
                        set(to, spare.wrap(get(a) << (get(b) & spare.last_bit())))
                    }
                    ShiftRight(spare, to, a, b) => set(to, get(a) >> (get(b) & spare.last_bit())),
                    ShiftRightUnsigned(spare, to, a, b) => {
                        let unsigned = get(a) as u64 & u64::MAX >> spare.0;
                        set(to, spare.wrap((unsigned >> (get(b) & spare.last_bit())) as i64))
                    }
                    Compare(test, to, a, b) => set(to, test.holds(get(a), get(b)).into()),
                    AddFloats(to, a, b) => set_float(to, float(a) + float(b)),
                    SubtractFloats(to, a, b) => set_float(to, float(a) - float(b)),
                    MultiplyFloats(to, a, b) => set_float(to, float(a) * float(b)),
                    DivideFloats(to, a, b) => set_float(to, float(a) / float(b)),
                    SquareRoot(to, a) => set_float(to, float(a).sqrt()),
                    CompareFloats(test, to, a, b) => {
                        let outcome = float(a).partial_cmp(&float(b)).map_or(3, |it| it as i8 + 1);
                        set(to, (test.outcomes >> outcome & 1).into())
                    }
                    Load8(to, a, by) => set(to, address(a, by).cast::<i8>().read().into()),
                    Load32(to, a, by) => {
                        set(to, address(a, by).cast::<i32>().read_unaligned().into())
                    }
                    Load64(to, a, by) => set(to, address(a, by).cast::<i64>().read_unaligned()),
                    Store8(value, a, by) => address(a, by).write(get(value) as u8),
                    Store32(value, a, by) => {
                        address(a, by).cast::<i32>().write_unaligned(get(value) as i32)
                    }
                    Store64(value, a, by) => {
                        address(a, by).cast::<i64>().write_unaligned(get(value))
                    }
                    Call(function, to, arguments, roots) => {
                        let result =
                            function.call(&mut *context, at(arguments), at(roots).cast())?;
                        at(to).cast::<[i64; 2]>().write(result);
                    }
                    SpendFuel(count) if get(count) == 0 => {}
                    SpendFuel(_) => (*context).spend_fuel()?,
                    Jump(label) => next = code.add(label.0 as usize),
                    JumpIf(test, a, b, label) => {
                        if test.holds(get(a), get(b)) {
                            next = code.add(label.0 as usize);
                        }
                    }
                    JumpTable(index, count) => {
                        next = next.add(count.min(get(index) as u32) as usize)
                    }
                    Goto(block) => goto!(get(block) as usize),
                    GotoIf(test, a, b, block) => {
                        if test.holds(get(a), get(b)) {
                            goto!(block.index());
                        }
                    }
                }
            }
        }
    }
}
