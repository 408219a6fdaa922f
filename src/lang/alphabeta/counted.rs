//! Finds the loops that only count, such as brainfuck's `[->++<]` once it is translated.
//!
//! Each pass of one adds a constant to some cells and registers, perhaps modulo a power of two, until one of them
//! reaches a constant. All passes but the last are then a multiplication. The last runs as usual.

use super::facts::Facts;
use super::interval::Interval;
use super::parse::{Condition, Instruction, Mode, Operation, Program, Register};
use super::specialise::{self, Block, Flow, Landing, Version};
use crate::lang::flow::Found;

/// The most blocks that are searched for the end of a loop.
const MOST_BLOCKS: usize = 4;
/// The mask of arithmetic that wraps at 32 bits.
const WHOLE_WORD: i32 = -1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    Register(Register),
    /// The cell this far from where the pointer is at the start of a pass.
    Cell(i32),
}

/// `(base + delta) & mask`, where `base` is as it was at the start of the pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Linear {
    pub base: Location,
    pub delta: i32,
    pub mask: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Symbolic {
    Constant(i32),
    Exactly(Linear),
    /// Only the bits of the mask are known.
    Congruent(Linear),
    Unknown,
}

#[derive(Debug, PartialEq, Eq)]
pub struct CountedLoop {
    /// What one pass does to each location that it counts in.
    pub steps: Vec<Linear>,
    /// The passes before the last are `(counter.delta - counter.base) * inverse & counter.mask`.
    pub counter: Linear,
    pub inverse: i32,
    /// The offsets of the cells that a pass touches, with 0 among them.
    pub reach: Interval,
}

/// One pass, run on symbols.
struct Pass {
    changed: Vec<(Location, Symbolic)>,
    pointer: i32,
    reach: Interval,
}

impl Symbolic {
    fn plus(self, amount: i32) -> Symbolic {
        let added = |linear: Linear| Linear { delta: linear.delta.wrapping_add(amount), ..linear };
        match self {
            Symbolic::Constant(value) => Symbolic::Constant(value.wrapping_add(amount)),
            Symbolic::Exactly(linear) if linear.mask == WHOLE_WORD => Symbolic::Exactly(added(linear)),
            Symbolic::Exactly(linear) | Symbolic::Congruent(linear) => Symbolic::Congruent(added(linear)),
            Symbolic::Unknown => Symbolic::Unknown,
        }
    }

    /// The remainder by `mask + 1`, a power of two, of a value in `values`.
    fn modulo(self, mask: i32, values: Interval) -> Symbolic {
        let (Symbolic::Exactly(linear) | Symbolic::Congruent(linear)) = self else { return Symbolic::Unknown };
        let reduced = Linear { mask: linear.mask & mask, ..linear };
        if values.least >= 0 && reduced.mask == mask {
            Symbolic::Exactly(reduced)
        } else {
            Symbolic::Congruent(reduced)
        }
    }
}

impl Pass {
    fn value(&self, location: Location) -> Symbolic {
        let unchanged = Symbolic::Exactly(Linear { base: location, delta: 0, mask: WHOLE_WORD });
        self.changed.iter().find(|(other, _)| *other == location).map_or(unchanged, |(_, value)| *value)
    }

    fn register(&self, register: Register, facts: &Facts) -> Symbolic {
        facts.of(register).constant().map_or(self.value(Location::Register(register)), Symbolic::Constant)
    }

    fn cell(&mut self) -> Location {
        self.reach = self.reach.hull(Interval::exactly(self.pointer));
        Location::Cell(self.pointer)
    }

    /// None if the operation might fault.
    fn compute(&self, operation: Operation, facts: &Facts) -> Option<Symbolic> {
        use Symbolic::Constant;
        Some(match (operation, self.register(Register::R1, facts), self.register(Register::R2, facts)) {
            (_, Constant(r1), Constant(r2)) => Constant(operation.apply(r1, r2).ok()?),
            (Operation::Add, value, Constant(amount)) | (Operation::Add, Constant(amount), value) => value.plus(amount),
            (Operation::Subtract, value, Constant(amount)) => value.plus(amount.wrapping_neg()),
            (Operation::Remainder, value, Constant(modulus @ 1..)) if modulus.count_ones() == 1 => {
                value.modulo(modulus - 1, facts.of(Register::R1))
            }
            (Operation::Divide | Operation::Remainder | Operation::Power, ..) => return None,
            _ => Symbolic::Unknown,
        })
    }

    /// None if `instruction` has no place in a counted loop. `home` is the pointer at the start, if that is known.
    fn step(&mut self, instruction: Instruction, mode: Mode, facts: &Facts, home: Option<i32>) -> Option<()> {
        let (location, value) = match instruction {
            Instruction::Add(target, amount) => match target.register(mode) {
                Register::Position => return Some(()),
                Register::Pointer => return self.pointer.checked_add(amount.into()).map(|moved| self.pointer = moved),
                register => (Location::Register(register), self.register(register, facts).plus(amount.into())),
            },
            Instruction::Clear(target) => match target.register(mode) {
                Register::Position => return Some(()),
                Register::Pointer => return home?.checked_neg().map(|moved| self.pointer = moved),
                register => (Location::Register(register), Symbolic::Constant(0)),
            },
            Instruction::Flip => return Some(()),
            Instruction::Compute(operation) => (Location::Register(Register::R3), self.compute(operation, facts)?),
            Instruction::Copy { to, from } => (Location::Register(to), self.register(from, facts)),
            Instruction::Load(to) => {
                let cell = self.cell();
                (Location::Register(to), self.value(cell))
            }
            Instruction::Store => (self.cell(), self.register(Register::R3, facts)),
            Instruction::Read(_) | Instruction::WriteByte | Instruction::WriteNumber | Instruction::Jump(_) => {
                return None;
            }
        };
        self.changed.retain(|(other, _)| *other != location);
        self.changed.push((location, value));
        Some(())
    }

