//! The loops that `until` runs out of.
//!
//! These are Havlak's loops (TOPLAS 1997). In a depth-first search of the control-flow graph, the
//! loop of a header is those of its descendants that lead back to it through others. So where the
//! code lies does not matter: in `:a goto s :r gotoifis i 0 a exit 0 :s goto r`, all but `exit` is
//! one loop.
//!
//! Edges come from the language's analysis, and from the run where a jump is computed in a way that
//! it cannot follow.

use rustc_hash::FxHashSet;
use std::collections::BinaryHeap;

/// The index of an instruction, and that of one that can run just after it.
type Edge = (usize, usize);

/// The edges that the run has taken.
#[derive(Default)]
pub struct Loops {
    taken: FxHashSet<Edge>,
    /// Where each instruction last led, which spares most steps the set.
    latest: Vec<u32>,
}

impl Loops {
    #[inline]
    pub fn add_edge(&mut self, from: usize, to: usize) {
        if self.latest.len() <= from {
            self.latest.resize(from + 1, u32::MAX);
        }
        if self.latest[from] != to as u32 {
            self.latest[from] = to as u32;
            self.taken.insert((from, to));
        }
    }

    /// The instructions of the innermost loop around `index`, if there is one, in a program that
    /// starts at `entry` and has `edges` besides those taken.
    pub fn around(&self, index: usize, entry: usize, mut edges: Vec<Edge>) -> FxHashSet<usize> {
        edges.extend(&self.taken);
        edges.sort_unstable();
        let count = edges.iter().fold(index.max(entry), |most, &(a, b)| most.max(a).max(b)) + 1;

        // An instruction's descendants are those numbered in its range, which starts with its own.
        let mut descendants = vec![0..0; count];
        descendants[entry] = 1..1;
        let mut next_number = 2;
        let mut path = vec![(entry, neighbours(&edges, entry))];
        while let Some((last, successors)) = path.last_mut() {
            if let Some(new) = successors.find(|&to| descendants[to].start == 0) {
                descendants[new].start = next_number;
                next_number += 1;
                path.push((new, neighbours(&edges, new)));
            } else {
                descendants[*last].end = next_number;
                path.pop();
            }
        }
        drop(path);
        let number = |index: usize| descendants[index].start;
        let descends = |index, ancestor: usize| descendants[ancestor].contains(&number(index));

        // Going on from the highest number first, the first ancestor to be met is the nearest.
        let successors = |from| neighbours(&edges, from).map(|to| (number(to), to));
        let mut waiting: BinaryHeap<_> = successors(index).collect();
        let mut seen = FxHashSet::default();
        let header = loop {
            match waiting.pop() {
                None => return FxHashSet::default(),
                Some((_, next)) if descends(index, next) => break next,
                Some((_, next)) if seen.insert(next) => waiting.extend(successors(next)),
                Some(_) => {}
            }
        };

        edges.iter_mut().for_each(|edge| *edge = (edge.1, edge.0));
        edges.sort_unstable();
        let mut body = FxHashSet::default();
        let mut waiting = vec![header];
        while let Some(next) = waiting.pop() {
            if descends(next, header) && body.insert(next) {
                waiting.extend(neighbours(&edges, next));
            }
        }
        body
    }
}

/// Where the sorted `edges` lead from `index`.
fn neighbours(edges: &[Edge], index: usize) -> impl Iterator<Item = usize> {
    let rest = &edges[edges.partition_point(|edge| edge.0 < index)..];
    rest.iter().take_while(move |edge| edge.0 == index).map(|edge| edge.1)
}
