//! Finds the loops that end each pass where they began.
//!
//! If such a loop starts far enough from the tape's ends, no move in it is ever cut short. One check then stands for
//! all of them, and the cells that it visits can live in SSA values.

use super::fold::Step;
use super::parse::Command;

/// The most cells that a window may have. Far more would not fit in registers anyway.
const WIDEST: i64 = 32;

/// How far a body goes to each side of the cell at which it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    pub left: i64,
    pub right: i64,
}

pub fn stationary_window(body: &[Step]) -> Option<Window> {
    let (mut window, mut offset) = (Window { left: 0, right: 0 }, 0);
    for step in body {
        match step.command {
            Command::Move(direction) | Command::Carry(direction) => offset += direction as i64 * step.count,
            Command::AskCell | Command::AskLength => return None,
            _ => {}
        }
        window = Window { left: window.left.max(-offset), right: window.right.max(offset) };
    }
    (offset == 0 && window.left + window.right < WIDEST).then_some(window)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::alphaton::{fold::fold, parse::parse};

    #[test]
    fn a_window_needs_a_known_way_back() {
        let window = |body| stationary_window(&fold(&parse(body).unwrap().code).collect::<Vec<_>>());
        assert_eq!(window("RRALLZRS"), Some(Window { left: 1, right: 2 }));
        assert_eq!([window("RA"), window("RiL"), window("c")], [None; 3]);
    }
}