    /// What a pass does to `location`, if it only counts there. A count modulo a mask must start within it.
    fn count_in(&self, location: Location, at_start: &Facts) -> Option<Linear> {
        let Symbolic::Exactly(linear) = self.value(location) else { return None };
        let values = if let Location::Register(register) = location { at_start.of(register) } else { at_start.cells() };
        let starts_within = linear.mask == WHOLE_WORD || values.is_within(Interval::new(0, linear.mask));
        (linear.base == location && starts_within).then_some(linear)
    }

    /// The loop, if it goes on while `tested` differs from `goal`.
    fn counted(&self, tested: Linear, goal: i32, at_start: &Facts) -> Option<CountedLoop> {
        let mut steps = Vec::new();
        // What is not a count must be overwritten in the last pass, from counts and constants alone.
        for &(location, value) in &self.changed {
            match value {
                Symbolic::Constant(_) => {}
                Symbolic::Exactly(linear) | Symbolic::Congruent(linear) => {
                    steps.extend(
                        Some(self.count_in(linear.base, at_start)?)
                            .filter(|step| step.base == location && step.delta != 0),
                    );
                }
                Symbolic::Unknown => return None,
            }
        }
        let step = self.count_in(tested.base, at_start)?;
        let reaches_goal = step.delta % 2 != 0 && step.mask == tested.mask && goal & step.mask == goal;
        // The odd numbers modulo 2^32 are a group of order 2^31, so this power of one is its inverse.
        let inverse = step.delta.wrapping_pow(i32::MAX as u32);
        let counter = Linear { delta: goal.wrapping_sub(tested.delta), ..tested };
        (reaches_goal && self.pointer == 0).then_some(CountedLoop { steps, counter, inverse, reach: self.reach })
    }
}

/// For each block, the counted loop that starts there, if one does.
pub fn find_all(program: &Program, flow: &Flow, compat: bool) -> Vec<Option<CountedLoop>> {
    let recognise = |head: &Found<Version, Block>| {
        let (mut pass, home) = (
            Pass { changed: Vec::new(), pointer: 0, reach: Interval::exactly(0) },
            head.block.facts.of(Register::Pointer).constant(),
        );
        let (mut version, mut facts) = (head.start.version, head.block.facts);
        let end = end_of_plain_loop(flow, head)?;
        for (_, instruction) in specialise::instructions(program, head.start.index..end - 1, compat) {
            pass.step(instruction, version.mode, &facts, home)?;
            specialise::step(instruction, &mut version, &mut facts);
        }
        match [Register::R1, Register::R2].map(|register| pass.register(register, &facts)) {
            [Symbolic::Exactly(tested), Symbolic::Constant(goal)]
            | [Symbolic::Constant(goal), Symbolic::Exactly(tested)] => pass.counted(tested, goal, &head.block.facts),
            _ => None,
        }
    };
    flow.blocks.iter().map(recognise).collect()
}

/// The offset after the first jump from `head` on, if that is an `O` back to `head`.
fn end_of_plain_loop(flow: &Flow, head: &Found<Version, Block>) -> Option<usize> {
    let next = |found: &&Found<Version, Block>| flow.blocks.get(flow.node(found.block.next?)?.index());
    let mut blocks = std::iter::successors(Some(head), next).take(MOST_BLOCKS);
    let (jump, end) = blocks.find_map(|found| Some((found.block.jump?, found.end)))?;
    (jump.condition == Condition::NotEqual && jump.landing == Landing::At(head.start)).then_some(end)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::alphabeta::{parse::parse, specialise::specialise};

    /// The loop with this body, which starts at offset 10 after a byte is read into the first cell.
    fn counted(body: &str) -> Option<CountedLoop> {
        let program = parse(&format!("JCIZUZ    {body}O"));
        let flow = specialise(&program, &Default::default(), &Default::default());
        find_all(&program, &flow, false).into_iter().flatten().next()
    }

    #[test]
    fn a_transfer_modulo_256_is_counted() {
        let found = counted("GeecccccaaaaaykkiiiiiggggggvI SGaaykkiiiiiggggggvI TGy").unwrap();
        let step = |cell, delta| Linear { base: Location::Cell(cell), delta, mask: 255 };
        assert_eq!(
            (found.steps, found.inverse & 255, found.reach),
            (vec![step(0, 255), step(1, 2)], 255, Interval::new(0, 1))
        );
    }

    #[test]
    fn output_a_moving_pointer_a_product_and_an_even_step_are_not() {
        assert!(counted("GbCIy").is_some());
        assert_eq!(["GbCILy", "GbCISy", "SGAtITGbCIy", "GbbCIy"].map(counted), [None, None, None, None]);
    }
}
