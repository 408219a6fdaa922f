//! Division by constants and by powers of two.

use super::evaluator::{binary, evaluate, signed, unsigned};
use super::has_opcode;
use crate::opt::Pass;
use crate::testing::filetests::{parse, run};
use cranelift_codegen::ir::Opcode::{Sdiv, Srem, Udiv, Urem};

fn check(bits: u32, divisor: i64, dividends: &[i64]) {
    let [narrow, widen] = match bits {
        64 => ["-> v2".into(), "-> v5".into()],
        _ => [format!("= ireduce.i{bits} v2"), "= sextend.i64 v5".to_string()],
    };
    for opcode in [Sdiv, Srem, Udiv, Urem] {
        let mut function = parse(&format!(
            "block0(v0: i64, v1: i64, v2: i64):
                v3 {narrow}
                v4 = iconst.i{bits} {divisor}
                v5 = {opcode}.i{bits} v3, v4
                v6 {widen}
                return v6"
        ));
        run(Pass::ReduceStrength, &mut function);
        assert_eq!(has_opcode(&function, opcode), divisor < 2, "{function}");
        for &dividend in dividends {
            assert_eq!(
                evaluate(&function, &[0, 0, dividend]),
                binary(opcode, bits, dividend, divisor),
                "{opcode}.i{bits} {dividend}, {divisor}"
            );
        }
    }
}

#[test]
fn every_byte_is_divided_by_every_byte() {
    let bytes: Vec<_> = (-128..128).collect();
    for &divisor in &bytes {
        check(8, divisor, &bytes);
    }
}

/// A reciprocal's error grows with the dividend, and shows first just beside a multiple.
#[test]
fn words_are_divided_beside_the_multiples_nearest_their_ends() {
    for bits in [32, 64] {
        let max = i64::MAX >> (64 - bits);
        let mut divisors: Vec<_> = (2..=100).chain([641, 1000, 1_000_000_007, max]).collect();
        for power in 7..bits - 1 {
            divisors.extend([(1 << power) - 1, 1 << power, (1 << power) + 1]);
        }
        for divisor in divisors {
            let step = i128::from(divisor);
            let mut dividends = Vec::new();
            for end in [0, step, -step, max.into(), (!max).into(), unsigned(bits, -1)] {
                for near in [end, end - end % step] {
                    dividends.extend((-1..=1).map(|by| signed(bits, near + by)));
                }
            }
            check(bits, divisor, &dividends);
        }
    }
}

/// The reciprocal is only as precise as the dividend's range needs.
#[test]
fn a_dividend_of_each_size_is_divided_beside_its_last_multiple() {
    for bits in 1..64 {
        let max = i64::MAX >> (63 - bits);
        let beside_powers = [7, 31, 32, 47, 62].map(|power| [(1 << power) - 1, (1 << power) + 1]);
        for divisor in [3, 7, 10, 641, 1_000_000_007].into_iter().chain(beside_powers.concat()) {
            for opcode in [Udiv, Urem] {
                let mut function = parse(&format!(
                    "block0(v0: i64, v1: i64, v2: i64):
                        v3 = iconst.i64 {max}
                        v4 = band v2, v3
                        v5 = iconst.i64 {divisor}
                        v6 = {opcode} v4, v5
                        return v6"
                ));
                run(Pass::ReduceStrength, &mut function);
                assert!(!has_opcode(&function, opcode), "{function}");
                let last = max - max % divisor;
                for dividend in [0, (last - 1).max(0), last, max] {
                    assert_eq!(
                        evaluate(&function, &[0, 0, dividend]),
                        binary(opcode, 64, dividend, divisor),
                        "{opcode} {dividend}, {divisor}"
                    );
                }
            }
        }
    }
}

/// The power is made in a word, as `simplify` makes it, and may be the top bit of a byte.
#[test]
fn every_byte_is_divided_by_every_computed_power_of_two() {
    for opcode in [Sdiv, Srem, Udiv, Urem] {
        let mut function = parse(&format!(
            "block0(v0: i64, v1: i64, v2: i64):
                v3 = iconst.i64 1
                v4 = ishl v3, v1
                v5 = ireduce.i8 v4
                v6 = ireduce.i8 v2
                v7 = {opcode} v6, v5
                v8 = sextend.i64 v7
                return v8"
        ));
        run(Pass::ReduceStrength, &mut function);
        assert!(!has_opcode(&function, opcode), "{function}");
        for (twos, dividend) in (0..8).flat_map(|twos| (-128..128).map(move |it| (twos, it))) {
            assert_eq!(
                evaluate(&function, &[0, twos, dividend]),
                binary(opcode, 8, dividend, signed(8, 1 << twos)),
                "{opcode} {dividend}, 2^{twos}"
            );
        }
    }
}
