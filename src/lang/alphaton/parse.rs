//! Alphaton's commands, and its two ways of writing a loop.

use crate::diagnostic::{Problem, Problems, Span};
use crate::lang::Parsed;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Left = -1,
    Right = 1,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Increment,
    Decrement,
    Zero,
    Save,
    Load,
    Multiply,
    Divide,
    Move(Direction),
    Carry(Direction),
    PrintGlyph,
    PrintNumber,
    ClearText,
    AskInteger,
    AskCell,
    AskRandom,
    AskFunction,
    AskLength,
    AskDelay,
    /// `O`: goes to the index after its loop if the cell is 0.
    Open {
        after: u32,
    },
    /// `C` in a body: makes this iteration the last if the cell is 0.
    Check,
    /// The end of a body, which has no letter: goes back to the body's first index unless this
    /// iteration was the last.
    Repeat {
        body: u32,
    },
}

/// Each command's letter and what it does.
pub const COMMANDS: [(u8, Command, &str); 22] = [
    (b'A', Command::Increment, "cell += 1"),
    (b'S', Command::Decrement, "cell -= 1"),
    (b'E', Command::Zero, "cell = 0"),
    (b's', Command::Save, "saved = cell"),
    (b'l', Command::Load, "cell = saved"),
    (b'M', Command::Multiply, "cell *= saved"),
    (b'D', Command::Divide, "cell /= saved, rounded down"),
    (b'L', Command::Move(Direction::Left), "move left"),
    (b'R', Command::Move(Direction::Right), "move right"),
    (b'Z', Command::Carry(Direction::Left), "carry the cell's value left"),
    (b'X', Command::Carry(Direction::Right), "carry the cell's value right"),
    (b'P', Command::PrintGlyph, "write the cell's character"),
    (b'p', Command::PrintNumber, "write the cell's number"),
    (b'e', Command::ClearText, "clear the saved text"),
    (b'I', Command::AskInteger, "read the cell"),
    (b'i', Command::AskCell, "read a cell number and move there"),
    (b'r', Command::AskRandom, "read min and max; cell = a random number"),
    (b'm', Command::AskFunction, "read 1 for cell ^= saved, or 2 for its square root"),
    (b'c', Command::AskLength, "read a count; tape = that many zeros"),
    (b'd', Command::AskDelay, "read the delay after each command"),
    (b'O', Command::Open { after: 0 }, "start a loop, unless cell == 0"),
    (b'C', Command::Check, "if cell == 0, this pass is the last"),
];

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub command: Command,
    pub span: Span,
}

/// The commands in the order in which they run, with each body after its `O`.
#[derive(Default)]
pub struct Program {
    pub code: Vec<Instruction>,
    /// Each `C` outside a loop.
    pub stray_closers: Vec<Span>,
}

impl Instruction {
    pub fn is_open(&self) -> bool {
        matches!(self.command, Command::Open { .. })
    }
}

/// The commands of the main text, and each `LCL:` section with its label.
#[derive(Default)]
pub struct Sections {
    pub main: Vec<Instruction>,
    pub bodies: Vec<(Span, Vec<Instruction>)>,
}

/// file = main { "MCL:" main | "LCL:" body }
pub fn sections(text: &str) -> Sections {
    const LABEL_LENGTH: usize = 4;
    let mut sections = Sections::default();
    let mut is_in_body = false;
    let mut offset = 0;
    while let rest @ [letter, ..] = &text.as_bytes()[offset..] {
        if rest.starts_with(b"MCL:") || rest.starts_with(b"LCL:") {
            is_in_body = *letter == b'L';
            if is_in_body {
                sections.bodies.push((Span::new(offset..offset + LABEL_LENGTH), Vec::new()));
            }
            offset += LABEL_LENGTH;
            continue;
        }
        let section = match sections.bodies.last_mut() {
            Some((_, body)) if is_in_body => body,
            _ => &mut sections.main,
        };
        if let Some(&(_, command, _)) = COMMANDS.iter().find(|(known, ..)| known == letter) {
            section.push(Instruction { command, span: Span::at(offset) });
        }
        offset += 1;
    }
    sections
}

pub fn parse(text: &str) -> Parsed<Program> {
    assemble(sections(text))
}

/// Gives each `O` its body: the next `LCL:` section if there are any, else the commands through the
/// next `C`.
pub fn assemble(Sections { main, bodies }: Sections) -> Parsed<Program> {
    let mut program = Program::default();
    let mut problems = Problems::default();
    let is_labelled = !bodies.is_empty();
    let mut main = main.as_slice();
    let mut bodies = bodies.iter();
    while let Some(&instruction) = main.split_off_first() {
        match instruction.command {
            Command::Check => program.stray_closers.push(instruction.span),
            Command::Open { .. } if is_labelled => match bodies.next() {
                Some((label, body)) => {
                    program.add_loop(instruction.span, *label, body, &mut problems)
                }
                None => problems.add(
                    Problem::new(instruction.span, "this `O` has no `LCL:` section")
                        .with_hint("each `O` needs one, even if it is skipped"),
                ),
            },
            Command::Open { .. } => {
                let length = main
                    .iter()
                    .position(|next| next.command == Command::Check)
                    .map_or(main.len(), |last| last + 1);
                program.add_loop(
                    instruction.span,
                    instruction.span,
                    main.split_off(..length).unwrap_or_default(),
                    &mut problems,
                );
            }
            _ => program.code.push(instruction),
        }
    }
    for (label, _) in bodies {
        problems.add(Problem::new(*label, "this `LCL:` section has no `O` in the main text"));
    }
    problems.unless_any(program)
}

impl Program {
    /// `heading` is where the body is announced.
    fn add_loop(
        &mut self,
        open: Span,
        heading: Span,
        body: &[Instruction],
        problems: &mut Problems,
    ) {
        if !body.iter().any(|instruction| instruction.command == Command::Check) {
            problems.add(Problem::new(heading, "this loop's body has no `C`"));
        }
        for nested in body.iter().filter(|instruction| instruction.is_open()) {
            problems.add(Problem::new(nested.span, "loops do not nest"));
        }
        let first = self.code.len() + 1;
        self.code.push(Instruction {
            command: Command::Open { after: (first + body.len() + 1) as u32 },
            span: open,
        });
        self.code.extend(body);
        self.code.push(Instruction { command: Command::Repeat { body: first as u32 }, span: open });
    }
}
