//! How each parameter of a loop of one block changes from one iteration to the next (scalar
//! evolution).

use super::polynomial::Polynomial;
use crate::clif::{Expr, Inspect};
use alphac_runtime::abi::Function as Callee;
use cranelift_codegen::ir::{Block, Function, Opcode, Value};

/// The most iterations that are run as they are, for the other values to settle.
const MOST_PEELED: usize = 3;

#[derive(Clone)]
pub enum Evolution {
    /// It stays as it is.
    Stable,
    /// It grows by `step`, and that grows by `acceleration` in turn. Both are of the parameters at
    /// the start.
    Wrapping { step: Polynomial, acceleration: Polynomial },
    /// An exact integer. These are the results of its additions in turn, each with all that was
    /// added so far.
    Exact(Vec<(Value, i64)>),
}

pub struct Evolutions {
    block: Block,
    /// Each parameter, with its value for the next iteration.
    pub parameters: Vec<(Value, Value)>,
    pub of: Vec<Evolution>,
    /// These hold only after this many iterations. With `x += t; t = 0`, x is stable after one.
    pub peeled: usize,
    /// What the parameters that are overwritten come to hold.
    settled: Vec<(Value, Polynomial)>,
}

/// The low bits of `value` that can be other than 0, as far as a mask shows.
pub fn width(function: &Function, value: Value) -> u32 {
    match function.expr(value) {
        Expr::Binary(Opcode::Band, _, mask)
            if let Some(mask @ 1..) = function.constant(mask)
                && mask & mask.wrapping_add(1) == 0 =>
        {
            mask.trailing_ones()
        }
        _ => function.type_of(value).bits(),
    }
}

/// The exact additions of constants that lead from `parameter` to `next`. They must all go one way,
/// so that no value on the way is larger than both the first and the last.
fn exact_chain(function: &Function, parameter: Value, next: Value) -> Option<Vec<(Value, i64)>> {
    let (mut chain, mut value) = (Vec::new(), next);
    while value != parameter {
        let Expr::Call(Callee::Add, earlier, amount) = function.expr(value) else { return None };
        chain.push((
            value,
            function.constant(amount).filter(|amount| amount.unsigned_abs() < 1 << 32)?,
        ));
        value = earlier;
    }
    chain.reverse();
    let (direction, mut total) = (chain.first()?.1.signum(), 0);
    for (_, amount) in &mut chain {
        total += Some(*amount).filter(|amount| amount.signum() == direction && direction != 0)?;
        *amount = total;
    }
    Some(chain)
}

impl Evolutions {
    /// The evolutions in `block`, which passes `nexts` to itself, if every parameter has one.
    pub fn find(
        function: &Function,
        block: Block,
        nexts: impl Iterator<Item = Value>,
    ) -> Option<Evolutions> {
        let parameters =
            Vec::from_iter(function.dfg.block_params(block).iter().copied().zip(nexts));
        let mut known = Vec::from_iter(parameters.iter().map(|&(parameter, next)| {
            exact_chain(function, parameter, next).map(Evolution::Exact)
        }));
        let mut found =
            Evolutions { block, parameters, of: Vec::new(), peeled: 0, settled: Vec::new() };
        let unknown = |known: &[Option<Evolution>]| {
            Vec::from_iter((0..known.len()).filter(|&index| known[index].is_none()))
        };

        // A parameter that is overwritten with stable values is stable itself after one more
        // iteration.
        loop {
            let mut overwritten = Vec::new();
            for index in unknown(&known) {
                let (parameter, next) = found.parameters[index];
                let polynomial = found.polynomial(function, next, function.type_of(next).bits())?;
                if polynomial == Polynomial::atom(polynomial.bits, parameter) {
                    known[index] = Some(Evolution::Stable);
                } else {
                    overwritten.push((index, polynomial));
                }
            }
            overwritten.retain(|(_, polynomial)| found.is_stable(function, polynomial, &known));
            if overwritten.is_empty() || found.peeled == MOST_PEELED {
                break;
            }
            found.peeled += 1;
            for (index, polynomial) in overwritten {
                known[index] = Some(Evolution::Stable);
                found.settled.push((found.parameters[index].0, polynomial));
            }
        }

        // The rest must grow by stable steps, or by steps that themselves do.
        let step = |index: usize| {
            let (parameter, next) = found.parameters[index];
            let bits = Some(width(function, next)).filter(|_| function.type_of(next).is_int())?;
            Some((
                index,
                found.polynomial(function, next, bits)?.minus(&Polynomial::atom(bits, parameter)),
            ))
        };
        let steps: Vec<_> = unknown(&known).into_iter().map(step).collect::<Option<_>>()?;
        let (linear, quadratic): (Vec<_>, Vec<_>) =
            steps.into_iter().partition(|(_, step)| found.is_stable(function, step, &known));
        for (index, step) in linear {
            known[index] = Some(Evolution::Wrapping {
                acceleration: Polynomial::constant(step.bits, 0),
                step,
            });
        }
        let accelerate = |(index, step)| {
            Some((
                index,
                Evolution::Wrapping { acceleration: found.change(function, &step, &known)?, step },
            ))
        };
        for (index, evolution) in
            quadratic.into_iter().map(accelerate).collect::<Option<Vec<_>>>()?
        {
            known[index] = Some(evolution);
        }
        found.of = known.into_iter().flatten().collect();
        Some(found)
    }

    /// The low `bits` of `value`, once the overwritten parameters have settled.
    pub fn polynomial(&self, function: &Function, value: Value, bits: u32) -> Option<Polynomial> {
        let settled = |atom| {
            self.settled
                .iter()
                .find(|(parameter, _)| *parameter == atom)
                .map(|(_, value)| value.clone())
        };
        Polynomial::of(function, value, bits, &|value| function.home(value) == self.block)
            .substituted(settled)
    }

    fn index(&self, value: Value) -> Option<usize> {
        self.parameters.iter().position(|&(parameter, _)| parameter == value)
    }

    fn is_stable(
        &self,
        function: &Function,
        polynomial: &Polynomial,
        known: &[Option<Evolution>],
    ) -> bool {
        polynomial.atoms().all(|atom| match self.index(atom) {
            Some(index) => matches!(known[index], Some(Evolution::Stable)),
            None => function.home(atom) != self.block,
        })
    }

    /// What each iteration adds to `polynomial`, if that is always the same.
    fn change(
        &self,
        function: &Function,
        polynomial: &Polynomial,
        known: &[Option<Evolution>],
    ) -> Option<Polynomial> {
        let step = |atom| match &known[self.index(atom)?] {
            Some(Evolution::Wrapping { step, acceleration })
                if acceleration.as_constant() == Some(0) =>
            {
                Some(step)
            }
            _ => None,
        };
        let is_known = |atom| {
            step(atom).is_some() || self.is_stable(function, &Polynomial::atom(1, atom), known)
        };
        let later = polynomial.substituted(|atom| {
            step(atom).map(|step| step.plus(&Polynomial::atom(step.bits, atom)))
        })?;
        Some(later.minus(polynomial)).filter(|change| {
            polynomial.atoms().all(is_known) && self.is_stable(function, change, known)
        })
    }

    /// `value` in the first iteration, and the constant that each adds to it.
    pub fn linear(
        &self,
        function: &Function,
        value: Value,
        bits: u32,
    ) -> Option<(Polynomial, i64)> {
        let (start, known) = (
            self.polynomial(function, value, bits)?,
            Vec::from_iter(self.of.iter().cloned().map(Some)),
        );
        let step = self.change(function, &start, &known)?.as_constant()?;
        Some((start, step))
    }
}
