//! `JUMPZ`. Its test happens at the back of the queue and its skip needs the front, so the queue's
//! depth must be known.

use super::{Argument, Label, Listing, Statement};
use crate::budgets::Budgets;
use crate::diagnostic::{Problem, Problems, Span};
use crate::lang::Parsed;
use crate::lang::alphalang::control_flow::{find_blocks, unknown_skips};
use crate::lang::alphalang::parse::{Opcode, parse};
use crate::source::MAX_BYTES;
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    Known(usize),
    /// It differs from one arrival to another.
    Varies,
}

/// The depth for which the expanded statement at `index` was written.
pub struct Assumption {
    index: usize,
    depth: usize,
    span: Span,
}

fn depth_after(statement: &Statement, depth: usize) -> usize {
    match statement {
        Statement::Push(_) | Statement::Plain(Opcode::Input) => depth + 1,
        Statement::Plain(Opcode::Pop) | Statement::JumpIfZero(_) => depth.saturating_sub(1),
        Statement::Plain(Opcode::Not) => depth.max(1),
        Statement::Plain(opcode) if opcode.operator().is_some() => {
            if depth < 2 {
                depth + 1
            } else {
                depth - 1
            }
        }
        _ => depth,
    }
}

/// The depth before each statement that is reached, supposing that every `SKIP` goes on to the
/// next.
fn depths(listing: &Listing) -> Vec<Option<Depth>> {
    let mut places = vec![0; listing.label_count];
    for (index, (statement, _)) in listing.statements.iter().enumerate() {
        if let Statement::Label(Label(label)) = statement {
            places[*label] = index;
        }
    }

    // A worklist. A statement's depth changes at most twice: to known, and then to varying.
    let mut depths = vec![None; listing.statements.len()];
    let mut arrivals = vec![(0, Depth::Known(0))];
    while let Some((index, depth)) = arrivals.pop() {
        let joined = match depths.get(index) {
            Some(None) => depth,
            Some(&Some(known)) if known != depth && known != Depth::Varies => Depth::Varies,
            _ => continue,
        };
        depths[index] = Some(joined);
        let statement = &listing.statements[index].0;
        let after = match joined {
            Depth::Known(depth) => Depth::Known(depth_after(statement, depth)),
            Depth::Varies => Depth::Varies,
        };
        if let Statement::Jump(Label(label)) | Statement::JumpIfZero(Label(label)) = statement {
            arrivals.push((places[*label], after));
        }
        if !matches!(statement, Statement::Jump(_)) {
            arrivals.push((index + 1, after));
        }
    }
    depths
}

/// `JUMPZ target` on a queue of `depth` values. It leaves `popped` and `pushed` as a plain pop
/// would.
fn expansion(target: Label, depth: usize, [branch, if_zero, if_not]: [Label; 3]) -> Vec<Statement> {
    let pop = Statement::Plain(Opcode::Pop);
    let push_popped = Statement::Push(Argument::Popped);
    let rotate =
        |times| std::iter::repeat_n([pop.clone(), push_popped.clone()], times).flatten().collect();
    let distance = Statement::Push(Argument::Distance { from: branch, to: if_zero });
    let steps: [Vec<_>; 8] = [
        vec![pop.clone(), push_popped.clone(), push_popped.clone()], // rest, x, x
        rotate(depth - 1),                                           // x, x, rest
        vec![Statement::Plain(Opcode::Not), distance],               // x, rest, not x, distance
        rotate(depth),                                               // not x, distance, x, rest
        vec![Statement::Plain(Opcode::Multiply)],                    // x, rest, amount
        rotate(depth),                                               // amount, x, rest
        vec![pop.clone(), Statement::Branch(branch), Statement::Jump(if_not)],
        vec![
            Statement::Label(if_zero),
            pop.clone(),
            Statement::Jump(target),
            Statement::Label(if_not),
            pop.clone(),
        ],
    ];
    steps.concat()
}

/// Replaces each `JUMPZ`. Where a `SKIP` may upset the depths that this goes by, they are returned
/// to be verified.
pub fn expand(listing: Listing) -> Parsed<(Listing, Vec<Assumption>)> {
    let has_skips =
        listing.statements.iter().any(|(statement, _)| matches!(statement, Statement::Skip(_)));
    let depths = depths(&listing);
    let mut expanded = Listing { statements: Vec::new(), label_count: listing.label_count };
    let mut assumptions = Vec::new();
    let mut problems = Problems::default();
    for ((statement, span), depth) in listing.statements.into_iter().zip(depths) {
        let Statement::JumpIfZero(target) = statement else {
            expanded.statements.push((statement, span));
            continue;
        };
        // One that nothing reaches may have any depth, so it gets the shortest expansion.
        match depth.unwrap_or(Depth::Known(1)) {
            Depth::Varies => {
                let message = "JUMPZ needs to know the queue's depth, which differs from one \
                               arrival here to another";
                let hint = "make every path and every pass of a loop leave the same number of \
                            values";
                problems.add(Problem::new(span, message).with_hint(hint));
            }
            Depth::Known(0) => {
                let message = "JUMPZ has nothing to pop: the queue is empty here";
                problems.add(Problem::new(span, message));
            }
            Depth::Known(depth) if expanded.statements.len() + 6 * depth > MAX_BYTES / 2 => {
                let message = "rotating a queue this deep would take the program over the source \
                               size limit";
                problems.add(Problem::new(span, message));
            }
            Depth::Known(depth) => {
                if has_skips {
                    assumptions.push(Assumption { index: expanded.statements.len(), depth, span });
                }
                let labels = std::array::from_fn(|new| Label(expanded.label_count + new));
                expanded.label_count += labels.len();
                for statement in expansion(target, depth, labels) {
                    expanded.statements.push((statement, span));
                }
            }
        }
    }
    problems.unless_any((expanded, assumptions))
}

/// Checks `assumptions` against the compiler's analysis of `letters`. `first_tokens` has each
/// statement's first token.
pub fn verify(letters: &str, first_tokens: &[usize], assumptions: &[Assumption]) -> Parsed<()> {
    if assumptions.is_empty() {
        return Ok(());
    }
    let flow = find_blocks(&parse(letters), &Budgets::default());
    let has_all_routes = flow.is_complete && unknown_skips(&flow).next().is_none();
    let mut depths: HashMap<usize, Vec<Option<usize>>> = HashMap::new();
    for step in flow.blocks.iter().flat_map(|found| &found.block.steps) {
        depths.entry(step.index).or_default().push(step.depth);
    }
    let mut problems = Problems::default();
    for &Assumption { index, depth, span } in assumptions {
        let found = depths.get(&first_tokens[index]).map_or(&[][..], Vec::as_slice);
        if !has_all_routes || found.iter().any(|&found| found != Some(depth)) {
            let problem = Problem::new(
                span,
                "JUMPZ needs to know the queue's depth, which a SKIP makes uncertain here",
            );
            problems.add(problem.with_hint("use JUMP and labels in place of SKIP"));
        }
    }
    problems.unless_any(())
}
