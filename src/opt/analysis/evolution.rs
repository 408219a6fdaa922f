//! How each parameter of a loop changes from one iteration to the next, along one path (scalar
//! evolution).
//!
//! With `i += 1; x += 2 * n`, n is stable, i grows by the step 1, and x by the step `2 n`.

use super::fold::Width;
use super::paths::Path;
use super::polynomial::Polynomial;
use crate::clif::{Expr, Inspect};
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::ir::{Function, Value};

/// The most iterations that are run as they are, for the other values to settle.
const MAX_PEELED: usize = 3;

#[derive(Clone)]
pub enum Evolution {
    /// It stays as it is.
    Stable,
    /// It grows by this step, which is of stable values.
    Wrapping(Polynomial),
    /// An exact integer. These are the results of its additions in turn, each with all that was
    /// added so far. They all go one way, so no value between is larger than both ends.
    Exact(Vec<(Value, i64)>),
}

/// A parameter of the header.
pub struct Carried {
    pub parameter: Value,
    /// Its value for the next iteration.
    pub next: Value,
    /// None only while it is being looked for.
    pub evolution: Option<Evolution>,
}

pub struct Evolutions {
    pub path: Path,
    pub carried: Vec<Carried>,
    /// These hold only after this many iterations. With `x += t; t = 0`, x is stable after one.
    pub peeled: usize,
    /// What the parameters that are overwritten come to hold.
    settled: Vec<(Value, Polynomial)>,
}

/// The exact additions of constants that lead from `parameter` to `next`.
fn exact_chain(
    function: &Function,
    path: &Path,
    parameter: Value,
    next: Value,
) -> Option<Evolution> {
    let mut chain = Vec::new();
    let mut value = next;
    while value != parameter {
        let Expr::Call(Callee::Add, earlier, amount) = function.expr(value) else { return None };
        let amount = function.constant(amount).filter(|amount| amount.unsigned_abs() < 1 << 32)?;
        chain.push((value, amount));
        value = path.resolve(function, earlier);
    }
    chain.reverse();
    let direction = chain.first()?.1.signum();
    let mut total = 0;
    for (_, amount) in &mut chain {
        if amount.signum() != direction || direction == 0 {
            return None;
        }
        total += *amount;
        *amount = total;
    }
    Some(Evolution::Exact(chain))
}

impl Evolutions {
    /// The evolutions along `path`, if every parameter has one.
    pub fn find(function: &Function, path: Path) -> Option<Evolutions> {
        let parameters = function.dfg.block_params(path.steps[0].0);
        let mut carried = Vec::new();
        for (&parameter, next) in parameters.iter().zip(path.next_values(function)) {
            let evolution = exact_chain(function, &path, parameter, next);
            carried.push(Carried { parameter, next, evolution });
        }
        let mut found = Evolutions { path, carried, peeled: 0, settled: Vec::new() };
        found.find_stable(function)?;

        // The rest must be integers that grow by stable steps.
        for index in found.unknown() {
            let Carried { parameter, next, .. } = found.carried[index];
            let after = found.polynomial(function, next).filter(|_| !function.is_float(next))?;
            let step = after.minus(&Polynomial::atom(after.bits, parameter));
            found.is_stable(function, &step).then_some(())?;
            found.carried[index].evolution = Some(Evolution::Wrapping(step));
        }
        Some(found)
    }

    /// A parameter that is overwritten with stable values is stable itself after one more
    /// iteration.
    fn find_stable(&mut self, function: &Function) -> Option<()> {
        loop {
            let mut overwritten = Vec::new();
            for index in self.unknown() {
                let Carried { parameter, next, .. } = self.carried[index];
                let polynomial = self.polynomial(function, next)?;
                if polynomial == Polynomial::atom(polynomial.bits, parameter) {
                    self.carried[index].evolution = Some(Evolution::Stable);
                } else {
                    overwritten.push((index, polynomial));
                }
            }
            overwritten.retain(|(_, polynomial)| self.is_stable(function, polynomial));
            if overwritten.is_empty() || self.peeled == MAX_PEELED {
                return Some(());
            }
            self.peeled += 1;
            for (index, polynomial) in overwritten {
                self.carried[index].evolution = Some(Evolution::Stable);
                self.settled.push((self.carried[index].parameter, polynomial));
            }
        }
    }

    fn unknown(&self) -> Vec<usize> {
        (0..self.carried.len()).filter(|&index| self.carried[index].evolution.is_none()).collect()
    }

    /// The place of `value` among the parameters.
    pub fn index(&self, value: Value) -> Option<usize> {
        self.carried.iter().position(|carried| carried.parameter == value)
    }

    /// Each exact parameter, with its additions.
    pub fn chains(&self) -> impl Iterator<Item = (Value, &[(Value, i64)])> {
        self.carried.iter().filter_map(|carried| match &carried.evolution {
            Some(Evolution::Exact(chain)) => Some((carried.parameter, &chain[..])),
            _ => None,
        })
    }

    /// `value` on the path, once the overwritten parameters have settled.
    fn polynomial(&self, function: &Function, value: Value) -> Option<Polynomial> {
        let bits = Width::from(function.type_of(value)).0;
        let inside = |value| self.path.contains(function.defining_block(value));
        Polynomial::of(function, value, bits, &inside).substituted(|atom| {
            let passed = self.path.resolve(function, atom);
            if passed != atom {
                return self.polynomial(function, passed);
            }
            let (_, settled) = self.settled.iter().find(|(parameter, _)| *parameter == atom)?;
            Some(settled.clone())
        })
    }

    fn is_stable(&self, function: &Function, polynomial: &Polynomial) -> bool {
        polynomial.atoms().all(|atom| self.is_stable_atom(function, atom))
    }

    fn is_stable_atom(&self, function: &Function, atom: Value) -> bool {
        match self.index(atom) {
            Some(index) => matches!(self.carried[index].evolution, Some(Evolution::Stable)),
            None => !self.path.contains(function.defining_block(atom)),
        }
    }

    /// `value` in the first iteration, and the constant that each adds to it.
    pub fn linear(&self, function: &Function, value: Value) -> Option<(Polynomial, i64)> {
        let step = |atom| match &self.carried[self.index(atom)?].evolution {
            Some(Evolution::Wrapping(step)) => Some(step.plus(&Polynomial::atom(step.bits, atom))),
            _ => None,
        };
        let start = self.polynomial(function, value)?;
        let is_known = |atom| step(atom).is_some() || self.is_stable_atom(function, atom);
        let change = start.substituted(step)?.minus(&start).as_constant()?;
        let is_linear = start.atoms().all(is_known);
        is_linear.then_some((start, change))
    }
}
