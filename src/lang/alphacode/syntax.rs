//! A parsed alphaCode program, and the wording of its faults.

use crate::diagnostic::{Span, quoted};
use alphac_runtime::float::{Operator, Unary};
use alphac_runtime::strings::{Tag, VariableId};
use std::cmp::Ordering;

pub const CURLY_QUOTES: [char; 5] = ['“', '”', '„', '‘', '’'];
pub const CURLY_QUOTE_HINT: &str = "curly quotes do not make a string; use \" or '";

/// An index into [`Program::numbers`]. A literal's value depends on `--compat`, so the program
/// keeps its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal(pub usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operand {
    Number(Literal),
    Text(Box<str>),
    Variable(VariableId),
}

impl Operand {
    pub fn variable(&self) -> Option<VariableId> {
        if let Operand::Variable(variable) = self { Some(*variable) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Greater,
    Less,
}

impl Comparison {
    /// Whether it holds for two values in this order, which is none if one is NaN.
    pub fn holds(self, order: Option<Ordering>) -> bool {
        match self {
            Comparison::Equal => order == Some(Ordering::Equal),
            Comparison::NotEqual => order != Some(Ordering::Equal),
            Comparison::Greater => order == Some(Ordering::Greater),
            Comparison::Less => order == Some(Ordering::Less),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Test {
    pub comparison: Comparison,
    pub operands: [Operand; 2],
}

/// An index into [`Program::markers`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MarkerId(pub usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    Let(VariableId, Operand),
    Print(Operand),
    Get(VariableId),
    /// `more` and `less` too. The first operand is a variable, which takes the result.
    Calculate(Operator, [Operand; 2]),
    Goto(Option<Test>, MarkerId),
    Exit(Operand),
    Debug,
    /// Skips the next command if the test holds.
    Skip(Test),
    /// `num` and `str`: makes a variable the kind of value that the tag names.
    Convert(Tag, Operand),
    /// `cat`. The first operand is a variable, which takes the result.
    Append([Operand; 2]),
    /// The operand is a variable, which takes the result.
    Apply(Unary, Operand),
    Random(VariableId),
    AppendToFile([Operand; 2]),
}

impl Command {
    /// What it reads, in order.
    pub fn operands(&self) -> &[Operand] {
        use Command::*;
        match self {
            Let(_, operand)
            | Print(operand)
            | Exit(operand)
            | Convert(_, operand)
            | Apply(_, operand) => std::slice::from_ref(operand),
            Calculate(_, operands) | Append(operands) | AppendToFile(operands) => operands,
            Goto(Some(test), _) | Skip(test) => &test.operands,
            Get(_) | Random(_) | Goto(None, _) | Debug => &[],
        }
    }

    /// Every mention of a variable in it.
    pub fn variables_mut(&mut self) -> impl Iterator<Item = &mut VariableId> {
        use Command::*;
        let (assigned, operands) = match self {
            Let(variable, operand) => (Some(variable), std::slice::from_mut(operand)),
            Get(variable) | Random(variable) => (Some(variable), &mut [][..]),
            Print(operand) | Exit(operand) | Convert(_, operand) | Apply(_, operand) => {
                (None, std::slice::from_mut(operand))
            }
            Calculate(_, operands) | Append(operands) | AppendToFile(operands) => {
                (None, &mut operands[..])
            }
            Goto(Some(test), _) | Skip(test) => (None, &mut test.operands[..]),
            Goto(None, _) | Debug => (None, &mut [][..]),
        };
        let read = operands.iter_mut().filter_map(|operand| {
            if let Operand::Variable(variable) = operand { Some(variable) } else { None }
        });
        assigned.into_iter().chain(read)
    }

    /// For each operand, the kind of value that is a fault there.
    pub fn forbidden(&self) -> [Option<Tag>; 2] {
        match self {
            Command::Calculate(..) | Command::Exit(_) | Command::Apply(..) => [Some(Tag::Text); 2],
            Command::Append(_) | Command::AppendToFile(_) => [Some(Tag::Number), None],
            _ => [None; 2],
        }
    }

    /// The variable that it changes.
    pub fn assigned(&self) -> Option<VariableId> {
        use Command::*;
        match self {
            Let(variable, _) | Get(variable) | Random(variable) => Some(*variable),
            Calculate(_, [variable, _])
            | Append([variable, _])
            | Convert(_, variable)
            | Apply(_, variable) => variable.variable(),
            _ => None,
        }
    }

    /// What decides whether it jumps.
    pub fn test(&self) -> Option<&Test> {
        if let Command::Goto(Some(test), _) | Command::Skip(test) = self {
            Some(test)
        } else {
            None
        }
    }
}

pub struct Instruction {
    pub command: Command,
    pub span: Span,
}

pub struct Marker {
    pub name: String,
    /// The index of the instruction after it.
    pub index: usize,
}

pub struct Program {
    pub code: Vec<Instruction>,
    /// The variables' names, in byte order.
    pub names: Vec<String>,
    pub numbers: Vec<String>,
    pub markers: Vec<Marker>,
    /// The word of each command that only the author's later interpreter has.
    pub later_words: Vec<Span>,
}

impl Program {
    pub fn name(&self, variable: VariableId) -> &str {
        &self.names[variable.0]
    }

    /// Where the instruction at `index` can jump to. The program's length stands for its end.
    #[inline]
    pub fn target(&self, index: usize) -> Option<usize> {
        match self.code[index].command {
            Command::Goto(_, marker) => Some(self.markers[marker.0].index),
            Command::Skip(_) => Some(self.code.len().min(index + 2)),
            _ => None,
        }
    }

    /// Two strings that belong to no variable, for a file's name and for what is added to it.
    pub fn scratch(&self) -> [VariableId; 2] {
        [0, 1].map(|index| VariableId(self.names.len() + index))
    }

    /// The message for a `variable` that holds what a command cannot use.
    #[cold]
    pub fn fault(&self, variable: VariableId, held: Tag) -> String {
        let name = self.name(variable);
        let trouble = match held {
            Tag::Unset if name.contains(CURLY_QUOTES) => {
                &format!("is not set ({CURLY_QUOTE_HINT})")
            }
            Tag::Unset => "is not set",
            Tag::Text => "holds a string, where a number is needed",
            Tag::Number => "holds a number, where a string is needed",
        };
        format!("the variable {} {trouble}", quoted(name))
    }
}
