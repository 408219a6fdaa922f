//! The low bits of an integer as a polynomial in other values, which is a form in which equal
//! things look alike.
//!
//! `(x + 255) & 255`, in 8 bits, is `x - 1`.

use crate::clif::{Expr, Inspect, integer};
use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::{Function, InstBuilder, Opcode, Type, Value};
use smallvec::{SmallVec, smallvec};
use std::cmp::Ordering;

/// Past these, computing a polynomial would be no gain.
const MOST_TERMS: usize = 12;
const HIGHEST_DEGREE: usize = 4;
/// How many instructions are looked through for one polynomial.
const MOST_STEPS: usize = 64;

/// A product of values, in ascending order.
type Monomial = SmallVec<[Value; HIGHEST_DEGREE]>;

/// A sum of monomials modulo 2^`bits`. They are in ascending order, and no coefficient is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    terms: SmallVec<[(Monomial, i64); 3]>,
    pub bits: u32,
}

impl Polynomial {
    fn new(bits: u32, terms: impl IntoIterator<Item = (Monomial, i64)>) -> Polynomial {
        let mut terms = SmallVec::<[_; 3]>::from_iter(terms);
        terms.sort_unstable();
        terms.dedup_by(|(monomial, coefficient), (kept, sum)| {
            let is_like = monomial == kept;
            *sum = sum.wrapping_add(if is_like { *coefficient } else { 0 });
            is_like
        });
        terms.retain(|(_, coefficient)| {
            *coefficient = *coefficient << (64 - bits) >> (64 - bits);
            *coefficient != 0
        });
        Polynomial { terms, bits }
    }

    pub fn constant(bits: u32, value: i64) -> Polynomial {
        Polynomial::new(bits, [(smallvec![], value)])
    }

    pub fn atom(bits: u32, value: Value) -> Polynomial {
        Polynomial::new(bits, [(smallvec![value], 1)])
    }

    /// The low `bits` of `value`. Of the values that are not `inside`, only those with a constant
    /// operand are opened.
    pub fn of(
        function: &Function,
        value: Value,
        bits: u32,
        inside: &dyn Fn(Value) -> bool,
    ) -> Polynomial {
        Polynomial::open(function, value, bits, inside, &mut { MOST_STEPS })
    }

    fn open(
        function: &Function,
        value: Value,
        bits: u32,
        inside: &dyn Fn(Value) -> bool,
        steps: &mut usize,
    ) -> Polynomial {
        *steps = steps.saturating_sub(1);
        let expr = if *steps > 0 { function.expr(value) } else { Expr::Opaque };
        let mut open = |operand| Polynomial::open(function, operand, bits, inside, steps);
        let opened = match expr {
            Expr::Integer(constant) => Some(Polynomial::constant(bits, constant)),
            Expr::Unary(Opcode::Ineg, operand) => Some(open(operand).scaled(-1)),
            Expr::Unary(Opcode::Ireduce | Opcode::Uextend | Opcode::Sextend, operand) => {
                (function.type_of(operand).bits() >= bits).then(|| open(operand))
            }
            Expr::Binary(Opcode::Band, operand, mask) => function
                .constant(mask)
                .filter(|mask| mask.trailing_ones() >= bits)
                .map(|_| open(operand)),
            Expr::Binary(opcode, left, right)
                if inside(value) || function.constant(right).is_some() =>
            {
                match opcode {
                    Opcode::Iadd => Some(open(left).plus(&open(right))),
                    Opcode::Isub => Some(open(left).minus(&open(right))),
                    Opcode::Imul => open(left).times(&open(right)),
                    _ => None,
                }
            }
            _ => None,
        };
        opened
            .filter(|opened| opened.terms.len() <= MOST_TERMS)
            .unwrap_or_else(|| Polynomial::atom(bits, value))
    }

    /// The sum, in the fewer bits of the two.
    pub fn plus(&self, other: &Polynomial) -> Polynomial {
        Polynomial::new(self.bits.min(other.bits), self.terms.iter().chain(&other.terms).cloned())
    }

    pub fn minus(&self, other: &Polynomial) -> Polynomial {
        self.plus(&other.scaled(-1))
    }

