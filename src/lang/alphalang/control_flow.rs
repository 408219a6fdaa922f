//! Finds where each skip can land, and so what each letter can mean.
//!
//! A skip by an amount that only the run knows could land on any token. Following them all would
//! leave nothing known anywhere, so only the targets that a program is likely to mean are
//! followed: see [`skip_targets`](super::skip_targets). Any other leads through a *gate* to the
//! *unspecialised* copy of the program, where every token is a target, and the run stays there.
//!
//! After the indices of the tokens come one for the tables and one for the gates. Then the
//! unspecialised copy has the same again.

use super::parse::{Letter, Opcode, Operand, Program};
use super::skip_targets::{Run, SkipTargets};
use super::values::{Facts, Queue, Values};
use crate::budgets::Budgets;
use crate::lang::flow::{self, Point, Traced, Tracer};
use std::cell::LazyCell;
use std::collections::BTreeMap;

/// How often the program is explored, with more targets each time.
const MAX_ROUNDS: usize = 24;
/// How often a block's sets may grow before the next that grows becomes unknown.
const WIDENING_DELAY: u32 = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    /// The token runs as this instruction. After it the origin is the same by every route.
    Runs(Opcode),
    /// The table through which a skip by an unknown amount lands with this origin, if the queue is
    /// in memory.
    Table(Letter),
    Gate(Letter),
}

pub type Place = Point<Version>;
pub type Flow = flow::Flow<Version, Block>;

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub index: usize,
    pub opcode: Opcode,
    /// The queue's depth before the step, if it is known.
    pub depth: Option<usize>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Exit {
    /// On to the next instruction, or to the end.
    Onward(Option<Place>),
    /// The last step is a skip by one of these amounts, in ascending order.
    Skip(Vec<i64>),
    /// The last step is a skip by any amount. It goes directly to the target of each of these runs
    /// of tokens, and otherwise to a table or a gate.
    SkipAnywhere { runs: Vec<Run>, otherwise: Place },
    /// The block is a table of the runs that have a label.
    Table { runs: Vec<Run>, gate: Place },
    /// The block is a table of the unspecialised copy, with a successor for each token.
    FullTable,
}

pub struct Block {
    /// What holds at its start.
    pub facts: Facts,
    pub steps: Vec<Step>,
    pub exit: Exit,
    /// Where it can go, with none for the end.
    pub successors: Vec<Option<Place>>,
    pub copy: ProgramCopy,
}

impl Block {
    fn unknown_skip(&self) -> Option<usize> {
        Some(self.steps.last().filter(|_| matches!(self.exit, Exit::SkipAnywhere { .. }))?.index)
    }
}

/// The index at which a copy of the program starts: 0, or that of the unspecialised one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ProgramCopy(usize);

impl ProgramCopy {
    pub const FIRST: ProgramCopy = ProgramCopy(0);

    pub fn unspecialised(program: &Program) -> ProgramCopy {
        ProgramCopy(program.tokens.len() + 2)
    }

    pub fn target_of(run: &Run) -> Option<Place> {
        run.target.map(|label| ProgramCopy::FIRST.place(label))
    }

    pub fn place(self, (index, opcode): (usize, Opcode)) -> Place {
        Point { index: self.0 + index, version: Version::Runs(opcode) }
    }
}

/// The token that the skip at `index` goes to by `offset`, unless that is before the first.
pub fn target(index: usize, offset: i64) -> Option<usize> {
    let target = offset.saturating_add(index as i64 + 1);
    (target >= 0).then(|| target.try_into().unwrap_or(usize::MAX))
}

struct Finder<'a> {
    program: &'a Program,
    /// None in a program so large that such a skip takes all of it to the unspecialised version.
    skip_targets: Option<SkipTargets<'a>>,
    /// Nothing leads back from the unspecialised copy, so it waits until the targets are settled.
    are_gates_open: bool,
}

/// The blocks of `program`. They are incomplete if it is large and some skip could go anywhere.
pub fn find_blocks(program: &Program, budgets: &Budgets) -> Flow {
    let is_small = program.tokens.len() <= budgets.specialisation;
    let skip_targets = is_small.then(|| SkipTargets::new(program));
    let mut finder = Finder { program, skip_targets, are_gates_open: false };
    let budget = flow::Budget::of(3 * program.tokens.len() + 4 * budgets.specialisation);
    let start =
        program.in_line_from(0).map(|first| (ProgramCopy::FIRST.place(first), Facts::at_start()));
    let mut flow = flow::explore(&finder, start.clone(), budget);
    if unknown_skips(&flow).next().is_none() {
        return flow;
    }
    for _ in 1..MAX_ROUNDS {
        let Some(all) = finder.skip_targets.as_mut().filter(|_| flow.is_complete) else {
            return Flow { is_complete: false, ..flow };
        };
        let steps = flow.blocks.iter().flat_map(|found| &found.block.steps);
        let depths = steps.map(|step| (step.index, step.depth)).collect();
        let skips: Vec<_> = unknown_skips(&flow).collect();
        let mut has_grown = all.widen(&skips, &depths);
        if !has_grown {
            // Most zones are too large for these to be asked for.
            let facts = LazyCell::new(|| facts_before_steps(program, &flow));
            for skip in skips.into_iter().filter(|skip| depths[skip].is_some()) {
                let admits = |index| facts.get(&index).is_some_and(|it| it.covers(&facts[&skip]));
                has_grown |= all.enter_midway(skip, admits);
            }
        }
        if !has_grown {
            break;
        }
        flow = flow::explore(&finder, start.clone(), budget);
    }
    finder.are_gates_open = true;
    flow::explore(&finder, start, budget)
}

