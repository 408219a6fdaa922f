//! Relocations: the places in a piece that depend on an address.
//!
//! Each kind of each format is a formula that gives a number, and a field to put that in. The
//! sources are the System V supplements for the three processors, and the PE specification.

use super::{LinkError, Location};
use object::{Architecture, RelocationFlags, elf, pe};

#[derive(Clone, Copy, Debug)]
pub(super) struct Relocation {
    /// Where the field is in its piece.
    pub offset: u64,
    pub formula: Formula,
    pub field: Field,
    pub target: Location,
    pub addend: i64,
}

/// A function of the target's address, which includes the addend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Formula {
    Absolute,
    /// Less the field's own address.
    Relative,
    /// The same, between the 4 KiB pages that they are in.
    PageRelative,
    /// Less the address of the target's output section.
    SectionRelative,
    /// Added to what the field holds. With a `Subtract` after it, that is a distance in the code.
    Add,
    Subtract,
}

/// Where the bits of a number go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    /// The low bits of an integer, which take the number modulo their range.
    Bits(u32),
    /// A 32-bit integer that the number must fit.
    Signed32,
    /// The distance of `b` or `bl`.
    ArmBranch,
    /// The pages of `adrp`.
    ArmPage,
    /// The offset within a page, of an `add` or of an access to 2^n bytes.
    ArmLow(u32),
    /// The upper 20 bits of `auipc`, rounded so that the lower 12 can be signed.
    RiscvHigh,
    RiscvLowImmediate,
    RiscvLowStore,
    /// An `auipc` and a `jalr`.
    RiscvCall,
}

/// How a relocation's symbol leads to its target.
pub(super) enum Via {
    Nothing,
    /// The target is a slot of the global offset table, which holds the symbol's address.
    Slot,
    /// The symbol is the `auipc` whose target this shares.
    HighHalf,
}

/// What `relocation` means, or else what to call it.
pub(super) fn decode(
    machine: Architecture,
    relocation: &object::Relocation,
) -> Result<(Formula, Field, Via), String> {
    use {Field::*, Formula::*};
    let direct = |formula, field| Ok((formula, field, Via::Nothing));
    let indirect = |formula, field| Ok((formula, field, Via::Slot));
    let unknown = |number: u32| Err(format!("the {machine:?} relocation of type {number}"));
    match (machine, relocation.flags()) {
        (Architecture::X86_64, RelocationFlags::Coff { typ }) => match typ {
            pe::IMAGE_REL_AMD64_ADDR64 => direct(Absolute, Bits(64)),
            pe::IMAGE_REL_AMD64_REL32..=pe::IMAGE_REL_AMD64_REL32_5 => direct(Relative, Signed32),
            pe::IMAGE_REL_AMD64_SECREL => direct(SectionRelative, Signed32),
            _ => unknown(typ.into()),
        },
        (Architecture::X86_64, RelocationFlags::Elf { r_type }) => match r_type {
            elf::R_X86_64_64 => direct(Absolute, Bits(64)),
            // Only DWARF has these, for its own sections, whose address is 0.
            elf::R_X86_64_32 => direct(Absolute, Signed32),
            elf::R_X86_64_PC32 | elf::R_X86_64_PLT32 => direct(Relative, Signed32),
            elf::R_X86_64_GOTPCREL | elf::R_X86_64_GOTPCRELX | elf::R_X86_64_REX_GOTPCRELX => {
                indirect(Relative, Signed32)
            }
            _ => unknown(r_type),
        },
        (Architecture::Aarch64, RelocationFlags::Elf { r_type }) => match r_type {
            elf::R_AARCH64_ABS64 => direct(Absolute, Bits(64)),
            elf::R_AARCH64_ABS32 => direct(Absolute, Signed32),
            elf::R_AARCH64_PREL64 => direct(Relative, Bits(64)),
            elf::R_AARCH64_PREL32 => direct(Relative, Signed32),
            elf::R_AARCH64_CALL26 | elf::R_AARCH64_JUMP26 => direct(Relative, ArmBranch),
            elf::R_AARCH64_ADR_PREL_PG_HI21 => direct(PageRelative, ArmPage),
            elf::R_AARCH64_ADD_ABS_LO12_NC => direct(Absolute, ArmLow(0)),
            elf::R_AARCH64_LDST8_ABS_LO12_NC => direct(Absolute, ArmLow(0)),
            elf::R_AARCH64_LDST16_ABS_LO12_NC => direct(Absolute, ArmLow(1)),
            elf::R_AARCH64_LDST32_ABS_LO12_NC => direct(Absolute, ArmLow(2)),
            elf::R_AARCH64_LDST64_ABS_LO12_NC => direct(Absolute, ArmLow(3)),
            elf::R_AARCH64_LDST128_ABS_LO12_NC => direct(Absolute, ArmLow(4)),
            elf::R_AARCH64_ADR_GOT_PAGE => indirect(PageRelative, ArmPage),
            elf::R_AARCH64_LD64_GOT_LO12_NC => indirect(Absolute, ArmLow(3)),
            _ => unknown(r_type),
        },
        (Architecture::Riscv64, RelocationFlags::Elf { r_type }) => match r_type {
            elf::R_RISCV_64 => direct(Absolute, Bits(64)),
            elf::R_RISCV_32 => direct(Absolute, Signed32),
            elf::R_RISCV_32_PCREL => direct(Relative, Signed32),
            elf::R_RISCV_CALL | elf::R_RISCV_CALL_PLT => direct(Relative, RiscvCall),
            elf::R_RISCV_PCREL_HI20 => direct(Relative, RiscvHigh),
            elf::R_RISCV_GOT_HI20 => indirect(Relative, RiscvHigh),
            elf::R_RISCV_PCREL_LO12_I => Ok((Relative, RiscvLowImmediate, Via::HighHalf)),
            elf::R_RISCV_PCREL_LO12_S => Ok((Relative, RiscvLowStore, Via::HighHalf)),
            elf::R_RISCV_ADD32 => direct(Add, Bits(32)),
            elf::R_RISCV_SUB32 => direct(Subtract, Bits(32)),
            _ => unknown(r_type),
        },
        (_, flags) => Err(format!("the {machine:?} relocation {flags:?}")),
    }
}

