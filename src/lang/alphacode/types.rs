//! Infers what each variable can hold where it is read. One that is surely a number needs no check
//! and no tag.

use super::syntax::{Command, Operand, Program};
use crate::budgets::Budgets;
use crate::lang::flow::{self, Budget, Point, Traced, Tracer};
use alphac_runtime::strings::{Tag, VariableId};

/// After this many changes a block gives up on all variables.
const WIDENING_DELAY: u32 = 32;

/// A set of [`Tag`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Types(u8);

impl Types {
    const ANY: Types = Types(0b111);

    pub const fn only(tag: Tag) -> Types {
        Types(1 << tag as u8)
    }

    pub fn contains(self, tag: Tag) -> bool {
        self.0 & Types::only(tag).0 != 0
    }

    fn without(self, tag: Tag) -> Types {
        Types(self.0 & !Types::only(tag).0)
    }

    /// Whether only a look at run time can tell.
    pub fn is_mixed(self) -> bool {
        self.0.count_ones() > 1
    }
}

/// An instruction with the types of its operands before it checks them.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub index: usize,
    pub operands: [Types; 2],
}

pub struct Block {
    pub steps: Vec<Step>,
    /// Where it goes if it takes no jump. The program's length stands for its end.
    pub next: Option<usize>,
    pub jump: Option<usize>,
}

pub type Flow = flow::Flow<(), Block>;

/// The types of the first variables. Any others are not tracked, and may hold anything.
#[derive(Clone)]
struct Facts(Box<[Types]>);

impl Facts {
    fn of(&self, operand: &Operand) -> Types {
        match operand {
            Operand::Number(_) => Types::only(Tag::Number),
            Operand::Text(_) => Types::only(Tag::Text),
            Operand::Variable(variable) => self.0.get(variable.0).copied().unwrap_or(Types::ANY),
        }
    }

    fn set(&mut self, variable: Option<VariableId>, types: Types) {
        if let Some(known) = variable.and_then(|variable| self.0.get_mut(variable.0)) {
            *known = types;
        }
    }

    /// Moves past `command`, and returns the types that its operands had.
    fn step(&mut self, command: &Command) -> [Types; 2] {
        let mut before = [Types::only(Tag::Number); 2];
        for ((operand, before), forbidden) in
            command.operands().iter().zip(&mut before).zip(command.forbidden())
        {
            *before = self.of(operand);
            // Past the check, the operand holds nothing that would have faulted.
            let possible = match forbidden {
                Some(tag) => Types::ANY.without(tag),
                None => *before,
            };
            self.set(operand.variable(), possible.without(Tag::Unset));
        }
        match command {
            Command::Let(variable, _) => self.set(Some(*variable), before[0].without(Tag::Unset)),
            Command::Get(variable) => self.set(Some(*variable), Types::only(Tag::Text)),
            Command::Random(variable) => self.set(Some(*variable), Types::only(Tag::Number)),
            Command::Convert(tag, operand) => self.set(operand.variable(), Types::only(*tag)),
            _ => {}
        }
        before
    }
}

struct Inference<'a>(&'a Program);

pub fn infer(program: &Program, budgets: &Budgets) -> Flow {
    // Each block holds a copy of the facts, so many blocks leave room for few variables.
    let jumps = (0..program.code.len()).filter_map(|index| program.target(index)).count();
    let max_blocks = 1 + 2 * jumps + program.markers.len() + program.code.len() / 256;
    let tracked = program.names.len().min(budgets.specialisation * 1024 / max_blocks);
    let start = (!program.code.is_empty())
        .then(|| (Point::at(0), Facts(vec![Types::only(Tag::Unset); tracked].into())));
    flow::explore(&Inference(program), start, Budget::ENDLESS)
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
            block.jump = self.0.target(index);
            block.next = match instruction.command {
                Command::Goto(None, _) => None,
                Command::Exit(_) => Some(code.len()),
                _ => Some(index + 1),
            };
            if block.jump.is_some() || matches!(instruction.command, Command::Exit(_)) {
                break;
            }
        }
        let successors =
            [block.next, block.jump].into_iter().flatten().filter(|&index| index < code.len());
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
        if added != 0 && changes >= WIDENING_DELAY {
            known.0.fill(Types::ANY);
        }
        added != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::alphacode::parse::parse;

    /// The types that the last instruction's first operand can have.
    fn last_read(text: &str) -> Vec<Tag> {
        let flow = infer(&parse(text).unwrap(), &Budgets::default());
        let last = flow
            .blocks
            .iter()
            .flat_map(|found| &found.block.steps)
            .max_by_key(|step| step.index)
            .unwrap();
        [Tag::Unset, Tag::Number, Tag::Text]
            .into_iter()
            .filter(|&tag| last.operands[0].contains(tag))
            .collect()
    }

    #[test]
    fn markers_do_not_crowd_out_variables() {
        let markers: String =
            (0..5000).map(|marker| format!(":m{marker} goto m{} ", marker + 1)).collect();
        assert_eq!(last_read(&format!("let v 1 {markers} :m5000 print v")), [Tag::Number]);
    }

    #[test]
    fn types_follow_the_paths() {
        assert_eq!(last_read("get a let a 0 :l more a gotoifislss a 9 l print a"), [Tag::Number]);
        assert_eq!(
            last_read("get s gotoifis s '' e let a 1 :e print a"),
            [Tag::Unset, Tag::Number]
        );
        assert_eq!(
            last_read("get s let a s gotoifis s '' e let a 1 :e print a"),
            [Tag::Number, Tag::Text]
        );
    }
}
