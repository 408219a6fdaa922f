//! Gives each statement its address, and each jump the letters that load its target.
//!
//! A letter adds at most 100, so to load an address anew takes letters in proportion to the whole
//! program. Instead the position register is moved from the value that it is known to have, and
//! the invariant is that **at a label it holds that label's address**. A jump leaves it so, and
//! code that falls into a label moves it there first:
//!
//! ```text
//! again: r1 -= 1  if r1 != r2 goto again    =>    ZUTZ␣␣␣␣␣b␣ZZO
//!                                                          ^ 9
//! ```
//!
//! A move's length depends on addresses, which depend on the lengths of moves. This is branch
//! relaxation: each move's room starts at nothing and only grows, until all fit. Spaces fill what
//! is left over.
//!
//! Two things make `--compat` change nothing. A space comes before each label, so `R` may land one
//! short. And `ZZ` at least comes before each jump, so none lands on itself.

use super::{Addition, Statement};
use crate::diagnostic::Problem;
use crate::lang::alphabeta::parse::{Instruction, Target, instruction};
use crate::lang::assembly::{Line, Place, check_size};

/// A value of the position register: this much after a label's address, or else after 0.
#[derive(Clone, Copy, Default)]
struct Known {
    label: Option<Place>,
    offset: i64,
}

/// `Z`, letters that take the position register to the address of a label, `Z`.
#[derive(Clone, Copy)]
struct Move {
    from: Known,
    to: Place,
    room: usize,
}

#[derive(Default)]
struct Slot {
    /// The move for whatever falls into the label here, and that for a jump.
    moves: [Option<Move>; 2],
    length: usize,
}

pub struct Layout {
    slots: Vec<Slot>,
    /// That of each statement, after its first move and its space, and then that of the end.
    addresses: Vec<usize>,
}

impl Known {
    /// Its value after `letters` that the user may have chosen.
    fn after(mut self, letters: &str) -> Known {
        // Every other stretch between two flips selects the position register.
        for letter in letters.split('Z').skip(1).step_by(2).flat_map(str::bytes) {
            match instruction(letter) {
                Some(Instruction::Add(Target::Selected, amount)) => {
                    self.offset += i64::from(amount)
                }
                Some(Instruction::Clear(Target::Selected)) => self = Known::default(),
                _ => {}
            }
        }
        self
    }
}

impl Layout {
    pub fn new(lines: &[Line<Statement>], targets: &[bool]) -> Result<Layout, Problem> {
        let mut slots = Vec::with_capacity(lines.len());
        let mut known = Known::default();
        let mut falls_through = true;
        for (index, Line { statement, .. }) in lines.iter().enumerate() {
            let mut move_to = |to: Place| {
                let from = std::mem::replace(&mut known, Known { label: Some(to), offset: 0 });
                Move { from, to, room: 0 }
            };
            let arrival = targets[index].then(|| move_to(Place(index))).filter(|_| falls_through);
            let jump = statement.target.map(|(to, _)| move_to(to));
            known = known.after(&statement.letters);
            falls_through = jump.is_none() || statement.letters != super::parse::ALWAYS;
            let length = statement.letters.len() + statement.addition.map_or(0, Addition::length);
            slots.push(Slot { moves: [arrival, jump], length });
        }

        let mut layout = Layout { slots, addresses: vec![0; lines.len() + 1] };
        // What must still grow in a late round gets room to spare, so that rounds are few.
        for spare in (0..).map(|round: usize| round / 4) {
            let mut end = 0;
            for ((slot, address), line) in layout.slots.iter().zip(&mut layout.addresses).zip(lines)
            {
                let [arrival, jump] = slot.moves.map(|it| it.map_or(0, |it| it.room));
                *address = end + arrival + 1;
                end = *address + jump + slot.length;
                let hint = "a value takes a letter for each 100, so multiply; and where hundreds of \
                            jumps cross one place, go through a `goto` halfway";
                check_size(end, line.written).map_err(|problem| problem.with_hint(hint))?;
            }
            // `R` may land one short of the end too.
            layout.addresses[lines.len()] = end + 1;

            let mut has_grown = false;
            for it in layout.slots.iter_mut().flat_map(|slot| slot.moves.iter_mut().flatten()) {
                let (clear, addition) = it.letters(&layout.addresses);
                let needed = 2 + clear.len() + addition.length();
                if needed > it.room {
                    it.room = needed + spare;
                    has_grown = true;
                }
            }
            if !has_grown {
                break;
            }
        }
        Ok(layout)
    }

    /// Adds the `statement` at `place` to `code`, and returns its address.
    pub fn write(&self, Place(index): Place, statement: &Statement, code: &mut String) -> usize {
        let write_move = |it: Option<Move>, code: &mut String| {
            let Some(it) = it else { return };
            let (clear, addition) = it.letters(&self.addresses);
            code.push('Z');
            code.push_str(clear);
            addition.write(code);
            code.push('Z');
            code.extend(std::iter::repeat_n(' ', it.room - 2 - clear.len() - addition.length()));
        };
        let [arrival, jump] = self.slots[index].moves;
        write_move(arrival, code);
        code.push(' ');
        write_move(jump, code);
        code.push_str(&statement.letters);
        statement.addition.into_iter().for_each(|addition| addition.write(code));
        self.addresses[index]
    }
}

impl Move {
    /// The letters between its flips: perhaps one that clears, and then the addition.
    fn letters(self, addresses: &[usize]) -> (&'static str, Addition) {
        let to = addresses[self.to.0] as i64;
        let from = self.from.label.map_or(0, |label| addresses[label.0] as i64) + self.from.offset;
        let [relative, absolute] = [to - from, to].map(|amount| Addition::new(b'S', amount));
        if relative.length() <= absolute.length() + 1 { ("", relative) } else { ("Y", absolute) }
    }
}