/// What holds before each token that is reached.
fn facts_before_steps(program: &Program, flow: &Flow) -> BTreeMap<usize, Facts> {
    let mut all = BTreeMap::new();
    for found in &flow.blocks {
        let mut facts = found.block.facts.clone();
        for step in &found.block.steps {
            all.insert(step.index, facts.clone());
            facts.step(step.opcode, program.operand(&program.tokens[step.index]));
        }
    }
    all
}

/// The index of each skip whose amount only the run decides.
pub fn unknown_skips(flow: &Flow) -> impl Iterator<Item = usize> {
    flow.blocks.iter().filter_map(|found| found.block.unknown_skip())
}

type Edges = Vec<(Option<Place>, Facts)>;

impl Finder<'_> {
    fn unspecialised(&self) -> ProgramCopy {
        ProgramCopy::unspecialised(self.program)
    }

    fn table(&self, copy: ProgramCopy, origin: Letter) -> Place {
        Point { index: copy.0 + self.program.tokens.len(), version: Version::Table(origin) }
    }

    fn gate(&self, origin: Letter) -> Place {
        Point { index: self.program.tokens.len() + 1, version: Version::Gate(origin) }
    }

    fn skip(&self, copy: ProgramCopy, index: usize, facts: &Facts) -> (Exit, Edges) {
        let token = &self.program.tokens[index];
        let offsets =
            match (self.program.operand(token), facts.operand(self.program.operand(token))) {
                (Operand::Large { is_negative, .. }, _) => {
                    vec![if *is_negative { i64::MIN } else { i64::MAX }]
                }
                (_, Values::Few(offsets)) => offsets,
                (_, Values::Any) => return self.skip_anywhere(copy, index, facts),
            };
        let mut edges = Vec::new();
        for &offset in &offsets {
            let Some(target) = target(index, offset) else { continue };
            // On this edge the operand is known to be this offset.
            let mut facts = facts.clone();
            match self.program.operand(token) {
                Operand::Popped => facts.popped = Values::one(offset),
                Operand::Pushed => facts.pushed = Values::one(offset),
                _ => {}
            }
            edges.push((
                self.program
                    .instruction_from(target, token.origin_after_skip)
                    .map(|destination| copy.place(destination)),
                facts,
            ));
        }
        (Exit::Skip(offsets), edges)
    }

    fn skip_anywhere(&self, copy: ProgramCopy, index: usize, facts: &Facts) -> (Exit, Edges) {
        let origin = self.program.tokens[index].origin_after_skip;
        let (runs, otherwise) = match (&self.skip_targets, &facts.queue) {
            (Some(_), _) if copy == self.unspecialised() => (Vec::new(), self.table(copy, origin)),
            (Some(skip_targets), Queue::InMemory(_)) => {
                (skip_targets.likeliest(index), self.table(copy, origin))
            }
            (Some(skip_targets), Queue::Held(_)) => (skip_targets.zone(index), self.gate(origin)),
            (None, _) => (Vec::new(), self.gate(origin)),
        };
        let mut edges: Edges =
            runs.iter().map(|run| (ProgramCopy::target_of(run), facts.clone())).collect();
        edges.extend([Some(otherwise), None].map(|place| (place, Facts::unknown())));
        (Exit::SkipAnywhere { runs, otherwise }, edges)
    }

    /// Follows the instructions from `first` into `steps`.
    fn follow(
        &self,
        copy: ProgramCopy,
        first: (usize, Opcode),
        mut facts: Facts,
        stop: usize,
        steps: &mut Vec<Step>,
    ) -> (Exit, Edges) {
        let mut next = Some(first);
        while let Some((index, opcode)) = next
            && copy.0 + index < stop
        {
            let operand = self.program.operand(&self.program.tokens[index]);
            steps.push(Step { index, opcode, depth: facts.depth() });
            if opcode == Opcode::Skip {
                return self.skip(copy, index, &facts);
            }
            facts.step(opcode, operand);
            next = self.program.in_line_from(index + 1);
        }
        let next = next.map(|next| copy.place(next));
        (Exit::Onward(next), vec![(next, facts)])
    }
}

