//! A parsed alphaCode program, and the wording of its faults.

use crate::diagnostic::{Span, quoted};
use alphac_runtime::float::Operator;
use alphac_runtime::strings::VariableId;
use std::cmp::Ordering;

pub const CURLY_QUOTES: [char; 5] = ['“', '”', '„', '‘', '’'];
pub const CURLY_QUOTE_HINT: &str = "curly quotes do not make a string; use \" or '";

/// An index into [`Program::numbers`]. A literal's value depends on `--compat`, so the program keeps its text.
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
}

impl Command {
    /// What it reads, in order.
    pub fn operands(&self) -> &[Operand] {
        match self {
            Command::Let(_, operand) | Command::Print(operand) | Command::Exit(operand) => {
                std::slice::from_ref(operand)
            }
            Command::Calculate(_, operands) | Command::Goto(Some(Test { operands, .. }), _) => operands,
            Command::Get(_) | Command::Goto(None, _) | Command::Debug => &[],
        }
    }

    /// Every mention of a variable in it.
    pub fn variables_mut(&mut self) -> impl Iterator<Item = &mut VariableId> {
        let (assigned, operands) = match self {
            Command::Let(variable, operand) => (Some(variable), std::slice::from_mut(operand)),
            Command::Get(variable) => (Some(variable), &mut [][..]),
            Command::Print(operand) | Command::Exit(operand) => (None, std::slice::from_mut(operand)),
            Command::Calculate(_, operands) | Command::Goto(Some(Test { operands, .. }), _) => {
                (None, &mut operands[..])
            }
            Command::Goto(None, _) | Command::Debug => (None, &mut [][..]),
        };
        let read = operands
            .iter_mut()
            .filter_map(|operand| if let Operand::Variable(variable) = operand { Some(variable) } else { None });
        assigned.into_iter().chain(read)
    }

    /// Whether a string among its operands is a fault.
    pub fn needs_numbers(&self) -> bool {
        matches!(self, Command::Calculate(..) | Command::Exit(_))
    }

    /// The variable that it changes.
    pub fn assigned(&self) -> Option<VariableId> {
        match self {
            Command::Let(variable, _) | Command::Get(variable) => Some(*variable),
            Command::Calculate(_, [variable, _]) => variable.variable(),
            _ => None,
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
}

impl Program {
    pub fn name(&self, variable: VariableId) -> &str {
        &self.names[variable.0]
    }

    pub fn target(&self, marker: MarkerId) -> usize {
        self.markers[marker.0].index
    }

    #[cold]
    pub fn unset_fault(&self, variable: VariableId) -> String {
        let name = self.name(variable);
        let hint = if name.contains(CURLY_QUOTES) { format!(" ({CURLY_QUOTE_HINT})") } else { String::new() };
        format!("the variable {} is not set{hint}", quoted(name))
    }

    #[cold]
    pub fn string_fault(&self, variable: VariableId) -> String {
        format!("the variable {} holds a string, where a number is needed", quoted(self.name(variable)))
    }
}