impl Field {
    /// How many bytes it is spread over.
    fn width(self) -> usize {
        match self {
            Field::Bits(bits) => bits.div_ceil(8) as usize,
            Field::RiscvCall => 8,
            _ => 4,
        }
    }

    /// The bytes of the field at `offset`, as one little-endian integer.
    pub fn read(self, piece: &[u8], offset: u64) -> Result<u64, LinkError> {
        let bytes = piece.get(offset as usize..).and_then(|rest| rest.get(..self.width()));
        let bytes = bytes.ok_or(LinkError::OutOfRange)?;
        Ok(bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)))
    }

    /// COFF keeps an addend in the field itself.
    pub fn implicit_addend(self, piece: &[u8], offset: u64) -> Result<i64, LinkError> {
        let word = self.read(piece, offset)?;
        Ok(if self == Field::Signed32 { (word as i32).into() } else { word as i64 })
    }

    /// Puts `number` in the field at `offset`, and leaves the bits around it.
    pub fn write(self, piece: &mut [u8], offset: u64, number: i64) -> Result<(), LinkError> {
        let mut word = self.read(piece, offset)?;
        // Moves `count` bits of a number, from its bit `from`, to the word's bit `to`.
        let mut put = |number: i64, from: u32, count: u32, to: u32| {
            let mask = u64::MAX >> (64 - count);
            word = word & !(mask << to) | (number as u64 >> from & mask) << to;
        };
        let rounded = number.wrapping_add(0x800);
        match self {
            Field::Bits(count) => put(number, 0, count, 0),
            Field::Signed32 => put(signed(number, 32)?, 0, 32, 0),
            Field::ArmBranch => put(signed(number, 28)?, 2, 26, 0),
            Field::ArmPage => {
                put(signed(number, 33)?, 12, 2, 29);
                put(number, 14, 19, 5);
            }
            Field::ArmLow(scale) => put(number & 0xfff, scale, 12, 10),
            Field::RiscvHigh => put(signed(rounded, 32)?, 12, 20, 12),
            Field::RiscvLowImmediate => put(number, 0, 12, 20),
            Field::RiscvLowStore => {
                put(number, 0, 5, 7);
                put(number, 5, 7, 25);
            }
            Field::RiscvCall => {
                put(signed(rounded, 32)?, 12, 20, 12);
                put(number, 0, 12, 32 + 20);
            }
        }
        let width = self.width();
        piece[offset as usize..][..width].copy_from_slice(&word.to_le_bytes()[..width]);
        Ok(())
    }
}

/// `number`, if it fits that many `bits` with its sign.
fn signed(number: i64, bits: u32) -> Result<i64, LinkError> {
    if matches!(number >> (bits - 1), 0 | -1) { Ok(number) } else { Err(LinkError::OutOfRange) }
}
