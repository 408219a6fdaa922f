//! The queue's depth before each statement. A test or a character is made at the back of the queue
//! and used at its front, so a conditional jump and `PRINT` must know how far to rotate.

use super::{Statement, Step, When};
use crate::budgets::Budgets;
use crate::diagnostic::{Problem, Problems};
use crate::lang::Parsed;
use crate::lang::alphalang::control_flow::{find_blocks, unknown_skips};
use crate::lang::alphalang::parse::{Opcode, parse};
use crate::lang::assembly::Line;
use crate::source::{Source, SourceMap};

/// A way to a statement, from that at an index or else from the start, and the depth that it brings.
#[derive(Clone, Copy)]
struct Arrival {
    from: Option<usize>,
    depth: usize,
}

#[derive(Clone, Copy)]
enum Depth {
    Known(Arrival),
    /// Two paths disagree where they meet, at the statement with this index.
    Varies(usize, [Arrival; 2]),
}

impl Statement<'_> {
    /// Its mnemonic, if it needs to know the depth.
    fn rotating(&self) -> Option<&'static str> {
        match self {
            Statement::Jump(When::Zero, _) => Some("JUMPZ"),
            Statement::Jump(When::NotZero, _) => Some("JUMPNZ"),
            Statement::Print(text) if !text.is_empty() => Some("PRINT"),
            _ => None,
        }
    }

    fn depth_after(&self, depth: usize) -> usize {
        match self {
            Statement::Step(Step::Push(_) | Step::Plain(Opcode::Input)) => depth + 1,
            Statement::Step(Step::Plain(Opcode::Pop))
            | Statement::Jump(When::Zero | When::NotZero, _) => depth.saturating_sub(1),
            Statement::Step(Step::Plain(Opcode::Not) | Step::Rotate(_)) => depth.max(1),
            Statement::Step(Step::Plain(opcode)) if opcode.operator().is_some() => {
                if depth < 2 {
                    depth + 1
                } else {
                    depth - 1
                }
            }
            _ => depth,
        }
    }
}

/// A worklist, supposing that every `SKIP` goes on to the next statement. A statement's depth
/// changes at most twice: to known, and then to varying.
fn propagate(lines: &[Line<Statement>]) -> Vec<Option<Depth>> {
    let mut depths = vec![None; lines.len()];
    let mut arrivals = vec![(0, Depth::Known(Arrival { from: None, depth: 0 }))];
    while let Some((index, new)) = arrivals.pop() {
        let joined = match (depths.get(index), new) {
            (Some(None), _) | (Some(Some(Depth::Known(_))), Depth::Varies(..)) => new,
            (Some(&Some(Depth::Known(old))), Depth::Known(new)) if old.depth != new.depth => {
                Depth::Varies(index, [old, new])
            }
            _ => continue,
        };
        depths[index] = Some(joined);
        let statement = &lines[index].statement;
        let after = match joined {
            Depth::Known(Arrival { depth, .. }) => {
                Depth::Known(Arrival { from: Some(index), depth: statement.depth_after(depth) })
            }
            varies => varies,
        };
        if let Statement::Jump(_, (target, _)) = statement {
            arrivals.push((target.0, after));
        }
        if !matches!(statement, Statement::Jump(When::Always, _)) {
            arrivals.push((index + 1, after));
        }
    }
    depths
}

/// The depth before each statement that needs it. One that nothing reaches may have any, so it gets
/// the shortest expansion.
pub fn find(lines: &[Line<Statement>], source: &Source) -> Parsed<Vec<usize>> {
    let mut depths = vec![1; lines.len()];
    let mut problems = Problems::default();
    let line_of = |index: usize| source.position(lines[index].written).line;
    for (index, depth) in propagate(lines).into_iter().enumerate() {
        let Line { statement, written } = &lines[index];
        let Some(mnemonic) = statement.rotating() else { continue };
        match depth {
            None => {}
            Some(Depth::Known(Arrival { depth: 0, .. })) if mnemonic != "PRINT" => {
                let message = format!("{mnemonic} has nothing to pop: the queue is empty here");
                problems.add(Problem::new(*written, message));
            }
            Some(Depth::Known(Arrival { depth, .. })) => depths[index] = depth,
            Some(Depth::Varies(meeting, arrivals)) => {
                let [first, second] = arrivals.map(|Arrival { from, depth }| match from {
                    Some(from) => format!("{depth} on the path from line {}", line_of(from)),
                    None => format!("{depth} at the start"),
                });
                let message = format!(
                    "{mnemonic} needs to know the queue's depth, but at line {} that is {first}, \
                     and {second}",
                    line_of(meeting)
                );
                let hint = "make every path and every pass of a loop leave as many values";
                problems.add(Problem::new(*written, message).with_hint(hint));
            }
        }
    }
    problems.unless_any(depths)
}

/// Where a `SKIP` may upset the `depths`, checks them against the compiler's analysis of the result.
pub fn verify(lines: &[Line<Statement>], depths: &[usize], map: &SourceMap) -> Parsed<()> {
    let is_skip = |line: &Line<Statement>| matches!(line.statement, Statement::Step(Step::Skip(_)));
    if !lines.iter().any(is_skip) || lines.iter().all(|line| line.statement.rotating().is_none()) {
        return Ok(());
    }
    let flow = find_blocks(&parse(&map.code), &Budgets::default());
    let has_all_routes = flow.is_complete && unknown_skips(&flow).next().is_none();

    let mut steps: Vec<_> = flow.blocks.iter().flat_map(|found| &found.block.steps).collect();
    steps.sort_by_key(|step| step.index);
    let mut problems = Problems::default();
    for (index, (line, &depth)) in lines.iter().zip(depths).enumerate() {
        let Some(mnemonic) = line.statement.rotating() else { continue };
        // A statement's own letters start after that of its last label.
        let has_label = map.labels.binary_search_by_key(&index, |label| label.1).is_ok();
        let first = map.statements[index].entry as usize + usize::from(has_label);
        let rest = &steps[steps.partition_point(|step| step.index < first)..];
        let is_wrong =
            rest.iter().take_while(|it| it.index == first).any(|it| it.depth != Some(depth));
        if !has_all_routes || is_wrong {
            let message = format!(
                "{mnemonic} needs to know the queue's depth, which a SKIP makes uncertain here"
            );
            let hint = "use JUMP and labels in place of SKIP";
            problems.add(Problem::new(line.written, message).with_hint(hint));
        }
    }
    problems.unless_any(())
}
