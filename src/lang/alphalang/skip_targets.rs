//! Guesses where a skip by an unknown amount is meant to land. A wrong guess costs only time.
//!
//! Nothing runs on past a skip, so the first instruction after one is there to be landed on: it is
//! a *label*. So is one after many idle letters, which are there to put it at a certain distance.
//! The idle letters before a label all lead to it, and are its *run*.
//!
//! While the queue's depth is known, a label that expects another depth would lose that for all the
//! program. So such a skip takes only its *zone*: the labels that follow it, up to the first that
//! is reached in some other way. The zone grows by one piece of code at a time, since each piece
//! may be what reaches the next. A piece may also run on into the next, as in Duff's device.
//!
//! A zone of one or two labels and no padding is too little for an unknown amount to choose from.
//! So that skip is taken to enter its pieces midway too: after any idle letters, which may be there
//! to set the origin, if that would cost no facts.

use super::parse::{Letter, Opcode, Program};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// More idle tokens in a row than it takes to set the origin.
const PADDING: usize = 6;

/// Tokens that all land on one label, or on the end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub tokens: Range<usize>,
    /// The label's token and instruction.
    pub target: Option<(usize, Opcode)>,
}

#[derive(Default)]
struct Zone {
    runs: Vec<Run>,
    is_closed: bool,
}

pub struct SkipTargets<'a> {
    program: &'a Program,
    /// The opcode of each token that is a label.
    labels: Vec<Option<Opcode>>,
    /// The labels that are also reached from the instruction before.
    run_into: BTreeSet<usize>,
    /// The zone of the skip at each index.
    zones: BTreeMap<usize, Zone>,
}

impl<'a> SkipTargets<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut labels = vec![None; program.tokens.len()];
        let mut run_into = BTreeSet::new();
        let mut follows_skip = true;
        let mut after_skip = None;
        let mut next = program.in_line_from(0);
        while let Some((index, opcode)) = next {
            next = program.in_line_from(index + 1);
            let end = index + usize::from(program.tokens[index].operand_tokens);
            // Padding may start with a letter that has a meaning in line, where it never runs.
            let is_padding = after_skip == Some(index)
                && opcode != Opcode::Skip
                && end == index
                && next.is_none_or(|(next, _)| next > index + 1);
            let is_label = follows_skip && !is_padding || run_into.contains(&index);
            labels[index] = is_label.then_some(opcode);
            follows_skip = opcode == Opcode::Skip || is_padding;
            run_into.extend(next.map(|it| it.0).filter(|&it| !follows_skip && it > end + PADDING));
            after_skip = (opcode == Opcode::Skip).then_some(end + 1);
        }
        SkipTargets { program, labels, run_into, zones: BTreeMap::new() }
    }

    /// The runs from the token `start` on, for a skip that leaves `origin`.
    pub fn runs(&self, start: usize, origin: Letter) -> impl Iterator<Item = Run> {
        self.runs_to(start, origin, |(index, opcode)| self.labels[index] == Some(opcode))
    }

    fn runs_to(
        &self,
        mut start: usize,
        origin: Letter,
        is_label: impl Fn((usize, Opcode)) -> bool + Copy,
    ) -> impl Iterator<Item = Run> {
        let length = self.program.tokens.len();
        let destination = move |token| self.program.instruction_from(token, origin);
        std::iter::from_fn(move || {
            let first = (start..length).find(|&token| destination(token).is_none_or(is_label))?;
            start = (first..length)
                .find(|&token| destination(token) != destination(first))
                .unwrap_or(length);
            Some(Run { tokens: first..start, target: destination(first) })
        })
    }

    /// The few runs that `skip` is likeliest to land in: any long ones that a byte can reach, which
    /// take most of its values, and then the nearest.
    pub fn likeliest(&self, skip: usize) -> Vec<Run> {
        let runs = self.runs(skip + 1, self.program.tokens[skip].origin_after_skip);
        let mut near: Vec<_> = runs.take_while(|run| run.tokens.start <= skip + 256).collect();
        near.sort_by_key(|run| Reverse(run.tokens.len() / 16));
        near.truncate(4);
        near
    }

    pub fn zone(&self, skip: usize) -> Vec<Run> {
        self.zones.get(&skip).map_or(Vec::new(), |zone| zone.runs.clone())
    }

    /// Lets `skip` land on each instruction in its pieces that `admits` it, if its zone is too
    /// small. Says whether there are any.
    pub fn enter_midway(&mut self, skip: usize, admits: impl Fn(usize) -> bool) -> bool {
        let zone = self.zone(skip);
        let mut targets: BTreeSet<_> = zone.iter().filter_map(|run| run.target).collect();
        let labels = Vec::from_iter(targets.iter().copied());
        if labels.len() > 2 || zone.iter().any(|run| run.tokens.len() > PADDING) {
            return false;
        }
        for &(mut previous) in &labels {
            while previous.1 != Opcode::Skip
                && let Some(next @ (index, _)) = self.program.in_line_from(previous.0 + 1)
            {
                let end = previous.0 + usize::from(self.program.tokens[previous.0].operand_tokens);
                targets.extend((index > end + 1 && admits(index)).then_some(next));
                previous = next;
            }
        }
        let Some(&(last, _)) = targets.last().filter(|_| targets.len() > labels.len()) else {
            return false;
        };
        let origin = self.program.tokens[skip].origin_after_skip;
        let runs = self.runs_to(skip + 1, origin, |target| targets.contains(&target));
        let runs: Vec<_> = runs.take_while(|run| run.tokens.start <= last).collect();
        self.zones.insert(skip, Zone { runs, is_closed: true });
        true
    }

    /// Adds to the zone of each of `skips`, and says whether any grew. `depths` has the queue's
    /// depth, where that is known, before each token that is reached.
    pub fn widen(&mut self, skips: &[usize], depths: &BTreeMap<usize, Option<usize>>) -> bool {
        let mut has_grown = false;
        for &skip in skips.iter().filter(|&skip| depths[skip].is_some()) {
            let mut zone = self.zones.remove(&skip).unwrap_or_default();
            let start = zone.runs.last().map_or(skip + 1, |run| run.tokens.end);
            let origin = self.program.tokens[skip].origin_after_skip;
            let mut previous = zone.runs.last().map(|run| run.target);
            for run in self.runs(start, origin) {
                // A label may have several runs, with letters between that mean something else.
                let label = run.target.filter(|_| previous != Some(run.target));
                let reached = label.and_then(|(token, _)| depths.get(&token));
                let is_past = zone.is_closed && previous != Some(run.target);
                let is_run_into = label.is_some_and(|(token, _)| self.run_into.contains(&token));
                let has_other_depth = reached.is_some_and(|&depth| depth != depths[&skip]);
                if is_run_into && has_other_depth {
                    continue;
                }
                if is_past || has_other_depth {
                    zone.is_closed = true;
                    break;
                }
                previous = Some(run.target);
                zone.runs.push(run);
                zone.is_closed |= reached.is_some() && !is_run_into;
                has_grown = true;
                // The entries of a table of skips are taken all at once.
                if label.is_some_and(|(token, _)| self.labels[token] != Some(Opcode::Skip)) {
                    break;
                }
            }
            self.zones.insert(skip, zone);
        }
        has_grown
    }
}
