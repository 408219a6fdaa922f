//! Turns computed jumps into direct ones.
//!
//! The position register and the mode never depend on data. So each block is copied for each pair
//! of them that can reach it, and within a copy every jump has one target: `ZYSSSZO` is
//! `if r1 != r2 goto 3`.

use super::facts::{BYTES, Facts};
use super::liveness::Needs;
use super::parse::{Condition, Instruction, Mode, Program, Register, Run, Target};
use crate::budgets::Budgets;
use crate::diagnostic::Span;
use crate::lang::flow::{self, Budget, Point, Traced, Tracer};
use crate::options::Options;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version {
    pub mode: Mode,
    /// The position register, or 0 where it is cleared before anything reads it.
    pub position: i32,
}

pub type Place = Point<Version>;
pub type Flow = flow::Flow<Version, Block>;

/// A block runs from its start to `next`, unless it ends in a jump that is taken.
#[derive(Debug)]
pub struct Block {
    /// What holds at its start.
    pub facts: Facts,
    /// Whether every cell is still sure to be a byte at its end.
    pub has_byte_cells: bool,
    /// Whether its version has the true position, and not a 0 that stands for any.
    pub has_position: bool,
    pub needs: Needs,
    /// Whether it only loads and sets registers, so that a copy of it costs little.
    pub is_light: bool,
    pub jump: Option<Jump>,
    /// None if the jump is always taken.
    pub next: Option<Place>,
}

#[derive(Clone, Copy, Debug)]
pub struct Jump {
    pub condition: Condition,
    pub position: i32,
    /// Whether the condition holds, if that is known.
    pub holds: Option<bool>,
    pub target: JumpTarget,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JumpTarget {
    NotTaken,
    BelowStart,
    /// A place in the program, or at its length for its end.
    At(Place),
}

/// For each offset and mode, whether the position register is read or shown before it is next
/// cleared.
fn position_liveness(program: &Program, shows_state: bool) -> Vec<[bool; 2]> {
    let mut live = vec![[shows_state; 2]; program.code.len() + 1];
    for (offset, instruction) in program.code.iter().enumerate().rev() {
        let [in_pointer_mode, in_position_mode] = live[offset + 1];
        live[offset] = match instruction {
            Some(Instruction::Jump(_)) => [true; 2],
            Some(instruction) if shows_state && instruction.may_stop() => [true; 2],
            Some(Instruction::Halt) => [shows_state; 2],
            Some(Instruction::Flip) => [in_position_mode, in_pointer_mode],
            Some(Instruction::Clear(Target::Selected)) => [in_pointer_mode, false],
            _ => [in_pointer_mode, in_position_mode],
        };
    }
    live
}

struct Specialiser<'a> {
    program: &'a Program,
    compat: bool,
    position_is_live: Vec<[bool; 2]>,
}

/// The blocks of `program`. Copying can go on without end; then only a small first part is kept.
pub fn specialise(program: &Program, options: &Options, budgets: &Budgets) -> Flow {
    let position_is_live = position_liveness(program, options.show_state);
    let tracer = Specialiser { program, compat: options.compat, position_is_live };
    let start = tracer.place(0, Version { mode: Mode::Pointer, position: 0 });
    let explore = |budget| flow::explore(&tracer, tracer.edge(start, Facts::AT_START), budget);
    let flow = explore(Budget::of(2 * program.code.len() + budgets.specialisation));
    if flow.is_complete {
        return flow;
    }
    // More copies of a loop that never settles would only put off the unspecialised version.
    explore(Budget { versions: 8, ..Budget::of(budgets.specialisation) })
}

impl Specialiser<'_> {
    fn place(&self, offset: usize, Version { mode, position }: Version) -> Place {
        let index = offset.min(self.program.code.len());
        let position = if self.position_is_live[index][mode as usize] { position } else { 0 };
        Point { index, version: Version { mode, position } }
    }

    fn edge(&self, place: Place, facts: Facts) -> Option<(Place, Facts)> {
        (place.index < self.program.code.len()).then_some((place, facts))
    }

    fn jump(&self, offset: usize, condition: Condition, version: Version, facts: &Facts) -> Jump {
        let target = i64::from(version.position) - condition.shortfall(self.compat);
        let holds = facts.decide(condition);
        let target = match usize::try_from(target) {
            _ if holds == Some(false) => JumpTarget::NotTaken,
            Ok(target) if self.compat && target == offset => JumpTarget::NotTaken,
            Ok(target) => JumpTarget::At(self.place(target, version)),
            Err(_) => JumpTarget::BelowStart,
        };
        Jump { condition, position: version.position, holds, target }
    }
}

/// Moves `version` and `facts` past a run.
pub fn step(Run { instruction, amount, .. }: Run, version: &mut Version, facts: &mut Facts) {
    match instruction {
        Instruction::Flip => version.mode = version.mode.flipped(),
        Instruction::Add(target, _) if target.register(version.mode) == Register::Position => {
            version.position = version.position.wrapping_add(amount);
        }
        Instruction::Clear(target) if target.register(version.mode) == Register::Position => {
            version.position = amount
        }
        _ => facts.step(instruction, amount.into(), version.mode),
    }
}

