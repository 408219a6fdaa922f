//! Random AlphaLang programs. They are spelt here, since the assembler has no computed jumps.
//!
//! The origin is `a` wherever a skip is meant to land.

use super::Sample;
use crate::Options;
use crate::testing::Choices;

const PUSH: u8 = 3;
const POP: u8 = 4;
const INPUT: u8 = 5;
const OUTPUT: u8 = 6;
const ADD: u8 = 7;
const SUBTRACT: u8 = 8;
const MULTIPLY: u8 = 9;
const NOT: u8 = 10;
const SKIP: u8 = 11;
/// The letters that are operands.
const POPPED: u8 = 1;
const PUSHED: u8 = 2;
const MINUS: u8 = 12;

/// The tokens of each arm of a dispatch.
const ARM: usize = 24;

struct Writer<'a, 'b> {
    choices: &'a mut Choices<'b>,
    tokens: Vec<String>,
    origin: u8,
    /// How many variables the queue holds as a ring, and which of them is at its front.
    depth: usize,
    front: usize,
}

/// A skip forwards whose numeral is yet to be written.
struct Forward {
    skip: usize,
    numeral: usize,
}

pub fn sample(options: &mut Options, choices: &mut Choices) -> Sample {
    // Output is only of characters, so nothing but the state shows a large or negative value.
    options.show_state |= choices.one_in(3);
    let mut input = choices.bytes();
    let mut writer = Writer { choices, tokens: Vec::new(), origin: 0, depth: 0, front: 0 };
    match writer.choices.below(8) {
        0..=4 => writer.ring(),
        5 | 6 => input = writer.dispatch(),
        _ => {
            for _ in 0..writer.choices.below(30) {
                writer.wild();
            }
        }
    }
    Sample { text: writer.tokens.concat(), input }
}

fn numeral(value: u128) -> String {
    let rest = if value < 26 { String::new() } else { numeral(value / 26) };
    format!("{rest}{}", char::from(b'A' + (value % 26) as u8))
}

impl Writer<'_, '_> {
    fn write(&mut self, opcodes: &[u8]) {
        for opcode in opcodes {
            self.origin = (self.origin + opcode) % 26;
            self.tokens.push(char::from(b'a' + self.origin).into());
        }
    }

    fn write_with(&mut self, opcode: u8, operand: i128) {
        self.write(&[opcode]);
        if operand < 0 {
            self.write(&[MINUS]);
        }
        self.tokens.push(numeral(operand.unsigned_abs()));
    }

    /// Writes letters that do nothing, so that the origin is `a` after `distance` more.
    fn align(&mut self, distance: u8) {
        let gap = (52 - self.origin - distance) % 26;
        match gap {
            0 => {}
            PUSH..=SKIP => self.write(&[13, gap + 13]),
            _ => self.write(&[gap]),
        }
    }

    fn label(&mut self) -> usize {
        self.align(0);
        self.tokens.len()
    }

    fn jump_back(&mut self, label: usize) {
        self.align(SKIP + MINUS);
        self.write_with(SKIP, label as i128 - self.tokens.len() as i128 - 1);
    }

    fn jump_forward(&mut self) -> Forward {
        self.align(SKIP);
        self.write_with(SKIP, 0);
        Forward { skip: self.tokens.len() - 2, numeral: self.tokens.len() - 1 }
    }

    /// Skips by `POPPED` or `PUSHED`, and returns the skip's number.
    fn skip_by(&mut self, operand: u8) -> usize {
        self.align(SKIP + operand);
        self.write(&[SKIP, operand]);
        self.tokens.len() - 2
    }

    fn land(&mut self, Forward { skip, numeral: index }: Forward) {
        self.tokens[index] = numeral((self.label() - skip - 1) as u128);
    }

    fn rotate(&mut self, times: usize) {
        self.write(&[POP, PUSH, POPPED].repeat(times));
    }

    fn turn_to(&mut self, variable: usize) {
        self.rotate((variable + self.depth - self.front) % self.depth);
        self.front = variable;
    }

