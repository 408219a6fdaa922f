//! A machine's state as data that can be drawn. Its size is bounded, however large the state is.

use alphac_runtime::Context;

/// The most cells of a queue or a tape, and the most characters of a string.
pub const WINDOW: usize = 256;
pub const CHARACTERS: usize = 200;

/// The most cells at the back of a queue that is longer than the window.
const BACK: usize = 16;

/// The parts of a machine. Each language has some of them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "playground", derive(serde::Serialize))]
pub struct View {
    /// Whatever has a name, variables included.
    pub registers: Vec<Register>,
    /// How many more of those there are.
    pub omitted: usize,
    /// The memory, the queue or the tape.
    pub cells: Option<Cells>,
    /// What each letter would do next, in a language where that shifts.
    pub alphabet: Vec<Letter>,
}

/// A part of the state that has a name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "playground", derive(serde::Serialize))]
pub struct Register {
    /// Its name.
    pub name: String,
    /// Its value, cut short if it is long.
    pub value: String,
}

impl Register {
    pub(crate) fn new(name: &str, value: impl ToString) -> Register {
        Register { name: name.into(), value: value.to_string() }
    }
}

/// A window on a row of cells. Indices count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "playground", derive(serde::Serialize))]
pub struct Cells {
    /// What the state calls the row.
    pub name: &'static str,
    /// How many cells it has.
    pub length: usize,
    /// The index of the first in the window.
    pub first: usize,
    /// The values in the window.
    pub values: Vec<String>,
    /// The last values of a queue, as far as they are past the window.
    pub back: Vec<String>,
    /// The index that the machine points at, which may be outside the row.
    pub pointer: Option<i64>,
}

impl Cells {
    /// All of a small `row`.
    pub(crate) fn whole(name: &'static str, row: &[impl ToString], pointer: Option<i64>) -> Cells {
        let values = row.iter().map(ToString::to_string).collect();
        Cells { name, length: row.len(), first: 0, values, back: Vec::new(), pointer }
    }

    /// The queue or tape of `context`. The window moves a page at a time to hold `pointer`.
    pub(crate) fn exact(name: &'static str, context: &Context, pointer: Option<usize>) -> Cells {
        let row = context.cells();
        let first = pointer.unwrap_or(0) / WINDOW * WINDOW;
        let show = |&cell| context.abridged(cell);
        let values = row[first..].iter().take(WINDOW).map(show).collect();
        let back = match pointer {
            Some(_) => Vec::new(),
            None => row.iter().skip(row.len().saturating_sub(BACK).max(WINDOW)).map(show).collect(),
        };
        let pointer = pointer.map(|index| index as i64);
        Cells { name, length: row.len(), first, values, back, pointer }
    }
}

/// A letter of a shifting alphabet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "playground", derive(serde::Serialize))]
pub struct Letter {
    /// The letter.
    pub letter: char,
    /// Its instruction, or nothing.
    pub meaning: String,
}
