//! The machine code of kernels. The argument of one, in `rdi`, is its memory, and it changes no
//! other register.

use super::{Kernel, PLACE_BYTES, Term};
use alphac_runtime::float::Operator;

const REGISTERS: usize = 8;

const LOAD_WIDE: [u8; 2] = [0xdb, 0xaf];
const LOAD_NARROW: [u8; 2] = [0xdd, 0x87];
const POP_WIDE: [u8; 2] = [0xdb, 0xbf];
const RETURN: u8 = 0xc3;

/// An instruction on `[rdi + place]`.
fn on_place(opcode: [u8; 2], place: usize) -> impl Iterator<Item = u8> {
    opcode.into_iter().chain(((PLACE_BYTES * place) as u32).to_le_bytes())
}

/// Fills the homes from their places. The first lies deepest.
pub fn move_in(homes: usize) -> Vec<u8> {
    (0..homes).flat_map(|home| on_place(LOAD_WIDE, home)).chain([RETURN]).collect()
}

/// Empties the homes into their places.
pub fn move_out(homes: usize) -> Vec<u8> {
    (0..homes).rev().flat_map(|home| on_place(POP_WIDE, home)).chain([RETURN]).collect()
}

pub fn kernel(Kernel { terms, homes, .. }: &mut Kernel) -> Vec<u8> {
    let in_memory = terms.iter().map(|term| term.source.is_none()).collect();
    let occupant =
        |home| terms.iter().position(|term| term.source.is_none() && term.home == Some(home));
    let homes = (0..*homes).map(occupant).collect();
    let mut x87 = Assembler { terms, homes, code: Vec::new(), held: Vec::new(), in_memory };
    let mut bound_home = Vec::new();
    for index in 0..x87.terms.len() {
        let Some((operator, [left, right])) = x87.terms[index].source else { continue };
        x87.calculate(operator, left, right);
        x87.held.push(index);

        // What has no more uses leaves the stack, unless it has yet to move home.
        bound_home.extend(x87.terms[index].home.map(|home| (index, home)));
        for term in [left, right, index] {
            if x87.terms[term].uses == 0 && bound_home.iter().all(|&(waiting, _)| waiting != term) {
                x87.release(term, x87.terms[term].is_output);
            }
        }

        // A result moves home once nothing is left to read the number that is there.
        for (term, home) in std::mem::take(&mut bound_home) {
            if x87.homes[home].is_some_and(|occupant| x87.terms[occupant].uses > 0) {
                bound_home.push((term, home));
            } else {
                x87.move_home(term, home);
            }
        }
    }
    x87.code.push(RETURN);
    x87.code
}

struct Assembler<'a> {
    terms: &'a mut [Term],
    /// The term in each home, if this kernel has it.
    homes: Vec<Option<usize>>,
    code: Vec<u8>,
    /// The terms on the x87's stack above the homes, with the top last.
    held: Vec<usize>,
    in_memory: Vec<bool>,
}

impl Assembler<'_> {
    /// Leaves the result on top, where it is not yet among those held. It overwrites an operand
    /// that is there and is *spent*, and else a copy of the left one.
    fn calculate(&mut self, operator: Operator, left: usize, right: usize) {
        self.make_room(2);
        if !self.is_operand(right) {
            self.push(right);
        }
        self.terms[left].uses -= 1;
        self.terms[right].uses -= 1;
        let top = self.held.last().copied();
        let spent = top.filter(|&it| {
            matches!(self.terms[it], Term { uses: 0, is_output: false, home: None, .. })
        });
        let is_reversed = spent == Some(right) && self.is_operand(left);
        let (other, reversed) = if is_reversed { (left, 8) } else { (right, 0) };
        if !is_reversed && spent != Some(left) {
            self.push(left);
        }
        let operation = match operator {
            Operator::Add => 0x00,
            Operator::Multiply => 0x08,
            Operator::Subtract => 0x20 + reversed,
            _ => 0x30 + reversed,
        };
        match self.register(other) {
            Some(register) => self.code.extend([0xd8, 0xc0 + operation + register]),
            None => self.code.extend(on_place([0xdc, 0x87 + operation], other)),
        }
        self.held.pop();
    }

    /// `fstp` into the home, after `fld` unless the term can leave the top.
    fn move_home(&mut self, term: usize, home: usize) {
        if self.held.last() != Some(&term) || self.terms[term].is_output {
            self.make_room(1);
            self.push(term);
        }
        self.code.extend([0xdd, 0xd8 + self.register_of_home(home)]);
        self.held.pop();
        self.release(term, self.terms[term].is_output);
        self.homes[home] = Some(term);
    }

    /// Whether arithmetic can take `term` from where it is. Only 64-bit floats may be in memory.
    fn is_operand(&self, term: usize) -> bool {
        self.register(term).is_some() || self.terms[term].narrow.is_some()
    }

    fn register_of_home(&self, home: usize) -> u8 {
        (self.held.len() + self.homes.len() - 1 - home) as u8
    }

    fn held_register(&self, term: usize) -> Option<u8> {
        self.held.iter().rev().position(|&held| held == term).map(|register| register as u8)
    }

    fn register(&self, term: usize) -> Option<u8> {
        let home = self.homes.iter().position(|&occupant| occupant == Some(term));
        self.held_register(term).or(home.map(|home| self.register_of_home(home)))
    }

    /// `fld`
    fn push(&mut self, term: usize) {
        let load = if self.terms[term].narrow.is_some() { LOAD_NARROW } else { LOAD_WIDE };
        match self.register(term) {
            Some(register) => self.code.extend([0xd9, 0xc0 + register]),
            None => self.code.extend(on_place(load, term)),
        }
        self.held.push(term);
    }

    /// Moves terms to memory until `count` registers are empty.
    fn make_room(&mut self, count: usize) {
        while self.homes.len() + self.held.len() + count > REGISTERS {
            self.release(self.held[0], true);
        }
    }

    /// Takes `term` off the stack by `fxch` and `fstp`, and leaves it in memory if it `is_needed`.
    fn release(&mut self, term: usize, is_needed: bool) {
        let Some(register) = self.held_register(term) else { return };
        self.held.swap_remove(self.held.len() - 1 - usize::from(register));
        if is_needed && !std::mem::replace(&mut self.in_memory[term], true) {
            if register > 0 {
                self.code.extend([0xd9, 0xc8 + register]);
            }
            self.code.extend(on_place(POP_WIDE, term));
        } else {
            self.code.extend([0xdd, 0xd8 + register]);
        }
    }
}
