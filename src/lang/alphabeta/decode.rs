//! From letters to operations on cells, by symbolic execution, before there is any IR.
//!
//! Each register and cell holds a [`Term`] over the state at the block's start. Only what can be
//! seen or can fault is done in order. The rest is stored once, at the end:
//!
//! ```text
//! G aaa y kkiiiiigggggg v I  SS  G a y kkiiiiigggggg v I  T
//!     =>    cell[0] += 3, cell[2] += 1, both modulo 256; pointer += 1
//! ```
//!
//! A cell is checked only where the facts leave room for the pointer to be outside, which after one
//! access is only beyond it. So the first access that fails is still the one that is blamed.

use super::facts::{ADDRESSES, Facts};
use super::parse::{Condition, Instruction, Operation, Register, Run};
use super::specialise::{Version, step};
use crate::diagnostic::Span;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Zero,
    /// What these held at the segment's start.
    Register(Register),
    Cell(i32),
    /// The result of the segment's effect of this index.
    Result(usize),
}

/// `source + plus`, or with a `wrap`, `(source + wrap) mod 256 + plus`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    pub source: Source,
    pub wrap: Option<u8>,
    pub plus: i32,
}

impl Term {
    pub fn of(source: Source) -> Term {
        Term { source, wrap: None, plus: 0 }
    }

    pub fn constant(value: i32) -> Term {
        Term::of(Source::Zero).plus(value)
    }

    pub fn as_constant(self) -> Option<i32> {
        (self.source == Source::Zero).then_some(self.plus)
    }

    pub fn plus(self, amount: i32) -> Term {
        Term { plus: self.plus.wrapping_add(amount), ..self }
    }

    /// What is added to the source, modulo 256.
    pub fn byte_offset(self) -> u8 {
        self.wrap.unwrap_or(0).wrapping_add(self.plus as u8)
    }

