//! AlphaBeta translated from brainfuck, as most large programs are, for tests.

use super::generate::move_by;

/// The room for one move of the position register.
const MOVE_WIDTH: usize = 40;

/// Translates `code`. The position register is moved by differences, and names the same place wherever paths meet.
pub fn from_brainfuck(code: &str) -> String {
    let (mut text, mut aims, mut openers) = (String::new(), Vec::new(), Vec::new());
    let gap = " ".repeat(MOVE_WIDTH);
    for command in code.chars() {
        let (here, after) = (text.len(), text.len() + 2 * MOVE_WIDTH + "GyN".len());
        match command {
            '[' => {
                openers.push((aims.len(), after));
                aims.extend([(here, 0), (after - MOVE_WIDTH, after)]);
                text += &format!("{gap}GyN{gap}");
            }
            ']' => {
                let (opener, body) = openers.pop().expect("brackets match");
                aims[opener].1 = after;
                aims.extend([(here, body), (after - MOVE_WIDTH, after)]);
                text += &format!("{gap}GyO{gap}");
            }
            '+' => text += "GaykkiiiiiggggggvI",
            '-' => text += "GeecccccaaaaaykkiiiiiggggggvI",
            _ => text += ["S", "T", "GCL", "xJCI"]["><.,".find(command).expect("a command")],
        }
    }
    let mut position = 0;
    for (offset, target) in aims {
        let letters = format!("Z{}Z", move_by(target as isize - std::mem::replace(&mut position, target) as isize));
        assert!(letters.len() <= MOVE_WIDTH);
        text.replace_range(offset..offset + letters.len(), &letters);
    }
    text
}

#[test]
fn a_large_program_has_direct_branches_and_whole_inner_loops() {
    use super::{lower::Plan, parse::parse};
    use crate::codegen::{Lowering, NodeId, Unit};
    use crate::options::Options;

    const STAGES: usize = 150;
    let source = crate::Source::new("", from_brainfuck(&",[>,[>]+[-<.>]<-]".repeat(STAGES))).unwrap();
    let (program, options, budgets) = (parse(source.text()), Options::default(), Default::default());
    let plan = Plan::new(&program, &options, &budgets);
    let successors: Vec<_> = (0..plan.node_count()).map(|node| plan.outline(NodeId::new(node)).successors).collect();
    assert!(successors.iter().all(|targets| targets.len() <= 2));

    let unit = Unit::new(Box::new(plan), &source, &options, budgets);
    let regions = unit.region_of_nodes();
    let back = |(node, targets): (usize, &Vec<NodeId>)| {
        Some((targets.iter().find(|target| target.index() <= node)?.index(), node))
    };
    let loops: Vec<_> = successors.iter().enumerate().filter_map(back).collect();
    assert!(unit.region_count() > 2 && loops.len() == 3 * STAGES);
    assert!(loops.iter().all(|&(head, last)| regions[head] == regions[last]));
}
