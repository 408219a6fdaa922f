//! Random IEBEL programs: loops that count, which is how it does all its arithmetic.
//!
//! R0 stays 0 and R1 is 1, so `r 0` tests for zero and `1 0` always jumps.

use super::Sample;
use crate::testing::Choices;

const END: i32 = -1;
const WRITE: i32 = -2;
const READ: i32 = -3;
const DOWN: i32 = -4;
const UP: i32 = -5;

/// Takes the loads that a control does not want.
const SPARE: u8 = 9;
const VARIABLES: [u8; 6] = [2, 3, 4, 5, 6, 7];

struct Writer<'a, 'b> {
    choices: &'a mut Choices<'b>,
    code: Vec<(u8, u8, i32)>,
    /// The counters of the loops around this point.
    counters: Vec<u8>,
    /// The jumps that leave the innermost of them.
    exits: Vec<usize>,
}

pub fn sample(choices: &mut Choices) -> Sample {
    let input = choices.bytes();
    let mut writer = Writer { choices, code: Vec::new(), counters: Vec::new(), exits: Vec::new() };
    if writer.choices.one_in(5) {
        writer.wild();
    } else {
        writer.code.push((1, 1, 0));
        for register in VARIABLES {
            writer.start(register);
        }
        for _ in 0..=writer.choices.below(2) {
            writer.counted_loop();
        }
        for register in VARIABLES {
            writer.code.push((register, 0, WRITE));
        }
    }
    Sample { text: writer.code.iter().map(|(a, b, c)| format!("{a} {b} {c}\n")).collect(), input }
}

impl Writer<'_, '_> {
    fn here(&self) -> i32 {
        self.code.len() as i32
    }

    fn control(&mut self, register: u8, control: i32) {
        self.code.push((SPARE, register, control));
    }

    /// Jumps if `a` and `b` differ, to where [`Self::land`] is later given the result.
    fn jump(&mut self, a: u8, b: u8) -> usize {
        self.code.push((a, b, 0));
        self.code.len() - 1
    }

    fn land(&mut self, jump: usize) {
        self.code[jump].2 = self.here();
    }

    /// A variable that counts no loop around this point, as a rule.
    fn variable(&mut self) -> u8 {
        let mut free = VARIABLES.to_vec();
        if !self.choices.one_in(16) {
            free.retain(|register| !self.counters.contains(register));
        }
        self.choices.pick(&free)
    }

    /// Reads `register`, or loads it with a constant if it is 0.
    fn start(&mut self, register: u8) {
        match self.choices.below(4) {
            0 => {}
            1 => {
                let constant = self.choices.pick(&[10, 12, 60, 127, 128, 254, 255]);
                self.code.push((register, constant, self.here() + 1));
            }
            _ => self.control(register, READ),
        }
    }

    fn counted_loop(&mut self) {
        let counter = self.variable();
        // It runs to 0, or until it meets another register.
        let limit = if self.choices.one_in(4) { self.variable() } else { 0 };
        let steps: &[i32] = match self.choices.below(12) {
            0..=8 => &[DOWN],
            9 => &[UP],
            10 => &[DOWN, DOWN, DOWN],
            _ => &[UP, UP],
        };
        if !self.counters.is_empty() && self.choices.one_in(2) {
            for _ in 0..3 {
                self.control(counter, UP);
            }
        }
        let entry = (!self.choices.one_in(4)).then(|| self.jump(1, 0));
        let top = self.here();
        let outer_exits = std::mem::take(&mut self.exits);
        self.counters.push(counter);
        // The counter steps somewhere among the statements.
        let count = self.choices.below(4);
        let place = self.choices.below(count + 1);
        for index in 0..=count {
            if index != place {
                self.statement();
                continue;
            }
            for &step in steps {
                self.control(counter, step);
            }
        }
        self.counters.pop();
        if let Some(entry) = entry {
            self.land(entry);
        }
        self.code.push((counter, limit, top));
        for exit in std::mem::replace(&mut self.exits, outer_exits) {
            self.land(exit);
        }
    }

    fn statement(&mut self) {
        let register = self.variable();
        let step = self.choices.pick(&[UP, UP, DOWN]);
        match self.choices.below(16) {
            0..=4 => self.control(register, step),
            // A second counter with an exit of its own, which is how two values are compared.
            5 | 6 => {
                let is_stepped_first = self.choices.one_in(2);
                if is_stepped_first {
                    self.control(register, step);
                }
                self.code.push((register, 0, self.here() + 2));
                let exit = self.jump(1, 0);
                self.exits.push(exit);
                if !is_stepped_first {
                    self.control(register, DOWN);
                }
            }
            // A carry when it wraps, or when it meets another register.
            7 | 8 => {
                self.control(register, step);
                let limit = if self.choices.one_in(2) { self.variable() } else { 0 };
                let no_carry = self.jump(register, limit);
                match self.choices.below(3) {
                    0 => {}
                    1 => self.code.push((register, register, 0)),
                    _ => {
                        self.control(register, DOWN);
                        self.code.push((register, 0, self.here() - 1));
                    }
                }
                let high = self.variable();
                self.control(high, step);
                self.land(no_carry);
            }
            9 => self.code.push((register, 0, WRITE)),
            10 => self.start(register),
            11 | 12 => self.chain(register),
            _ if self.counters.len() < 3 => self.counted_loop(),
            _ => self.control(register, step),
        }
    }

    /// Compares `key` with constants in turn, which is how IEBEL spells a switch.
    fn chain(&mut self, key: u8) {
        let mut ends = Vec::new();
        let counter = self.variable();
        let writes = self.choices.one_in(2);
        for _ in 0..4 + self.choices.below(5) {
            let constant = self.choices.pick(&[10, 11, 12, 13, 14, 32, 48, 59, 97, 127]);
            self.code.push((constant, constant, 0));
            let other = self.jump(key, constant);
            match writes != self.choices.one_in(8) {
                true => self.code.push((constant + 1, constant + 1, WRITE)),
                false => (0..self.choices.below(3)).for_each(|_| self.control(counter, UP)),
            }
            ends.push(self.jump(1, 0));
            self.land(other);
        }
        if writes {
            self.code.push((key, 0, WRITE));
        }
        ends.into_iter().for_each(|end| self.land(end));
    }

    /// Any instructions, on so few registers that comparisons go both ways.
    fn wild(&mut self) {
        let registers = &[0, 1, 2, 3, 9, 255, 65][..2 + self.choices.below(6)];
        let length = 1 + self.choices.below(24);
        for _ in 0..length {
            let c = match self.choices.below(3) {
                0 => self.choices.pick(&[WRITE, UP, DOWN, READ]),
                1 => self.choices.pick(&[WRITE, UP, DOWN, READ, WRITE, END]),
                _ => self.choices.below(length + 1) as i32,
            };
            self.code.push((self.choices.pick(registers), self.choices.pick(registers), c));
        }
    }
}
