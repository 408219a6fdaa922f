//! Infers what each variable can hold where it is read. One that is surely a number needs no check and no tag.

use super::syntax::{Command, Operand, Program};
use crate::budgets::Budgets;
use crate::lang::flow::{self, Point, Traced, Tracer};
use alphac_runtime::strings::{Kind, VariableId};

/// After this many changes a block gives up on all variables.
const PATIENCE: u32 = 32;

/// A set of [`Kind`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kinds(u8);

impl Kinds {
    const ANY: Kinds = Kinds(0b111);

    pub const fn only(kind: Kind) -> Kinds {
        Kinds(1 << kind as u8)
    }

    pub fn contains(self, kind: Kind) -> bool {
        self.0 & Kinds::only(kind).0 != 0
    }

    fn without(self, kind: Kind) -> Kinds {
        Kinds(self.0 & !Kinds::only(kind).0)
    }

    /// Whether only a look at run time can tell.
    pub fn is_mixed(self) -> bool {
        self.0.count_ones() > 1
    }
}

/// An instruction with the kinds of its operands before it checks them.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub index: usize,
    pub operands: [Kinds; 2],
}

pub struct Block {
    pub steps: Vec<Step>,
    /// Where it goes if it takes no jump. The program's length stands for its end.
    pub next: Option<usize>,
    pub jump: Option<usize>,
}

pub type Flow = flow::Flow<(), Block>;

/// The kinds of the first variables. Any others are not tracked, and may hold anything.
#[derive(Clone)]
struct Facts(Box<[Kinds]>);

impl Facts {
    fn of(&self, operand: &Operand) -> Kinds {
        match operand {
            Operand::Number(_) => Kinds::only(Kind::Number),
            Operand::Text(_) => Kinds::only(Kind::Text),
            Operand::Variable(variable) => self.0.get(variable.0).copied().unwrap_or(Kinds::ANY),
        }
    }

    fn set(&mut self, variable: Option<VariableId>, kinds: Kinds) {
        if let Some(known) = variable.and_then(|variable| self.0.get_mut(variable.0)) {
            *known = kinds;
        }
    }

    /// Moves past `command`, and returns the kinds that its operands had.
    fn step(&mut self, command: &Command) -> [Kinds; 2] {
        let mut before = [Kinds::only(Kind::Number); 2];
        for (operand, before) in command.operands().iter().zip(&mut before) {
            *before = self.of(operand);
            self.set(
                operand.variable(),
                if command.needs_numbers() { Kinds::only(Kind::Number) } else { before.without(Kind::Unset) },
            );
        }
        match command {
            Command::Let(variable, _) => self.set(Some(*variable), before[0].without(Kind::Unset)),
            Command::Get(variable) => self.set(Some(*variable), Kinds::only(Kind::Text)),
            _ => {}
        }
        before
    }
}

struct Inference<'a>(&'a Program);

pub fn infer(program: &Program, budgets: &Budgets) -> Flow {
    // Each block holds a copy of the facts, so many blocks leave room for few variables.
    let jumps = program.code.iter().filter(|instruction| matches!(instruction.command, Command::Goto(..))).count();
    let most_blocks = 1 + jumps + program.markers.len() + program.code.len() / 256;
    let tracked = program.names.len().min(budgets.specialisation * 1024 / most_blocks);
    let start =
        (!program.code.is_empty()).then(|| (Point::at(0), Facts(vec![Kinds::only(Kind::Unset); tracked].into())));
    flow::explore(&Inference(program), start, usize::MAX)
}

impl Tracer for Inference<'_> {
    type Version = ();
    type Facts = Facts;
    type Block = Block;

    fn trace(&self, start: Point, mut facts: Facts, stop: usize) -> Traced<Self> {
        let code = &self.0.code;
        let mut block = Block { steps: Vec::new(), next: None, jump: None };
        for (index, instruction) in code.iter().enumerate().take(stop).skip(start.index) {
            block.steps.push(Step { index, operands: facts.step(&instruction.command) });
            (block.next, block.jump) = match &instruction.command {
                Command::Goto(test, marker) => (test.as_ref().map(|_| index + 1), Some(self.0.target(*marker))),
                Command::Exit(_) => (Some(code.len()), None),
                _ => (Some(index + 1), None),
            };
            if matches!(instruction.command, Command::Goto(..) | Command::Exit(_)) {
                break;
            }
        }
        let successors = [block.next, block.jump].into_iter().flatten().filter(|&index| index < code.len());
        Traced {
            edges: successors.map(|index| (Point::at(index), facts.clone())).collect(),
            end: start.index + block.steps.len(),
            block,
        }
    }

    fn join(&self, known: &mut Facts, new: &Facts, changes: u32) -> bool {
        let mut added = 0;
        for (known, new) in known.0.iter_mut().zip(&new.0) {
            added |= new.0 & !known.0;
            known.0 |= new.0;
        }
        if added != 0 && changes >= PATIENCE {
            known.0.fill(Kinds::ANY);
        }
        added != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::alphacode::parse::parse;

    /// The kinds that the last instruction's first operand can have.
    fn last_read(text: &str) -> Vec<Kind> {
        let flow = infer(&parse(text).unwrap(), &Budgets::default());
        let last = flow.blocks.iter().flat_map(|found| &found.block.steps).max_by_key(|step| step.index).unwrap();
        [Kind::Unset, Kind::Number, Kind::Text].into_iter().filter(|&kind| last.operands[0].contains(kind)).collect()
    }

    #[test]
    fn markers_do_not_crowd_out_variables() {
        let markers: String = (0..5000).map(|marker| format!(":m{marker} goto m{} ", marker + 1)).collect();
        assert_eq!(last_read(&format!("let v 1 {markers} :m5000 print v")), [Kind::Number]);
    }

    #[test]
    fn kinds_follow_the_paths() {
        assert_eq!(last_read("get a let a 0 :l more a gotoifislss a 9 l print a"), [Kind::Number]);
        assert_eq!(last_read("get s gotoifis s '' e let a 1 :e print a"), [Kind::Unset, Kind::Number]);
        assert_eq!(last_read("get s let a s gotoifis s '' e let a 1 :e print a"), [Kind::Number, Kind::Text]);
    }
}
