//! Loops that only add to cells until one of them has counted to a limit. Most of the time of a
//! translated program is in these, and the first tier has no optimiser to remove them.
//!
//! An odd step `d` has an inverse modulo the cells' range, so the counter is sure to get there,
//! after `m = (limit - counter) / d` more iterations. The loop becomes its last iteration, run on
//! cells that have had `m` times their own step:
//!
//! ```text
//! do { cell[0] -= 1; cell[1] += 3 } while cell[0] != 0    =>    cell[1] += 3 * cell[0]; cell[0] = 0
//! ```
//!
//! Every iteration checks the same cells, so a fault is still met in the first. Fuel and the state
//! could tell the difference, so the caller must not have either.

use super::decode::{Effect, Segment, Source, Term};
use super::liveness::Registers;
use super::parse::Register;

/// The inverse of an odd number modulo 2^32, by Newton's method, which doubles the good bits.
fn inverse(odd: i32) -> i32 {
    (0..4).fold(odd, |guess, _| guess.wrapping_mul(2i32.wrapping_sub(odd.wrapping_mul(guess))))
}

/// Makes one iteration, `body`, stand for them all, if it repeats until `test` equals `limit`. Each
/// must reach the same cells. The registers in `live` are read after it.
pub fn close(
    body: &mut Segment,
    test: Term,
    limit: i32,
    live: Registers,
    has_byte_cells: bool,
) -> Option<()> {
    let offset = |term: Term| match term.wrap {
        _ if has_byte_cells => Some(term.byte_offset().into()),
        None => Some(term.plus),
        Some(_) => None,
    };
    if !body.effects.iter().all(|(effect, _)| matches!(effect, Effect::Check(_))) {
        return None;
    }

    // Each cell that is stored to has a step, or else is set to a constant and not read before.
    let mut steps = Vec::new();
    for &(cell, term, span) in body.cells.iter().filter(|it| it.1.source != Source::Zero) {
        steps.push((cell, offset(term).filter(|_| term.source == Source::Cell(cell))?, span));
    }
    let step_of = |source| steps.iter().find(|it| Source::Cell(it.0) == source).copied();
    let (counter, step, _) = step_of(test.source).filter(|it| it.1 % 2 != 0)?;
    if has_byte_cells && (test.plus != 0 || u8::try_from(limit).is_err()) {
        return None;
    }
    for register in
        [Register::R1, Register::R2, Register::R3].into_iter().filter(|&it| live.contains(it))
    {
        let (term, changed) = body.registers[register as usize];
        if changed.is_some() && term.source != Source::Zero && step_of(term.source).is_none() {
            return None;
        }
    }

    // What the counter holds before the last iteration, and so what each other cell does.
    let last = limit.wrapping_sub(offset(test)?);
    for (cell, own_step, span) in steps {
        let factor = own_step.wrapping_mul(inverse(step));
        let source = match cell == counter {
            true => Source::Zero,
            false => {
                body.add(Effect::Scale { cell, counter, factor: factor.wrapping_neg() }, span)
                    .source
            }
        };
        let more = factor.wrapping_mul(last);
        let terms = body
            .cells
            .iter_mut()
            .map(|it| &mut it.1)
            .chain(body.registers.iter_mut().map(|it| &mut it.0));
        for term in terms.filter(|term| term.source == Source::Cell(cell)) {
            *term = match (term.wrap.map(|wrap| wrap.wrapping_add(more as u8)), source) {
                (None, _) => Term::of(source).plus(term.plus).plus(more),
                (Some(byte), Source::Zero) => Term::constant(byte.into()).plus(term.plus),
                (wrap, _) => Term { source, wrap, plus: term.plus },
            };
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_odd_number_times_its_inverse_is_one() {
        for odd in (-999..999).step_by(2).chain([i32::MAX, i32::MIN + 1]) {
            assert_eq!(odd.wrapping_mul(inverse(odd)), 1, "{odd}");
        }
    }
}