    /// Pushes a constant, or a value that the compiler may not know.
    fn push_any(&mut self) {
        match self.choices.below(8) {
            0..=4 => {
                let value = self.choices.integer();
                self.write_with(PUSH, value);
            }
            5 => self.write(&[INPUT]),
            6 => self.write(&[PUSH, POPPED]),
            _ => self.write(&[PUSH, PUSHED]),
        }
    }

    /// Loops on a queue of fixed depth. Its first variables count them.
    fn ring(&mut self) {
        // The deepest has more variables than are promoted.
        self.depth = if self.choices.one_in(40) { 50 } else { self.choices.pick(&[2, 3, 3, 4, 5]) };
        for _ in 0..self.depth {
            self.push_any();
        }
        self.counted_loop(0);
        self.end();
    }

    /// Writes the front of the queue, as far as its values are characters.
    fn end(&mut self) {
        self.write(&[OUTPUT, POP].repeat(self.depth.clamp(3, 5)));
    }

    /// Replaces `variable` with the result of `operator` on it and on what `push` pushes.
    fn update(&mut self, variable: usize, operator: u8, push: impl FnOnce(&mut Self)) {
        self.turn_to(variable);
        self.rotate(1);
        push(self);
        self.rotate(self.depth - 1);
        self.write(&[operator]);
        self.front = (variable + 1) % self.depth;
    }

    /// Skips if `variable` is 0, by `not variable` times the distance. It is at the front after.
    fn skip_if_zero(&mut self, variable: usize) -> Forward {
        self.turn_to(variable);
        self.write(&[POP, PUSH, POPPED, PUSH, POPPED]);
        self.rotate(self.depth - 1);
        self.write(&[NOT]);
        self.write_with(PUSH, 0);
        let numeral = self.tokens.len() - 1;
        self.rotate(self.depth);
        self.write(&[MULTIPLY]);
        self.rotate(self.depth);
        self.write(&[POP]);
        Forward { skip: self.skip_by(POPPED), numeral }
    }

    fn counted_loop(&mut self, counter: usize) {
        let step = self.choices.pick(&[1, 1, 1, 1, 2, -1, 3]);
        self.turn_to(counter);
        self.write(&[POP]);
        if step == 1 && self.choices.one_in(3) {
            self.write(&[INPUT]);
        } else {
            // Any other start may miss 0, or be too far from it.
            let any = self.choices.integer();
            let trips = self.choices.pick(&[3, 2, 5, 1, 12, 70, 0, 3, 5, 12]);
            let start = if self.choices.one_in(12) { any } else { step * trips };
            self.write_with(PUSH, start);
        }
        self.front = (counter + 1) % self.depth;

        self.turn_to(counter);
        let top = self.label();
        let mut exits = Vec::new();
        let is_tested_first = !self.choices.one_in(3);
        if is_tested_first {
            exits.push((self.skip_if_zero(counter), counter));
        }
        for _ in 0..=self.choices.below(3) {
            let variable = counter + 1 + self.choices.below(self.depth - counter - 1);
            match self.choices.below(10) {
                0..=5 => self.step(variable),
                // A second counter, with an exit of its own.
                6 => {
                    exits.push((self.skip_if_zero(variable), variable));
                    self.update(variable, SUBTRACT, |writer| writer.write_with(PUSH, 1));
                }
                7 if counter + 2 < self.depth.min(4) => self.counted_loop(counter + 1),
                _ => self.branch(variable),
            }
        }
        self.update(counter, SUBTRACT, |writer| writer.write_with(PUSH, step));
        if !is_tested_first {
            exits.push((self.skip_if_zero(counter), counter));
        }
        self.turn_to(counter);
        self.jump_back(top);

        // Each exit has its own variable at the front, and turns the ring to that of the next.
        self.front = exits[0].1;
        for (exit, variable) in exits {
            self.turn_to(variable);
            self.land(exit);
        }
    }