impl Tracer for Finder<'_> {
    type Version = Version;
    type Facts = Facts;
    type Block = Block;

    fn trace(&self, start: Place, facts: Facts, stop: usize) -> Traced<Self> {
        let mut steps = Vec::new();
        let copy = if start.index < self.unspecialised().0 {
            ProgramCopy::FIRST
        } else {
            self.unspecialised()
        };
        let unknown = |place| (place, Facts::unknown());
        let (exit, edges) = match (start.version, &self.skip_targets) {
            (Version::Runs(opcode), _) => {
                self.follow(copy, (start.index - copy.0, opcode), facts.clone(), stop, &mut steps)
            }
            // So large a program takes the unspecialised version, and needs no more blocks.
            (_, None) => (Exit::Onward(None), Vec::new()),
            (Version::Gate(_), _) if !self.are_gates_open => (Exit::Onward(None), Vec::new()),
            (Version::Gate(origin), _) => {
                let table = Some(self.table(self.unspecialised(), origin));
                (Exit::Onward(table), vec![unknown(table)])
            }
            (Version::Table(origin), _) if copy == self.unspecialised() => {
                let destination =
                    |index| Some(copy.place(self.program.instruction_from(index, origin)?));
                (
                    Exit::FullTable,
                    (0..self.program.tokens.len()).map(destination).map(unknown).collect(),
                )
            }
            (Version::Table(origin), Some(skip_targets)) => {
                let runs: Vec<_> = skip_targets.runs(0, origin).collect();
                let gate = self.gate(origin);
                let edges = runs
                    .iter()
                    .map(ProgramCopy::target_of)
                    .chain([Some(gate)])
                    .map(unknown)
                    .collect();
                (Exit::Table { runs, gate }, edges)
            }
        };
        // A table is charged to the budget as a block with a step for each edge.
        let end = steps.last().map_or(start.index + edges.len(), |last| copy.0 + last.index + 1);
        let block = Block {
            facts,
            steps,
            exit,
            copy,
            successors: edges.iter().map(|(place, _)| *place).collect(),
        };
        Traced {
            block,
            end,
            edges: edges.into_iter().filter_map(|(place, facts)| Some((place?, facts))).collect(),
        }
    }

    fn join(&self, known: &mut Facts, new: &Facts, changes: u32) -> bool {
        let joined = known.joined(new, changes >= WIDENING_DELAY);
        std::mem::replace(known, joined) != *known
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::alphalang::{asm::FORM, parse::parse};
    use std::collections::BTreeSet;

    fn blocks_of(mnemonics: &str) -> Flow {
        let source = crate::Source::new("test", mnemonics).unwrap();
        let assembled = FORM.translate(&source, &Default::default()).unwrap();
        find_blocks(&parse(&assembled.code), &Budgets::default())
    }

    #[test]
    fn a_counted_loop_keeps_its_depth_and_branches_directly() {
        let flow =
            blocks_of("INPUT\nagain:\nPUSH 1\nSUB\nPUSH QUEUEB\nJUMPZ done\nJUMP again\ndone:");
        assert!(flow.blocks.iter().all(|found| found.block.facts.depth().is_some()));
        assert!(
            flow.blocks.iter().any(
                |found| matches!(&found.block.exit, Exit::Skip(offsets) if offsets.len() == 2)
            )
        );
    }

    #[test]
    fn a_skip_by_input_keeps_a_known_depth() {
        let flow =
            blocks_of("PUSH 1\nINPUT\nSKIP QUEUEB\nJUMP one\nJUMP two\none:\nNOT\ntwo:\nOUTPUT");
        let first_copy = flow.blocks.iter().filter(|found| found.block.copy == ProgramCopy::FIRST);
        let steps: Vec<_> = first_copy.flat_map(|found| &found.block.steps).collect();
        assert!(flow.is_complete && steps.iter().all(|step| step.depth.is_some()));
        assert!(steps.iter().any(|step| step.opcode == Opcode::Output));
    }

    /// How many targets a skip by input has, if three of `piece` and then `end` follow it.
    fn targets_among(piece: &str, end: &str) -> usize {
        let program = parse(&format!("fqs{}{end}", piece.repeat(3)));
        let flow = find_blocks(&program, &Budgets::default());
        let Exit::SkipAnywhere { runs, .. } = &flow.blocks[0].block.exit else {
            panic!("no such skip")
        };
        runs.iter().filter_map(|run| run.target).collect::<BTreeSet<_>>().len()
    }

    #[test]
    fn a_skip_by_input_can_land_after_padding_at_its_own_depth() {
        // Each piece sets the origin, and then negates or pushes.
        let pieces = ["nakaaaaaaaa", "nakaa", "nadBaaaaaaaa"];
        assert_eq!(pieces.map(|piece| targets_among(piece, "nak")), [4, 1, 1]);
    }

    #[test]
    fn a_skip_with_too_few_labels_can_enter_straight_code() {
        // One rotates the queue. The other leaves a 0 or a 1, which an entry there would spoil.
        assert_eq!(["naehia", "naka"].map(|piece| targets_among(piece, "")), [3, 1]);
    }

    #[test]
    fn a_skip_by_input_gets_a_table_if_the_depth_varies() {
        let flow = blocks_of("again:\nINPUT\nSKIP QUEUEB\nJUMP again");
        let is_table =
            |found: &flow::Found<_, Block>| matches!(found.block.exit, Exit::Table { .. });
        assert!(flow.is_complete && flow.blocks.iter().any(is_table));
    }
}