    pub fn scaled(&self, factor: i64) -> Polynomial {
        Polynomial::new(
            self.bits,
            self.terms.iter().map(|(monomial, coefficient)| {
                (monomial.clone(), coefficient.wrapping_mul(factor))
            }),
        )
    }

    /// The product, unless it is too large.
    pub fn times(&self, other: &Polynomial) -> Option<Polynomial> {
        let pairs =
            self.terms.iter().flat_map(|left| other.terms.iter().map(move |right| (left, right)));
        let multiply = |((left, a), (right, b)): (&(Monomial, i64), &(Monomial, i64))| {
            let mut monomial = Monomial::from_iter(left.iter().chain(right).copied());
            monomial.sort_unstable();
            (monomial, a.wrapping_mul(*b))
        };
        let product = Polynomial::new(self.bits.min(other.bits), pairs.map(multiply));
        let is_small = product.terms.len() <= MOST_TERMS
            && product.terms.iter().all(|(monomial, _)| monomial.len() <= HIGHEST_DEGREE);
        is_small.then_some(product)
    }

    /// This with what `replacement` gives in place of each atom, unless that has too few bits or
    /// grows too large.
    pub fn substituted(
        &self,
        replacement: impl Fn(Value) -> Option<Polynomial>,
    ) -> Option<Polynomial> {
        let mut sum = Polynomial::constant(self.bits, 0);
        for (monomial, coefficient) in &self.terms {
            let factor = |&atom: &Value| {
                replacement(atom).unwrap_or_else(|| Polynomial::atom(self.bits, atom))
            };
            let start = Polynomial::constant(self.bits, *coefficient);
            sum = sum.plus(
                &monomial
                    .iter()
                    .map(factor)
                    .try_fold(start, |product, factor| product.times(&factor))?,
            );
        }
        (sum.bits == self.bits).then_some(sum)
    }

    pub fn as_constant(&self) -> Option<i64> {
        match &self.terms[..] {
            [] => Some(0),
            [(monomial, constant)] if monomial.is_empty() => Some(*constant),
            _ => None,
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = Value> {
        self.terms.iter().flat_map(|(monomial, _)| monomial.iter().copied())
    }

    /// Whether this is sure to be 0 wherever `zero` is. That is tried by solving `zero` for one of
    /// its atoms.
    pub fn vanishes_with(&self, zero: &Polynomial) -> bool {
        let solve = |(monomial, coefficient): &(Monomial, i64)| match (&monomial[..], coefficient) {
            (&[atom], 1 | -1) if zero.atoms().filter(|&other| other == atom).count() == 1 => {
                Some((atom, Polynomial::atom(zero.bits, atom).minus(&zero.scaled(*coefficient))))
            }
            _ => None,
        };
        let rest = zero.terms.iter().find_map(solve).and_then(|(solved, value)| {
            self.substituted(|atom| (atom == solved).then(|| value.clone()))
        });
        self.terms.is_empty() || rest.is_some_and(|rest| rest.terms.is_empty())
    }

    /// Inserts the instructions that compute this as a `ty` without a sign, with each atom under
    /// its new `name`.
    pub fn insert(&self, ty: Type, name: impl Fn(Value) -> Value, at: &mut FuncCursor) -> Value {
        let mut sum = integer(at.ins(), ty, 0);
        let (subtracted, added): (Vec<_>, Vec<_>) =
            self.terms.iter().partition(|(_, coefficient)| *coefficient < 0);
        for (monomial, coefficient) in added.into_iter().chain(subtracted) {
            let mut product = integer(at.ins(), ty, coefficient.wrapping_abs());
            for &atom in monomial {
                let factor = resize(name(atom), ty, at);
                product = at.ins().imul(product, factor);
            }
            sum = if *coefficient < 0 {
                at.ins().isub(sum, product)
            } else {
                at.ins().iadd(sum, product)
            };
        }
        if self.bits < ty.bits() { at.ins().band_imm_u(sum, (1 << self.bits) - 1) } else { sum }
    }
}

/// `value`, which has no sign, as a `ty`.
pub fn resize(value: Value, ty: Type, at: &mut FuncCursor) -> Value {
    match at.func.type_of(value).bits().cmp(&ty.bits()) {
        Ordering::Less => at.ins().uextend(ty, value),
        Ordering::Equal => value,
        Ordering::Greater => at.ins().ireduce(ty, value),
    }
}
