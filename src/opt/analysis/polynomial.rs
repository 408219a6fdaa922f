//! The low bits of an integer as a polynomial in other values, which is a form in which equal
//! things look alike.
//!
//! `x + 255`, in 8 bits, is `x - 1`.

use super::fold::Width;
use crate::clif::{Expr, Inspect};
use cranelift_codegen::ir::{Function, Opcode, Value};
use smallvec::{SmallVec, smallvec};

/// Past these, computing a polynomial would be no gain.
const MAX_TERMS: usize = 12;
const MAX_DEGREE: usize = 4;
/// How many instructions are looked through for one polynomial.
const MAX_STEPS: usize = 64;

/// A product of values, in ascending order.
type Monomial = SmallVec<[Value; MAX_DEGREE]>;

/// A sum of monomials modulo 2^`bits`. They are in ascending order, and no coefficient is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    terms: SmallVec<[(Monomial, i64); 3]>,
    pub bits: u32,
}

impl Polynomial {
    fn new(bits: u32, terms: impl IntoIterator<Item = (Monomial, i64)>) -> Polynomial {
        let mut terms: SmallVec<[_; 3]> = terms.into_iter().collect();
        terms.sort_unstable();
        terms.dedup_by(|(monomial, coefficient), (kept, sum)| {
            let is_like = monomial == kept;
            if is_like {
                *sum = sum.wrapping_add(*coefficient);
            }
            is_like
        });
        terms.retain(|(_, coefficient)| {
            *coefficient = Width(bits).wrap(*coefficient);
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
        Polynomial::open(function, value, bits, inside, &mut { MAX_STEPS })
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
            Expr::Unary(Opcode::Ireduce | Opcode::Uextend | Opcode::Sextend, operand) => {
                (function.type_of(operand).bits() >= bits).then(|| open(operand))
            }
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
            .filter(|opened| opened.terms.len() <= MAX_TERMS)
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
        let scaled =
            self.terms.iter().map(|(monomial, k)| (monomial.clone(), k.wrapping_mul(factor)));
        Polynomial::new(self.bits, scaled)
    }

    /// The product, unless it is too large.
    pub fn times(&self, other: &Polynomial) -> Option<Polynomial> {
        let mut terms = SmallVec::<[_; 4]>::new();
        for (left, a) in self.terms() {
            for (right, b) in other.terms() {
                let mut monomial: Monomial = left.iter().chain(right).copied().collect();
                monomial.sort_unstable();
                terms.push((monomial, a.wrapping_mul(b)));
            }
        }
        let product = Polynomial::new(self.bits.min(other.bits), terms);
        let is_small = product.terms.len() <= MAX_TERMS
            && product.terms().all(|(monomial, _)| monomial.len() <= MAX_DEGREE);
        is_small.then_some(product)
    }

    /// This with what `replacement` gives in place of each atom, unless that has too few bits or
    /// grows too large.
    pub fn substituted(
        &self,
        replacement: impl Fn(Value) -> Option<Polynomial>,
    ) -> Option<Polynomial> {
        let mut sum = Polynomial::constant(self.bits, 0);
        for (monomial, coefficient) in self.terms() {
            let mut product = Polynomial::constant(self.bits, coefficient);
            for &atom in monomial {
                let factor = replacement(atom).unwrap_or_else(|| Polynomial::atom(self.bits, atom));
                product = product.times(&factor)?;
            }
            sum = sum.plus(&product);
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
    /// its atoms: where `n - 3` is 0, n is 3, and `2 n - 6` is 0 too.
    pub fn vanishes_with(&self, zero: &Polynomial) -> bool {
        for (monomial, sign) in zero.terms() {
            if let (&[solved], 1 | -1) = (monomial, sign)
                && zero.atoms().filter(|&atom| atom == solved).count() == 1
            {
                let value = Polynomial::atom(zero.bits, solved).minus(&zero.scaled(sign));
                let rest = self.substituted(|atom| (atom == solved).then(|| value.clone()));
                return rest.is_some_and(|rest| rest.terms.is_empty());
            }
        }
        self.terms.is_empty()
    }

    /// Each product of values, with its coefficient.
    pub fn terms(&self) -> impl Iterator<Item = (&[Value], i64)> + Clone {
        self.terms.iter().map(|(monomial, coefficient)| (&monomial[..], *coefficient))
    }
}