    fn low_byte(self) -> Term {
        match self.source {
            Source::Zero => Term::constant(self.byte_offset().into()),
            source => Term { source, wrap: Some(self.byte_offset()), plus: 0 },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Faults if this cell is outside the memory.
    Check(i32),
    Compute(Operation, [Term; 3]),
    /// Reads a byte, or gives this at the end of the input.
    Read(Term),
    WriteByte(Term),
    WriteNumber(Term),
    /// `cell + factor * counter`, as wide as a cell. See [`super::counted_loops`].
    Scale {
        cell: i32,
        counter: i32,
        factor: i32,
    },
}

/// Letters that reach their cells from one base. A block is one, unless it clears the pointer or
/// must show its state.
#[derive(Debug)]
pub struct Segment {
    /// Whether cells are numbered from the pointer at its start, and not from 0.
    pub is_relative: bool,
    pub effects: Vec<(Effect, Span)>,
    /// What the cells that are stored to end as.
    pub cells: SmallVec<[(i32, Term, Span); 4]>,
    /// What r1, r2, r3 and the pointer end as, and where each was last changed, if it was.
    pub registers: [(Term, Option<Span>); 4],
    pub version: Version,
}

impl Segment {
    fn new(version: Version, facts: &Facts) -> Segment {
        let start = |register| match facts.of(register).constant() {
            Some(value) => (Term::constant(value as i32), None),
            None => (Term::of(Source::Register(register)), None),
        };
        let registers = [Register::R1, Register::R2, Register::R3, Register::Pointer].map(start);
        let is_relative = facts.of(Register::Pointer).constant().is_none();
        Segment { is_relative, effects: Vec::new(), cells: SmallVec::new(), registers, version }
    }

    pub fn get(&self, register: Register) -> Term {
        self.registers[register as usize].0
    }

    /// The two sides of `condition`.
    pub fn compared(&self, condition: Condition) -> [Term; 2] {
        match condition {
            Condition::ResultIsZero => [self.get(Register::R3), Term::constant(0)],
            _ => [self.get(Register::R1), self.get(Register::R2)],
        }
    }

    fn set(&mut self, register: Register, term: Term, span: Span) {
        self.registers[register as usize] = (term, Some(span));
    }

    pub fn add(&mut self, effect: Effect, span: Span) -> Term {
        self.effects.push((effect, span));
        Term::of(Source::Result(self.effects.len() - 1))
    }

    /// The number of the cell at the pointer, after any check.
    fn cell(&mut self, facts: &Facts, span: Span) -> i32 {
        let cell = self.get(Register::Pointer).plus;
        if !facts.of(Register::Pointer).is_within(ADDRESSES) {
            self.add(Effect::Check(cell), span);
        }
        cell
    }

    /// What r3 becomes. It is a term where it can be, whichever letters spell that.
    fn compute(&mut self, operation: Operation, facts: &Facts, span: Span) -> Term {
        let [r1, r2, r3] = [Register::R1, Register::R2, Register::R3].map(|it| self.get(it));
        let r3 = if operation.reads_result() { r3 } else { Term::constant(0) };
        if let [Some(a), Some(b), Some(c)] = [r1, r2, r3].map(Term::as_constant)
            && let Ok(result) = operation.apply([a, b, c])
        {
            return Term::constant(result);
        }
        let is_natural = facts.of(Register::R1).min >= 0;
        match (operation, r1.as_constant(), r2.as_constant()) {
            (Operation::Add, Some(amount), _) => r2.plus(amount),
            (Operation::Add, _, Some(amount)) => r1.plus(amount),
            (Operation::Subtract, _, Some(amount)) => r1.plus(amount.wrapping_neg()),
            (Operation::Remainder, _, Some(256 | -256)) if is_natural => r1.low_byte(),
            (Operation::BitAnd, _, Some(255)) => r1.low_byte(),
            (Operation::BitAnd, Some(255), _) => r2.low_byte(),
            _ => self.add(Effect::Compute(operation, [r1, r2, r3]), span),
        }
    }
}

/// How to decode.
#[derive(Clone, Copy)]
pub struct Decoder {
    pub has_byte_cells: bool,
    /// Whether the state must be in memory wherever the run can stop.
    pub shows_state: bool,
}

impl Decoder {
    /// The segments of `runs`, which start in that `version` with those `facts`. Jumps are left
    /// out.
    pub fn decode(
        self,
        runs: impl Iterator<Item = Run>,
        mut version: Version,
        mut facts: Facts,
    ) -> SmallVec<[Segment; 1]> {
        let mut segments = SmallVec::new();
        let mut segment = Segment::new(version, &facts);
        let mut has_accessed = false;
        for run @ Run { instruction, amount, span } in runs {
            let changed = match instruction {
                Instruction::Add(target, _) | Instruction::Clear(target) => {
                    Some(target.register(version.mode))
                }
                _ => None,
            };
            let rebases =
                matches!(instruction, Instruction::Clear(_)) && changed == Some(Register::Pointer);
            if self.shows_state && instruction.may_stop()
                || rebases && segment.is_relative && has_accessed
            {
                segments.push(std::mem::replace(&mut segment, Segment::new(version, &facts)));
            }
            segment.is_relative &= !rebases;
            has_accessed |= matches!(instruction, Instruction::Load(_) | Instruction::Store);

            let [r1, r2, r3] = [Register::R1, Register::R2, Register::R3].map(|it| segment.get(it));
            match (instruction, changed) {
                // The position register is part of each block's version.
                (_, Some(Register::Position)) => {}
                (Instruction::Clear(_), Some(to)) => segment.set(to, Term::constant(amount), span),
                (_, Some(to)) => segment.set(to, segment.get(to).plus(amount), span),
                (Instruction::Copy { to, from }, _) => segment.set(to, segment.get(from), span),
                (Instruction::Swap, _) => {
                    segment.set(Register::R1, r2, span);
                    segment.set(Register::R2, r1, span);
                }
                (Instruction::Compute(operation), _) => {
                    let result = segment.compute(operation, &facts, span);
                    segment.set(Register::R3, result, span);
                }
                (Instruction::Load(to), _) => {
                    let cell = segment.cell(&facts, span);
                    let stored = segment.cells.iter().find(|it| it.0 == cell).map(|it| it.1);
                    let wrap = self.has_byte_cells.then_some(0);
                    segment.set(
                        to,
                        stored.unwrap_or(Term { source: Source::Cell(cell), wrap, plus: 0 }),
                        span,
                    );
                }
                (Instruction::Store, _) => {
                    let cell = segment.cell(&facts, span);
                    segment.cells.retain(|it| it.0 != cell);
                    segment.cells.push((cell, r3, span));
                }
                (Instruction::Read(to), _) => {
                    let byte = segment.add(Effect::Read(segment.get(to)), span);
                    segment.set(to, byte, span);
                }
                (Instruction::WriteByte, _) => _ = segment.add(Effect::WriteByte(r3), span),
                (Instruction::WriteNumber, _) => _ = segment.add(Effect::WriteNumber(r3), span),
                _ => {}
            }
            step(run, &mut version, &mut facts);
            segment.version = version;
        }
        segments.push(segment);
        segments
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::alphabeta::parse::{Mode, parse};
    use crate::lang::alphabeta::specialise::runs;

    /// The one segment of `letters`, from a state of which nothing is known but that cells are
    /// bytes.
    fn decoded(letters: &str) -> Segment {
        let program = parse(letters.as_bytes(), &Default::default());
        let decoder = Decoder { has_byte_cells: true, shows_state: false };
        let version = Version { mode: Mode::Pointer, position: 0 };
        let mut segments =
            decoder.decode(runs(&program, 0..letters.len(), false), version, Facts::OF_BYTES);
        assert_eq!(segments.len(), 1);
        segments.remove(0)
    }

    #[test]
    fn two_spellings_of_an_addition_decode_alike() {
        let sum = Term { source: Source::Cell(0), wrap: Some(3), plus: 0 };
        for letters in [
            "GaaaykkiiiiiggggggvI",
            "GaykkiiiiiggggggvI GaaykkiiiiiggggggvI",
            "GygggrEykkiiiiiggggggvI",
        ] {
            let cells: Vec<_> = decoded(letters).cells.iter().map(|it| (it.0, it.1)).collect();
            assert_eq!(cells, [(0, sum)], "{letters}");
        }
    }

    #[test]
    fn a_cell_is_checked_only_beyond_those_that_have_been() {
        let effects: Vec<_> = decoded("G SS G T G TT G").effects.iter().map(|it| it.0).collect();
        assert_eq!(effects, [0, 2, -1].map(Effect::Check));
    }
}