/// The instructions at `offsets`, as they are under `compat`.
pub fn instructions(
    program: &Program,
    offsets: std::ops::Range<usize>,
    compat: bool,
) -> impl Iterator<Item = (usize, Instruction)> {
    offsets.filter_map(move |offset| match program.code[offset]? {
        Instruction::Compute(operation) => {
            Some((offset, Instruction::Compute(operation.under(compat))))
        }
        instruction => Some((offset, instruction)),
    })
}

/// The same, with each addition summed into the instruction that it runs on from.
pub fn runs(
    program: &Program,
    mut offsets: std::ops::Range<usize>,
    compat: bool,
) -> impl Iterator<Item = Run> {
    std::iter::from_fn(move || {
        let (first, instruction) = instructions(program, offsets.clone(), compat).next()?;
        let (mut end, mut amount) = (first + 1, instruction.amount());
        for (offset, next) in (end..).zip(&program.code[end..offsets.end]) {
            let Some(next) = *next else { continue };
            if !instruction.runs_into(next) {
                break;
            }
            (end, amount) = (offset + 1, amount + next.amount());
        }
        offsets.start = end;
        Some(Run { instruction, amount: amount as i32, span: Span::new(first..end) })
    })
}

impl Tracer for Specialiser<'_> {
    type Version = Version;
    type Facts = Facts;
    type Block = Block;

    fn trace(&self, start: Place, at_start: Facts, stop: usize) -> Traced<Self> {
        let mut version = start.version;
        let mut facts = at_start;
        let mut end = stop.min(self.program.code.len());
        let mut jump = None;
        let mut halts = false;
        let mut needs = Needs::EMPTY_BLOCK;
        let mut is_light = true;
        for run in runs(self.program, start.index..end, self.compat) {
            let (offset, instruction) = (run.span.range().start, run.instruction);
            if let Instruction::Jump(condition) = instruction {
                end = offset + 1;
                jump = Some(self.jump(offset, condition, version, &facts));
                break;
            }
            if instruction == Instruction::Halt {
                end = offset + 1;
                halts = true;
                break;
            }
            is_light &= {
                use Instruction::*;
                matches!(instruction, Add(..) | Clear(_) | Copy { .. } | Load(_) | Flip | Swap)
            };
            needs.step(instruction, version.mode);
            step(run, &mut version, &mut facts);
        }

        // Each edge of a jump also learns how its condition came out.
        let onward = if halts { self.program.code.len() } else { end };
        let live_jump = jump.filter(Jump::may_be_taken);
        let next =
            live_jump.is_none_or(|jump| jump.holds.is_none()).then(|| self.place(onward, version));
        let mut edges = Vec::new();
        // A widened range forgets why a jump was never taken, so even that is noted.
        let failed = jump.filter(|jump| jump.may_be_taken() || jump.holds == Some(false));
        let onward_facts = failed.map_or(facts, |jump| facts.given(jump.condition, false));
        if let Some(jump) = live_jump {
            if let JumpTarget::At(place) = jump.target {
                edges.extend(self.edge(place, facts.given(jump.condition, true)));
            }
            if jump.holds.is_none() {
                needs.step(Instruction::Jump(jump.condition), version.mode);
            }
        }
        if let Some(next) = next {
            edges.extend(self.edge(next, onward_facts));
        }

        let has_byte_cells = facts.cells().is_within(BYTES);
        let has_position = self.position_is_live[start.index][start.version.mode as usize];
        let block =
            Block { facts: at_start, has_byte_cells, has_position, needs, is_light, jump, next };
        Traced { edges, block, end }
    }

    fn join(&self, known: &mut Facts, new: &Facts, changes: u32) -> bool {
        let joined = known.joined(new, changes >= 2);
        std::mem::replace(known, joined) != joined
    }
}

impl Block {
    pub fn successors(&self) -> impl Iterator<Item = Place> + use<> {
        self.jump.and_then(|jump| jump.target.place()).into_iter().chain(self.next)
    }
}

impl Jump {
    pub fn may_be_taken(&self) -> bool {
        self.target != JumpTarget::NotTaken
    }
}

impl JumpTarget {
    pub fn place(self) -> Option<Place> {
        if let JumpTarget::At(place) = self { Some(place) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::alphabeta::parse::parse;

    fn flow_of(text: &str) -> Flow {
        specialise(
            &parse(text.as_bytes(), &Options::default()),
            &Options::default(),
            &Budgets::default(),
        )
    }

    fn starts(flow: &Flow) -> Vec<usize> {
        flow.blocks.iter().map(|found| found.start.index).collect()
    }

    #[test]
    fn a_loop_that_resets_the_position_has_one_copy() {
        assert_eq!(starts(&flow_of("JJJbCLZYSSSZOM")), [0, 3, 13]);
    }

    #[test]
    fn a_jump_that_is_always_taken_has_no_false_path() {
        assert_eq!(starts(&flow_of("JAZUZNLLLLM")), [0, 10]);
        assert_eq!(starts(&flow_of("JKZUZNOLLLM")), [0, 6, 10]);
    }

    #[test]
    fn a_position_that_keeps_moving_spends_the_budget() {
        assert!(!flow_of(&"JKZSZO".repeat(500)).is_complete);
    }

    #[test]
    fn cells_taken_modulo_256_stay_bytes() {
        let flow = flow_of("GaykkiiiiiggggggvIKO");
        let mut facts = flow.blocks[0].block.facts;
        facts.step(Instruction::Load(Register::R1), 0, Mode::Pointer);
        assert_eq!(facts.of(Register::R1), BYTES);
    }
}
