//! AlphaBeta's instructions. Every text is a program, with one instruction or none at each byte.

use super::{DIVISION_BY_ZERO, NEGATIVE_EXPONENT};
use crate::diagnostic::Span;
use crate::options::Options;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    R1,
    R2,
    R3,
    Pointer,
    Position,
}

impl Register {
    pub const ALL: [Register; 5] =
        [Register::R1, Register::R2, Register::R3, Register::Pointer, Register::Position];

    pub fn name(self) -> &'static str {
        ["r1", "r2", "r3", "pointer", "position"][self as usize]
    }
}

/// Which register `S`..`Y` act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    Pointer,
    Position,
}

impl Mode {
    pub fn flipped(self) -> Mode {
        if self == Mode::Pointer { Mode::Position } else { Mode::Pointer }
    }

    pub fn register(self) -> Register {
        if self == Mode::Pointer { Register::Pointer } else { Register::Position }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Register(Register),
    /// The register that the mode selects.
    Selected,
}

impl Target {
    pub fn register(self, mode: Mode) -> Register {
        match self {
            Target::Register(register) => register,
            Target::Selected => mode.register(),
        }
    }
}

/// What r3 becomes, from r1, r2 and its own value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    NotFirst,
    NotSecond,
    And,
    Or,
    Xor,
    /// Also what `q` is under `--compat`.
    BitXor,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    BitNot,
    BitAnd,
    BitOr,
    SetBit,
    ClearBit,
    FlipBit,
    TestBit,
    ShiftLeft,
    ShiftRight,
}

impl Operation {
    pub fn under(self, compat: bool) -> Operation {
        if compat && self == Operation::Xor { Operation::BitXor } else { self }
    }

    pub fn reads_result(self) -> bool {
        matches!(
            self,
            Operation::BitNot | Operation::SetBit | Operation::ClearBit | Operation::FlipBit
        )
    }