    /// Does a step unless `variable` is 0. Or counts it down, and at 0 wraps it and carries.
    fn branch(&mut self, variable: usize) {
        let if_zero = self.skip_if_zero(variable);
        let other = self.depth - 1;
        if self.choices.one_in(2) {
            self.step(other);
            self.turn_to(variable);
            return self.land(if_zero);
        }
        let if_not = self.jump_forward();
        self.land(if_zero);
        let modulus = self.choices.pick(&[3, 2, 10]);
        self.update(variable, ADD, |writer| writer.write_with(PUSH, modulus));
        self.step(other);
        self.turn_to(variable);
        self.land(if_not);
        self.update(variable, SUBTRACT, |writer| writer.write_with(PUSH, 1));
    }

    fn step(&mut self, variable: usize) {
        let operator = self.choices.pick(&[ADD, ADD, SUBTRACT, SUBTRACT, MULTIPLY]);
        self.turn_to(variable);
        match self.choices.below(10) {
            0..=2 => {
                let amount = self.choices.pick(&[1, 2, 3, 10]);
                self.update(variable, ADD, |writer| writer.write_with(PUSH, amount));
            }
            3..=5 => self.update(variable, operator, Self::push_any),
            // With its neighbour, which is put back.
            6 | 7 => {
                self.write(&[operator, PUSH, POPPED]);
                self.front = (variable + 2) % self.depth;
            }
            8 => {
                self.write(&[NOT]);
                self.front = (variable + 1) % self.depth;
            }
            _ => self.write(&[OUTPUT]),
        }
    }

    /// A loop around a computed skip to one of several arms, which leave the queue longer or
    /// shorter. Returns input that chooses arms. The first is the way out, as at the input's end.
    fn dispatch(&mut self) -> Vec<u8> {
        let arms = 1 + self.choices.below(4);
        let amount = |choices: &mut Choices| (ARM * (1 + choices.below(arms))) as u8;
        // If the amounts wait in the queue, then it can hold nothing else.
        let is_queued = self.choices.one_in(2);
        for _ in 0..self.choices.pick(&[1, 2, 3, 7, 16, 33, 257]) {
            let first = amount(self.choices);
            self.write_with(PUSH, first.into());
        }
        let top = self.label();
        self.write(if is_queued { &[INPUT, POP] } else { &[INPUT] });
        let skip = self.skip_by(if is_queued { POPPED } else { PUSHED });
        let exit = self.jump_forward();
        for arm in 1..=arms {
            self.write(&vec![0; skip + 1 + arm * ARM - self.tokens.len()]);
            for _ in 0..self.choices.below(5) {
                match self.choices.below(if is_queued { 5 } else { 9 }) {
                    0 => self.write(&[OUTPUT]),
                    1 | 2 => self.write(&[POP]),
                    3 => self.rotate(1),
                    4 => self.write(&[PUSH, PUSHED]),
                    5 => self.push_any(),
                    _ => {
                        let operator = self.choices.pick(&[ADD, ADD, SUBTRACT, MULTIPLY, NOT]);
                        self.write(&[operator]);
                    }
                }
            }
            if arm == arms || !self.choices.one_in(3) {
                self.jump_back(top);
            }
        }
        self.land(exit);
        self.end();
        self.choices.some(60, amount)
    }

    /// Any instruction. Its skips pay no heed to the origin.
    fn wild(&mut self) {
        match self.choices.below(12) {
            0..=3 => self.push_any(),
            4 => {
                let amount =
                    self.choices.pick(&[0, 1, 2, 3, 5, -2, -4, -7, -20, 1 << 70, -1 << 70]);
                self.write_with(SKIP, amount);
            }
            5 => {
                let skips = [[INPUT, SKIP, PUSHED], [POP, SKIP, POPPED], [MULTIPLY, SKIP, PUSHED]];
                let skip = self.choices.pick(&skips);
                self.write(&skip);
            }
            _ => {
                let opcode = self.choices.pick(&[OUTPUT, OUTPUT, POP, ADD, SUBTRACT, NOT, PUSH, 0]);
                self.write(&[opcode]);
            }
        }
    }
}