    /// The result, or the message of the fault.
    pub fn apply(self, [r1, r2, r3]: [i32; 3]) -> Result<i32, &'static str> {
        Ok(match self {
            Operation::NotFirst => (r1 == 0).into(),
            Operation::NotSecond => (r2 == 0).into(),
            Operation::And => (r1 != 0 && r2 != 0).into(),
            Operation::Or => (r1 != 0 || r2 != 0).into(),
            Operation::Xor => ((r1 != 0) != (r2 != 0)).into(),
            Operation::BitXor => r1 ^ r2,
            Operation::Add => r1.wrapping_add(r2),
            Operation::Subtract => r1.wrapping_sub(r2),
            Operation::Multiply => r1.wrapping_mul(r2),
            Operation::Divide | Operation::Remainder if r2 == 0 => return Err(DIVISION_BY_ZERO),
            Operation::Divide => r1.wrapping_div(r2),
            Operation::Remainder => r1.wrapping_rem(r2),
            Operation::Power => r1.wrapping_pow(r2.try_into().map_err(|_| NEGATIVE_EXPONENT)?),
            Operation::BitNot => !r3,
            Operation::BitAnd => r1 & r2,
            Operation::BitOr => r1 | r2,
            Operation::SetBit => r3 | 1i32.wrapping_shl(r1 as u32),
            Operation::ClearBit => r3 & !1i32.wrapping_shl(r1 as u32),
            Operation::FlipBit => r3 ^ 1i32.wrapping_shl(r1 as u32),
            Operation::TestBit => r1.wrapping_shr(r2 as u32) & 1,
            Operation::ShiftLeft => r1.wrapping_shl(r2 as u32),
            Operation::ShiftRight => r1.wrapping_shr(r2 as u32),
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Equal,
    NotEqual,
    AtLeast,
    AtMost,
    ResultIsZero,
}

impl Condition {
    /// How far before the position register the jump lands.
    pub fn shortfall(self, compat: bool) -> i64 {
        (compat && self == Condition::ResultIsZero).into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Add(Target, i8),
    Clear(Target),
    Compute(Operation),
    Copy {
        to: Register,
        from: Register,
    },
    Load(Register),
    Store,
    Read(Register),
    WriteByte,
    WriteNumber,
    Jump(Condition),
    Flip,
    /// Exchanges r1 and r2.
    Swap,
    Halt,
}

impl Instruction {
    /// What it adds to a register.
    pub fn amount(self) -> i64 {
        if let Instruction::Add(_, amount) = self { amount.into() } else { 0 }
    }

    /// Whether it can fault or spend fuel.
    pub fn may_stop(self) -> bool {
        use {Instruction::*, Operation::*};
        matches!(self, Load(_) | Store | Jump(_) | Compute(Divide | Remainder | Power))
    }

    /// Whether `next` adds to the register that this clears or adds to, so that the two read as
    /// one.
    pub fn runs_into(self, next: Instruction) -> bool {
        use Instruction::{Add, Clear};
        matches!((self, next), (Add(target, _) | Clear(target), Add(same, _)) if target == same)
    }
}

/// An instruction, with any additions that run into it.
#[derive(Clone, Copy)]
pub struct Run {
    pub instruction: Instruction,
    /// All that it adds.
    pub amount: i32,
    pub span: Span,
}

pub struct Program {
    /// The instruction at each byte offset.
    pub code: Vec<Option<Instruction>>,
}

pub fn parse(text: &[u8], options: &Options) -> Program {
    let table: [_; 256] = std::array::from_fn(|byte| {
        instruction(byte as u8).or(extra(byte as u8).filter(|_| options.extras))
    });
    Program { code: text.iter().map(|&byte| table[usize::from(byte)]).collect() }
}

/// What `byte` is under `--extras`, if it is no letter.
pub fn extra(byte: u8) -> Option<Instruction> {
    use Operation::*;
    Some(match byte {
        b'0' => Instruction::Halt,
        b'1'..=b'8' => Instruction::Compute(
            [BitNot, BitAnd, BitOr, BitXor, SetBit, ClearBit, FlipBit, TestBit]
                [usize::from(byte - b'1')],
        ),
        b'9' => Instruction::Swap,
        b'+' => Instruction::Compute(ShiftLeft),
        b'/' => Instruction::Compute(ShiftRight),
        _ => return None,
    })
}

pub fn instruction(letter: u8) -> Option<Instruction> {
    use {Condition::*, Operation::*, Register::*};
    let from = |first: u8| usize::from(letter - first);
    let amount = |first| [1, -1, 10, -10, 100, -100][from(first)];
    Some(match letter {
        b'a'..=b'f' => Instruction::Add(Target::Register(R1), amount(b'a')),
        b'g'..=b'l' => Instruction::Add(Target::Register(R2), amount(b'g')),
        b'm'..=b'q' => Instruction::Compute([NotFirst, NotSecond, And, Or, Xor][from(b'm')]),
        b'r'..=b'w' => {
            Instruction::Compute([Add, Subtract, Multiply, Divide, Remainder, Power][from(b'r')])
        }
        b'x'..=b'z' => Instruction::Clear(Target::Register([R1, R2, R3][from(b'x')])),
        b'A'..=b'F' => {
            let (to, from) =
                [(R2, R1), (R1, R2), (R3, R1), (R3, R2), (R1, R3), (R2, R3)][from(b'A')];
            Instruction::Copy { to, from }
        }
        b'G' | b'H' => Instruction::Load([R1, R2][from(b'G')]),
        b'I' => Instruction::Store,
        b'J' | b'K' => Instruction::Read([R1, R2][from(b'J')]),
        b'L' => Instruction::WriteByte,
        b'M' => Instruction::WriteNumber,
        b'N'..=b'R' => {
            Instruction::Jump([Equal, NotEqual, AtLeast, AtMost, ResultIsZero][from(b'N')])
        }
        b'S'..=b'X' => Instruction::Add(Target::Selected, amount(b'S')),
        b'Y' => Instruction::Clear(Target::Selected),
        b'Z' => Instruction::Flip,
        _ => return None,
    })
}

impl Program {
    /// The offset of the first instruction at or after `offset`, or else the program's length.
    pub fn skip_blanks(&self, offset: usize) -> usize {
        let ahead = self.code.get(offset..).unwrap_or_default();
        ahead.iter().position(Option::is_some).map_or(self.code.len(), |distance| offset + distance)
    }
}
